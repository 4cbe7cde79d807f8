"""Every event that interrupts a load of an island, in all failure modes, each counted once."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from reliability.substation.cutsets import CutSet, island_cut_sets
from reliability.substation.events import Form, Mode
from reliability.substation.graph import Shape
from reliability.substation.limits import Work
from reliability.substation.supply import Supply
from reliability.substation.zones import Protection, Zone

Rows = defaultdict[Form, list[tuple[int, ...]]]
"""For each form, a row per event: the load's vertex, then the members."""

Event = tuple[Form, tuple[int, ...]]
"""A form, and one of its rows."""

CutSets = dict[int, set[CutSet]]

_SHORT_CIRCUIT = Form(Mode.SHORT_CIRCUIT, 1)
_SHORT_CIRCUIT_IN_OUTAGE = Form(Mode.SHORT_CIRCUIT, 2)
_SHORT_CIRCUIT_IN_MAINTENANCE = Form(Mode.SHORT_CIRCUIT, 2, planned=True)
_STUCK_BREAKER = Form(Mode.STUCK, 2)


class Wanted(NamedTuple):
    """The failure modes that the study has data for."""

    max_order: int
    short_circuits: bool
    stuck_breakers: bool
    maintenance: bool


def island_events(shape: Shape, wanted: Wanted, work: Work) -> tuple[Rows, set[int]]:
    """The events, and the components whose maintenance would cut off a load and never starts."""
    island = _Island(shape, wanted, work)
    rows: Rows = defaultdict(list)
    for form, row in island.events():
        rows[form].append(row)
    return rows, island.vital


class _Island:
    """A method for each row of the manual's table of failure modes."""

    def __init__(self, shape: Shape, wanted: Wanted, work: Work) -> None:
        self._shape, self._wanted, self._work = shape, wanted, work
        self._cut_sets = self._find_cut_sets(wanted.max_order, [tie for tie, _ in shape.ties])
        # The normally open switches close step by step, the quickest first.
        times = sorted({time for _, time in shape.ties}, key=shape.wait)
        self._transfers = [(time, self._supply_after(time)) for time in times]
        # Losing the way round as well adds little to the transfer before it; order 2 will do.
        self._cut_sets_with_ties = (
            self._find_cut_sets(min(wanted.max_order, 2), []) if shape.ties else self._cut_sets
        )
        self.vital = {
            cut[0] for cuts in self._cut_sets_with_ties.values() for cut in cuts if len(cut) == 1
        }

    def _find_cut_sets(self, max_order: int, open_switches: list[int]) -> CutSets:
        found = island_cut_sets(self._shape, max_order, self._work, open_switches)
        return {load: {tuple(sorted(cut)) for cut in cuts} for load, cuts in found.items()}

    def _supply_after(self, time: float | None) -> Supply:
        shape = self._shape
        still_open = [tie for tie, own in shape.ties if shape.wait(own) > shape.wait(time)]
        return Supply(shape, still_open, self._work)

    def events(self) -> Iterator[Event]:
        for load in self._shape.loads:
            for form, cut in chain(self._outages(load), self._outages_of_both_ways(load)):
                yield form, (load, *cut)
                if self._wanted.maintenance and form.order > 1:
                    yield from self._maintenance(load, form, cut)
        if self._wanted.short_circuits:
            protection = Protection(self._shape, self._work)
            for zone, faulty in protection.zones().items():
                yield from self._short_circuits(protection, zone, faulty)
                if self._wanted.max_order > 1:
                    yield from self._overlapping_short_circuits(protection, zone, faulty)
                if self._wanted.stuck_breakers:
                    yield from self._stuck_breakers(protection, zone, faulty)

    def _outages(self, load: int) -> Iterator[tuple[Form, CutSet]]:
        """A minimal cut set is out. The quickest way round, if any, brings the load back."""
        for cut in sorted(self._cut_sets[load]):
            lost, form = frozenset(cut), Form(Mode.OUTAGE, len(cut))
            ways = [time for time, supply in self._transfers if load not in supply.dark_loads(lost)]
            yield form._replace(transfer=True, tie_h=ways[0]) if ways else form, cut

    def _outages_of_both_ways(self, load: int) -> Iterator[tuple[Form, CutSet]]:
        """The later failure starts an interruption only if the earlier one had moved the load to
        the way round. Otherwise it prolongs one that is counted as an outage already."""
        moving = {cut[0] for cut in self._cut_sets[load] if len(cut) == 1}
        for cut in sorted(self._cut_sets_with_ties[load] - self._cut_sets[load]):
            either = moving.issuperset(cut)
            trigger_first = cut[::-1] if cut[0] in moving and not either else cut
            yield Form(Mode.OUTAGE, 2, triggers=2 if either else 1, backup=True), trigger_first

    def _maintenance(self, load: int, outage: Form, cut: CutSet) -> Iterator[Event]:
        """One member of a cut set is in maintenance when the others fail."""
        form = outage._replace(mode=Mode.MAINTENANCE, planned=True, triggers=None)
        self._work.spend(form.order**2)
        for i, member in enumerate(cut):
            if member not in self.vital:
                yield form, (load, member, *cut[:i], *cut[i + 1 :])

    def _short_circuits(
        self, protection: Protection, zone: Zone, faulty: list[int]
    ) -> Iterator[Event]:
        """The nearest closed breakers open on every side."""
        for load in protection.dark_loads(zone):
            # A load that the component's absence alone cuts off is counted with its outage.
            tripping = [fault for fault in faulty if (fault,) not in self._cut_sets[load]]
            yield from self._each(_SHORT_CIRCUIT, load, tripping)

    def _overlapping_short_circuits(
        self, protection: Protection, zone: Zone, faulty: list[int]
    ) -> Iterator[Event]:
        """The same, while one other component is out or in maintenance."""
        for load, weak in protection.weak_points(zone).items():
            counted = self._cut_sets[load]
            for other in (other for other in weak if (other,) not in counted):
                tripping = [f for f in faulty if (min(f, other), max(f, other)) not in counted]
                yield from self._each(_SHORT_CIRCUIT_IN_OUTAGE, load, tripping, other)
                if self._wanted.maintenance and other not in self.vital:
                    for fault in tripping:
                        yield _SHORT_CIRCUIT_IN_MAINTENANCE, (load, fault, other)

    def _stuck_breakers(
        self, protection: Protection, zone: Zone, faulty: list[int]
    ) -> Iterator[Event]:
        """One of those breakers fails to open, and the next ones do."""
        dark = protection.dark_loads(zone)
        for breaker in protection.breakers_around(zone):
            for load in sorted(protection.dark_loads(zone | protection.zone_of(breaker)) - dark):
                yield from self._each(_STUCK_BREAKER, load, faulty, breaker)

    def _each(self, form: Form, load: int, faulty: list[int], *others: int) -> list[Event]:
        self._work.spend(3 * len(faulty))
        return [(form, (load, fault, *others)) for fault in faulty]
