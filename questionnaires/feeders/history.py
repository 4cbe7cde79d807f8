"""The Faults sheet: the utility's own records of past interruptions."""

import re
from datetime import date
from typing import NamedTuple

from questionnaires.book import Book
from questionnaires.feeders.schema import FAULTS
from questionnaires.feeders.sections import FeederSheets
from questionnaires.files.sheet import Value
from questionnaires.numbers import to_dates
from questionnaires.tables.values import to_text
from questionnaires.words import quoted
from reliability.feeder.model import MOMENTARY_H


class PastFault(NamedTuple):
    year: int
    section: str
    customer_hours: float


def read_history(book: Book, sheets: FeederSheets) -> list[PastFault]:
    book.open_all(sheets.records.table, FAULTS)
    if not (records := book.records(FAULTS)):
        return []
    faults, years = [], records.convert("date", _year)
    for row, section, customers, hours in records.rows("section", "customers", "duration_h"):
        if section and section not in sheets.rows:
            message = f"There is no section {quoted(section)}. Name any section of the feeder."
            records.error(row, "section", message)
        elif None not in (year := years[row], section, customers, hours):
            faults.append(PastFault(year, section, customers * hours * (hours > MOMENTARY_H)))
    return faults


def _year(value: Value) -> int:
    text = str(value) if isinstance(value, date) else to_text(value)
    years = [int(text)] if re.fullmatch(r"\d{4}", text) else [day.year for day in to_dates(text)]
    if not years or not 1900 <= years[0] <= 2200:
        raise ValueError(f"{quoted(text)} is no year or date. Write 2024 or 2024-06-30.")
    return years[0]
