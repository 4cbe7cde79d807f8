"""All interruptions of all loads in a network, and the load-point indices that they sum to."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from reliability.substation.events import Events, FailureData, Floats, Form, Mode
from reliability.substation.graph import Indices
from reliability.substation.limits import DEFAULT_WORK_LIMIT, Work, WorkLimitError
from reliability.substation.modes import Wanted, island_events
from reliability.substation.network import Network, unsupplied_loads


@dataclass(frozen=True)
class Analysis:
    """The arrays of indices have one entry for each of `network.loads`."""

    network: Network
    events: Sequence[Events]
    data: FailureData
    frequency_per_yr: Floats
    outage_h_per_yr: Floats
    by_mode: Mapping[Mode, tuple[Floats, Floats]]
    """Frequency and outage hours for each failure mode that has any event."""
    highest_order_share: float
    """The part of all outage hours that is due to events of the highest order sought."""
    never_maintained: Sequence[str]
    """Components with maintenance that cannot start, as it would cut off a load."""
    at_vertices: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    """The frequency and the outage hours at each vertex that has a load."""

    def at(self, node: str) -> tuple[float, float]:
        frequency, outage_h = self.at_vertices[:, self.network.graph.nodes[node]].tolist()
        return frequency, outage_h

    def cut_sets(self) -> dict[str, list[tuple[str, ...]]]:
        """Each load's minimal cut sets as component ids, by order and then by id."""
        ids = np.array([component.id for component in self.network.components], dtype=object)
        at_point: defaultdict[int, list[tuple[str, ...]]] = defaultdict(list)
        for events in (events for events in self.events if events.form.is_cut_set):
            members = ids[np.sort(events.members, axis=1)].tolist()
            for point, cut_set in zip(events.points.tolist(), members, strict=True):
                at_point[point].append(tuple(cut_set))
        of_load: list[set[tuple[str, ...]]] = [set() for _ in self.network.loads]
        for load, _, point in self.network.graph.portions:
            of_load[load].update(at_point[point])
        return {
            load.id: sorted(own, key=lambda cut_set: (len(cut_set), cut_set))
            for load, own in zip(self.network.loads, of_load, strict=True)
        }


def analyse(
    network: Network,
    max_order: int = 3,
    *,
    work_limit: float = DEFAULT_WORK_LIMIT,
    progress: Callable[[float], None] = lambda share: None,
) -> Analysis:
    """Find every event of up to `max_order` components that interrupts a load."""
    if max_order < 1:
        raise ValueError("The highest order of cut sets must be at least 1.")
    if unsupplied := unsupplied_loads(network):
        raise ValueError(f"These loads have no path to a source: {', '.join(unsupplied)}.")
    data = FailureData.of(network)
    try:
        tables, vital = _find_events(network, data, max_order, work := Work(work_limit), progress)
    except WorkLimitError:
        raise WorkLimitError(_advice(network, data, max_order, work)) from None
    size = len(network.graph.kinds)
    totals: defaultdict[Mode, Floats] = defaultdict(lambda: np.zeros((2, size)))
    highest = np.zeros((2, size))
    for table in tables:
        form = table.form
        for events in table.chunks():
            sums = [np.bincount(events.points, x, size) for x in events.indices(events.data(data))]
            totals[form.mode] += sums
            if form.order == max_order and form.mode not in (Mode.STUCK, Mode.NOT_CLOSING):
                highest += sums
    at_vertices = sum(totals.values(), np.zeros((2, size)))
    frequency, outage = _by_load(network, at_vertices)
    return Analysis(
        network,
        tables,
        data,
        frequency,
        outage,
        {mode: _by_load(network, totals[mode]) for mode in Mode if mode in totals},
        float(_by_load(network, highest)[1].sum() / (outage.sum() or 1)),
        [network.components[i].id for i in sorted(vital) if data.maintenance_per_yr[i]],
        at_vertices,
    )


def _by_load(network: Network, at_vertices: Floats) -> tuple[Floats, Floats]:
    graph = network.graph
    loads = np.array([placed.load for placed in graph.portions], dtype=np.int64)
    shares = [placed.portion.share for placed in graph.portions]
    frequency, outage_h = (
        np.bincount(loads, own[graph.load_vertices] * shares).astype(float) for own in at_vertices
    )
    return frequency, outage_h


def minimal_cut_sets(network: Network, max_order: int = 3) -> dict[str, list[tuple[str, ...]]]:
    """For each load, the minimal sets of components whose loss parts it from every source."""
    return analyse(network, max_order).cut_sets()


def _advice(network: Network, data: FailureData, refused_order: int, work: Work) -> str:
    """A lower order is named only once it has been tried."""
    fitting = 0
    with suppress(WorkLimitError):
        for order in range(1, refused_order):
            trial = Work(work.limit)
            _find_events(network, data, order, trial, lambda share: None)
            fitting = order
            if trial.spent > work.limit / 25:
                break
    lower = (
        f"It fits with max_cut_set_order={fitting}. Or"
        if fitting
        else "No lower max_cut_set_order fits, so"
    )
    needed = f"{float(f'{work.needed / 1e6:.2g}'):,g}"
    more = f", and at least about {needed} million" * (work.needed > 1.1 * work.limit)
    return (
        f"The network needs more than {work.limit / 1e6:g} million steps of work{more}. {lower} "
        "split it into smaller studies, or raise work_limit_millions and allow more time."
    )


def _left_to_feeders(network: Network, form: Form, table: Indices) -> NDArray[np.bool_]:
    """The rows in which a feeder's fault interrupts its own load, as its own study counts."""
    nodes = network.graph.nodes
    of_load, of_fault = np.full(len(network.graph.kinds), -1), np.full(len(network.components), -2)
    for number, c in enumerate(network.components):
        own = [nodes[node] for node in network.feeder_nodes.get(c.id, ())]
        if own and not (c.own_load_counts and form.mode == Mode.STUCK):
            of_load[own] = of_fault[number] = own[0]
    return np.asarray(of_load[table[:, 0]] == of_fault[table[:, 1]])


def _find_events(
    network: Network,
    data: FailureData,
    max_order: int,
    work: Work,
    progress: Callable[[float], None],
) -> tuple[list[Events], set[int]]:
    active, stuck, planned = data.active_per_yr > 0, data.stuck > 0, data.maintenance_per_yr > 0
    wanted = Wanted(max_order, bool(active.any()), bool(stuck.any()), bool(planned.any()))
    # What each role needs in the way of data; an event without it never happens.
    needs = {Mode.MAINTENANCE: [planned], Mode.SHORT_CIRCUIT: [active], Mode.STUCK: [active, stuck]}
    parts: defaultdict[Form, list[Indices]] = defaultdict(list)
    vital: set[int] = set()
    shapes = network.graph.islands()
    for done, (shape, islands) in enumerate(shapes.items()):
        progress(done / len(shapes))
        rows, own_vital = island_events(shape, wanted, work)
        vital.update(islands[:, sorted(own_vital)].ravel().tolist())
        for form, template in rows.items():
            work.spend(len(template) * (len(islands) - 1))
            table = islands[:, template].reshape(-1, form.order + 1)
            overlap = form.planned and form.mode == Mode.SHORT_CIRCUIT
            roles = [active, planned] if overlap else needs.get(form.mode, [])
            for place, has_data in enumerate(roles, 1):
                table = table[has_data[table[:, place]]]
            parts[form].append(table)
    tables = {form: np.concatenate(parts.pop(form)) for form in sorted(parts, key=repr)}
    for form, table in tables.items() if network.feeder_nodes else ():
        if form.mode in (Mode.SHORT_CIRCUIT, Mode.STUCK):
            tables[form] = table[~_left_to_feeders(network, form, table)]
    return [
        Events(f, t[:, 0], t[:, 1:], network.switching_time_h) for f, t in tables.items() if len(t)
    ], vital
