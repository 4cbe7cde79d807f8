"""How soon normally open switches bring a load back. They close in steps, the quickest first."""

from collections.abc import Collection
from functools import cached_property

from reliability.substation.cutsets import Loads
from reliability.substation.graph import Shape
from reliability.substation.limits import Work
from reliability.substation.supply import Supply

Waits = dict[float | None, Loads]
"""Loads by the hours of their quickest way round; under None, those that have none."""


class Transfers:
    def __init__(self, shape: Shape, work: Work) -> None:
        self._shape, self._work = shape, work
        self._steps = [
            (hours, Supply(shape, [tie for tie, own in shape.ties if own > hours], work))
            for hours in sorted({hours for _, hours in shape.ties})
        ]
        self._unsure = set(shape.unsure_ties)

    @cached_property
    def _normal(self) -> Supply:
        return Supply(self._shape, [tie for tie, _ in self._shape.ties], self._work)

    def waits(self, lost: Collection[int], loads: Loads) -> Waits:
        """For loads that the loss cuts off."""
        found: Waits = {}
        waiting = loads
        for hours, supply in self._steps:
            if waiting and (back := waiting - supply.dark_loads(lost)):
                found[hours], waiting = back, waiting - back
        if waiting:
            found[None] = waiting
        return found

    def unsure_ties_near(self, lost: Collection[int], loads: Loads) -> list[int]:
        """Those that may fail to close, among the switches between the loads and what is live."""
        is_live = self._normal.live(lost)
        queue, seen = list(loads), {*loads, *lost}
        for vertex in queue:
            onward = [v for v in self._shape.neighbours[vertex] if v not in seen and not is_live(v)]
            seen.update(onward)
            queue += onward
        self._work.spend(4 * len(queue))
        return sorted(self._unsure.intersection(queue))
