"""A breaker's age from its year or date of commissioning."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from questionnaires.files.sheet import Value
from questionnaires.numbers import to_dates
from questionnaires.register.levels import is_unknown
from questionnaires.tables.records import Records, is_blank
from questionnaires.tables.values import to_text
from questionnaires.words import counted, quoted

_FIRST_YEAR = 1910
_EXCEL_EPOCH = date(1899, 12, 30)
_SHORT_YEAR = re.compile(r"(\d\d?([/.])\d\d?\2|\d\d?[- ][a-z]{3}[- ])(\d\d)(\s.*)?", re.IGNORECASE)
_NUMERIC = re.compile(r"\s*(\d\d?)[/-](\d\d?)[/-]\d{2,4}\b")


def _is_no_date(value: Value) -> bool:
    """SAP writes zeros where it has no date."""
    return is_blank(value) or (
        isinstance(value, str | float | int) and not str(value).strip("0./- ")
    )


def fill_dates(records: Records) -> None:
    """Where the date of commissioning is blank, the year of construction stands in."""
    for index, match in records.header.outranked.items():
        if match.column.name != "commissioned":
            continue
        pairs = enumerate(zip(records.raw("commissioned"), records.cells(index), strict=True))
        filled = {
            row: new for row, (old, new) in pairs if _is_no_date(old) and not _is_no_date(new)
        }
        for row, value in filled.items():
            records.replace(
                row, "commissioned", value, records.sheet.at(records.numbers[row], index)
            )
        if filled:
            records.findings.notice(
                records.sheet.at(records.header.row, index),
                f"{quoted(records.header.texts[index])} stands in for a blank "
                f"{quoted(records.header_of('commissioned'))} in {counted(len(filled), 'row')}.",
            )


class Ages:
    """Reads the column Commissioned."""

    def __init__(self, records: Records, today: date) -> None:
        self._records, self._today = records, today
        self._order = _proven_order(records.raw("commissioned"))

    def possible(self, value: Value) -> list[float]:
        """The ages that a cell can mean: two if day or month may be first, none if not known."""
        today = self._today
        text = str(value) if isinstance(value, date) else to_text(value)
        if isinstance(value, date) and value.year == 1905:
            text = str(value.toordinal() - _EXCEL_EPOCH.toordinal())
            self._tell(
                "Dates in 1905 were read as the years that were typed into those date cells."
            )
        elif re.fullmatch(r"[1-4]\d{4}", text):
            text = str(_EXCEL_EPOCH + timedelta(int(text)))
            self._tell("Numbers of five digits were read as Excel's numbers for days.")
        if is_unknown(text) or _is_no_date(text):
            return []
        if year := re.fullmatch(r"(?:ca?\.?|circa|approx\.?|~)? ?(\d{4})([.,]0+)?", text, re.I):
            ages = [float(today.year - int(year[1]))]
        else:
            ages = [_years_between(day, today) for day in self._dates(text)]
        if not ages:
            raise ValueError(f"{quoted(text)} is no year or date. Write 1998 or 1998-06-30.")
        if min(ages) > today.year - _FIRST_YEAR:
            advice = "Write 1998 or 1998-06-30, or clear the cell if it is not known."
            raise ValueError(f"{quoted(text)} is too early to be credible. {advice}")
        if max(ages) < 0:
            raise ValueError(f"{quoted(text)} lies after {today}. Correct it, or set as_of.")
        return [max(age, 0) for age in ages]

    def _dates(self, text: str) -> list[date]:
        if short := _SHORT_YEAR.fullmatch(text):
            now = max(self._today, date.today()).year
            text = f"{short[1]}{now - (now - int(short[3])) % 100}"
            self._tell(f"Years of two digits were read as {now - 99} to {now}.")
        dates = to_dates(text)
        return dates if len(dates) < 2 or self._order is None else [dates[self._order]]

    def _tell(self, message: str) -> None:
        self._records.findings.notice(self._records.header_place(), message)


def _proven_order(values: Iterable[Value]) -> int | None:
    """0 if some date can only be day first, 1 if only month first; None if neither or both."""
    found = (_NUMERIC.match(value) for value in set(values) if isinstance(value, str))
    orders = {place for match in found if match for place in (0, 1) if int(match[place + 1]) > 12}
    return orders.pop() if len(orders) == 1 else None


def _years_between(start: date, end: date) -> float:
    """Whole on each anniversary, so that a breaker changes band on exactly that day."""
    months = 12 * (end.year - start.year) + end.month - start.month
    return (months + (end.day - start.day) / 31) / 12
