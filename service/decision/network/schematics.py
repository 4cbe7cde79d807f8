"""The network cut into substations, each with all that its single-line diagram shows."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import islice

from questionnaires.register.breakers import Breaker
from reliability.substation import Network
from service.decision.network.results import Part, Schematic


def stations_of(network: Network, breakers: Iterable[Breaker]) -> list[str]:
    """Each component's substation. One that names none belongs to the nearest that does."""
    graph, named = network.graph, {breaker.id: breaker.substation for breaker in breakers}
    given = (named.get(c.id) or c.substation for c in network.components)
    station = {vertex: name for vertex, name in enumerate(given) if name}

    def spread(queue: list[int]) -> None:
        for vertex in queue:
            onward = [other for other in graph.neighbours[vertex] if other not in station]
            station.update(dict.fromkeys(onward, station[vertex]))
            queue += onward

    spread(list(station) if len(station) < len(network.components) else [])
    for vertex, component in enumerate(network.components):
        if vertex not in station:
            station[vertex] = f"Network of {component.id}"
            spread([vertex])
    return [station[vertex] for vertex in range(len(network.components))]


def schematics(
    network: Network, breakers: Iterable[Breaker], around: Collection[str] | None = None
) -> list[Schematic]:
    """Of all substations, or of those that hold one of the components `around`."""
    pairs = list(zip(network.components, stations_of(network, breakers), strict=True))
    wanted = {station for c, station in pairs if around is None or c.id in around}
    drawn = {node for c, station in pairs if station in wanted for node in c.ends}
    parts: defaultdict[str, list[Part]] = defaultdict(list)
    at_node: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for c, station in pairs:
        for node in filter(drawn.__contains__, c.ends):
            at_node[node][station] = None
        if station in wanted:
            parts[station].append(Part(c.id, c.type, c.from_node, c.to_node, c.normally_open))
    for kind, items in (("source", network.sources), ("load", network.loads)):
        for item in items:
            for station in wanted.intersection(islice(at_node.get(item.node, ()), 1)):
                parts[station].append(Part(item.id, kind, item.node))
    for node, stations in at_node.items():
        for station in wanted.intersection(stations) if len(stations) > 1 else ():
            others = [other for other in islice(stations, 3) if other != station]
            label = others[0] if len(stations) == 2 else f"{len(stations) - 1} substations"
            parts[station].append(Part(f"to {label}", "link", node))
    return [Schematic(station, own) for station, own in parts.items()]
