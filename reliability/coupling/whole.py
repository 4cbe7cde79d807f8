"""The network with its feeders in it, so that one analysis covers both.

    load point -- own breaker -- link -- root -- link -- what a limited tie can take over
                      |                    |
               the feeder's faults      open link, for a tie without a limit

A feeder's inner workings stay with the feeder's study. Only what a supply outage meets is here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from reliability.coupling.connections import FeederConnection, supplying_loads
from reliability.feeder import Feeders, Tie
from reliability.feeder.protection import Calls
from reliability.feeder.restoration import Zones
from reliability.substation import Component, Load, Network, Source
from reliability.substation.parts import Portion, Standby

Nodes = NDArray[np.int64]


@dataclass(frozen=True)
class Coupled:
    network: Network
    nodes_at: Mapping[str, Nodes]
    """For a node of the network, the feeders' nodes that share its outages."""
    faults: Mapping[int, list[str]]
    """By a feeder's first section, the components for its lasting and its passing faults."""


def couple(
    network: Network,
    feeders: Feeders,
    connections: Mapping[int, FeederConnection],
    calls: Mapping[int, Calls],
) -> Coupled:
    """`calls` are the faults a year that each feeder's first device must clear."""
    whole = _Whole(network, feeders, connections)
    faults = {h: whole.add_faults(h, calls[h]) for h, own in connections.items() if own.breakers}
    for tie in whole.ties:
        if tie.capacity_kw is None:
            whole.add_tie(tie)
    places: defaultdict[str, list[_Place]] = defaultdict(list)
    for head, connection in connections.items():
        places[connection.load] += whole.places(head)
    nodes_at: defaultdict[str, list[int]] = defaultdict(list)
    for place in (place for own in places.values() for place in own):
        nodes_at[place.node] += place.feeder_nodes
    portions = {x.id: _portions(x, places[x.id], feeders) for x in network.loads if x.id in places}
    loads = [load._replace(portions=portions.get(load.id, load.portions)) for load in network.loads]
    return Coupled(
        replace(network, components=whole.components, sources=whole.sources, loads=loads),
        {node: np.array(own, dtype=np.int64) for node, own in nodes_at.items()},
        faults,
    )


@dataclass
class _Place:
    """Some of a feeder's nodes, and the node of the network that stands for them."""

    name: str
    node: str
    feeder_nodes: list[int]
    standby: Standby | None = None


class _Whole:
    def __init__(
        self, network: Network, feeders: Feeders, connections: Mapping[int, FeederConnection]
    ) -> None:
        self._feeders, self._connections = feeders, connections
        self._default_h = network.switching_time_h
        self.components, self.sources = list(network.components), list(network.sources)
        self._names = {*network.graph.nodes, *(c.id for c in self.components)}
        self._names.update(source.id for source in self.sources)
        self._head_of = [head for head in feeders.heads for _ in range(head, feeders.end[head])]
        self._supplies = {node: x.node for node, x in supplying_loads(network, feeders).items()}
        self._roots: dict[int, str] = {}
        # A section that closes a loop ends in a tie, at a node that has no name.
        loops = [(i, feeders.sections[i]) for i in feeders.loops]
        self._node = feeders.node | {f"\0{s.id}": i for i, s in loops}
        ties = [*feeders.ties, *(Tie(s.id, f"\0{s.id}", s.to_node) for _, s in loops)]
        # One that the network lists as an open switch counts there, with its failure data.
        uses = Counter(node for c in self.components for node in (c.from_node, c.to_node))
        switches = {c.id: c for c in self.components if c.normally_open}
        loose = {node for node in self._node if uses[node] == 1}
        self._rows = {name: c for name, c in switches.items() if loose & {c.from_node, c.to_node}}
        """Those that end on a feeder, and only give their tie its data."""
        listed = switches.keys() - self._rows.keys()
        unlisted = ((tie, self._head(tie.from_node)) for tie in ties if tie.id not in listed)
        self.ties = [t for t, head in unlisted if head is None or head != self._head(t.to_node)]
        self._limited: defaultdict[int | None, list[Tie]] = defaultdict(list)
        for tie in (tie for tie in self.ties if tie.capacity_kw is not None):
            for end in (tie.from_node, tie.to_node):
                self._limited[self._head(end)].append(tie)
        self._zones = Zones(feeders) if self._limited else None

    def _head(self, node: str | None) -> int | None:
        return self._head_of[self._node[node]] if node in self._node else None

    def _new(self, name: str) -> str:
        while name in self._names:
            name += "'"
        self._names.add(name)
        return name

    def _link(self, one: str, other: str, tie: Tie | None = None) -> None:
        link = Component(self._new(f"{one} to {other}"), "link", 0, 0, one, other)
        hours = tie.switching_time_h if tie else None
        self.components.append(link._replace(normally_open=bool(tie), switching_time_h=hours))

    def add_faults(self, head: int, calls: Calls) -> list[str]:
        connection, feeder = self._connections[head], f"feeder {self._feeders.sections[head].id}"
        names = [self._new(feeder), self._new(f"{feeder} (passing)")]
        own = (connection.outgoing, connection.outgoing or connection.passing_for_own_load)
        for i, kind in enumerate(("feeder", "passing fault")):
            fault = Component(names[i], kind, 0, 0, connection.node, self._new(f"{names[i]}/end"))
            fault = fault._replace(active_failure_rate_per_yr=calls[i], own_load_counts=own[i])
            self.components.append(fault)
        return names

    def _root(self, head: int) -> str:
        """A node of the feeder's own, since a tie can feed it while the load point is dead."""
        if head not in self._roots:
            self._roots[head] = self._new(f"feeder {self._feeders.sections[head].id}/root")
            self._link(self._connections[head].node, self._roots[head])
        return self._roots[head]

    def _end(self, node: str | None) -> str | None:
        """Where one end of a tie lies in the network; None for a supply that never fails."""
        if (head := self._head(node)) is None:
            return self._supplies.get(node or "")
        return self._root(head) if head in self._connections else None

    def add_tie(self, tie: Tie) -> None:
        ends = [end for node in (tie.from_node, tie.to_node) if (end := self._end(node))]
        if len(ends) == 1:
            ends.append(outside := self._new(f"beyond {tie.id}"))
            self.sources.append(Source(outside, outside))
        if ends and (row := self._rows.get(tie.id)):
            hours = tie.switching_time_h if row.switching_time_h is None else row.switching_time_h
            moved = row._replace(from_node=ends[0], to_node=ends[1], switching_time_h=hours)
            self.components[self.components.index(row)] = moved
        elif ends:
            self._link(ends[0], ends[1], tie)

    def places(self, head: int) -> list[_Place]:
        """What each limited tie takes over, and the rest."""
        name = f"feeder {self._feeders.sections[head].id}"
        taken: defaultdict[Tie, list[int]] = defaultdict(list)
        if self._zones and (ties := self._limited.get(head)):
            for nodes, tie in self._zones.taken_over(head, ties, self._default_h):
                taken[tie] += nodes
        places = []
        for tie, own in taken.items():
            other = tie.to_node if self._head(tie.from_node) == head else tie.from_node
            self._link(self._root(head), node := self._new(f"{name}/{tie.id}"))
            standby = Standby(self._end(other), tie.switching_time_h)
            places.append(_Place(f"{name}, as far as {tie.id} carries", node, own, standby))
        rest = set(range(head, self._feeders.end[head])).difference(*taken.values())
        node = self._roots.get(head, self._connections[head].node)
        if rest:
            places.append(_Place("the rest of " * bool(taken) + name, node, sorted(rest)))
        return places


def _portions(load: Load, places: Sequence[_Place], feeders: Feeders) -> tuple[Portion, ...]:
    """Empty if all of the load stays at its node."""
    at: defaultdict[str, list[_Place]] = defaultdict(list)
    for place in places:
        at[place.node].append(place)
    if list(at) == [load.node]:
        return ()
    groups = [[node for place in own for node in place.feeder_nodes] for own in at.values()]
    load_kw = [float(feeders.load_kw[group].sum()) for group in groups]
    customers = [float(feeders.customers[group].sum()) for group in groups]
    shares = _shares(load_kw, customers, [float(len(group)) for group in groups])
    return tuple(
        Portion(node, share, of_customers, own[0].standby, ", ".join(place.name for place in own))
        for (node, own), share, of_customers in zip(
            at.items(), shares, _shares(customers, shares), strict=True
        )
    )


def _shares(*sizes: Iterable[float]) -> list[float]:
    """By the first of the measures that is given."""
    given = next(own for own in map(list, sizes) if sum(own))
    return [size / sum(given) for size in given]
