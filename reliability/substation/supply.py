"""Which loads go dark when some vertices are lost, found without a walk through the whole grid."""

from collections.abc import Collection
from functools import cache

from reliability.substation.graph import Shape
from reliability.substation.limits import Work


class Supply:
    def __init__(self, shape: Shape, open_switches: Collection[int], work: Work) -> None:
        self._shape, self._open, self._work = shape, set(open_switches), work
        self._loads = set(shape.loads)
        self._children = self._supply_tree()
        self.dark_loads = cache(self._dark_loads)

    def _supply_tree(self) -> dict[int, list[int]]:
        children: dict[int, list[int]] = {source: [] for source in self._shape.sources}
        queue = list(children)
        for vertex in queue:
            for other in self._shape.neighbours[vertex]:
                if other not in children and other not in self._open:
                    children[other] = []
                    children[vertex].append(other)
                    queue.append(other)
        return children

    def _dark_loads(self, lost: frozenset[int]) -> set[int]:
        """Only what was fed through the lost vertices can go dark, if it has no other way."""
        neighbours, children = self._shape.neighbours, self._children
        behind = [vertex for vertex in lost if vertex in children]
        cut_off = set(behind)
        for vertex in behind:
            onward = [child for child in children[vertex] if child not in cut_off]
            behind += onward
            cut_off.update(onward)
        self._work.spend(4 * len(behind) + len(lost))
        revived = [
            v
            for v in behind
            if v not in lost and any(w in children and w not in cut_off for w in neighbours[v])
        ]
        cut_off.difference_update(revived)
        for vertex in revived:
            onward = [
                other for other in neighbours[vertex] if other in cut_off and other not in lost
            ]
            revived += onward
            cut_off.difference_update(onward)
        return cut_off & self._loads
