"""Where each feeder leaves the network, and which of the network's breakers are its own."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from reliability.feeder import Feeders
from reliability.graphs import reach
from reliability.substation import Component, Load, Network


class FeederConnection(NamedTuple):
    load: str
    """The id of the load point that the feeder starts at."""
    node: str
    """Where its faults enter the network."""
    breakers: tuple[str, ...] = ()
    """Those that clear them. With none, the feeder has a breaker that the network does not list."""
    outgoing: bool = False
    """Whether its breaker lies between the load point and the feeder."""
    passing_for_own_load: bool = False
    """Whether a passing fault counts for the feeder's own load if that breaker sticks."""


def supplying_loads(network: Network, feeders: Feeders) -> dict[str, Load]:
    """For each supply node that is a load point, by the load's node or by its id, that load."""
    loads = {load.id: load for load in network.loads}
    loads |= {load.node: load for load in network.loads[::-1]}
    loads |= {load.id: load for load in network.loads if load.id == load.node}
    return {node: loads[node] for node in feeders.supplies if node in loads}


def find_connections(
    network: Network, feeders: Feeders, names: Callable[[Component], Collection[str]]
) -> dict[int, FeederConnection]:
    """By each feeder's first section, if it starts at a load point. A breaker goes by `names`."""
    supplied, nearby = supplying_loads(network, feeders), _Surroundings(network)
    loads = {h: x for h in feeders.heads if (x := supplied.get(feeders.sections[h].from_node))}
    counts = Counter(load.id for load in loads.values())
    connections = {}
    for head, load in loads.items():
        zone = nearby.zone(load.node)
        named = [b for b in zone.breakers if feeders.sections[head].id in names(b)]
        far = zone.breakers[named[0]] if named else None
        if far is not None and not nearby.fed_without(named[0], far):
            connections[head] = FeederConnection(load.id, far, (named[0].id,), outgoing=True)
            continue
        # The breakers around the load point are the feeder's only if they trip nothing else.
        alone = counts[load.id] == 1 and zone.others == 1
        in_a_bay = len(zone.breakers) == 1 and not zone.transformer
        own = sorted(b.id for b in zone.breakers) if alone and (named or in_a_bay) else []
        connections[head] = FeederConnection(load.id, load.node, tuple(own))
    return connections


def sized(
    network: Network, feeders: Feeders, connections: Mapping[int, FeederConnection]
) -> Network:
    """A load point takes the customers and kW of its feeders, where they have any."""
    customers, load_kw = feeders.below(feeders.customers), feeders.below(feeders.load_kw)
    heads = defaultdict(list)
    for head, connection in connections.items():
        heads[connection.load].append(head)
    loads = [
        load._replace(
            customers=float(customers[own].sum()) or load.customers,
            load_kw=float(load_kw[own].sum()) or load.load_kw,
        )
        if (own := heads.get(load.id))
        else load
        for load in network.loads
    ]
    return replace(network, loads=loads)


class _Zone(NamedTuple):
    breakers: dict[Component, str]
    """The closed breakers around it, each with the node on its far side."""
    others: int
    """The number of loads and sources in it."""
    transformer: bool


class _Surroundings:
    def __init__(self, network: Network) -> None:
        self._branches: defaultdict[str, list[tuple[Component, str]]] = defaultdict(list)
        for c in network.components:
            if c.from_node and c.to_node and not c.normally_open:
                self._branches[c.from_node].append((c, c.to_node))
                self._branches[c.to_node].append((c, c.from_node))
        self._sources = {source.node for source in network.sources}
        self._loads = Counter(load.node for load in network.loads)
        self._zones: dict[str, _Zone] = {}

    def zone(self, start: str) -> _Zone:
        """All up to the nearest closed breakers."""
        if start not in self._zones:
            at = self._branches
            nodes = reach([start], lambda n: sorted(far for c, far in at[n] if c.type != "breaker"))
            met, seen = [branch for node in nodes for branch in at[node]], set(nodes)
            zone = _Zone(
                {c: far for c, far in met if far not in seen},
                sum(self._loads[node] + (node in self._sources) for node in nodes),
                any(c.type == "transformer" for c, _ in met),
            )
            self._zones |= dict.fromkeys(nodes, zone)
        return self._zones[start]

    def fed_without(self, breaker: Component, start: str) -> bool:
        nodes, seen = [start], {start}
        for node in nodes:
            if node in self._sources:
                return True
            onward = {far for c, far in self._branches[node] if c is not breaker} - seen
            seen |= onward
            nodes += onward
        return False
