"""The outcome that is neither a result nor bad input."""

from collections.abc import Sequence


class NoAnswerError(Exception):
    """The input is valid but has no acceptable answer. The message says what to do."""

    def __init__(self, message: str, details: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.details = list(details)
