"""One criterion's column of a register, as a level for each row."""

import math
import re
from typing import Any, NamedTuple

from fahp import Criterion
from questionnaires.files.sheet import Value
from questionnaires.problems import Choice
from questionnaires.register.ages import Age, ages_for_bands
from questionnaires.register.bands import bands_of, to_band
from questionnaires.register.dates import Dates
from questionnaires.register.levels import Levels, is_unknown
from questionnaires.settings import Settings
from questionnaires.tables.records import Records, UnknownWordError
from questionnaires.tables.values import to_text
from questionnaires.words import counted, key, listed, nearest, quoted, show
from reliability.ageing.hazard import OLD_YR, YOUNG_YR

_OLDEST_YR = 120


class Level(NamedTuple):
    """`basis` is name, words, assumption or date; or unknown, for a word that counts as a blank."""

    name: str | None
    basis: str = "name"
    text: str = ""
    number: float | None = None
    age: Age | None = None
    given: Value = ""
    """For a band, a cell that is read as the same number or date again."""

    def as_cell(self) -> Value:
        if self.given != "":
            return self.given
        return self.text if self.basis == "assumption" else self.name or ""


def columns_of(criterion: Criterion) -> tuple[str, ...]:
    return ("age_yr", "commissioned") if criterion.id == "age" else (criterion.id,)


def choice_of_level(criterion: Criterion, text: str) -> Choice:
    label = f"{quoted(text)} under {criterion.name}"
    return Choice(f"level.{criterion.id}.{text}", label, (*criterion.scores, "unknown"))


def read_levels(records: Records, criterion: Criterion, settings: Settings) -> dict[str, list[Any]]:
    """For each of the criterion's columns, a Level, an Unread or None for each row."""
    return _Column(records, criterion, settings).read()


class _Column:
    def __init__(self, records: Records, criterion: Criterion, settings: Settings) -> None:
        self._records, self._criterion, self._settings = records, criterion, settings
        self._column = columns_of(criterion)[0]
        self._bands, self._levels = bands_of(criterion.scores), Levels(criterion)
        self._picks = settings.picks("level", criterion.id) | settings.picks("level", self._column)
        self._counts_operations = (
            criterion.id == "switching_frequency"
            and not self._bands
            and {"low", "medium", "high"} <= set(criterion.scores)
        )

    def read(self) -> dict[str, list[Any]]:
        records = self._records
        found = {self._column: records.attempt(self._column, self._level)}
        if self._criterion.id != "age" or "commissioned" not in records:
            return found
        dates = Dates(records, "commissioned", self._settings.day)
        by_date = records.attempt("commissioned", lambda value: self._level_since(value, dates))
        if differing := [
            row
            for row, (a, b) in enumerate(zip(found[self._column], by_date, strict=True))
            if type(a) is type(b) is Level and a.name and b.name not in (a.name, None)
        ]:
            records.diagnostics.warning(
                records.at(differing[0], "age_yr"),
                f"Age and Commissioned give different bands for "
                f"{counted(len(differing), 'breaker')}, starting here. Commissioned was "
                "used; clear whichever is out of date.",
            )
        return found | {"commissioned": by_date}

    def _level(self, value: Value) -> Level | None:
        typed = text = to_text(value)
        if picked := self._picks.get(key(text) or text):
            value = text = picked
        if self._counts_operations and re.fullmatch(r"[-+]?[\d.,' ]+", text):
            return Level(self._level_of_operations(self._records.number(self._column, value)))
        if self._bands and (band := to_band(text)):
            for level, own in self._bands.items():
                if own.low <= band.low and band.high <= own.high:
                    return Level(level, age=Age.in_band(band), given=text)
        elif self._bands and re.match(r"[-+−]?[.,]?\d", text):
            number = self._records.number(self._column, value)
            if self._criterion.id == "age" and number > _OLDEST_YR:
                advice = "Enter years in service, or put the year under Commissioned."
                raise ValueError(f"An age of {text} years is not credible. {advice}")
            return Level(
                self._band_of(number), number=number, age=Age(number, number + 1), given=number
            )
        elif meaning := self._levels.meaning(text):
            said = "" if meaning.basis == "name" else typed
            return Level(meaning.level, meaning.basis, said, age=self._age_of(meaning.level))
        elif is_unknown(text):
            return None
        if self._forgives(self._column) and not picked:
            return Level(None, "unknown", typed)
        near = nearest(text, self._criterion.scores, cutoff=0.7)
        raise UnknownWordError(
            typed,
            f"{quoted(text)} is not a level of {self._criterion.name}."
            + (f" Did you mean {quoted(near)}?" if near else "")
            + f" Use one of {listed(self._criterion.scores)}, add it on the Criteria sheet, or "
            "set unknown_levels=blank.",
            choice_of_level(self._criterion, typed),
        )

    def _age_of(self, level: str | None) -> Age | None:
        """A level such as 'old' stands for the age that has its score."""
        if self._criterion.id != "age" or level is None:
            return None
        if band := self._bands.get(level):
            return Age.in_band(band)
        low, high = min(scores := self._criterion.scores.values()), max(scores)
        share = (self._criterion.scores[level] - low) / (high - low) if high > low else 0.5
        return Age(YOUNG_YR + share * (OLD_YR - YOUNG_YR), math.inf)

    def _forgives(self, column: str) -> bool:
        """A column that we only take to be ours must not get its file refused."""
        return self._settings.unknown_levels == "blank" or self._records.is_fallback(column)

    def _level_of_operations(self, per_year: float) -> str:
        medium, high = (
            self._settings.medium_operations_per_yr,
            self._settings.high_operations_per_yr,
        )
        header = self._records.header_of(self._column)
        # Bare numbers under another header could also be grades, such as 1 to 3.
        sure = re.search("year|yr|annual", header, re.IGNORECASE)
        (self._records.diagnostics.notice if sure else self._records.diagnostics.warning)(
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

    def _level_since(self, value: Value, dates: Dates) -> Level | None:
        try:
            possible = ages_for_bands(readings := dates.possible(value), self._settings.day)
        except ValueError as error:
            if self._forgives("commissioned"):
                return Level(None, "unknown", show(value))
            advice = "With unknown_levels=blank it counts as a blank."
            raise UnknownWordError(show(value), f"{error} {advice}") from None
        bands = {self._band_of(age) for age in possible}
        if len(bands) > 1:
            advice = "Write it as year-month-day."
            raise ValueError(
                f"{quoted(value)} may be day or month first, and that matters. {advice}"
            )
        if not bands:
            return None
        age = Age.since(readings, self._settings.day)
        given = readings[0].as_cell() if len(readings) == 1 else value
        return Level(bands.pop(), "date", number=possible[0], age=age, given=given)
