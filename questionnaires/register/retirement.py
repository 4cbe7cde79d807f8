"""The column Retired: when a breaker left service, or will."""

from contextlib import suppress
from datetime import date

from questionnaires.files.sheet import Value
from questionnaires.register.dates import Dates, When
from questionnaires.register.status import IN_SERVICE, Status
from questionnaires.settings import Settings
from questionnaires.tables.records import Records, UnknownWordError
from questionnaires.tables.values import to_flag, to_text

GONE = When(date.min, date.min)
"""Stands for a yes without a date."""


def is_yes_or_no(text: str) -> bool:
    with suppress(ValueError):
        return to_flag(text) in (True, False)
    return False


def is_in_service(status: Status | None, retired: When | None, today: date) -> bool:
    """A status that is not understood costs no breaker its place in the ranking."""
    left = retired and retired.first <= today
    return not left and (not status or status.name in (None, IN_SERVICE))


def retirements(records: Records, settings: Settings) -> list[When | None]:
    """Under the paper's method a cell that is not understood is a blank, with a warning."""
    if not records.has_own("retired"):
        return [None] * len(records)
    dates, unread = Dates(records, "retired", settings.day, years_ahead=40), {}

    def read(value: Value) -> When | None:
        try:
            if not isinstance(value, date) and is_yes_or_no(to_text(value)):
                return GONE if to_flag(value) else None
            return dates.certain(value)
        except ValueError as error:
            if settings.method != "paper":
                raise UnknownWordError(str(value), str(error)) from None
            unread[value] = error
            return None

    found = records.convert("retired", read)
    if rows := [row for row, value in enumerate(records.raw("retired")) if value in unread]:
        message = f"{next(iter(unread.values()))} It was read as a blank."
        message += f" So were {len(rows) - 1:,} more." * (len(rows) > 1)
        records.diagnostics.warning(records.at(rows[0], "retired"), message)
    return found
