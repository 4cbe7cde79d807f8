"""A substation reduced to junctions, the chains between them, and the spurs that leave them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from service.decision.network.results import Part

ENDS = ("source", "load", "link")


class Chain(NamedTuple):
    """Parts in series, listed from `start`. A spur has no `end`."""

    start: str
    parts: list[Part]
    end: str | None

    @property
    def feeds(self) -> bool:
        return self.end is None and self.parts[-1].type in ("source", "link")

    def reversed(self) -> "Chain":
        return Chain(str(self.end), self.parts[::-1], self.start)


def natural(name: str) -> list[tuple[str, int]]:
    """Sorts Q2 before Q10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"(\D*)(\d{0,9})", name)]


class Plan:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.buses = sorted((part.id for part in parts if part.type == "bus"), key=natural)
        self._at: defaultdict[str, list[Part]] = defaultdict(list)
        for part in sorted(parts, key=lambda part: natural(part.id)):
            for node in filter(None, (part.start, part.end)):
                self._at[node].append(part)
        others = (node for node, at in self._at.items() if len(at) > 2 and node not in self.buses)
        self.junctions = [*self.buses, *sorted(others, key=natural)]
        self.links: defaultdict[str, list[Chain]] = defaultdict(list)
        self.spurs: defaultdict[str, list[Chain]] = defaultdict(list)
        self._traced: set[int] = set()
        for junction in self.junctions:
            self._trace(junction)
        # What is left has no junction, and is drawn from its source.
        for part in sorted(parts, key=lambda part: part.type != "source"):
            if part.start and id(part) not in self._traced:
                self.junctions.append(part.start)
                self._trace(part.start)

    def _trace(self, junction: str) -> None:
        stops = set(self.junctions)
        for first in self._at[junction]:
            if id(first) in self._traced:
                continue
            parts, node = [first], first.end if first.start == junction else first.start
            while node and node not in stops and len(self._at[node]) == 2:
                parts.append(part := next(p for p in self._at[node] if p is not parts[-1]))
                node = part.end if part.start == node else part.start
            self._traced.update(map(id, parts))
            chain = Chain(junction, parts, node if node in stops else None)
            if chain.end is None:
                self.spurs[junction].append(chain)
            else:
                self.links[junction].append(chain)
                self.links[chain.end] += [chain.reversed()] * (chain.end != junction)

    def path(self, first: Chain, until: set[str]) -> list[Chain]:
        """Follow links through junctions that have just two, up to one of `until`."""
        path = [first]
        while path[-1].end not in until and len(onward := self.links[str(path[-1].end)]) == 2:
            path.append(next(chain for chain in onward if chain.parts[0] is not path[-1].parts[-1]))
        return path
