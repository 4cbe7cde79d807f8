"""The breakers that a planner's model leaves out, without which any fault would trip everything."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from questionnaires.grids.ids import Names
from questionnaires.grids.model import SWITCHES, Element, Grid, Node, groups, spread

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
        breaker = Element("", "assumed", "breaker", [node, between], assumed=True)
        names.give(breaker, f"{owner.name[:80]} at {bus.name[:65]}")
        names.give(between, f"{breaker} end")
        last.ends[last.ends.index(node)] = between
        grid.elements.append(breaker)
        grid.notes["Breakers assumed where a bay has none, each at its bus"].append(breaker)
    if low := [gap.bus for gap in gaps if 0 < gap.bus.kv < _RING_MAIN_KV]:
        grid.notes[
            f"Buses under {_RING_MAIN_KV} kV with assumed breakers; if they have only load "
            "switches or fuses, import again with assume-breakers none"
        ] += dict.fromkeys(low)


class _Bays:
    def __init__(self, grid: Grid) -> None:
        self._attached = grid.attached()
        self._area = groups(grid.nodes, lambda node: self._through_disconnectors(node, False))
        self._in_area: defaultdict[Node, list[Element]] = defaultdict(list)
        for element in (e for e in grid.elements if e.kind != "disconnector"):
            for end in element.ends:
                self._in_area[self._area[end]].append(element)
        self._with_busbar = {self._area[node] for node in grid.nodes if node.busbar}

    def _through_disconnectors(self, node: Node, open_too: bool) -> Iterator[Node]:
        for switch in self._attached[node]:
            if switch.kind == "disconnector" and (open_too or not switch.is_open):
                yield from switch.ends

    def _reach(self, start: Node, open_too: bool) -> list[Node]:
        """The nodes of a bay, up to its breakers and with the busbars that it meets before them."""
        return list(
            spread([start], lambda n: () if n.busbar else self._through_disconnectors(n, open_too))
        )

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
        bay = self._reach(end, open_too=False)
        # An open switch beside a breaker is a bypass. Without a breaker it is the bay's way in.
        if not any(n.busbar for n in bay) and not any(
            other.kind == "breaker" for node in bay for other in self._attached[node]
        ):
            bay = self._reach(end, open_too=True)
        bus = next((node for node in bay if node.busbar), None)
        chain = self._chain(element, end)
        if not bus or self._is_bay_node(chain) or self._is_corner(element, end):
            return None
        return _Gap(element, bus, *next((link for link in chain if link[1].busbar), chain[-1]))

    def _is_bay_node(self, chain: list[tuple[Element, Node]]) -> bool:
        """Many files call every node a bus. Unlike a coupler, a bay's breaker leads to a busbar
        whose other branches have breakers too."""
        last, node = chain[-1]
        beyond = self._in_area[self._area[node]]
        return last.kind == "breaker" and all(
            e.kind == "breaker" or len(e.ends) == 1 for e in beyond
        )

    def _is_corner(self, element: Element, end: Node) -> bool:
        """In a ring, a branch has a bus section to itself, between two breakers."""
        others = [other for other in self._in_area[self._area[end]] if other is not element]
        return len(others) > 1 and all(
            other.kind == "breaker" and all(self._area[n] in self._with_busbar for n in other.ends)
            for other in others
        )
