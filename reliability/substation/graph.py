"""The network as a graph, split into islands that are grouped by their shape.

Every component and every connection point is a vertex. A fleet holds the same few layouts many
times, so the events of a shape are found once and then copied to each island that has it.
"""

import hashlib
import marshal
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.graphs import reach
from reliability.substation.parts import Component, Load, Portion, Source

Indices = NDArray[np.int32]


class Kind(IntEnum):
    POINT = 0
    COMPONENT = 1
    BREAKER = 2
    OUTGOING_FEEDER = 3
    PASSING_FAULT = 4


class Shape(NamedTuple):
    """An island without its names and failure data."""

    kinds: tuple[int, ...]
    neighbours: tuple[tuple[int, ...], ...]
    sources: tuple[int, ...]
    loads: tuple[int, ...]
    ties: tuple[tuple[int, float], ...] = ()
    """Each normally open switch, with its switching time."""
    unsure_ties: tuple[int, ...] = ()
    """Those that may fail to close."""
    standbys: tuple[tuple[int, int | None, float], ...] = ()
    """A load, the vertex that can take it over (None: one outside the island), and the time."""


class Placed(NamedTuple):
    """A portion of a load, with the load's number and its own vertex."""

    load: int
    portion: Portion
    vertex: int


class Graph:
    """Vertex i is component i of the network; the connection points follow."""

    def __init__(
        self,
        components: Sequence[Component],
        sources: Sequence[Source],
        loads: Sequence[Load],
        switching_time_h: float,
    ) -> None:
        # Without short circuits a breaker is like any component, and more islands are alike.
        tripping = any(c.active_failure_rate_per_yr for c in components)
        kinds = {"link": Kind.POINT, "passing fault": Kind.PASSING_FAULT}
        kinds |= {"breaker": Kind.BREAKER} if tripping else {}
        self.kinds: list[int] = [
            kinds.get(c.type, Kind.OUTGOING_FEEDER if c.own_load_counts else Kind.COMPONENT)
            for c in components
        ]

        def hours(given: float | None) -> float:
            return switching_time_h if given is None else given

        ties = {i: c for i, c in enumerate(components) if c.normally_open}
        self.ties = {i: hours(tie.switching_time_h) for i, tie in ties.items()}
        self._unsure = {i for i, tie in ties.items() if tie.close_failure_probability}
        self.neighbours: list[list[int]] = [[] for _ in components]
        self.nodes = {c.id: i for i, c in enumerate(components) if c.type == "bus"}
        for i, component in enumerate(components):
            if component.type == "bus":
                continue
            if not component.from_node or not component.to_node:
                raise ValueError(f"{component.id} needs a node at each end.")
            for node in dict.fromkeys((component.from_node, component.to_node)):
                vertex = self._vertex(node)
                self.neighbours[i].append(vertex)
                self.neighbours[vertex].append(i)
        self.sources = sorted({self._vertex(source.node) for source in sources})
        self.portions = [
            Placed(number, portion, self._vertex(portion.node))
            for number, load in enumerate(loads)
            for portion in load.spread
        ]
        self.load_vertices = [placed.vertex for placed in self.portions]
        self._standbys = {
            vertex: (self.nodes.get(standby.node or ""), hours(standby.switching_time_h))
            for _, portion, vertex in self.portions
            if (standby := portion.standby)
        }

    def _vertex(self, node: str) -> int:
        if node not in self.nodes:
            self.nodes[node] = len(self.kinds)
            self.kinds.append(Kind.POINT)
            self.neighbours.append([])
        return self.nodes[node]

    @cached_property
    def digest(self) -> bytes:
        """The same for two graphs only if they have the same islands, at the same vertices."""
        links = bytes(self.kinds), self.neighbours, self.sources, self.load_vertices
        switches = repr((self.ties, sorted(self._unsure), self._standbys))
        # Version 2 writes equal values alike, whether or not they are the same object.
        return hashlib.sha256(marshal.dumps((links, switches), 2)).digest()

    @cached_property
    def unsupplied(self) -> list[int]:
        """The loads that no source reaches even when nothing has failed."""
        reached = set(reach(self.sources, self.neighbours.__getitem__, but=self.ties))
        return sorted({load for load, _, vertex in self.portions if vertex not in reached})

    def islands(self) -> dict[Shape, Indices]:
        """For each shape, one row per island: the vertex that stands at each of its places."""
        sources, loads = set(self.sources), set(self.load_vertices)
        colour = self._colours().__getitem__
        place = [-1] * len(self.kinds)
        grouped: defaultdict[Shape, list[list[int]]] = defaultdict(list)
        for start in (v for v in sorted(self.sources, key=colour) if place[v] < 0):
            place[start] = 0
            order, neighbours = [start], []
            for vertex in order:
                around = []
                for other in sorted(self.neighbours[vertex], key=colour):
                    if place[other] < 0:
                        place[other] = len(order)
                        order.append(other)
                    around.append(place[other])
                around.sort()
                neighbours.append(tuple(around))
            shape = Shape(
                tuple([self.kinds[v] for v in order]),
                tuple(neighbours),
                tuple([i for i, v in enumerate(order) if v in sources]),
                tuple([i for i, v in enumerate(order) if v in loads]),
                tuple([(i, self.ties[v]) for i, v in enumerate(order) if v in self.ties]),
                tuple([i for i, v in enumerate(order) if v in self._unsure]),
                self._standbys_among(order) if self._standbys else (),
            )
            if shape.loads:
                grouped[shape].append(order)
        return {shape: np.array(rows, dtype=np.int32) for shape, rows in grouped.items()}

    def _standbys_among(self, order: list[int]) -> tuple[tuple[int, int | None, float], ...]:
        place: dict[int | None, int] = {vertex: i for i, vertex in enumerate(order)}
        own = ((i, *self._standbys[v]) for i, v in enumerate(order) if v in self._standbys)
        return tuple([(load, place.get(other), hours) for load, other, hours in own])

    def _colours(self) -> list[int]:
        """A hash of each vertex's surroundings, so that like islands are numbered alike.

        A collision can only cost time: shapes are compared in full.
        """
        degrees = [len(around) for around in self.neighbours]
        tails = np.repeat(np.arange(len(degrees)), degrees)
        heads = np.array([v for around in self.neighbours for v in around], dtype=np.int64)
        colours = np.array(self.kinds, dtype=np.uint64) + np.uint64(1)
        colours[self.sources] += np.uint64(1 << 10)
        colours[self.load_vertices] += np.uint64(1 << 11)
        colours[list(self.ties)] += np.uint64(1 << 12)
        for _ in range(8):
            mixed = colours * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
            colours = mixed * np.uint64(0xBF58476D1CE4E5B9)
            np.add.at(colours, tails, mixed[heads])
        return list(colours.tolist())
