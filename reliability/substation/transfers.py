"""How soon normally open switches bring a load back. They close in steps, the quickest first."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from math import inf

from reliability.graphs import reach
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
        self._standbys = {load: (other, hours) for load, other, hours in shape.standbys}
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
        plain = self._standbys.keys().isdisjoint(loads)
        return found if plain else self._with_standbys(lost, found)

    def _with_standbys(self, lost: Collection[int], found: Waits) -> Waits:
        """A standby can take its load as soon as its far end is live."""
        steps = [(at, supply.live(lost)) for at, supply in [(0.0, self._normal), *self._steps]]
        waits: defaultdict[float | None, set[int]] = defaultdict(set)
        for hours, loads in found.items():
            for load in loads:
                other, own = self._standbys.get(load, (None, inf))
                ready = next((at for at, is_live in steps if other is None or is_live(other)), inf)
                least = min(inf if hours is None else hours, max(own, ready))
                waits[None if least == inf else least].add(load)
        return {hours: frozenset(loads) for hours, loads in waits.items()}

    def unsure_ties_near(self, lost: Collection[int], loads: Loads) -> list[int]:
        """Those that may fail to close, among the switches between the loads and what is live."""
        is_live, around = self._normal.live(lost), self._shape.neighbours
        queue = reach(loads, lambda at: (v for v in around[at] if not is_live(v)), but=lost)
        self._work.spend(4 * len(queue))
        return sorted(self._unsure.intersection(queue))
