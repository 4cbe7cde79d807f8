"""The Breakers sheet: each breaker's level on every criterion."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from fahp import Criterion
from questionnaires.files.sheet import Value
from questionnaires.numbers import to_dates
from questionnaires.problems import Choice
from questionnaires.settings import Settings
from questionnaires.study.bands import bands_of, to_band
from questionnaires.study.records import CellError, Records
from questionnaires.study.values import to_text
from questionnaires.vocabulary import LEVELS
from questionnaires.words import counted, key, listed, nearest, quoted

_OLDEST_YR, _FIRST_YEAR = 120, 1910
_EXCEL_EPOCH = date(1899, 12, 30)
_UNKNOWN = ("unknown", "na", "notknown", "tbd", "nodata", "null")


class Breaker(NamedTuple):
    """`levels` follows the study's criteria, with None where the register is blank."""

    id: str
    substation: str
    levels: tuple[str | None, ...]
    monitored: bool = False
    monitoring_cost: float | None = None
    undated_age: bool = False
    protection: str | None = None


def read_breakers(
    records: Records, criteria: Sequence[Criterion], settings: Settings
) -> list[Breaker]:
    ids = records.ids()
    readers = [_Levels(records, criterion, settings) for criterion in criteria]
    columns = [reader.read() for reader in readers]
    undated = set().union(*(reader.undated_rows for reader in readers))
    rows = records.rows("substation", "monitored", "monitoring_cost", "protection")
    return [
        Breaker(name, substation or "", levels, bool(monitored), cost, row in undated, tree)
        for name, levels, (row, substation, monitored, cost, tree) in zip(
            ids, zip(*columns, strict=True), rows, strict=True
        )
        if name is not None
    ]


class _Levels:
    """Reads one criterion's column."""

    def __init__(self, records: Records, criterion: Criterion, settings: Settings) -> None:
        self._records, self._criterion, self._settings = records, criterion, settings
        self._column = "age_yr" if criterion.id == "age" else criterion.id
        self.undated_rows: set[int] = set()
        self._bands = bands_of(criterion.scores)
        self._picks = settings.picks("level", criterion.id) | settings.picks("level", self._column)
        self._counts_operations = (
            criterion.id == "switching_frequency"
            and not self._bands
            and {"low", "medium", "high"} <= set(criterion.scores)
        )
        self._names = {
            key(alias): level
            for level, aliases in LEVELS.get(criterion.id, {}).items()
            if level in criterion.scores
            for alias in aliases
        } | {key(level) or level: level for level in criterion.scores if level not in self._bands}

    def read(self) -> list[str | None]:
        records = self._records
        levels: list[str | None] = records.convert(self._column, self._level)
        names = [self._column]
        if self._criterion.id == "age":
            self.undated_rows = {row for row, level in enumerate(levels) if level}
        if self._criterion.id == "age" and "commissioned" in records:
            names.append("commissioned")
            by_date = records.convert("commissioned", self._level_since)
            pairs = list(zip(levels, by_date, strict=True))
            if differing := [row for row, (a, b) in enumerate(pairs) if a and b and a != b]:
                records.findings.warning(
                    records.at(differing[0], "age_yr"),
                    f"Age and Commissioned give different bands for "
                    f"{counted(len(differing), 'breaker')}, starting here. Commissioned was "
                    "used; clear whichever is out of date.",
                )
            self.undated_rows -= {row for row, level in enumerate(by_date) if level}
            levels = [dated or given for given, dated in pairs]
        self._report_blanks(levels, names)
        return levels

    def _report_blanks(self, levels: list[str | None], names: list[str]) -> None:
        records, name = self._records, self._criterion.name
        effect = "The mean score is used, and the breakers are marked as estimated."
        if not any(column in records for column in names):
            message = f"There is no column for {name}. {effect} Add {self._column} to mend this."
            records.findings.warning(records.header_place(), message)
            return
        blank = [
            row
            for row, level in enumerate(levels)
            if level is None
            and not records["monitored"][row]
            and not any(records.is_bad(row, column) for column in (*names, "id"))
        ]
        if blank:
            column = next(column for column in names if column in records)
            ids = listed((records["id"][row] for row in blank), 5)
            message = f"{name} is blank for {ids}. {effect} Fill it in where it is known."
            records.findings.warning(records.at(blank[0], column), message)

    def _level(self, value: Value) -> str | None:
        typed = text = to_text(value)
        if picked := self._picks.get(key(text) or text):
            value = text = picked
        if self._counts_operations and re.fullmatch(r"[-+]?[\d.,' ]+", text):
            return self._level_of_operations(self._records.number(self._column, value))
        if self._bands and (band := to_band(text)):
            for level, own in self._bands.items():
                if own.low <= band.low and band.high <= own.high:
                    return level
        elif self._bands and re.match(r"[-+−]?[.,]?\d", text):
            number = self._records.number(self._column, value)
            if self._criterion.id == "age" and number > _OLDEST_YR:
                advice = "Enter years in service, or put the year under Commissioned."
                raise ValueError(f"An age of {text} years is not credible. {advice}")
            return self._band_of(number)
        elif found := self._names.get(key(text) or text):
            return found
        elif key(text) in _UNKNOWN or text == "?":
            return None
        near = nearest(text, self._criterion.scores, cutoff=0.5)
        label = f"{quoted(typed)} under {self._criterion.name}"
        raise CellError(
            f"{quoted(text)} is not a level of {self._criterion.name}."
            + (f" Did you mean {quoted(near)}?" if near else "")
            + f" Use one of {listed(self._criterion.scores)}, or add it on the Criteria sheet.",
            Choice(
                f"level.{self._criterion.id}.{typed}", label, (*self._criterion.scores, "unknown")
            ),
        )

    def _level_of_operations(self, per_year: float) -> str:
        medium, high = (
            self._settings.medium_operations_per_yr,
            self._settings.high_operations_per_yr,
        )
        header = self._records.header_of(self._column)
        # Bare numbers under another header could also be grades, such as 1 to 3.
        sure = re.search("year|yr|annual", header, re.IGNORECASE)
        (self._records.findings.notice if sure else self._records.findings.warning)(
            self._records.header_place(),
            f"Numbers under {quoted(header)} were read as operations a year: low under "
            f"{medium:g}, high "
            f"from {high:g}. medium_operations_per_yr and high_operations_per_yr change "
            "these limits.",
        )
        return "low" if per_year < medium else "medium" if per_year < high else "high"

    def _band_of(self, number: float) -> str:
        for level, band in self._bands.items():
            if band.low <= number < band.high:
                return level
        raise ValueError(
            f"{number:g} lies in no band of {self._criterion.name} "
            f"({listed(self._criterion.scores)}). Add a band for it on the Criteria sheet."
        )

    def _level_since(self, value: Value) -> str | None:
        today = self._settings.day
        text = str(value) if isinstance(value, date) else to_text(value)
        if isinstance(value, date) and value.year == 1905:
            text = str(value.toordinal() - _EXCEL_EPOCH.toordinal())
            self._records.findings.notice(
                self._records.header_place(),
                "Dates in 1905 were read as the years that were typed into those date cells.",
            )
        if key(text) in _UNKNOWN:
            return None
        if year := re.fullmatch(r"(\d{4})([.,]0+)?", text):
            ages = [float(today.year - int(year[1]))]
        else:
            ages = [_years_between(day, today) for day in to_dates(text)]
        if not ages:
            raise ValueError(f"{quoted(text)} is no year or date. Write 1998 or 1998-06-30.")
        if min(ages) > today.year - _FIRST_YEAR:
            advice = "Write 1998 or 1998-06-30, or clear the cell if it is not known."
            raise ValueError(f"{quoted(text)} is too early to be credible. {advice}")
        if max(ages) < 0:
            raise ValueError(f"{quoted(text)} lies after {today}. Correct it, or set as_of.")
        levels = {self._band_of(max(age, 0)) for age in ages}
        if len(levels) > 1:
            advice = "Write it as year-month-day."
            raise ValueError(
                f"{quoted(text)} may be day or month first, and that matters. {advice}"
            )
        return levels.pop()


def _years_between(start: date, end: date) -> float:
    """Whole on each anniversary, so that a breaker changes band on exactly that day."""
    months = 12 * (end.year - start.year) + end.month - start.month
    return (months + (end.day - start.day) / 31) / 12
