"""Events that interrupt a load, and how often and how long each does so.

The failure modes are those of Billinton and Allan's method for substations.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, reduce
from operator import add, mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.substation.failure_data import FailureData, Floats
from reliability.substation.graph import Indices

FrequencyAndHours = tuple[Floats, Floats]
HOURS_PER_YEAR = 8760.0
_CHUNK = 200_000


class Mode(StrEnum):
    OUTAGE = "outage"
    MAINTENANCE = "maintenance"
    SHORT_CIRCUIT = "short circuit"
    STUCK = "stuck breaker"
    NOT_CLOSING = "failure to close"


class Form(NamedTuple):
    """How an event comes about. The mode gives each member its role:

    outage          all members are out
    maintenance     the first is in maintenance when the others fail
    short circuit   the first has one, by itself or while the second is out or in maintenance
    stuck breaker   the first has a short circuit, and the second fails to open
    failure to close  the first are out, and the last `switches`, which are normally open, stay so
    """

    mode: Mode
    order: int
    triggers: int | None = None
    """If given, only the failure of one of the first so many members starts an interruption.
    That of another prolongs one that a smaller event counts."""
    planned: bool = False
    """Whether a member is in maintenance."""
    tie_h: float | None = None
    """The time of the normally open switches that bring the load back, if any do."""
    next_tie_h: float | None = None
    """The same for the next way round."""
    backup: bool = False
    """Whether the members include the way round through an open switch."""
    switches: int = 1

    @property
    def is_cut_set(self) -> bool:
        return self.mode == Mode.OUTAGE and not self.backup

    @property
    def overlapping(self) -> int:
        """The members that are away together. The others fail when they are called on."""
        return self.order - {Mode.STUCK: 1, Mode.NOT_CLOSING: self.switches}.get(self.mode, 0)


class Spells(NamedTuple):
    """How often components are away, and the share of all time that makes."""

    per_yr: Floats
    down: Floats

    @classmethod
    def of(cls, per_yr: Floats, hours: Floats) -> "Spells":
        return cls(per_yr, per_yr * hours / HOURS_PER_YEAR)


class Member:
    """The data of the components at one place in some events.

    It has the fields of FailureData, each looked up when it is first read: a mode needs few.
    """

    def __init__(self, data: FailureData, components: NDArray[Any]) -> None:
        self._data, self._components = data, components

    def __getattr__(self, field: str) -> Floats:
        values: Floats = getattr(self._data, field).take(self._components)
        setattr(self, field, values)
        return values

    @cached_property
    def failures(self) -> Spells:
        return Spells.of(self.rate_per_yr, self.repair_h)

    @cached_property
    def maintenances(self) -> Spells:
        return Spells.of(self.maintenance_per_yr, self.maintenance_h)


@dataclass(frozen=True)
class Events:
    """Events of one form: row i interrupts vertex `points[i]` through `members[i]`."""

    form: Form
    points: Indices
    members: Indices

    def chunks(self) -> Iterator["Events"]:
        """The same events in parts that keep the intermediate arrays small."""
        for start in range(0, len(self.points), _CHUNK):
            rows = slice(start, start + _CHUNK)
            yield Events(self.form, self.points[rows], self.members[rows])

    def where(self, chosen: NDArray[Any]) -> "Events":
        """Those of a mask, or of a list of rows."""
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Events(self.form, self.points.take(rows), self.members.take(rows, axis=0))

    @cached_property
    def columns(self) -> NDArray[np.intp]:
        """The members place by place, in the form that is quickest to look up with."""
        return self.members.T.astype(np.intp, order="C")

    def data(self, data: FailureData) -> list[Member]:
        return [Member(data, column) for column in self.columns]

    def indices(self, members: FailureData | Sequence[Member]) -> FrequencyAndHours:
        """Frequency per year and outage hours per year, from all data or those of each member."""
        members = self.data(members) if isinstance(members, FailureData) else members
        match self.form.mode:
            case Mode.OUTAGE:
                return self._outage(members)
            case Mode.MAINTENANCE:
                return self._maintenance(*members)
            case Mode.SHORT_CIRCUIT:
                return self._short_circuit(*members)
            case Mode.STUCK:
                faulty, breaker = members
                frequency = faulty.active_per_yr * breaker.stuck
                # The load waits as long as after any short circuit.
                return frequency, frequency * faulty.switching_h
            case Mode.NOT_CLOSING:
                last = -self.form.switches
                return self._failure_to_close(members[:last], members[last:])

    def _outage(self, members: Sequence[Member]) -> FrequencyAndHours:
        """The load waits for the first repair, or for a transfer."""
        by_last, outage_h = overlap([member.failures for member in members])
        frequency = _total(by_last[: self.form.triggers])
        return frequency, _until(self.form.tie_h, frequency, outage_h, members)

    def _maintenance(self, maintained: Member, *failing: Member) -> FrequencyAndHours:
        """As an outage. Maintenance never starts if it would cut off a load, so is never last."""
        by_last, outage_h = overlap([maintained.maintenances, *(m.failures for m in failing)])
        frequency = _total(by_last[1:])
        outage_h = _share_of(outage_h, frequency, by_last)
        until_transfer = _until(self.form.tie_h, frequency, outage_h, failing)
        if self.form.triggers == 0:
            # The failure's own outage has the interruption, and the hours of its transfer.
            return 0 * frequency, outage_h - until_transfer
        return frequency, until_transfer

    def _short_circuit(self, faulty: Member, other: Member | None = None) -> FrequencyAndHours:
        """The load waits until the faulty component is isolated."""
        tripped = Spells.of(faulty.active_per_yr, faulty.switching_h)
        if other and self.form.planned:
            by_last, outage_h = overlap([tripped, other.maintenances])
            return by_last[0], _share_of(outage_h, by_last[0], by_last)
        by_last, outage_h = overlap([tripped, other.failures] if other else [tripped])
        return _total(by_last), outage_h

    def _failure_to_close(
        self, failed: Sequence[Member], switches: Sequence[Member]
    ) -> FrequencyAndHours:
        """The load, which is out already, waits for the next way round or for the repair."""
        by_last, outage_h = overlap([member.failures for member in failed])
        usual, longer = (
            _until(hours, _total(by_last), outage_h, failed)
            for hours in (self.form.tie_h, self.form.next_tie_h)
        )
        return 0 * outage_h, reduce(mul, [s.not_closing for s in switches]) * (longer - usual)


def _until(
    tie_h: float | None, frequency: Floats, outage_h: Floats, failed: Sequence[Member]
) -> Floats:
    """The outage hours, where a transfer ends them if it comes before the repair."""
    if tie_h is None:
        return outage_h
    slowest = reduce(np.maximum, [member.switching_h for member in failed])
    return np.asarray(np.minimum(outage_h, frequency * np.maximum(slowest, tie_h)))


def overlap(members: Sequence[Spells]) -> tuple[list[Floats], Floats]:
    """U = prod(rate x duration) / 8760^(n-1), and f = U x sum(1 / duration) term by term.

    A term is how often that member comes last, and is written so as to hold for a duration of 0.
    """
    down = [member.down for member in members]
    by_last = [reduce(mul, [*down[:i], *down[i + 1 :], m.per_yr]) for i, m in enumerate(members)]
    return by_last, reduce(mul, down) * HOURS_PER_YEAR


def _total(terms: Sequence[Floats]) -> Floats:
    return reduce(add, terms)


def _share_of(outage_h: Floats, frequency: Floats, by_last: Sequence[Floats]) -> Floats:
    """The outage hours of those overlaps that do happen."""
    return outage_h * frequency / np.maximum(_total(by_last), np.finfo(float).tiny)
