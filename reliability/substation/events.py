"""Events that interrupt a load, and how often and how long each does so.

The failure modes are those of Billinton and Allan's method for substations.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import prod
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.substation.graph import Indices
from reliability.substation.network import DATA_FIELDS, Network

Floats = NDArray[np.float64]
HOURS_PER_YEAR = 8760.0
_CHUNK = 200_000


class Mode(StrEnum):
    OUTAGE = "outage"
    MAINTENANCE = "maintenance"
    SHORT_CIRCUIT = "short circuit"
    STUCK = "stuck breaker"


class Form(NamedTuple):
    """How an event comes about, from members in these roles.

    outage: all are out. With `backup`, they include the way round through an open switch. Only
        the failure of one of the first `triggers` then starts an interruption; that of another
        prolongs one that a smaller event counts.
    maintenance: the first is in maintenance, and the others fail.
    short circuit: the first has one. A second is out, or with `planned` in maintenance.
    stuck breaker: the first has a short circuit, and the second fails to open.

    With `transfer`, a normally open switch brings the load back; `tie_h` is its own time, if given.
    """

    mode: Mode
    order: int
    triggers: int = 99
    planned: bool = False
    transfer: bool = False
    tie_h: float | None = None
    backup: bool = False

    @property
    def is_cut_set(self) -> bool:
        return self.mode == Mode.OUTAGE and not self.backup


class FailureData(NamedTuple):
    """Each field holds a value per component. A value that is not given is NaN."""

    rate_per_yr: Floats
    repair_h: Floats
    active_per_yr: Floats
    switching_h: Floats
    stuck: Floats
    maintenance_per_yr: Floats
    maintenance_h: Floats
    monitored_stuck: Floats
    worst_stuck: Floats

    @classmethod
    def of(cls, network: Network) -> "FailureData":
        return cls(
            *(
                np.array(list(map(attrgetter(name), network.components)), dtype=float)
                for name in (*DATA_FIELDS, "monitored_stuck_probability", "worst_stuck_probability")
            )
        )

    def take(self, components: Indices) -> "FailureData":
        return FailureData(*(field[components] for field in self))


@dataclass(frozen=True)
class Events:
    """Events of one form: row i interrupts vertex `points[i]` through `members[i]`."""

    form: Form
    points: Indices
    members: Indices
    default_switching_h: float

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
        form, first = self.form, members[0]
        if form.mode == Mode.STUCK:
            frequency = first.active_per_yr * members[1].stuck
            return frequency, frequency * self._switching_h(members[:1])
        rates, hours = [m.rate_per_yr for m in members], [m.repair_h for m in members]
        triggers = range(min(form.order, form.triggers))
        if form.mode == Mode.SHORT_CIRCUIT:
            rates[0], hours[0] = first.active_per_yr, self._switching_h(members[:1])
        if form.planned:
            # Maintenance never starts if it would cut off a load, so it is never the last to come.
            place = 0 if form.mode == Mode.MAINTENANCE else 1
            rates[place], hours[place] = (
                members[place].maintenance_per_yr,
                members[place].maintenance_h,
            )
            triggers = range(1, form.order) if place == 0 else range(1)
        by_last, outage_h = overlap(rates, hours)
        frequency = sum((by_last[i] for i in triggers), np.zeros(len(outage_h)))
        if form.planned:
            outage_h = outage_h * frequency / np.maximum(sum(by_last), np.finfo(float).tiny)
        if form.transfer:
            outage_h = np.minimum(outage_h, frequency * self._switching_h(members[form.planned :]))
        return frequency, outage_h

    def _switching_h(self, members: Sequence[FailureData]) -> Floats:
        """The longest of the times that are given, or the default if none is."""
        given = np.fmax.reduce([member.switching_h for member in members])
        if self.form.tie_h is not None:
            given = np.fmax(given, self.form.tie_h)
        return np.where(np.isnan(given), self.default_switching_h, given)


def overlap(rates: Sequence[Floats], hours: Sequence[Floats]) -> tuple[list[Floats], Floats]:
    """U = prod(rate x duration) / 8760^(n-1), and f = U x sum(1 / duration) term by term.

    A term is how often that member comes last, and is written so as to hold for a duration of 0.
    """
    down = [rate * time / HOURS_PER_YEAR for rate, time in zip(rates, hours, strict=True)]
    by_last = [rate * prod(down[:i] + down[i + 1 :]) for i, rate in enumerate(rates)]
    return by_last, np.asarray(prod(down) * HOURS_PER_YEAR)
