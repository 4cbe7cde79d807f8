"""A cap on the work of one analysis, so that it ends with advice instead of running on."""

DEFAULT_WORK_LIMIT = 60_000_000


class WorkLimitError(Exception):
    """The network needs more work than was allowed. No partial result is given."""


class Work:
    """Counts steps: an arc looked at in a search, or a member of an event that is stored."""

    def __init__(self, limit: float = DEFAULT_WORK_LIMIT) -> None:
        self.limit = limit
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise WorkLimitError(
                f"The network needs more than {self.limit / 1e6:g} million steps of work. "
                "Lower max_cut_set_order, split the network into smaller studies, or raise "
                "work_limit_millions and allow more time."
            )
