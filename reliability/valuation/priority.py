"""The paper's priority (eq. 1, 10, 11 and 14 to 17 of Razi-Kazemi et al., 2013), and ranks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.ageing.fit import Z90
from reliability.substation.failure_data import Floats
from reliability.valuation.intervals import Sampled
from reliability.valuation.network import BreakersInNetwork, Effects
from reliability.valuation.samplers import ImpactSampler

_TIE, _BATCH = 1e-10, 10


class Shares(NamedTuple):
    """That of condition in the priority, and those of cost in benefit and in tort."""

    qualitative: float
    benefit_cost: float
    tort_cost: float


class Scores(NamedTuple):
    priority: Floats
    qualitative: Floats
    quantitative: Floats
    benefit: Floats
    tort: Floats
    qualitative_share: float

    @property
    def condition_share_of_variation(self) -> float | None:
        condition = float(np.var(self.qualitative_share * self.qualitative))
        whole = condition + float(np.var((1 - self.qualitative_share) * self.quantitative))
        return condition / whole if whole > 1e-24 else None


def combine(qualitative: Floats, effects: Effects | Floats, shares: Shares) -> Scores:
    """An index that is zero for every breaker says nothing, and leaves its share to the other.

    The last axis is the breakers', so each array may have a row for each of several samples.
    """
    frequency_benefit, frequency_tort, cost_benefit, cost_tort = map(_scaled, effects[:4])
    benefit = _mix(cost_benefit, frequency_benefit, shares.benefit_cost)
    tort = _mix(cost_tort, frequency_tort, shares.tort_cost)
    quantitative = _mix(benefit, tort, 0.5)
    share = shares.qualitative if quantitative.any() else 1.0
    priority = _mix(qualitative, quantitative, share)
    return Scores(priority, qualitative, quantitative, benefit, tort, share)


@dataclass(frozen=True)
class PrioritySampler:
    """Priorities under other weights and rates. `levels` has each breaker's criteria's scores."""

    network: BreakersInNetwork
    levels: Floats
    effects: Effects
    shares: Shares

    @cached_property
    def _sampler(self) -> ImpactSampler:
        return ImpactSampler(self.network)

    def priority(self, weights: Floats, impacts: Floats | None = None) -> Floats:
        """With weights or impacts for each of several samples, a row for each."""
        condition = weights @ self.levels.T
        condition /= condition.sum(axis=-1, keepdims=True)
        effects = self.effects if impacts is None else impacts
        return combine(condition, effects, self.shares).priority

    def with_rate(self, weights: Floats, breaker: int, factor: float) -> Floats | None:
        """None for a breaker outside the network."""
        if self.network.rows[breaker] < 0:
            return None
        factors = np.where(self.network.mask([breaker]), factor, 1.0)[:, None]
        return self.priority(weights, self._sampler.impacts(factors)[:, 0])

    def sampled(
        self, weights: Floats, rate_error_factor: float, rng: np.random.Generator
    ) -> Iterator[Sampled]:
        """A sample for each row of weights. Each factor on a rate has the mean 1."""
        sigma, size = np.log(rate_error_factor) / Z90, self.network.size
        for own in np.split(weights, range(_BATCH, len(weights), _BATCH)):
            factors = rng.lognormal(-(sigma**2) / 2, sigma, (size, _BATCH))
            impacts = self._sampler.impacts(factors[:, : len(own)]) if size else None
            merit = self.priority(own, impacts).T
            saving = np.full_like(merit, np.nan) if impacts is None else impacts[2].T
            yield Sampled(merit, saving, np.zeros_like(merit))


def ranks(merit: Floats) -> NDArray[np.int64]:
    """1 for the highest. Merits that differ only by rounding share a rank: 1, 2, 2, 4."""
    order = np.argsort(-merit, kind="stable")
    ordered = merit[order]
    starts = np.ones(len(order), dtype=bool)
    starts[1:] = ordered[:-1] - ordered[1:] > _TIE * np.abs(ordered[:-1])
    result = np.empty(len(order), dtype=np.int64)
    result[order] = np.maximum.accumulate(np.where(starts, np.arange(1, len(order) + 1), 0))
    return result


def rank_ranges(sampled: NDArray[np.int32], top: int) -> tuple[list[list[int]], list[float]]:
    """From a row of ranks for each sample: those at 5, 50 and 95 %, and the chance of the top."""
    ends = np.percentile(sampled, (5, 50, 95), axis=0, method="nearest")
    return ends.T.tolist(), (sampled <= top).mean(axis=0).tolist()


def _scaled(index: Floats) -> Floats:
    """Scaled to sum 1, with the mean standing in where the value is not known."""
    if ((total := index.sum(axis=-1, keepdims=True)) > 0).all():
        return np.asarray(index / total)
    known, count = ~np.isnan(index), index.shape[-1]
    total = np.where(known, index, 0).sum(axis=-1, keepdims=True)
    shares = index / np.where(total > 0, total, 1) * (known.sum(axis=-1, keepdims=True) / count)
    return np.where(total > 0, np.where(known, shares, 1 / count), 0.0)


def _mix(first: Floats, second: Floats, share: float) -> Floats:
    """`share` is that of the first."""
    both = first.any(axis=-1, keepdims=True) & second.any(axis=-1, keepdims=True)
    return np.where(both, share, 1) * first + np.where(both, 1 - share, 1) * second
