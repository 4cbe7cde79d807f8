"""The one walk through a graph that the calculations share."""

from collections.abc import Callable, Container, Iterable
from typing import TypeVar

T = TypeVar("T")


def reach(
    starts: Iterable[T], onward: Callable[[T], Iterable[T]], but: Container[T] = ()
) -> list[T]:
    """The starts and all that can be reached from them, each once, and the nearest first."""
    order = list(dict.fromkeys(starts))
    seen = set(order)
    for vertex in order:
        for other in onward(vertex):
            if other not in seen and other not in but:
                seen.add(other)
                order.append(other)
    return order
