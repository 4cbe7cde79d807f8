"""A breaker's age from its year or date of commissioning."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from questionnaires.register.bands import Band
from questionnaires.register.dates import When, is_no_date
from questionnaires.tables.records import Records
from questionnaires.words import counted, quoted
from reliability.ageing.hazard import DAYS_PER_YEAR


def fill_dates(records: Records) -> None:
    """Where the date of commissioning is blank, the year of construction stands in."""
    for index, match in records.header.outranked.items():
        if match.column.name != "commissioned":
            continue
        pairs = enumerate(zip(records.raw("commissioned"), records.cells(index), strict=True))
        filled = {row: new for row, (old, new) in pairs if is_no_date(old) and not is_no_date(new)}
        for row, value in filled.items():
            records.replace(
                row, "commissioned", value, records.sheet.at(records.numbers[row], index)
            )
        if filled:
            records.diagnostics.notice(
                records.sheet.at(records.header.row, index),
                f"{quoted(records.header.texts[index])} stands in for a blank "
                f"{quoted(records.header_of('commissioned'))} in {counted(len(filled), 'row')}.",
            )


class Age(NamedTuple):
    """In years of 365.25 days: the best guess, and the most that it can be."""

    years: float
    most_yr: float
    dated: bool = False

    @classmethod
    def in_band(cls, band: Band) -> "Age":
        middle = band.low + 5 if math.isinf(band.high) else (band.low + band.high) / 2
        return cls(middle, band.high)

    @classmethod
    def since(cls, readings: Sequence[When], today: date) -> "Age":
        """A year counts from its first day, and two readings of a date as their mean."""
        ages = [max((today - when.first).days, 0) / DAYS_PER_YEAR for when in readings]
        return cls(sum(ages) / len(ages), max(ages), dated=True)


def ages_for_bands(readings: Sequence[When], today: date) -> list[float]:
    """Whole on each anniversary, so that a breaker changes band on exactly that day."""
    ages = [
        float(today.year - start.year)
        if start != last
        else (
            12 * (today.year - start.year)
            + today.month
            - start.month
            + (today.day - start.day) / 31
        )
        / 12
        for start, last in readings
    ]
    if ages and max(ages) < 0:
        raise ValueError(f"{quoted(readings[0])} lies after {today}. Correct it, or set as_of.")
    return [max(age, 0) for age in ages]
