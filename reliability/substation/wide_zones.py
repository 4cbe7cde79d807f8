"""Protection zones that reach further than one line or one substation."""

from typing import NamedTuple

from reliability.substation.network import Network


class WideZone(NamedTuple):
    """A substation that has no name goes by that of a bus."""

    lines: list[str]
    substations: list[str]


def wide_zones(network: Network) -> list[WideZone]:
    """The zones between breakers that hold several lines or substations, the widest first."""
    components, neighbours = network.components, network.graph.neighbours
    lines = {i for i, c in enumerate(components) if c.type in ("line", "cable")}
    buses = {i for i, c in enumerate(components) if c.type == "bus"}
    seen = {i for i, c in enumerate(components) if c.type == "breaker" or c.normally_open}
    zones = []
    for start in sorted(lines - seen):
        if start in seen:
            continue
        seen.add(start)
        own_lines, stations = [start], set()
        for line in own_lines:
            for end in neighbours[line]:
                # A site is all that is joined without a line.
                site = [] if end in seen else [end]
                seen.add(end)
                for vertex in site:
                    onward = [other for other in neighbours[vertex] if other not in seen]
                    seen.update(onward)
                    own_lines += [other for other in onward if other in lines]
                    site += [other for other in onward if other not in lines]
                for bus in [components[vertex] for vertex in site if vertex in buses][:1]:
                    stations.add(bus.substation or bus.id)
        if len(own_lines) > 1 or len(stations) > 1:
            zones.append(WideZone(sorted(components[i].id for i in own_lines), sorted(stations)))
    return sorted(zones, key=lambda zone: -len(zone.lines) - len(zone.substations))
