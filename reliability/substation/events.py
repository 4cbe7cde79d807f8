"""Events that interrupt a load, and how often and how long each does so."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.substation.graph import Indices
from reliability.substation.network import Network

Floats = NDArray[np.float64]
HOURS_PER_YEAR = 8760.0
_CHUNK = 200_000


class FailureData(NamedTuple):
    """Each field holds a value per component."""

    rate_per_yr: Floats
    repair_h: Floats

    @classmethod
    def of(cls, network: Network) -> "FailureData":
        return cls(
            np.array([c.failure_rate_per_yr for c in network.components], dtype=float),
            np.array([c.repair_time_h for c in network.components], dtype=float),
        )

    def take(self, components: Indices) -> "FailureData":
        return FailureData(*(field[components] for field in self))


@dataclass(frozen=True)
class Events:
    """Events of one form: row i interrupts vertex `points[i]` through `members[i]`."""

    points: Indices
    members: Indices

    def chunks(self) -> Iterator["Events"]:
        """The same events in parts that keep the intermediate arrays small."""
        for start in range(0, len(self.points), _CHUNK):
            yield self.where(slice(start, start + _CHUNK))

    def where(self, rows: slice | NDArray[Any]) -> "Events":
        return replace(self, points=self.points[rows], members=self.members[rows])

    def data(self, data: FailureData) -> list[FailureData]:
        return [data.take(column) for column in self.members.T]

    def indices(self, members: Sequence[FailureData]) -> tuple[Floats, Floats]:
        """Frequency per year and outage hours per year, from the data of each member."""
        return overlap([m.rate_per_yr for m in members], [m.repair_h for m in members])


def overlap(rates: Sequence[Floats], durations: Sequence[Floats]) -> tuple[Floats, Floats]:
    """U = prod(rate x duration) / 8760^(n-1) and f = U x sum(1 / duration).

    f is summed over the member that fails last, which also holds for a duration of zero.
    """
    down = [rate * hours / HOURS_PER_YEAR for rate, hours in zip(rates, durations, strict=True)]
    frequency = sum(rate * prod(down[:i] + down[i + 1 :]) for i, rate in enumerate(rates))
    return np.asarray(frequency), np.asarray(prod(down) * HOURS_PER_YEAR)
