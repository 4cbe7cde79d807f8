"""Exact probabilities from a diagram, with and without each event, in two passes."""

from collections import defaultdict
from collections.abc import Sequence

from reliability.faulttree.diagrams import Table

Floats = Sequence[float]


def node_values(table: Table, if_high: Floats, if_low: Floats) -> list[float]:
    """For each node, the sum over its paths to true of the product of the levels' weights."""
    values = [0.0, 1.0]
    for level, high, low in table.inner_nodes():
        values.append(if_high[level] * values[high] + if_low[level] * values[low])
    return values


def probability(table: Table, p: Floats) -> float:
    return node_values(table, p, [1 - own for own in p])[table.root]


def conditionals(table: Table, p: Floats) -> list[tuple[float, float, float]]:
    """For each event: P(top | it has occurred), P(top | it has not), and their difference.

    The first two are sums of positive terms, so one that is truly zero comes out as zero.
    """
    levels, highs, lows, root = table
    values = node_values(table, p, [1 - own for own in p])
    reach = [0.0] * len(values)
    reach[root] = 1
    # The probability that flows straight to each level, past the levels above it.
    arriving = defaultdict(float, {levels[root]: values[root]})
    found, node = [], len(values) - 1
    for level, chance in enumerate(p):
        arriving.pop(level, None)
        given = without = sum(arriving.values(), 0.0)
        difference = 0.0
        while levels[node] == level:
            here, high, low = reach[node], highs[node], lows[node]
            if_high, if_low = here * values[high], here * values[low]
            given += if_high
            without += if_low
            difference += here * (values[high] - values[low])
            reach[high] += here * chance
            reach[low] += here * (1 - chance)
            arriving[levels[high]] += if_high * chance
            arriving[levels[low]] += if_low * (1 - chance)
            node -= 1
        found.append((given, without, difference))
    return found
