"""Minimal cut sets of every load in an island.

A load's supply passes a chain of blocks. Its cut sets are the vertices that join those blocks,
and the cuts inside each block between its entry and its way out. Components in series inside a
block count as one element while cuts are sought.
"""

from collections.abc import Collection, Iterator
from itertools import product
from math import prod

from reliability.substation.blocks import SUPPLY, Block, blocks
from reliability.substation.flow import FlowNetwork
from reliability.substation.graph import Kind, Shape
from reliability.substation.limits import Work

CutSet = tuple[int, ...]


def island_cut_sets(
    shape: Shape, max_order: int, work: Work, out: Collection[int] = ()
) -> dict[int, list[CutSet]]:
    """The minimal cut sets of each load vertex that is supplied without the vertices `out`."""
    needed = set(shape.loads)
    entry_of: dict[int, int] = {}
    own: dict[int, list[CutSet]] = {}
    sources = set(shape.sources)
    for block in blocks(shape.neighbours, shape.sources, out):
        exits = [vertex for vertex in block.members if vertex in needed]
        if not exits:
            continue
        needed.add(block.entry)
        meshed = len(block.members) > 1 and max_order > 1
        mesh = _Mesh(shape, sources, block, exits, work) if meshed else None
        for vertex in exits:
            entry_of[vertex] = block.entry
            own[vertex] = [] if shape.kinds[vertex] == Kind.POINT else [(vertex,)]
            if mesh:
                own[vertex] += mesh.cut_sets(vertex, max_order)
    cut_sets: dict[int, list[CutSet]] = {}
    for load in shape.loads:
        if load in own:
            cut_sets[load], vertex = [], load
            while vertex != SUPPLY:
                work.spend(1 + len(own[vertex]))
                cut_sets[load] += own[vertex]
                vertex = entry_of[vertex]
    return cut_sets


class _Mesh:
    """A block as a flow network: junctions, joined by chains of components in series."""

    def __init__(
        self, shape: Shape, sources: set[int], block: Block, exits: list[int], work: Work
    ) -> None:
        self._work = work
        self._flow = FlowNetwork(work)
        self._elements: list[list[int]] = []
        around = _neighbours_within(shape, sources, block)
        junctions = {block.entry, *exits, *(v for v in block.members if len(around[v]) > 2)}
        way_in: dict[int, int] = {}
        self._way_out: dict[int, int] = {}
        for vertex in sorted(junctions):
            way_in[vertex] = self._way_out[vertex] = self._flow.add_vertex()
            if vertex != block.entry and shape.kinds[vertex] != Kind.POINT:
                self._way_out[vertex] = self._flow.add_vertex()
                self._flow.add_arc(way_in[vertex], self._way_out[vertex], self._element([vertex]))
        for first, inner, last in _chains(around, junctions):
            element = self._element([v for v in inner if shape.kinds[v] != Kind.POINT])
            self._flow.add_arc(self._way_out[first], way_in[last], element)
            self._flow.add_arc(self._way_out[last], way_in[first], element)
        self._entry = way_in[block.entry]

    def _element(self, components: list[int]) -> int | None:
        if not components:
            return None
        self._elements.append(components)
        return len(self._elements) - 1

    def cut_sets(self, vertex: int, max_order: int) -> Iterator[CutSet]:
        for cut in self._flow.minimal_cuts(self._way_out[vertex], self._entry, max_order):
            choices = [self._elements[element] for element in cut]
            self._work.spend(2 * len(cut) * prod(map(len, choices)))
            yield from product(*choices)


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
