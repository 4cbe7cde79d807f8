"""Every event that interrupts a load of an island, in all failure modes, each counted once."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reliability.substation.cutsets import CutSet, island_cut_sets
from reliability.substation.events import Form, Mode
from reliability.substation.graph import Shape
from reliability.substation.limits import Work
from reliability.substation.supply import Supply
from reliability.substation.zones import Protection

Rows = defaultdict[Form, list[tuple[int, ...]]]
"""For each form, a row per event: the load's vertex, then the members."""

CutSets = dict[int, set[CutSet]]


class Wanted(NamedTuple):
    """The failure modes that the study has data for."""

    max_order: int
    short_circuits: bool
    stuck_breakers: bool
    maintenance: bool


def island_events(shape: Shape, wanted: Wanted, work: Work) -> tuple[Rows, set[int]]:
    """The events, and the components whose maintenance would cut off a load and never starts."""
    rows: Rows = defaultdict(list)
    normal = _cut_sets(shape, wanted.max_order, work, [vertex for vertex, _ in shape.ties])
    # The normally open switches close step by step, the quickest first.
    stages = [
        (
            limit,
            Supply(
                shape, [v for v, time in shape.ties if shape.wait(time) > shape.wait(limit)], work
            ),
        )
        for limit in sorted({time for _, time in shape.ties}, key=shape.wait)
    ]
    # Losing the way round as well adds little to the transfer that precedes it; order 2 will do.
    final = _cut_sets(shape, min(wanted.max_order, 2), work, []) if stages else normal
    vital = {cut[0] for cuts in final.values() for cut in cuts if len(cut) == 1}
    for load in shape.loads:
        for form, cut in _outages(load, normal[load], final[load], stages):
            rows[form].append((load, *cut))
            if wanted.maintenance and form.order > 1:
                planned = form._replace(mode=Mode.MAINTENANCE, planned=True, triggers=99)
                work.spend(form.order**2)
                for i in (i for i, member in enumerate(cut) if member not in vital):
                    rows[planned].append((load, cut[i], *cut[:i], *cut[i + 1 :]))
    if wanted.short_circuits:
        _short_circuits(shape, normal, vital, wanted, rows, work)
    return rows, vital


def _cut_sets(shape: Shape, max_order: int, work: Work, out: list[int]) -> CutSets:
    found = island_cut_sets(shape, max_order, work, out)
    return {load: {tuple(sorted(cut)) for cut in cuts} for load, cuts in found.items()}


def _outages(
    load: int, normal: set[CutSet], final: set[CutSet], stages: list[tuple[float | None, Supply]]
) -> Iterator[tuple[Form, CutSet]]:
    for cut in sorted(normal):
        way_round = [
            time for time, supply in stages if load not in supply.dark_loads(frozenset(cut))
        ]
        yield (
            Form(
                Mode.OUTAGE,
                len(cut),
                transfer=bool(way_round),
                tie_h=way_round[0] if way_round else None,
            ),
            cut,
        )
    # Both ways are lost. The later failure starts an interruption only if the earlier one had
    # moved the load to the way round; otherwise it prolongs one that is counted above.
    moves = {cut[0] for cut in normal if len(cut) == 1}
    either, one = (Form(Mode.OUTAGE, 2, triggers, backup=True) for triggers in (2, 1))
    for cut in sorted(final - normal):
        if cut[0] in moves:
            yield (either, cut) if cut[1] in moves else (one, cut[::-1])
        else:
            yield one, cut


def _short_circuits(
    shape: Shape, normal: CutSets, vital: set[int], wanted: Wanted, rows: Rows, work: Work
) -> None:
    protection = Protection(shape, work)
    alone, stuck = rows[Form(Mode.SHORT_CIRCUIT, 1)], rows[Form(Mode.STUCK, 2)]
    overlapping, planned = (
        rows[Form(Mode.SHORT_CIRCUIT, 2, planned=flag)] for flag in (False, True)
    )
    for zone, faulty in protection.zones().items():
        before = len(alone) + len(stuck) + len(overlapping)
        dark = protection.dark_loads(zone)
        # A load that the component's absence alone cuts off is counted with its outage.
        alone += [(load, a) for load in dark for a in faulty if (a,) not in normal[load]]
        for breaker in protection.breakers_around(zone) if wanted.stuck_breakers else ():
            wider = protection.dark_loads(zone | protection.zone_of(breaker)) - dark
            stuck += [(load, a, breaker) for load in sorted(wider) for a in faulty]
        for load, weak in protection.weak_points(zone).items() if wanted.max_order > 1 else ():
            for other in (other for other in weak if (other,) not in normal[load]):
                found = [
                    (load, a, other)
                    for a in faulty
                    if (min(a, other), max(a, other)) not in normal[load]
                ]
                overlapping += found
                planned += found if wanted.maintenance and other not in vital else []
        work.spend(3 * (len(alone) + len(stuck) + len(overlapping) - before))
