"""Exact probabilities from a diagram, with and without each event, in two passes."""

import numpy as np
from numpy.typing import NDArray

from reliability.faulttree.diagrams import Table

Floats = NDArray[np.float64]


def node_values(table: Table, if_high: Floats, if_low: Floats) -> Floats:
    """For each node, the sum over its paths to true of the product of the levels' weights."""
    values = np.zeros(len(table.level))
    values[1] = 1
    for level, nodes in table.levels():
        values[nodes] = (
            if_high[level] * values[table.high[nodes]] + if_low[level] * values[table.low[nodes]]
        )
    return values


def probability(table: Table, p: Floats) -> float:
    return float(node_values(table, p, 1 - p)[table.root])


def conditionals(table: Table, p: Floats) -> tuple[Floats, Floats, Floats]:
    """For each event: P(top | it has occurred), P(top | it has not), and their difference.

    The first two are sums of positive terms, so one that is truly zero comes out as zero.
    """
    values, count = node_values(table, p, 1 - p), len(p)
    reach = np.zeros(len(values))
    reach[table.root] = 1
    # The probability that flows straight to each level, past the levels above it.
    arriving = np.zeros(count + 1)
    arriving[table.level[table.root]] = values[table.root]
    given, without, difference = np.zeros((3, count))
    for level in range(count):
        nodes = slice(table.starts[level + 1], table.starts[level])
        here, high, low = reach[nodes], table.high[nodes], table.low[nodes]
        passing = arriving[level + 1 :].sum()
        given[level], without[level] = passing + here @ values[high], passing + here @ values[low]
        difference[level] = here @ (values[high] - values[low])
        for children, share in ((high, p[level]), (low, 1 - p[level])):
            np.add.at(reach, children, here * share)
            np.add.at(arriving, table.level[children], here * share * values[children])
    return given, without, difference
