"""The data rows of a sheet, read column by column into the declared types."""

import dataclasses
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from datetime import time, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from questionnaires.files.sheet import Area, Sheet, Value, address, broken
from questionnaires.numbers import CURRENCY_SIGNS, decimal_marks, plain, to_number
from questionnaires.problems import Choice, Diagnostics, Place, Reading
from questionnaires.tables.columns import Column, Header, Match, Picks, Table
from questionnaires.tables.quantities import PRICES
from questionnaires.tables.rows import data_rows
from questionnaires.tables.shown_units import settle_shown_units
from questionnaires.tables.units import factor_of
from questionnaires.tables.values import to_flag, to_text
from questionnaires.words import counted, did_you_mean, key, listed, quoted, tidy

_BLANKS = ("", "-", "–", "—")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,17})?")
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_./-]{0,99}")
"""Most names are such, and need no closer look."""
_DITTO = ('"', "''", "”", "〃", '-"-', "ditto")


class UnknownWordError(ValueError):
    """A word that is reported once, however many cells hold it. A choice may settle it."""

    def __init__(self, word: str, message: str, choice: Choice | None = None) -> None:
        super().__init__(message)
        self.word, self.choice = word, choice


class Unread(NamedTuple):
    """A cell that is not understood, which may yet turn out not to matter."""

    cell: Value
    error: ValueError


def report_unread(found: Iterable[tuple[Unread, Place]], diagnostics: Diagnostics) -> None:
    words: defaultdict[str, list[tuple[UnknownWordError, Place]]] = defaultdict(list)
    for (_, error), place in found:
        if isinstance(error, UnknownWordError):
            words[key(error.word) or error.word].append((error, place))
        else:
            diagnostics.error(place, str(error))
    for same in words.values():
        (word, place), count = same[0], len(same)
        cells = ", ".join(at.cell or "an update" for _, at in same[:3]) + " and so on" * (count > 3)
        diagnostics.error(
            place,
            f"{word}" + f" It stands in {count:,} rows: {cells}." * (count > 1),
            word.choice and dataclasses.replace(word.choice, count=count),
        )


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and not value[:1].isalnum() and tidy(value) in _BLANKS


def _flag(value: Value) -> bool:
    text = to_text(value)
    try:
        return to_flag(text)
    except ValueError as error:
        raise UnknownWordError(text, str(error)) from None


class Records:
    """A column is a list with an entry per row: None where the cell is bad, or blank by default."""

    def __init__(
        self, sheet: Sheet, table: Table, header: Header, picks: Picks, diagnostics: Diagnostics
    ) -> None:
        self.sheet, self.table, self.header, self.diagnostics = sheet, table, header, diagnostics
        self._picks = picks
        self._index = {match.column.name: index for index, match in header.matches.items()}
        settle_shown_units(sheet, header, diagnostics)
        self.numbers, self._rows = data_rows(sheet, header, diagnostics)
        self.decimal_mark: str | None = None
        self._bad: set[tuple[int, str]] = set()
        self._columns: dict[str, list[Any]] = {}
        self._matches = {match.column.name: match for match in header.matches.values()}
        self._elsewhere: dict[tuple[int, str], Place] = {}
        self._skipped: set[int] = set()
        self.added: dict[int, Place] = {}
        """The rows that are not from the sheet, and where they come from."""
        self.of_sheet = self

    def beside(self, diagnostics: Diagnostics) -> "Records":
        """With no rows, for cells that are to be read as this sheet's are."""
        other = copy(self)
        other.diagnostics, other.numbers, other._rows = diagnostics, [], []
        other._index, other._matches = dict(self._index), dict(self._matches)
        other._columns, other._elsewhere, other.added = {}, {}, {}
        other._bad, other._skipped = set(), set()
        return other

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, name: str) -> bool:
        return name in self._index

    def has_own(self, name: str) -> bool:
        """Whether it has that column for use, and not a criterion of the user's by that name."""
        return name in self and not (self.table[name].options or self.table[name].dormant)

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self._columns:
            values = self.convert(name)
            self._columns[name] = (
                self._spelt_alike(name, values) if self.table[name].groups else values
            )
        return self._columns[name]

    def _spelt_alike(self, column: str, names: list[Any]) -> list[Any]:
        """One spelling for each group, the commonest, and no ditto marks."""
        for row, name in enumerate(names):
            if row and name in _DITTO:
                names[row] = names[row - 1]
        usual: dict[str, str] = {}
        for name, _ in sorted(Counter(filter(None, names)).items(), key=lambda n: (-n[1], n[0])):
            if (meant := usual.setdefault(name.casefold(), name)) != name:
                place = self.at(names.index(name), column)
                self.diagnostics.notice(place, f"{quoted(name)} was read as {quoted(meant)}.")
        return [name and usual[name.casefold()] for name in names]

    def replace(self, row: int, name: str, value: Value, origin: Place) -> None:
        """Put a value from outside the file into a cell, before its column is read."""
        if name not in self:
            self._index[name] = max(map(len, self._rows))
            self._rows = [r + [""] * (self._index[name] + 1 - len(r)) for r in self._rows]
            self._matches[name] = Match(self.table[name])
        if (factor := self._matches[name].factor) != 1:
            with suppress(TypeError, ValueError):
                value = float(value) / factor  # type: ignore[arg-type]
        self._rows[row][self._index[name]] = value
        self._elsewhere[row, name] = origin
        self._columns.pop(name, None)

    def drop(self, rows: Collection[int]) -> None:
        """Take rows out, before any cell is replaced."""
        self.numbers = [number for row, number in enumerate(self.numbers) if row not in rows]
        self._rows = [cells for row, cells in enumerate(self._rows) if row not in rows]
        self._columns.clear()
        self._bad.clear()

    def append(self, values: Mapping[str, Value], origin: Place) -> None:
        """Add a row from outside the file. Columns that the table no longer has are passed over."""
        self.added[row := len(self)] = origin
        self.numbers.append(self.numbers[-1] if self.numbers else self.header.row)
        self._rows.append([""] * (max(*self.header.texts, *self._index.values()) + 1))
        self._columns.clear()
        for name in [column.name for column in self.table.columns if column.name in values]:
            self.replace(row, name, values[name], origin)

    def skip(self, rows: Iterable[int]) -> None:
        """Take these rows to be blank in all columns that are not read yet."""
        self._skipped.update(rows)

    def cells(self, index: int) -> list[Value]:
        """What stands under any header, known or not, by its position."""
        return [row[index] for row in self._rows]

    def cell(self, row: int, index: int) -> Value:
        return self._rows[row][index]

    def typed(self, row: int, name: str) -> Value:
        """A cell as it stands, also in a row that is skipped; a number in the column's own unit."""
        if name not in self:
            return ""
        value = self._rows[row][self._index[name]]
        if self.table[name].is_quantity and not is_blank(value):
            with suppress(ValueError):
                return self.number(name, value)
        return value

    def at(self, row: int, name: str) -> Place:
        if (row, name) in self._elsewhere:
            return self._elsewhere[row, name]
        if row in self.added:
            return self.added[row]
        return self.sheet.at(self.numbers[row], self._index.get(name, min(self._index.values())))

    def header_of(self, name: str) -> str:
        return self.header.texts.get(self._index[name], name)

    def is_fallback(self, name: str) -> bool:
        return self._matches[name].is_fallback

    def header_place(self) -> Place:
        return self.sheet.at(self.header.row, min(self.header.texts))

    def error(self, row: int, name: str, message: str, choice: Choice | None = None) -> None:
        self._bad.add((row, name))
        self.diagnostics.error(self.at(row, name), message, choice)

    def is_bad(self, row: int, name: str) -> bool:
        return (row, name) in self._bad

    def raw(self, name: str) -> list[Value]:
        if name not in self:
            return [""] * len(self)
        values = self.cells(self._index[name])
        for row in self._skipped:
            values[row] = ""
        return values

    def attempt(self, name: str, function: Callable[[Value], Any] | None = None) -> list[Any]:
        """Apply a function to each cell that is not blank. Its ValueError gives an Unread."""
        column = self.table[name]
        if name not in self:
            return [column.default] * len(self)
        read = function or self._converter(column)

        def attempt(value: Value) -> Any:
            if is_blank(value):
                missing = ValueError(f"{column.header} is blank. Fill it in, or delete the row.")
                return Unread(value, missing) if column.required else column.default
            if fault := broken(value):
                return Unread("", ValueError(fault.message))
            try:
                return read(value)
            except ValueError as error:
                return Unread(value, error.with_traceback(None))

        # Registers repeat their values. TRUE equals 1 as a key, so such a column shares nothing.
        if bool in map(type, cells := self.raw(name)):
            return list(map(attempt, cells))
        is_name = _NAME.fullmatch if read is to_text else None
        known = {
            cell: cell if is_name and type(cell) is str and is_name(cell) else attempt(cell)
            for cell in dict.fromkeys(cells)
        }
        return list(map(known.__getitem__, cells))

    def convert(self, name: str, function: Callable[[Value], Any] | None = None) -> list[Any]:
        """As `attempt`, but what is not understood is reported, and becomes None."""
        if Unread not in map(type, values := self.attempt(name, function)):
            return values
        unread = {row: value for row, value in enumerate(values) if type(value) is Unread}
        for row in unread:
            values[row] = None
        wanted = [row for row in unread if row not in self._skipped]
        self._bad.update((row, name) for row in wanted)
        report_unread(((unread[row], self.at(row, name)) for row in wanted), self.diagnostics)
        return values

    def ids(self, given: Iterable[str | None] | None = None) -> list[str | None]:
        """The id column, or ids made from it, with None for one that an earlier row has."""
        first: dict[str, int] = {}
        ids: list[str | None] = list(self["id"] if given is None else given)
        for row, name in enumerate(ids):
            if name is not None and first.setdefault(name, row) != row:
                earlier = self.at(first[name], "id").cell
                message = f"The id {quoted(name)} is a duplicate of {earlier}."
                self.error(row, "id", f"{message} Give each row an id of its own.")
                ids[row] = None
        return ids

    @cached_property
    def marks_in_use(self) -> set[str]:
        """The decimal marks that this sheet's numbers prove."""
        names = [m.column.name for m in self.header.matches.values() if m.column.unit]
        names += [m.column.name for m in self.header.matches.values() if m.column.kind == "number"]
        texts = {v for name in set(names) for v in self.raw(name) if isinstance(v, str)}
        return decimal_marks(plain(text) for text in texts if not text.isdigit())

    def number(self, name: str, value: Value) -> float:
        """A cell of the named column as a number in the column's own unit."""
        match = self._matches[name]
        column = match.column
        number = self._quantity(match, value)
        if number < column.low:
            bound = "cannot be negative" if column.low == 0 else f"must be at least {column.low:g}"
            raise ValueError(f"{column.header} {bound}, but is {quoted(value)}. Correct the value.")
        if not number <= column.high:
            message = f"{column.header} can be at most {column.high:g}, but is {quoted(value)}."
            raise ValueError(f"{message} Check the value and its unit.")
        return number + 0.0

    def _quantity(self, match: Match, value: Value) -> float:
        unit = match.column.unit
        if isinstance(value, int | float) and not isinstance(value, bool):
            return value * match.factor if math.isfinite(value) else math.inf
        if isinstance(value, str) and self.decimal_mark == "." and _PLAIN.fullmatch(value):
            return float(value) * match.factor
        if unit == "h" and isinstance(value, timedelta):
            return value.total_seconds() / 3600
        if unit == "h" and isinstance(value, time):
            return value.hour + value.minute / 60 + value.second / 3600
        text = plain(to_text(value)).removeprefix("'")
        if unit == "h" and match.factor == 1 and (hm := re.fullmatch(r"(\d+):(\d\d)(:00)?", text)):
            return int(hm[1]) + int(hm[2]) / 60
        if unit in PRICES:
            text = text.strip(f"{CURRENCY_SIGNS} ") or text
        parts = re.fullmatch(r"(.*\d) ?([^\d.,][^\d]*)", text)
        parts = re.fullmatch(r"(.*?\d) (per .*)", text) or parts
        if parts and (factor := factor_of(parts[2], unit)):
            return to_number(parts[1], self.decimal_mark) * factor
        return to_number(text, self.decimal_mark) * match.factor

    def _converter(self, column: Column) -> Callable[[Value], Any]:
        if column.kind == "number":
            return lambda value: self.number(column.name, value)
        if column.kind == "choice":
            return lambda value: self.option(column, to_text(value))
        return {"text": to_text, "flag": _flag}.get(column.kind, lambda value: value)

    def option(self, column: Column, text: str) -> str:
        meant = self._picks("level", column.name).get(key(text), text)
        for option, aliases in column.options.items():
            if key(meant) in map(key, (option, *aliases)):
                return option
        hint = did_you_mean(text, column.options)
        message = f"{quoted(text)} is not a known {column.label.lower()}.{hint}"
        choice = Choice(
            f"level.{column.name}.{text}",
            f"The {column.label.lower()} {quoted(text)}",
            (*column.options,),
        )
        raise UnknownWordError(text, f"{message} Use one of: {listed(column.options, 20)}.", choice)

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Each row's number among the records, followed by its entries in the named columns."""
        return zip(range(len(self)), *(self[name] for name in names), strict=True)

    def reading(self) -> Reading:
        header, positions = self.header, self.header.matches
        area = Area(header.row, min(positions), max([header.row, *self.numbers]), max(positions))
        assumptions = [
            f"{quoted(header.texts[index])} ({address(header.row, index)}) is {match.column.name}"
            + (f", times {match.factor:g}" if match.factor != 1 else "")
            for index, match in sorted(positions.items())
            if match.rank or match.factor != 1
        ]
        layout, content = f"{self.table.name} table", counted(len(self), "row")
        return Reading(
            self.sheet.file, self.sheet.name, str(area), layout, content, (*assumptions,)
        )
