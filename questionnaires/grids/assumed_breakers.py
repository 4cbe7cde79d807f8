"""The breakers that a planner's model leaves out, without which any fault would trip everything."""

from collections import defaultdict
from typing import NamedTuple

from questionnaires.grids.ids import Names
from questionnaires.grids.model import SWITCHES, Element, Grid, Node, bay_of, groups

_RING_MAIN_KV = 40


class _Gap(NamedTuple):
    """The breaker of `owner` toward `bus` belongs between `last` and `node`."""

    owner: Element
    bus: Node
    last: Element
    node: Node


def assume_breakers(grid: Grid, names: Names, at_busbars_too: bool) -> None:
    """A load or infeed right at a busbar stands for that bus's supply, and has no bay."""
    bays = _Bays(grid)
    gaps = [
        gap
        for element in grid.elements
        if element.kind not in SWITCHES
        for end in element.ends
        if (len(element.ends) > 1 or at_busbars_too or not end.busbar)
        and (gap := bays.gap(element, end))
    ]
    for owner, bus, last, node in gaps:
        between = grid.node(Node("", "bay", False, bus.substation, bus.kv))
        breaker = Element("", "assumed", "breaker", ends=[node, between], assumed=True)
        names.give(breaker, f"{owner.name[:80]} at {bus.name[:65]}")
        names.give(between, f"{breaker} end")
        last.ends[last.ends.index(node)] = between
        grid.elements.append(breaker)
        grid.note("Breakers assumed where a bay has none, each at its bus", breaker)
    if low := [gap.bus for gap in gaps if 0 < gap.bus.kv < _RING_MAIN_KV]:
        grid.notes[
            f"Buses under {_RING_MAIN_KV} kV with assumed breakers; if they have only load "
            "switches or fuses, import again with assume-breakers none"
        ] += dict.fromkeys(low)


class _Bays:
    def __init__(self, grid: Grid) -> None:
        self._attached = grid.attached()
        self._closed = grid.across(lambda e: e.kind == "disconnector" and not e.is_open)
        self._open_too = grid.across(lambda e: e.kind == "disconnector")
        self._area = groups(grid.nodes, self._closed)
        self._in_area: defaultdict[Node, list[Element]] = defaultdict(list)
        for element in (e for e in grid.elements if e.kind != "disconnector"):
            for end in element.ends:
                self._in_area[self._area[end]].append(element)
        self._with_busbar = {self._area[node] for node in grid.nodes if node.busbar}

    def _chain(self, element: Element, start: Node) -> list[tuple[Element, Node]]:
        """Each element and the node behind it, for as long as the way leads through one switch."""
        chain = [(element, start)]
        while len(here := self._attached[chain[-1][1]]) == 2 and chain[-1][0].kind != "breaker":
            last, node = chain[-1]
            onward = here[here[0] is last]
            if onward.kind not in SWITCHES:
                break
            chain.append((onward, onward.ends[onward.ends[0] is node]))
        return chain

    def gap(self, element: Element, end: Node) -> _Gap | None:
        """None if this end of the element has a breaker of its own, or meets no busbar."""
        bay = bay_of([end], self._closed)
        has_breaker = any(other.kind == "breaker" for node in bay for other in self._attached[node])
        # An open switch beside a breaker is a bypass. Without a breaker it is the bay's way in.
        if not (has_breaker or any(node.busbar for node in bay)):
            bay = bay_of([end], self._open_too)
        bus = next((node for node in bay if node.busbar), None)
        chain = self._chain(element, end)
        if not bus or self._is_bay_node(chain) or self._is_corner(element, end):
            return None
        return _Gap(element, bus, *next((link for link in chain if link[1].busbar), chain[-1]))

    def _is_bay_node(self, chain: list[tuple[Element, Node]]) -> bool:
        """Many files call every node a bus. Unlike a coupler, a bay's breaker leads to a busbar
        whose other branches have breakers too."""
        last, node = chain[-1]
        beyond = [e for e in self._in_area[self._area[node]] if len(e.ends) > 1]
        return all(e.kind == "breaker" for e in (last, *beyond))

    def _is_corner(self, element: Element, end: Node) -> bool:
        """In a ring, a branch has a bus section to itself, between two breakers."""
        others = [other for other in self._in_area[self._area[end]] if other is not element]
        return len(others) > 1 and all(
            other.kind == "breaker" and all(self._area[n] in self._with_busbar for n in other.ends)
            for other in others
        )
