"""Blocks of a graph: the parts that no single vertex can split, as seen from the sources."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

SUPPLY = -1
"""The vertex that stands behind all sources."""


class Block(NamedTuple):
    """Every path from a source to one of `members` passes `entry`."""

    entry: int
    members: list[int]


def blocks(
    neighbours: Sequence[Sequence[int]], sources: Collection[int], out: Collection[int] = ()
) -> list[Block]:
    """The blocks of all that is supplied without the vertices `out`, farthest first.

    This is the depth-first search of Hopcroft and Tarjan, without recursion.
    """
    unseen, absent = 0, len(neighbours) + 2
    # The extra last entry is SUPPLY's.
    number = [unseen] * len(neighbours) + [1]
    for vertex in out:
        number[vertex] = absent
    low = [absent] * len(number)
    for vertex in sources:
        low[vertex] = 1
    found: list[Block] = []
    pending: list[int] = []
    path = [(SUPPLY, iter(sources), 0)]
    count = 1
    while path:
        vertex, onward, start = path[-1]
        for other in onward:
            if number[other] == unseen:
                count += 1
                number[other] = count
                path.append((other, iter(neighbours[other]), len(pending)))
                pending.append(other)
                break
            if number[other] < low[vertex]:
                low[vertex] = number[other]
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                if low[vertex] >= number[parent]:
                    found.append(Block(parent, pending[start:]))
                    del pending[start:]
                elif low[vertex] < low[parent]:
                    low[parent] = low[vertex]
    return found
