"""What a short circuit takes out: everything up to the nearest closed breakers.

An area is all that is solidly joined, with no breaker or open switch in it. A fault takes out one
area, or the two that a faulty switch lies between, and a stuck breaker adds one more.
"""

from collections import defaultdict
from functools import cache, cached_property

from reliability.graphs import reach
from reliability.substation.cutsets import NO_LOADS, Cuts, Loads
from reliability.substation.graph import Kind, Shape
from reliability.substation.limits import Work
from reliability.substation.supply import Supply

Zone = frozenset[int]
"""Areas, by number."""
_WIDE = 60


class Protection:
    def __init__(self, shape: Shape, cuts: Cuts, work: Work) -> None:
        self._shape, self._cuts, self._work = shape, cuts, work
        self._open = frozenset(vertex for vertex, _ in shape.ties)
        breakers = {v for v, kind in enumerate(shape.kinds) if kind == Kind.BREAKER} - self._open
        self._members: list[list[int]] = []
        self._area_of: dict[int, int] = {}
        self._find_areas(breakers | self._open)
        self._breakers_at: list[list[int]] = [[] for _ in self._members]
        for breaker in sorted(breakers):
            for area in self.zone_of(breaker):
                self._breakers_at[area].append(breaker)
        self.dark_loads = cache(self._dark_loads)

    def _find_areas(self, bounds: set[int]) -> None:
        around = self._shape.neighbours
        for start in range(len(around)):
            if start not in self._area_of and start not in bounds:
                members = reach([start], around.__getitem__, but=bounds)
                self._area_of |= dict.fromkeys(members, len(self._members))
                self._members.append(members)

    def zone_of(self, vertex: int) -> Zone:
        """A fault in a breaker or in an open switch lies on both of its sides."""
        sides = (vertex,) if vertex in self._area_of else self._shape.neighbours[vertex]
        return frozenset([self._area_of[side] for side in sides])

    def zones(self) -> dict[Zone, list[int]]:
        """Each zone, and the components whose short circuit trips it."""
        faulty: defaultdict[Zone, list[int]] = defaultdict(list)
        for vertex, kind in enumerate(self._shape.kinds):
            if kind != Kind.POINT:
                faulty[self.zone_of(vertex)].append(vertex)
        return faulty

    def wider_zones(self, zone: Zone) -> dict[int, Zone]:
        """For each breaker around the zone, what is lost if it does not open."""
        around = sorted(breaker for area in zone for breaker in self._breakers_at[area])
        self._work.spend(len(around))
        return {b: wider for b in around if (wider := zone | self.zone_of(b)) != zone}

    def _vertices(self, zone: Zone) -> set[int]:
        lost = {vertex for area in zone for vertex in self._members[area]}
        self._work.spend(len(lost))
        return lost

    def _dark_loads(self, zone: Zone) -> Loads:
        """The cuts tell at once, unless the zone holds more of a mesh than they have members."""
        narrow = sum(len(self._members[area]) for area in zone) < _WIDE
        if narrow and (dark := self._cuts.dark_loads(self._vertices(zone))) is not None:
            return dark
        loads = self._loads_in
        dark = NO_LOADS.union(*(loads[area] for area in self._among_areas.dark_loads(zone)))
        self._work.spend(len(dark) // 4)
        return dark

    @cached_property
    def _loads_in(self) -> dict[int, list[int]]:
        loads = defaultdict(list)
        for load in self._shape.loads:
            loads[self._area_of[load]].append(load)
        return loads

    @cached_property
    def _among_areas(self) -> Supply:
        """The supply in a network whose vertices are the areas."""
        joined = tuple(
            tuple(sorted({other for b in breakers for other in self.zone_of(b)} - {area}))
            for area, breakers in enumerate(self._breakers_at)
        )
        sources = tuple(sorted({self._area_of[source] for source in self._shape.sources}))
        return Supply(Shape((), joined, sources, tuple(self._loads_in)), (), self._work)

    def weak_points(self, zone: Zone) -> dict[int, Loads]:
        """For each other component, the loads that hang on it only once the zone is lost."""
        lost = self._vertices(zone)
        if (weak := self._cuts.weak_points(lost)) is None:
            self._work.spend(3 * len(self._shape.kinds))
            weak = Cuts(self._shape, 1, self._work, lost | self._open).behind
        dark, before, kinds = self.dark_loads(zone), self._cuts.behind, self._shape.kinds
        return {
            vertex: own
            for vertex, loads in weak.items()
            if kinds[vertex] != Kind.POINT
            and (own := loads.difference(dark, before.get(vertex, ())))
        }
