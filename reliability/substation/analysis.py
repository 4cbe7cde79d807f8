"""All interruptions of all loads in a network, and the load-point indices that they sum to."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reliability.substation.events import Events, Mode
from reliability.substation.failure_data import FailureData, Floats
from reliability.substation.limits import DEFAULT_WORK_LIMIT
from reliability.substation.network import Network, unsupplied_loads
from reliability.substation.search import EventCache, Topology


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

    def chunks(self) -> Iterator[Events]:
        return (chunk for table in self.events for chunk in table.chunks())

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
    data: FailureData | None = None,
    cache: EventCache | None = None,
) -> Analysis:
    """Find every event of up to `max_order` components that interrupts a load.

    `data` are the components' own, scaled. Only their evaluation is repeated if the `cache` has
    seen this topology.
    """
    if max_order < 1:
        raise ValueError("The highest order of cut sets must be at least 1.")
    if unsupplied := unsupplied_loads(network):
        raise ValueError(f"These loads have no path to a source: {', '.join(unsupplied)}.")
    data = data or network.data
    modes = np.array([data.active_per_yr, data.stuck, data.maintenance_per_yr]) > 0
    nodes, rows = network.graph.nodes, network.rows
    feeders = [
        (rows[name], network.components[rows[name]].own_load_counts, [nodes[n] for n in own])
        for name, own in network.feeder_nodes.items()
    ]
    topology = Topology(network.graph, modes, feeders, max_order, work_limit)
    tables, vital = (cache or EventCache(0)).find(topology, progress)
    size = len(network.graph.kinds)
    totals: defaultdict[Mode, Floats] = defaultdict(lambda: np.zeros((2, size)))
    highest = np.zeros((2, size))
    for events in (chunk for table in tables for chunk in table.chunks()):
        sums = [np.bincount(events.points, x, size) for x in events.indices(data)]
        totals[mode := events.form.mode] += sums
        if events.form.order == max_order and mode not in (Mode.STUCK, Mode.NOT_CLOSING):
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
        [network.components[i].id for i in vital[data.maintenance_per_yr[vital] > 0]],
        at_vertices,
    )


def _by_load(network: Network, at_vertices: Floats) -> tuple[Floats, Floats]:
    graph = network.graph
    loads = np.array([placed.load for placed in graph.portions], dtype=np.int64)
    shares = [placed.portion.share for placed in graph.portions]
    frequency, outage_h = at_vertices[:, graph.load_vertices] * shares
    return np.bincount(loads, frequency).astype(float), np.bincount(loads, outage_h).astype(float)


def minimal_cut_sets(network: Network, max_order: int = 3) -> dict[str, list[tuple[str, ...]]]:
    """For each load, the minimal sets of components whose loss parts it from every source."""
    return analyse(network, max_order).cut_sets()
