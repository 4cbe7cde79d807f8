"""A cap on the work of one analysis, so that it ends with advice instead of running on."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
DEFAULT_WORK_LIMIT = 60_000_000


class WorkLimitError(Exception):
    """The network needs more work than was allowed. No partial result is given."""


class Work:
    """Counts steps: an arc looked at in a search, or an event that is stored."""

    def __init__(self, limit: float = DEFAULT_WORK_LIMIT) -> None:
        self.limit = limit
        self.spent = 0
        self.needed = 0.0
        """Once the work is refused, about how much was in sight."""

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            self.needed = self.spent
            raise WorkLimitError

    def foreseeing(self, tasks: Sequence[T]) -> Iterator[T]:
        """Tasks in a random order, refused as soon as the first show that all are far too many."""
        costs: list[int] = []
        next_look = self.spent + self.limit / 20
        for task in tasks:
            before = self.spent
            yield task
            costs.append(self.spent - before)
            if self.spent > next_look and len(costs) >= 6:
                next_look += self.limit / 20
                # A few costly ones prove nothing about the rest.
                usual = sorted(costs)[: -1 - len(costs) // 10]
                if (needed := sum(usual) / len(usual) * len(tasks)) > 2 * self.limit:
                    self.needed = max(needed, sum(costs) / len(costs) * len(tasks))
                    raise WorkLimitError
