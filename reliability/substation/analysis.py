"""All interruptions of all loads in a network, and the load-point indices that they sum to."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reliability.substation.cutsets import island_cut_sets
from reliability.substation.events import Events, FailureData, Floats
from reliability.substation.graph import Indices, unsupplied_loads
from reliability.substation.limits import DEFAULT_WORK_LIMIT, Work
from reliability.substation.network import Network


@dataclass(frozen=True)
class Analysis:
    """The arrays of indices have one entry for each of `network.loads`."""

    network: Network
    events: Sequence[Events]
    data: FailureData
    frequency_per_yr: Floats
    outage_h_per_yr: Floats

    def cut_sets(self) -> dict[str, list[tuple[str, ...]]]:
        """Each load's minimal cut sets as component ids, by order and then by id."""
        ids = np.array([component.id for component in self.network.components], dtype=object)
        at_point: defaultdict[int, list[tuple[str, ...]]] = defaultdict(list)
        for events in self.events:
            members = ids[np.sort(events.members, axis=1)].tolist()
            for point, cut_set in zip(events.points.tolist(), members, strict=True):
                at_point[point].append(tuple(cut_set))
        return {
            load.id: sorted(at_point[point], key=lambda cut_set: (len(cut_set), cut_set))
            for load, point in zip(
                self.network.loads, self.network.graph.load_vertices, strict=True
            )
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
    tables = _find_events(network, max_order, Work(work_limit), progress)
    data = FailureData.of(network)
    size = len(network.graph.kinds)
    frequency, outage = np.zeros(size), np.zeros(size)
    for table in tables:
        for events in table.chunks():
            per_yr, hours = events.indices(events.data(data))
            frequency += np.bincount(events.points, per_yr, size)
            outage += np.bincount(events.points, hours, size)
    points = network.graph.load_vertices
    return Analysis(network, tables, data, frequency[points], outage[points])


def minimal_cut_sets(network: Network, max_order: int = 3) -> dict[str, list[tuple[str, ...]]]:
    """For each load, the minimal sets of components whose loss parts it from every source."""
    return analyse(network, max_order).cut_sets()


def _find_events(
    network: Network, max_order: int, work: Work, progress: Callable[[float], None]
) -> list[Events]:
    parts: defaultdict[int, list[Indices]] = defaultdict(list)
    shapes = network.graph.islands()
    for done, (shape, islands) in enumerate(shapes.items()):
        progress(done / len(shapes))
        rows: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)
        for load, cut_sets in island_cut_sets(shape, max_order, work).items():
            for cut_set in cut_sets:
                rows[len(cut_set)].append((load, *cut_set))
        for order, template in rows.items():
            work.spend(len(template) * len(islands))
            parts[order].append(islands[:, np.array(template)].reshape(-1, order + 1))
    tables = [np.concatenate(parts[order]) for order in sorted(parts)]
    return [Events(table[:, 0], table[:, 1:]) for table in tables]
