"""All small minimal cuts between two vertices, by maximum flow.

A maximum flow yields one smallest cut. Any other minimal cut leaves out one of its elements, so
the search branches on the first element left out, which it makes unbreakable. A branch ends as
soon as its flow exceeds the order sought. The work therefore follows the number of cuts that
exist, not the number of combinations.
"""

from collections.abc import Iterator
from itertools import combinations

from reliability.substation.limits import Work

_UNBREAKABLE = 1 << 30
Room = dict[int, int]
"""The spare capacity of each arc on which it differs from the start."""


class FlowNetwork:
    """Arcs of capacity 1, each owned by an element. Arc `a ^ 1` is the way back along arc `a`."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._leaving: list[list[tuple[int, int]]] = []
        self._head: list[int] = []
        self._capacity: list[int] = []
        self._owner: list[int] = []
        self._arcs: dict[int, list[int]] = {}

    def add_vertex(self) -> int:
        self._leaving.append([])
        return len(self._leaving) - 1

    def add_arc(self, tail: int, head: int, element: int | None) -> None:
        """Add an arc that breaks with `element`, or never."""
        arc = len(self._head)
        self._leaving[tail].append((arc, head))
        self._leaving[head].append((arc + 1, tail))
        self._head += [head, tail]
        self._capacity += [_UNBREAKABLE if element is None else 1, 0]
        self._owner.append(-1 if element is None else element)
        if element is not None:
            self._arcs.setdefault(element, []).append(arc)

    def minimal_cuts(self, start: int, end: int, max_order: int) -> list[tuple[int, ...]]:
        """Every minimal set of at most `max_order` elements that separates start from end."""
        cuts = set(self._cuts(start, end, max_order))
        return [
            cut
            for cut in sorted(cuts)
            if not any(part in cuts for n in range(1, len(cut)) for part in combinations(cut, n))
        ]

    def _cuts(self, start: int, end: int, max_order: int) -> Iterator[tuple[int, ...]]:
        branches: list[tuple[Room, tuple[int, ...], int]] = [({}, (), 0)]
        while branches:
            room, removed, flow = branches.pop()
            while flow + len(removed) <= max_order:
                if (bottleneck := self._augment(room, start, end)) is not None:
                    break
                flow += 1
            else:
                continue
            elements = [self._owner[arc >> 1] for arc in bottleneck]
            yield tuple(sorted((*removed, *elements)))
            for taken, (arc, element) in enumerate(zip(bottleneck, elements, strict=True), 1):
                self._work.spend(len(room))
                kept = room | dict.fromkeys(self._arcs[element], _UNBREAKABLE)
                branches.append((kept, removed, flow))
                if taken < len(elements):
                    self._withdraw(room, arc, start, end)
                    room.update(dict.fromkeys(self._arcs[element], 0))
                    removed, flow = (*removed, element), flow - 1

    def _augment(self, room: Room, start: int, end: int) -> list[int] | None:
        """Send one more unit and return None, or return the arcs of a smallest cut.

        The search grows from both ends, always at the cheaper one, so that a cut near either
        end is found without a walk through the rest of the grid.
        """
        leaving, capacity, spare = self._leaving, self._capacity, room.get
        came_by = ({start: -1}, {end: -1})
        queues = ([start], [end])
        done, effort = [0, 0], [len(leaving[start]), len(leaving[end])]
        while True:
            side = effort[0] > effort[1]
            mine, theirs, queue = came_by[side], came_by[not side], queues[side]
            for arc, other in leaving[queue[done[side]]]:
                arc ^= side
                if other not in mine and spare(arc, capacity[arc]):
                    mine[other] = arc
                    if other in theirs:
                        self._work.spend(2 * effort[side])
                        self._send(room, came_by, other)
                        return None
                    queue.append(other)
            done[side] += 1
            if done[side] == len(queue):
                self._work.spend(2 * effort[side])
                head = self._head
                return [
                    arc
                    for arc in _carrying(room)
                    if head[arc ^ 1 ^ side] in mine and head[arc ^ side] not in mine
                ]
            effort[side] += len(leaving[queue[done[side]]])

    def _send(self, room: Room, came_by: tuple[dict[int, int], ...], meeting: int) -> None:
        for side in (0, 1):
            vertex = meeting
            while (arc := came_by[side][vertex]) >= 0:
                room[arc] = room.get(arc, self._capacity[arc]) - 1
                room[arc ^ 1] = room.get(arc ^ 1, self._capacity[arc ^ 1]) + 1
                vertex = self._head[arc ^ 1 ^ side]

    def _withdraw(self, room: Room, through: int, start: int, end: int) -> None:
        """Take back the unit of flow that passes an arc of a smallest cut."""
        room[through ^ 1] = 0
        for side, goal in ((0, end), (1, start)):
            onward: dict[int, list[int]] = {}
            for arc in _carrying(room):
                onward.setdefault(self._head[arc ^ 1 ^ side], []).extend([arc] * room[arc ^ 1])
            vertex = self._head[through ^ side]
            while vertex != goal:
                arc = onward[vertex].pop()
                room[arc] += 1
                room[arc ^ 1] -= 1
                vertex = self._head[arc ^ side]


def _carrying(room: Room) -> list[int]:
    return [arc ^ 1 for arc, flow in room.items() if arc & 1 and flow]
