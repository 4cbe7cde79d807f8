"""The minimal cuts of an island, each with the loads that it cuts off.

A load's supply passes a chain of blocks. Its cuts are the vertices that join those blocks, and the
cuts inside each block. There, components in series count as one element.

A block's junctions are put in order of their distance from its entry. What a cut leaves dark has a
first junction, and the cut parts that one from all before it. Those are close by, so each cut is
found once, by a search that stays near it however large the grid is.
"""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, product
from math import inf, prod

from reliability.graphs import reach
from reliability.substation.blocks import SUPPLY, Block, blocks
from reliability.substation.flow import FlowNetwork
from reliability.substation.graph import Kind, Shape
from reliability.substation.limits import Work

CutSet = tuple[int, ...]
Loads = frozenset[int]
Elements = tuple[int, ...]
NO_LOADS: Loads = frozenset()


class Cuts:
    """Of up to `order` elements, without the vertices `out`.

    With `of_points`, points that never fail are elements too, since a short circuit takes them out.
    """

    def __init__(
        self,
        shape: Shape,
        order: int,
        work: Work,
        out: Collection[int] = (),
        of_points: bool = False,
    ) -> None:
        self._shape, self._order, self._work, self._of_points = shape, order, work, of_points
        self._sources = set(shape.sources)
        self.behind: dict[int, Loads] = {}
        """For each vertex, the loads that it cuts off by itself."""
        self._element_of: dict[int, int] = {}
        self._components: list[list[int]] = []
        self._ends: list[Elements] = []
        self._mesh_of: list[int] = []
        self._loads_of: dict[Elements, Loads] = {}
        parts = defaultdict(list, {load: [frozenset([load])] for load in shape.loads})
        for block in blocks(shape.neighbours, shape.sources, out):
            exits = {v: _union(parts.pop(v)) for v in block.members if v in parts}
            if exits:
                self.behind |= exits
                parts[block.entry].append(_union(list(exits.values())))
                work.spend(len(parts[block.entry][-1]))
                if len(block.members) > 1 and (order > 1 or of_points):
                    self._add_mesh(block, exits)
        self._completions: defaultdict[Elements, list[tuple[int, Loads]]] = defaultdict(list)
        for cut, loads in self._loads_of.items() if of_points else ():
            for i, element in enumerate(cut):
                self._completions[cut[:i] + cut[i + 1 :]].append((element, loads))

    def _element(self, vertices: list[int], mesh: int, ends: Elements = ()) -> int | None:
        components = [v for v in vertices if self._shape.kinds[v] != Kind.POINT]
        if not (vertices if self._of_points else components):
            return None
        self._element_of |= dict.fromkeys(vertices, len(self._components))
        self._components.append(components)
        self._ends.append(ends)
        self._mesh_of.append(mesh)
        return len(self._components) - 1

    def _add_mesh(self, block: Block, exits: dict[int, Loads]) -> None:
        around = _neighbours_within(self._shape, self._sources, block)
        junctions = {block.entry, *exits, *(v for v in block.members if len(around[v]) > 2)}
        chains = list(_chains(around, junctions))
        flow, mesh = FlowNetwork(self._work), len(self._components)
        way_in: dict[int, int] = {}
        way_out: dict[int, int] = {}
        for place, vertex in enumerate(_by_distance(block.entry, chains)):
            way_in[vertex] = way_out[vertex] = flow.add_vertex(place)
            if place and (element := self._element([vertex], mesh)) is not None:
                way_in[vertex] = flow.add_vertex(inf)
                flow.add_arc(way_in[vertex], way_out[vertex], element)
        for first, inner, last in chains:
            ends = tuple(self._element_of.get(v, -1) for v in (first, last) if v != block.entry)
            element = self._element(inner, mesh, ends)
            flow.add_arc(way_out[first], way_in[last], element)
            flow.add_arc(way_out[last], way_in[first], element)
        if self._order > 1:
            loads_at = {way_out[vertex]: loads for vertex, loads in exits.items()}
            self._search(flow, list(way_out.values())[1:], loads_at)

    def _search(self, flow: FlowNetwork, starts: list[int], loads_at: dict[int, Loads]) -> None:
        found: defaultdict[Elements, set[int]] = defaultdict(set)
        # In a random order, the first few tell whether the rest can be afforded.
        random.Random(0).shuffle(starts)
        for start in self._work.foreseeing(starts):
            for cut, side in flow.cuts(start, self._order):
                found[cut].update(loads_at.keys() & side)
        for cut, exits in sorted(found.items()):
            smaller = (part for size in range(2, len(cut)) for part in combinations(cut, size))
            if exits := exits.difference(*(found.get(part, ()) for part in smaller)):
                self._loads_of[cut] = _union([loads_at[vertex] for vertex in exits])
                self._work.spend(len(self._loads_of[cut]))

    def cut_sets(self, max_order: int) -> Iterator[tuple[CutSet, Loads]]:
        """Each minimal set of components. The work is counted before any is written out."""
        kinds = self._shape.kinds
        choices = [
            *(([[v]], loads) for v, loads in self.behind.items() if kinds[v] != Kind.POINT),
            *(
                ([self._components[element] for element in cut], loads)
                for cut, loads in self._loads_of.items()
                if len(cut) <= max_order
            ),
        ]
        self._work.spend(sum(prod(map(len, own)) * (4 + len(loads)) for own, loads in choices))
        for own, loads in choices:
            for cut in product(*own):
                yield tuple(sorted(cut)), loads

    def cut_off_by(self, one: int, other: int) -> Loads:
        """The loads for which two components are a minimal cut set."""
        a, b = self._element_of.get(one, -1), self._element_of.get(other, -1)
        return self._loads_of.get((a, b) if a < b else (b, a), NO_LOADS)

    def _struck(self, lost: Collection[int]) -> Iterable[list[int]]:
        """Mesh by mesh, the lost elements that matter: not a chain that ends at a lost junction."""
        elements = set(map(self._element_of.get, lost))
        by_mesh: defaultdict[int, list[int]] = defaultdict(list)
        for element in elements:
            if element is not None and elements.isdisjoint(self._ends[element]):
                by_mesh[self._mesh_of[element]].append(element)
        return map(sorted, by_mesh.values())

    def dark_loads(self, lost: Collection[int]) -> Loads | None:
        """None if the loss is of more elements than these cuts can tell about."""
        found = [self.behind[vertex] for vertex in lost if vertex in self.behind]
        for elements in self._struck(lost):
            if len(elements) > self._order:
                return None
            for size in range(2, len(elements) + 1):
                found += filter(None, map(self._loads_of.get, combinations(elements, size)))
        return _union(found)

    def weak_points(self, lost: Collection[int]) -> dict[int, Loads] | None:
        """For each other component, the loads that it and the loss cut off; None as above."""
        found: defaultdict[int, list[Loads]] = defaultdict(list)
        for elements in self._struck(lost):
            if len(elements) >= self._order:
                return None
            for size in range(1, len(elements) + 1):
                for part in combinations(elements, size):
                    for other, loads in self._completions.get(part, ()):
                        found[other].append(loads)
        weak = {other: _union(loads) for other, loads in found.items()}
        return {v: weak[other] for other in weak for v in self._components[other] if v not in lost}


def _union(sets: list[Loads]) -> Loads:
    """A single set is shared and not copied."""
    return sets[0] if len(sets) == 1 else NO_LOADS.union(*sets)


def _by_distance(entry: int, chains: list[tuple[int, list[int], int]]) -> list[int]:
    joined = defaultdict(list)
    for first, _, last in chains:
        joined[first].append(last)
        joined[last].append(first)
    return reach([entry], joined.__getitem__)


def _neighbours_within(shape: Shape, sources: set[int], block: Block) -> dict[int, list[int]]:
    inside = {block.entry, *block.members}
    around: dict[int, list[int]] = {block.entry: []}
    for vertex in block.members:
        around[vertex] = [other for other in shape.neighbours[vertex] if other in inside]
        if block.entry == SUPPLY and vertex in sources:
            around[vertex].append(SUPPLY)
        if block.entry in around[vertex]:
            around[block.entry].append(vertex)
    return around


def _chains(
    around: dict[int, list[int]], junctions: set[int]
) -> Iterator[tuple[int, list[int], int]]:
    """Each run of vertices between two junctions, once."""
    for first in sorted(junctions):
        for vertex in around[first]:
            previous, inner = first, []
            while vertex not in junctions:
                inner.append(vertex)
                one, other = around[vertex]
                previous, vertex = vertex, other if one == previous else one
            if first < vertex:
                yield first, inner, vertex
