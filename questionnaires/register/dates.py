"""A column of years and dates, as asset systems and people write them."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from questionnaires.files.sheet import Value
from questionnaires.numbers import to_dates
from questionnaires.register.levels import is_unknown
from questionnaires.tables.records import Records, is_blank
from questionnaires.tables.values import to_text
from questionnaires.words import quoted, show

FIRST_YEAR = 1910
YEARS_AHEAD = 10
"""How far ahead work, such as the fitting of a monitor, may be dated."""
_EXCEL_EPOCH = date(1899, 12, 30)
_YEAR = re.compile(r"(?:ca?\.?|circa|approx\.?|~)? ?(\d{4})([.,]0+)?", re.IGNORECASE)
_SHORT_YEAR = re.compile(r"(\d\d?([/.])\d\d?\2|\d\d?[- ][a-z]{3}[- ])(\d\d)(\s.*)?", re.IGNORECASE)
_NUMERIC = re.compile(r"\s*(\d\d?)[/-](\d\d?)[/-]\d{2,4}\b")


class When(NamedTuple):
    """A day, or a whole year from its first day to its last."""

    first: date
    last: date

    def __str__(self) -> str:
        return str(self.first if self.first == self.last else self.first.year)

    def as_cell(self) -> date | int:
        """A part of a year becomes its middle."""
        whole = (self.last - self.first).days >= 364
        return self.first.year if whole else self.first + (self.last - self.first) / 2


def is_no_date(value: Value) -> bool:
    """SAP writes zeros where it has no date."""
    return is_blank(value) or (
        isinstance(value, str | float | int) and not str(value).strip("0./- ")
    )


def is_dated(text: str) -> bool:
    """Whether it is written like a year or a date."""
    return bool(_YEAR.fullmatch(text) or _SHORT_YEAR.fullmatch(text) or to_dates(text)) or bool(
        re.fullmatch(r"[1-7]\d{4}(\.0)?", text)
    )


class Dates:
    """A year of two digits lies at most `years_ahead` in the future."""

    def __init__(self, records: Records, column: str, today: date, years_ahead: int = 0) -> None:
        self._records = records
        self._last_year = max(today, date.today()).year + years_ahead
        self._order = _proven_order(cells := records.of_sheet.raw(column))
        digits = Counter[int]()
        for cell, count in Counter(cells).items():
            text = show(cell).strip()
            digits[len(text)] += count * text.isdigit()
        self._holds_years = digits[4] > 4 * digits[5]

    def possible(self, value: Value) -> list[When]:
        """What a cell can mean: two dates if day or month may be first, none if not known."""
        text = str(value) if isinstance(value, date) else to_text(value)
        if isinstance(value, date) and value.year == 1905:
            text = str(value.toordinal() - _EXCEL_EPOCH.toordinal())
            self._tell(
                "Dates in 1905 were read as the years that were typed into those date cells."
            )
        elif re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text) and not self._holds_years:
            text = str(_EXCEL_EPOCH + timedelta(int(text[:5])))
            self._tell("Numbers of five digits were read as Excel's numbers for days.")
        if is_unknown(text) or is_no_date(text):
            return []
        if (year := _YEAR.fullmatch(text)) and int(year[1]):
            found = [When(date(int(year[1]), 1, 1), date(int(year[1]), 12, 31))]
        else:
            found = [When(day, day) for day in self._dates(text)]
        if not found:
            raise ValueError(f"{quoted(text)} is no year or date. Write 1998 or 1998-06-30.")
        if found[0].first.year < FIRST_YEAR:
            advice = "Write 1998 or 1998-06-30, or clear the cell if it is not known."
            raise ValueError(f"{quoted(text)} is too early to be credible. {advice}")
        return found

    def certain(self, value: Value) -> When | None:
        found = self.possible(value)
        if len(found) > 1:
            raise ValueError(
                f"{quoted(value)} may be day or month first. Write it as year-month-day."
            )
        return found[0] if found else None

    def _dates(self, text: str) -> list[date]:
        if short := _SHORT_YEAR.fullmatch(text):
            last = self._last_year
            text = f"{short[1]}{last - (last - int(short[3])) % 100}"
            self._tell(f"Years of two digits were read as {last - 99} to {last}.")
        dates = to_dates(text)
        return dates if len(dates) < 2 or self._order is None else [dates[self._order]]

    def _tell(self, message: str) -> None:
        self._records.diagnostics.notice(self._records.header_place(), message)


def _proven_order(values: Iterable[Value]) -> int | None:
    """0 if some date can only be day first, 1 if only month first; None if neither or both."""
    found = (_NUMERIC.match(value) for value in set(values) if isinstance(value, str))
    orders = {place for match in found if match for place in (0, 1) if int(match[place + 1]) > 12}
    return orders.pop() if len(orders) == 1 else None
