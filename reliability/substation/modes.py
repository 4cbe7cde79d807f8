"""Every event that interrupts a load of an island, in all failure modes, each counted once."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from reliability.substation.cutsets import NO_LOADS, Cuts, CutSet, Loads
from reliability.substation.events import Form, Mode
from reliability.substation.graph import Indices, Kind, Shape
from reliability.substation.limits import Work
from reliability.substation.transfers import Transfers, Waits
from reliability.substation.zones import Protection, Zone

Event = tuple[Form, tuple[int, ...], Loads]
"""A form, its members, and the loads that it interrupts."""

_SHORT_CIRCUIT = Form(Mode.SHORT_CIRCUIT, 1)
_SHORT_CIRCUIT_IN_OUTAGE = Form(Mode.SHORT_CIRCUIT, 2)
_SHORT_CIRCUIT_IN_MAINTENANCE = Form(Mode.SHORT_CIRCUIT, 2, planned=True)
_STUCK_BREAKER = Form(Mode.STUCK, 2)
_ALL_LOST_IF_STUCK = (Kind.OUTGOING_FEEDER, Kind.PASSING_FAULT)


class Wanted(NamedTuple):
    """The failure modes that the study has data for."""

    max_order: int
    short_circuits: bool
    stuck_breakers: bool
    maintenance: bool


class _Rows:
    def __init__(self) -> None:
        self.loads, self.members, self.counts = array("i"), array("i"), array("i")

    def table(self) -> Indices:
        members = np.reshape(self.members, (len(self.counts), -1))
        return np.column_stack((self.loads, np.repeat(members, self.counts, axis=0)))


def island_events(shape: Shape, wanted: Wanted, work: Work) -> tuple[dict[Form, Indices], set[int]]:
    """For each form, a row per event and load: the load's vertex, then the members. And the
    components whose maintenance would cut off a load, and so never starts."""
    island = _Island(shape, wanted, work)
    found: defaultdict[Form, _Rows] = defaultdict(_Rows)
    for form, members, loads in island.events():
        if loads:
            work.spend(len(loads))
            rows = found[form]
            rows.loads.extend(loads)
            rows.members.extend(members)
            rows.counts.append(len(loads))
    return {form: found.pop(form).table() for form in list(found)}, island.vital


def _longer_waits(form: Form, members: CutSet, waits: Waits) -> Iterator[Event]:
    for hours, loads in waits.items():
        if hours != form.tie_h:
            yield form._replace(next_tie_h=hours), members, loads


class _Island:
    """The methods follow the manual's table of failure modes."""

    def __init__(self, shape: Shape, wanted: Wanted, work: Work) -> None:
        self._shape, self._wanted, self._work = shape, wanted, work
        # A zone often takes out two junctions, and a third element may be out beside them.
        overlaps = wanted.short_circuits and wanted.max_order > 1
        order = max(wanted.max_order, 3) if overlaps else wanted.max_order
        ties = [tie for tie, _ in shape.ties]
        self._cuts = Cuts(shape, order, work, ties, of_points=wanted.short_circuits)
        # Losing the way round as well adds little to the transfer before it; order 2 will do.
        self._cuts_with_ties = Cuts(shape, min(wanted.max_order, 2), work) if ties else self._cuts
        self._transfers = Transfers(shape, work)
        self.vital = {v for v in self._cuts_with_ties.behind if shape.kinds[v] != Kind.POINT}

    def events(self) -> Iterator[Event]:
        wanted, shape = self._wanted, self._shape
        for cut, loads in self._cuts.cut_sets(wanted.max_order):
            waits = self._transfers.waits(cut, loads)
            yield from self._outages(cut, waits)
            if wanted.maintenance and len(cut) > 1:
                yield from self._maintenance(cut, waits)
            if shape.unsure_ties and len(cut) <= 2:
                yield from self._failures_to_close(cut, waits)
        for cut, loads in self._cuts_with_ties.cut_sets(2) if shape.ties else ():
            if len(cut) == 2 and (loads := loads - self._cuts.cut_off_by(*cut)):
                yield from self._outages_of_both_ways(*cut, loads=loads)
                if wanted.maintenance:
                    yield from self._maintenance_of_either_way(cut, loads)
        if wanted.short_circuits:
            protection = Protection(shape, self._cuts, self._work)
            for zone, faulty in protection.zones().items():
                dark = protection.dark_loads(zone)
                lasting = [fault for fault in faulty if shape.kinds[fault] != Kind.PASSING_FAULT]
                yield from self._short_circuits(lasting, dark)
                if wanted.max_order > 1:
                    weak = protection.weak_points(zone)
                    yield from self._overlapping_short_circuits(lasting, weak)
                if wanted.stuck_breakers:
                    yield from self._stuck_breakers(protection, zone, faulty, dark)

    def _behind(self, component: int) -> Loads:
        return self._cuts.behind.get(component, NO_LOADS)

    def _outages(self, cut: CutSet, waits: Waits) -> Iterator[Event]:
        """A minimal cut set is out. The quickest way round, if any, brings the load back."""
        for hours, loads in waits.items():
            yield Form(Mode.OUTAGE, len(cut), tie_h=hours), cut, loads

    def _outages_of_both_ways(self, one: int, other: int, loads: Loads) -> Iterator[Event]:
        """The later failure starts an interruption only if the earlier one had moved the load to
        the way round. Otherwise it prolongs one that is counted as an outage already."""
        moved = loads & self._behind(one)
        by_either = moved & self._behind(other)
        first_triggers = Form(Mode.OUTAGE, 2, triggers=1, backup=True)
        yield first_triggers._replace(triggers=2), (one, other), by_either
        yield first_triggers, (other, one), moved - by_either
        yield first_triggers, (one, other), loads - moved

    def _maintenance(self, cut: CutSet, waits: Waits) -> Iterator[Event]:
        """One member of a cut set is in maintenance when the others fail."""
        for hours, loads in waits.items():
            form = Form(Mode.MAINTENANCE, len(cut), planned=True, tie_h=hours)
            for i, member in enumerate(cut):
                if member not in self.vital:
                    yield form, (member, *cut[:i], *cut[i + 1 :]), loads

    def _maintenance_of_either_way(self, cut: CutSet, loads: Loads) -> Iterator[Event]:
        """A failure that is an outage by itself only lasts longer while the way round is away."""
        form = Form(Mode.MAINTENANCE, 2, planned=True, backup=True)
        for maintained, failing in (cut, cut[::-1]):
            if maintained not in self.vital:
                counted = loads & self._behind(failing)
                yield form, (maintained, failing), loads - counted
                for hours, own in self._transfers.waits([failing], counted).items():
                    yield form._replace(triggers=0, tie_h=hours), (maintained, failing), own

    def _failures_to_close(self, cut: CutSet, waits: Waits) -> Iterator[Event]:
        """A switch on the way round does not close, or two do not."""
        for hours, loads in waits.items():
            ties = self._transfers.unsure_ties_near(cut, loads) if hours is not None else []
            after = {tie: self._transfers.waits((*cut, tie), loads) for tie in ties}
            form = Form(Mode.NOT_CLOSING, len(cut) + 1, tie_h=hours)
            for tie, own in after.items():
                yield from _longer_waits(form, (*cut, tie), own)
            if len(cut) == 1:
                yield from self._two_failures_to_close(cut, hours, after)

    def _two_failures_to_close(
        self, cut: CutSet, hours: float | None, after: dict[int, Waits]
    ) -> Iterator[Event]:
        """The second is a spare, which does no harm by itself. Else the single events cover it."""
        self._work.spend(len(after) ** 2)
        for one, spare in permutations(after, 2):
            for later, waiting in after[one].items():
                loads = waiting & after[spare].get(hours, NO_LOADS)
                if loads and later is not None and (later != hours or one < spare):
                    members = (*cut, one, spare)
                    form = Form(Mode.NOT_CLOSING, 3, tie_h=later, switches=2)
                    yield from _longer_waits(form, members, self._transfers.waits(members, loads))

    def _short_circuits(self, faulty: list[int], dark: Loads) -> Iterator[Event]:
        """The nearest closed breakers open on every side."""
        for fault in faulty if dark else ():
            # A load that the component's absence alone cuts off is counted with its outage.
            yield _SHORT_CIRCUIT, (fault,), dark - self._behind(fault)

    def _overlapping_short_circuits(
        self, faulty: list[int], weak: dict[int, Loads]
    ) -> Iterator[Event]:
        """The same, while one other component is out or in maintenance."""
        self._work.spend(2 * len(weak) * len(faulty))
        for other, hanging in weak.items():
            for fault in faulty:
                loads = hanging - self._cuts.cut_off_by(fault, other)
                yield _SHORT_CIRCUIT_IN_OUTAGE, (fault, other), loads
                if self._wanted.maintenance and other not in self.vital:
                    yield _SHORT_CIRCUIT_IN_MAINTENANCE, (fault, other), loads

    def _stuck_breakers(
        self, protection: Protection, zone: Zone, faulty: list[int], dark: Loads
    ) -> Iterator[Event]:
        """One of those breakers fails to open, and the next ones do."""
        uncounted = {fault for fault in faulty if self._shape.kinds[fault] in _ALL_LOST_IF_STUCK}
        for breaker, wider in protection.wider_zones(zone).items():
            lost = protection.dark_loads(wider)
            for fault in faulty if (added := lost - dark) or uncounted else ():
                yield _STUCK_BREAKER, (fault, breaker), lost if fault in uncounted else added
