"""All small minimal cuts between a vertex and those that come before it, by maximum flow.

A maximum flow yields one smallest cut. Any other minimal cut leaves out one of its elements, so
the search branches on the first element left out, which it makes unbreakable. A branch ends as
soon as its flow exceeds the order sought. The work therefore follows the number of cuts that
exist, not the number of combinations.
"""

from collections.abc import Collection, Iterator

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
        self._place: list[float] = []

    def add_vertex(self, place: float) -> int:
        """A flow from a vertex ends at any with a lower `place`."""
        self._place.append(place)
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

    def cuts(self, start: int, max_order: int) -> Iterator[tuple[tuple[int, ...], Collection[int]]]:
        """Sets of elements that cut off `start`, each with the vertices that stay on its side.

        Every minimal set of at most `max_order` is among them.
        """
        branches: list[tuple[Room, tuple[int, ...], int]] = [({}, (), 0)]
        while branches:
            room, removed, flow = branches.pop()
            while flow + len(removed) <= max_order:
                if (side := self._augment(room, start)) is not None:
                    break
                flow += 1
            else:
                continue
            head = self._head
            full = [a for a in _carrying(room) if head[a ^ 1] in side and head[a] not in side]
            elements = [self._owner[arc >> 1] for arc in full]
            yield tuple(sorted((*removed, *elements))), side
            for taken, (arc, element) in enumerate(zip(full, elements, strict=True), 1):
                self._work.spend(len(room) // 4)
                kept = room | dict.fromkeys(self._arcs[element], _UNBREAKABLE)
                branches.append((kept, removed, flow))
                if taken < len(elements):
                    self._withdraw(room, arc, start)
                    room.update(dict.fromkeys(self._arcs[element], 0))
                    removed, flow = (*removed, element), flow - 1

    def _augment(self, room: Room, start: int) -> Collection[int] | None:
        """Send one more unit and return None, or else return all that can still be reached."""
        leaving, capacity, spare, place = self._leaving, self._capacity, room.get, self._place
        came_by, queue, own = {start: -1}, [start], place[start]
        for vertex in queue:
            for arc, other in leaving[vertex]:
                if other not in came_by and spare(arc, capacity[arc]):
                    came_by[other] = arc
                    if place[other] < own:
                        self._work.spend(3 * len(queue))
                        self._send(room, came_by, other)
                        return None
                    queue.append(other)
        self._work.spend(3 * len(queue))
        return came_by

    def _send(self, room: Room, came_by: dict[int, int], vertex: int) -> None:
        while (arc := came_by[vertex]) >= 0:
            room[arc] = room.get(arc, self._capacity[arc]) - 1
            room[arc ^ 1] = room.get(arc ^ 1, self._capacity[arc ^ 1]) + 1
            vertex = self._head[arc ^ 1]

    def _withdraw(self, room: Room, through: int, start: int) -> None:
        """Take back the unit of flow that passes an arc of a smallest cut, on both its sides."""
        room[through ^ 1] = 0
        head, place = self._head, self._place
        vertex = head[through]
        while place[vertex] >= place[start]:
            arc = next(a for a, _ in self._leaving[vertex] if not a & 1 and room.get(a ^ 1))
            room[arc] += 1
            room[arc ^ 1] -= 1
            vertex = head[arc]
        vertex = head[through ^ 1]
        while vertex != start:
            back = next(a for a, _ in self._leaving[vertex] if a & 1 and room.get(a))
            room[back ^ 1] += 1
            room[back] -= 1
            vertex = head[back]


def _carrying(room: Room) -> list[int]:
    return [arc ^ 1 for arc, flow in room.items() if arc & 1 and flow]
