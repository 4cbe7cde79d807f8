"""Who can be fed again through ties, once the crew has opened the switches around a fault.

A zone is all that no switch can part. It is named by the position at which it starts: 2i for the
device of section i, and 2i + 1 for its end switch. Line i lies at 2i, and node i at 2i + 1.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import permutations
from math import inf
from typing import NamedTuple

from reliability.feeder.model import Feeders, Tie

MOST_STEPS = 30_000_000


class RestorationLimitError(Exception):
    """Working out the restoration would take too long."""


class _End(NamedTuple):
    """One end of a tie: a position, and the position at its other end (negative: a supply)."""

    at: int
    other: int
    time_h: float | None
    capacity_kw: float


_Way = tuple[float, _End]
"""The hours until a tie can feed, and its end."""


class Zones:
    def __init__(self, feeders: Feeders) -> None:
        self._feeders, self._steps = feeders, 0
        self.at: list[int] = []
        self._above: dict[int, int] = {}
        self._below: defaultdict[int, list[int]] = defaultdict(list)
        for i, (section, parent) in enumerate(zip(feeders.sections, feeders.parent, strict=True)):
            zone = self.at[2 * parent + 1] if parent >= 0 else -1
            for position, switch in enumerate(section.switches, 2 * i):
                if switch or zone < 0:
                    self._above[position] = zone
                    self._below[zone].append(position)
                    zone = position
                self.at.append(zone)
        self._load_below = feeders.below(feeders.load_kw).tolist()
        self._ends = sorted(self._tie_ends(), key=lambda end: end.at)
        self._end_positions = [end.at for end in self._ends]

    def _tie_ends(self) -> list[_End]:
        feeders, ends = self._feeders, []
        node = {name: 2 * i + 1 for name, i in feeders.node.items()} if feeders.ties else {}
        ties = [
            (node.get(one, -1), node.get(other or "", -1), time_h, capacity)
            for _, one, other, time_h, capacity in feeders.ties
        ]
        ties += [
            (2 * i + 1, 2 * feeders.node[feeders.sections[i].to_node] + 1, None, None)
            for i in feeders.loops
        ]
        for one, other, time_h, capacity in ties:
            limit = inf if capacity is None else capacity
            ends += [_End(a, b, time_h, limit) for a, b in ((one, other), (other, one)) if a >= 0]
        return ends

    def span(self, zone: int) -> range:
        """The nodes in a zone and below it."""
        return range(zone // 2, self._feeders.end[zone // 2])

    def _holds(self, zone: int, position: int) -> bool:
        return zone <= position < 2 * self._feeders.end[zone // 2]

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise RestorationLimitError(
                "The feeders are too large for so many ties of limited capacity. Study fewer "
                "feeders at a time, or clear some capacities."
            )

    def restored(self, faulted: int, switching_h: float) -> list[tuple[range, float]]:
        """The nodes below a faulted zone that ties bring back, each with its total hours."""
        first = bisect_left(self._end_positions, faulted)
        last = bisect_left(self._end_positions, 2 * self.span(faulted).stop)
        children, ends = self._below.get(faulted, []), defaultdict(list)
        self._spend(last - first)

        def child_with(position: int) -> int:
            if self.at[position] == faulted:
                return faulted
            return children[bisect_right(children, position) - 1]

        for end in self._ends[first:last]:
            if (child := child_with(end.at)) != faulted:
                time_h = switching_h if end.time_h is None else end.time_h
                ends[child].append(end._replace(time_h=time_h))
        # A part that is back through a tie without a limit can feed its neighbours in turn.
        firm: dict[int, float] = {}
        while True:
            usable: dict[int, list[_Way]] = {child: [] for child in ends}
            for child, end in ((child, end) for child, own in ends.items() for end in own):
                ready = firm.get(child_with(end.other)) if self._holds(faulted, end.other) else 0.0
                if ready is not None and not self._holds(child, end.other):
                    usable[child].append((max(ready, end.time_h or 0), end))
            now = {
                child: min(times)
                for child, own in usable.items()
                if (times := [t for t, end in own if end.capacity_kw == inf])
            }
            if now == firm:
                fed = (self._fed(child, own) for child, own in usable.items() if own)
                return [(nodes, way[0]) for parts in fed for nodes, way in parts]
            firm = now

    def taken_over(
        self, head: int, ties: Sequence[Tie], switching_h: float
    ) -> list[tuple[range, Tie]]:
        """The nodes that each of these ties carries when a whole feeder has lost its supply."""
        feeders, ways = self._feeders, {}
        for number, tie in enumerate(ties):
            ends = (feeders.node.get(node or "", -1) for node in (tie.from_node, tie.to_node))
            own = next(end for end in ends if head <= end < feeders.end[head])
            time_h = switching_h if tie.switching_time_h is None else tie.switching_time_h
            limit = inf if tie.capacity_kw is None else tie.capacity_kw
            ways[time_h, _End(2 * own + 1, -1 - number, time_h, limit)] = tie
        return [(nodes, ways[way]) for nodes, way in self._fed(2 * head, list(ways))]

    def _fed(self, top: int, ways: list[_Way]) -> list[tuple[range, _Way]]:
        """The best order of the ties, as a small, quick one can stand in the way of a large one."""
        ways = sorted(ways, key=lambda way: (way[0], -way[1].capacity_kw))
        if ways[0][1].capacity_kw >= self._load_below[top // 2]:
            return [(self.span(top), ways[0])]
        largest_first = sorted(ways, key=lambda way: -way[1].capacity_kw)
        orders = permutations(ways) if len(ways) <= 3 else (ways, largest_first)

        def worth(parts: list[tuple[range, _Way]]) -> tuple[float, ...]:
            before = self._feeders.customers_before
            sizes = [(before[nodes.stop] - before[nodes.start], way[0]) for nodes, way in parts]
            return sum(size for size, _ in sizes), -sum(size * time_h for size, time_h in sizes)

        return max((self._in_turn(top, order) for order in orders), key=worth)

    def _in_turn(self, top: int, ways: Sequence[_Way]) -> list[tuple[range, _Way]]:
        """Each tie in turn takes whole zones, from its own outward, as far as it can carry them."""
        taken: dict[int, _Way] = {}
        below = self._load_below
        for time_h, end in ways:
            # A tie without a limit also feeds what lies beyond the zones that others have taken.
            room, queue, seen = end.capacity_kw * (1 + 1e-9), deque([self.at[end.at]]), set()
            while queue:
                zone = queue.popleft()
                children = self._below.get(zone, [])
                self._spend(3 + 2 * len(children))
                load = below[zone // 2] - sum(below[child // 2] for child in children)
                if zone in seen or load > room or (zone in taken and room < inf):
                    continue
                seen.add(zone)
                taken.setdefault(zone, (time_h, end))
                room -= load
                around = children if zone == top else [self._above[zone], *children]
                queue += [other for other in around if other not in seen]
        return [(nodes, way) for zone, way in taken.items() for nodes in self._own_nodes(zone)]

    def _own_nodes(self, zone: int) -> list[range]:
        whole, gaps = self.span(zone), [self.span(child) for child in self._below.get(zone, ())]
        edges = [whole.start, *(edge for gap in gaps for edge in (gap.start, gap.stop)), whole.stop]
        return [nodes for nodes in map(range, edges[::2], edges[1::2]) if nodes]
