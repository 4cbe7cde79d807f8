"""Minimal cut sets as a zero-suppressed diagram: counted without listing, the likeliest listed."""

import heapq
import math
import sys
from collections.abc import Sequence
from zlib import crc32

from reliability.faulttree.diagrams import Budget, Table, sorted_table
from reliability.faulttree.probability import Floats, node_values
from reliability.graphs import reach


def minimal_cut_sets(table: Table, budget: Budget) -> Table:
    """Rauzy's (1993) minimal solutions. A path to true is a cut set: the levels left by `high`.

    With negations, these are the minimal sets that remain when negated events are dropped.
    oxidd has no operation that removes supersets, and this is quicker than one made of its others.
    """
    levels = table.level[0]
    level_of, high_of, low_of = [levels, levels], [0, 1], [0, 1]
    known: dict[tuple[int, int, int], int] = {}
    solved: dict[int, int] = {}

    def node(level: int, high: int, low: int) -> int:
        if not high:
            return low
        if (number := known.setdefault((level, high, low), len(level_of))) == len(level_of):
            level_of.append(level)
            high_of.append(high)
            low_of.append(low)
        return number

    def without(sets: int, smaller: int) -> int:
        """The sets that contain none of `smaller`."""
        if sets <= 1:
            return 0 if smaller == 1 else sets
        level = level_of[sets]
        while level_of[smaller] < level:
            smaller = low_of[smaller]
        if smaller <= 1 or sets == smaller:
            return 0 if smaller else sets
        if (result := solved.get(pair := sets << 32 | smaller)) is None:
            high, low = high_of[sets], low_of[sets]
            if level == level_of[smaller]:
                high, smaller = without(high, high_of[smaller]), low_of[smaller]
            result = solved[pair] = node(level, without(high, smaller), without(low, smaller))
            if not len(solved) & 0xFFFF:
                budget.check()
                if len(solved) > budget.limits.nodes / 2:
                    raise budget.too_large()
        return result

    minimal, usual = [0, 1], sys.getrecursionlimit()
    sys.setrecursionlimit(usual + 2 * levels)
    try:
        for level, high, low in table.inner_nodes():
            minimal.append(node(level, without(minimal[high], minimal[low]), minimal[low]))
    finally:
        sys.setrecursionlimit(usual)
    sets = Table(level_of, high_of, low_of, minimal[table.root])
    # Most nodes were only steps on the way, and are not below the root.
    in_use = reach([0, 1, sets.root], lambda node: (high_of[node], low_of[node]))
    return sorted_table(sets, sorted(in_use)[2:])


def number_of(sets: Table) -> int:
    counts = [0, 1]
    for _, high, low in sets.inner_nodes():
        counts.append(counts[high] + counts[low])
    return counts[sets.root]


def rare_event_sum(sets: Table, p: Floats) -> float:
    return node_values(sets, p, [1.0] * len(p))[sets.root]


def likeliest(sets: Table, p: Floats, names: Sequence[str], most: int) -> list[list[int]]:
    """A best-first search that knows the best completion of every path, and so never errs.

    Costs are whole numbers, with a trace of each name. The choice among equals is thus the same
    in any order of the events, which can differ from run to run.
    """
    coarse = [round(-1e12 * math.log(max(own, 1e-300))) for own in p]
    cost = [(own << 48) + crc32(ascii(n).encode()) for own, n in zip(coarse, names, strict=True)]
    best = [max(cost, default=0) * len(cost) + 1, 0]
    for level, high, low in sets.inner_nodes():
        best.append(min(cost[level] + best[high], best[low]))
    found: list[list[int]] = []
    frontier: list[tuple[int, int, list[int]]] = [(best[sets.root], sets.root, [])]
    while sets.root and frontier and len(found) < most:
        total, node, members = heapq.heappop(frontier)
        while node > 1:
            level, high, low = sets.level[node], sets.high[node], sets.low[node]
            spent = total - best[node]
            ways = [(spent + cost[level] + best[high], high, [*members, level])]
            ways += [(spent + best[low], low, members)] * bool(low)
            (total, node, members), *others = sorted(ways)
            for way in others:
                heapq.heappush(frontier, way)
        found.append(sorted(members, key=names.__getitem__))
    return sorted(found, key=lambda cut: (sum(coarse[i] for i in cut), [names[i] for i in cut]))
