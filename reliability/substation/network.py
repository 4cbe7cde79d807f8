"""What a substation study is given."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from reliability.graphs import reach
from reliability.substation.failure_data import FailureData, Mask
from reliability.substation.graph import Graph
from reliability.substation.parts import DATA_FIELDS, FEEDER_FAULTS, Component, Load, Source


@dataclass(frozen=True)
class Network:
    """One substation or a whole fleet. A node that is not a bus never fails."""

    components: Sequence[Component]
    sources: Sequence[Source]
    loads: Sequence[Load]
    switching_time_h: float = 1.0
    """For components that give none."""

    def __post_init__(self) -> None:
        # Sorting by id keeps every sum, to its last digit, free of the order of the rows.
        for name in ("components", "sources", "loads"):
            items = tuple(sorted(getattr(self, name), key=lambda item: item.id))
            if len({item.id for item in items}) < len(items):
                raise ValueError(f"The ids of the {name} are not unique.")
            object.__setattr__(self, name, items)

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.components, self.sources, self.loads, self.switching_time_h)

    @cached_property
    def data(self) -> FailureData:
        """Those of the components, with the default for a blank switching time."""
        names = (*DATA_FIELDS, "monitored_stuck_probability", "worst_stuck_probability")
        columns = (list(map(attrgetter(name), self.components)) for name in names)
        data = FailureData(*(np.array(column, dtype=float) for column in columns))
        return data._replace(switching_h=np.nan_to_num(data.switching_h, nan=self.switching_time_h))

    @cached_property
    def is_breaker(self) -> Mask:
        return np.array([c.type == "breaker" for c in self.components], dtype=bool)

    @cached_property
    def rows(self) -> dict[str, int]:
        """Each component's place, by its id."""
        return {c.id: row for row, c in enumerate(self.components)}

    @cached_property
    def priced(self) -> bool:
        return bool(self.loads) and all(load.priced for load in self.loads)

    def mask(self, ids: Collection[str]) -> Mask:
        return np.array([name in ids for name in self.rows], dtype=bool)

    def rescaled(self, components: Sequence[Component]) -> "Network":
        """The same parts with rates and chances scaled, which leaves the graph as it is."""
        network = replace(self, components=components)
        if "graph" in vars(self):
            vars(network)["graph"] = self.graph
        return network

    @cached_property
    def feeder_nodes(self) -> dict[str, list[str]]:
        """For each component that is a feeder's faults, the nodes of that feeder's own load."""
        below = defaultdict(list)
        for c in self.components:
            if c.type == "link" and not c.normally_open:
                below[c.from_node].append(c.to_node or "")
        faults = (c for c in self.components if c.type in FEEDER_FAULTS)
        return {c.id: reach([c.from_node or ""], below.__getitem__) for c in faults}


def unsupplied_loads(network: Network) -> list[str]:
    """The ids of the loads that have no path to a source even when nothing has failed."""
    return [network.loads[load].id for load in network.graph.unsupplied]
