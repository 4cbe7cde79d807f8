"""What a short circuit takes out: everything up to the nearest closed breakers."""

from collections import defaultdict

from reliability.substation.blocks import SUPPLY, blocks
from reliability.substation.graph import Kind, Shape
from reliability.substation.limits import Work
from reliability.substation.supply import Supply

Zone = frozenset[int]


class Protection:
    def __init__(self, shape: Shape, work: Work) -> None:
        self._shape, self._work = shape, work
        self._open = frozenset(vertex for vertex, _ in shape.ties)
        self._breakers = {
            v for v, kind in enumerate(shape.kinds) if kind == Kind.BREAKER
        } - self._open
        self._area = self._areas()
        self.dark_loads = Supply(shape, self._open, work).dark_loads

    def _areas(self) -> dict[int, Zone]:
        """For each vertex that is no breaker or open switch, all that is solidly joined to it."""
        area: dict[int, Zone] = dict.fromkeys(self._breakers | self._open, frozenset())
        for start in range(len(self._shape.kinds)):
            if start not in area:
                members, seen = [start], {start}
                for vertex in members:
                    onward = [
                        v for v in self._shape.neighbours[vertex] if v not in area and v not in seen
                    ]
                    members += onward
                    seen.update(onward)
                area.update(dict.fromkeys(members, frozenset(members)))
        return area

    def zone_of(self, vertex: int) -> Zone:
        """A fault in a breaker or in an open switch lies on both of its sides."""
        sides = (self._area[other] for other in self._shape.neighbours[vertex])
        return self._area[vertex] or frozenset([vertex]).union(*sides)

    def zones(self) -> dict[Zone, list[int]]:
        """Each zone, and the components whose short circuit trips it."""
        faulty: defaultdict[Zone, list[int]] = defaultdict(list)
        for vertex, kind in enumerate(self._shape.kinds):
            if kind != Kind.POINT:
                faulty[self.zone_of(vertex)].append(vertex)
        return faulty

    def breakers_around(self, zone: Zone) -> list[int]:
        around = {other for vertex in zone for other in self._shape.neighbours[vertex]}
        return sorted((around & self._breakers) - zone)

    def weak_points(self, zone: Zone) -> dict[int, list[int]]:
        """For each load that survives the zone's loss, the components that it then hangs on."""
        shape = self._shape
        self._work.spend(3 * len(shape.kinds))
        found = blocks(shape.neighbours, shape.sources, zone | self._open)
        entry = {vertex: block.entry for block in found for vertex in block.members}
        weak: dict[int, list[int]] = {}
        for load in (load for load in shape.loads if load in entry):
            weak[load], vertex = [], load
            while vertex != SUPPLY:
                weak[load] += [vertex] * (shape.kinds[vertex] != Kind.POINT)
                vertex = entry[vertex]
            self._work.spend(2 * len(weak[load]))
        return weak
