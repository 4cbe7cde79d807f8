"""Which loads go dark when some vertices are lost, found without a walk through the whole grid.

The loss breaks a tree of supply into parts. A part keeps its supply if the links that are not in
the tree join it, through other parts perhaps, to the one that holds the sources.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection
from functools import cache

from reliability.graphs import reach
from reliability.substation.blocks import SUPPLY
from reliability.substation.graph import Shape
from reliability.substation.limits import Work


class Supply:
    """Vertices are placed in an order in which each is followed by all that it feeds."""

    def __init__(self, shape: Shape, open_switches: Collection[int], work: Work) -> None:
        self._work = work
        work.spend(2 * len(shape.neighbours))
        self._children = _supply_tree(shape, set(open_switches))
        order, pending = [], list(shape.sources)
        while pending:
            order.append(pending.pop())
            pending += self._children[order[-1]]
        place = self._place = {vertex: number for number, vertex in enumerate(order)}
        self._end: dict[int, int] = {}
        for vertex in reversed(order):
            ends = (self._end[child] for child in self._children[vertex])
            self._end[vertex] = max(ends, default=place[vertex] + 1)
        parent = {child: vertex for vertex in order for child in self._children[vertex]}
        self._links = [
            (place[vertex], place[other])
            for vertex in order
            for other in shape.neighbours[vertex]
            if other in place and vertex != parent.get(other) and other != parent.get(vertex)
        ]
        self._loads = sorted((place[load], load) for load in shape.loads if load in place)
        self._leaving = cache(self._links_leaving)

    def _links_leaving(self, vertex: int) -> list[tuple[int, int]]:
        """The links from what a vertex feeds to what it does not."""
        start, end = self._place[vertex], self._end[vertex]
        own = _between(self._links, start, end)
        self._work.spend(len(own))
        return [link for link in own if not start <= link[1] < end]

    def dark_loads(self, lost: Collection[int]) -> frozenset[int]:
        starts, parts, supplied = self._after(lost)
        ends = [*starts[1:], len(self._place)]
        return frozenset(
            load
            for part, start, end in zip(parts, starts, ends, strict=True)
            if part not in supplied
            for _, load in _between(self._loads, start, end)
        )

    def live(self, lost: Collection[int]) -> Callable[[int], bool]:
        """Tells of any vertex whether it keeps its supply."""
        starts, parts, supplied = self._after(lost)
        place = self._place
        return lambda v: v in place and parts[bisect_right(starts, place[v]) - 1] in supplied

    def _after(self, lost: Collection[int]) -> tuple[list[int], list[int], set[int]]:
        """The stretches of the order, as `_parts` gives them, and the parts that are supplied."""
        gone = [vertex for vertex in lost if vertex in self._place]
        tops = [child for vertex in gone for child in self._children[vertex] if child not in lost]
        starts, parts = self._parts([*gone, *tops])
        joined: defaultdict[int, list[int]] = defaultdict(list)
        links = [link for top in tops for link in self._leaving(top)]
        self._work.spend(2 * len(links) + 4 * len(starts))
        for here, there in links:
            one = parts[bisect_right(starts, here) - 1]
            other = parts[bisect_right(starts, there) - 1]
            if one not in lost and other not in lost:
                joined[one].append(other)
                joined[other].append(one)
        return starts, parts, set(reach([SUPPLY], joined.__getitem__))

    def _parts(self, tops: list[int]) -> tuple[list[int], list[int]]:
        """Where each stretch of the order starts, and the nearest of the `tops` that feeds it."""
        starts, parts, above = [0], [SUPPLY], [SUPPLY]

        def close(up_to: int) -> None:
            while len(above) > 1 and self._end[above[-1]] <= up_to:
                starts.append(self._end[above.pop()])
                parts.append(above[-1])

        for top in sorted(tops, key=self._place.__getitem__):
            close(self._place[top])
            starts.append(self._place[top])
            parts.append(top)
            above.append(top)
        close(len(self._place))
        return starts, parts


def _supply_tree(shape: Shape, open_switches: set[int]) -> dict[int, list[int]]:
    children: dict[int, list[int]] = {source: [] for source in shape.sources}
    queue = list(children)
    for vertex in queue:
        for other in shape.neighbours[vertex]:
            if other not in children and other not in open_switches:
                children[other] = []
                children[vertex].append(other)
                queue.append(other)
    return children


def _between(pairs: list[tuple[int, int]], start: int, end: int) -> list[tuple[int, int]]:
    """Of pairs that are in order of their first member, those where it lies in a range."""
    return pairs[bisect_left(pairs, (start, -1)) : bisect_left(pairs, (end, -1))]
