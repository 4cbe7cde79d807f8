"""Minimal cut sets as a zero-suppressed diagram: counted without listing, the likeliest listed."""

import heapq
import sys
from itertools import count

import numpy as np

from reliability.faulttree.diagrams import Budget, Table, sorted_table
from reliability.faulttree.probability import Floats, node_values


def minimal_cut_sets(table: Table, budget: Budget) -> Table:
    """Rauzy's (1993) minimal solutions. A path to true is a cut set: the levels left by `high`.

    With negations, these are the minimal sets that remain when negated events are dropped.
    oxidd has no operation that removes supersets, and this is quicker than one made of its others.
    """
    levels = len(table.starts) - 1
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
        for level, high, low in zip(
            *(column[2:].tolist() for column in (table.level, table.high, table.low)), strict=True
        ):
            minimal.append(node(level, without(minimal[high], minimal[low]), minimal[low]))
    finally:
        sys.setrecursionlimit(usual)
    return sorted_table(
        np.array(level_of), np.column_stack((high_of, low_of)), minimal[table.root], levels
    )


def number_of(sets: Table) -> int:
    counts = np.zeros(len(sets.level), dtype=object)
    counts[1] = 1
    for _, nodes in sets.levels():
        counts[nodes] = counts[sets.high[nodes]] + counts[sets.low[nodes]]
    return int(counts[sets.root])


def rare_event_sum(sets: Table, p: Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        return float(node_values(sets, p, np.ones(len(p)))[sets.root])


def likeliest(sets: Table, p: Floats, most: int) -> list[tuple[int, ...]]:
    """A best-first search that knows the best completion of every path, and so never errs."""
    cost = -np.log(np.maximum(p, 1e-300))
    best = np.full(len(sets.level), np.inf)
    best[1] = 0
    for level, nodes in sets.levels():
        best[nodes] = np.minimum(cost[level] + best[sets.high[nodes]], best[sets.low[nodes]])
    found: list[tuple[int, ...]] = []
    ticket = count()
    frontier: list[tuple[float, int, int, float, tuple[int, ...]]] = [
        (0, 0, sets.root, 0, ())
    ] * bool(sets.root)
    while frontier and len(found) < most:
        *_, node, spent, members = heapq.heappop(frontier)
        while node > 1:
            level, high, low = int(sets.level[node]), int(sets.high[node]), int(sets.low[node])
            ways = [
                (
                    spent + cost[level] + best[high],
                    next(ticket),
                    high,
                    spent + cost[level],
                    (*members, level),
                )
            ]
            ways += [(spent + best[low], next(ticket), low, spent, members)] * bool(low)
            (*_, node, spent, members), *others = sorted(ways)
            for way in others:
                heapq.heappush(frontier, way)
        found.append(members)
    return found
