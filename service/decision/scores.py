"""The arithmetic of the ranking (eq. 1, 10, 11 and 14 to 17 of Razi-Kazemi et al., 2013)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from questionnaires.settings import Settings

Floats = NDArray[np.float64]
_TIE = 1e-10


class Effects(NamedTuple):
    """Unscaled changes per year, one per breaker ranked; NaN for one that is in no network."""

    frequency_benefit: Floats
    frequency_tort: Floats
    cost_benefit: Floats
    cost_tort: Floats
    customer_hours_benefit: Floats


class Scores(NamedTuple):
    priority: Floats
    qualitative: Floats
    quantitative: Floats
    benefit: Floats
    tort: Floats
    qualitative_share: float


def combine(qualitative: Floats, effects: Effects, settings: Settings) -> Scores:
    """An index that is zero for every breaker says nothing, and leaves its share to the other.

    The last axis is the breakers', so each array may have a row for each of several samples.
    """
    shares = effects._replace(
        **{name: _scaled(getattr(effects, name)) for name in Effects._fields[:4]}
    )
    benefit = _mix(shares.cost_benefit, shares.frequency_benefit, settings.benefit_cost_share)
    tort = _mix(shares.cost_tort, shares.frequency_tort, settings.tort_cost_share)
    quantitative = _mix(benefit, tort, 0.5)
    share = settings.qualitative_share if quantitative.any() else 1.0
    priority = _mix(qualitative, quantitative, share)
    return Scores(priority, qualitative, quantitative, benefit, tort, share)


def if_known(figure: float) -> float | None:
    return None if math.isnan(figure) else float(figure)


def where_known(figures: Floats) -> list[float | None]:
    return [None if figure != figure else figure for figure in figures.tolist()]


def ranges_of(sampled: Floats) -> list[tuple[float, float] | None]:
    """For each row, the range that holds nine of its samples in ten."""
    edge = round(0.05 * (sampled.shape[1] - 1))
    ends = np.sort(sampled, axis=1)[:, [edge, -1 - edge]].tolist()
    return [None if math.isnan(low) else (low, high) for low, high in ends]


def ranks(merit: Floats) -> NDArray[np.int64]:
    """1 for the highest. Merits that differ only by rounding share a rank: 1, 2, 2, 4."""
    order = np.argsort(-merit, kind="stable")
    ordered = merit[order]
    starts = np.ones(len(order), dtype=bool)
    starts[1:] = ordered[:-1] - ordered[1:] > _TIE * np.abs(ordered[:-1])
    result = np.empty(len(order), dtype=np.int64)
    result[order] = np.maximum.accumulate(np.where(starts, np.arange(1, len(order) + 1), 0))
    return result


def _scaled(index: Floats) -> Floats:
    """Scaled to sum 1, with the mean standing in where the value is not known."""
    known, count = ~np.isnan(index), index.shape[-1]
    total = np.where(known, index, 0).sum(axis=-1, keepdims=True)
    shares = index / np.where(total > 0, total, 1) * (known.sum(axis=-1, keepdims=True) / count)
    return np.where(total > 0, np.where(known, shares, 1 / count), 0.0)


def _mix(first: Floats, second: Floats, share_of_first: float) -> Floats:
    both = first.any(axis=-1, keepdims=True) & second.any(axis=-1, keepdims=True)
    return np.where(both, share_of_first * first + (1 - share_of_first) * second, first + second)
