"""What samples of a figure come to."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliability.substation.failure_data import Floats

Interval = tuple[float, float]


@dataclass(frozen=True)
class Intervals:
    """The ranges that hold nine samples in ten, and the share of samples in which it pays.

    `break_even_share` is the share of failures that monitors must prevent for a net value of 0.
    It is null if there is no net value, or if preventing all would not be enough.
    """

    saving_per_yr: Interval | None
    net_saving_per_yr: Interval | None
    net_value: Interval | None
    chance_of_paying: float | None
    break_even_share: float | None


class Sampled(NamedTuple):
    """Some samples, each a column, of every breaker monitored alone.

    `direct` is the yearly cost of failures avoided, less upkeep.
    """

    merit: Floats
    saving: Floats
    direct: Floats


def sample_count(samples: int, breakers: int) -> int:
    """Ranges come with every ranking, so a large fleet's take fewer samples."""
    return min(samples, max(200, 2_000_000 // breakers))


def ranges_of(sampled: Floats) -> list[Interval | None]:
    """For each row, the range that holds nine of its samples in ten."""
    edge = round(0.05 * (sampled.shape[1] - 1))
    ends = np.sort(sampled, axis=1)[:, [edge, -1 - edge]].tolist()
    return [None if math.isnan(low) else (low, high) for low, high in ends]


def if_known(figure: float) -> float | None:
    return None if math.isnan(figure) else float(figure)


def where_known(figures: Floats) -> list[float | None]:
    return [None if figure != figure else figure for figure in figures.tolist()]
