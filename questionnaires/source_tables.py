"""The tables of a study's files as plain data, for whoever shows, corrects or copies them."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from questionnaires.amendments import ORIGIN, Key, key_of
from questionnaires.book import Book, Opened
from questionnaires.corrections import Correction, identity_of, row_marks
from questionnaires.files import InputFile, Value
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Broken, Sheet, position
from questionnaires.problems import Diagnostics, InputError, Place
from questionnaires.tables.columns import Header, Table
from questionnaires.tables.records import Records, is_blank
from questionnaires.words import show, show_cell

_ROWS, _COLUMNS = 5, 80


@dataclass(frozen=True)
class ReadColumn:
    """`read_as` is the header of our column, if it is one. `setting` would pick another."""

    header: str
    read_as: str
    setting: str
    doubt: str = ""


@dataclass(frozen=True)
class Preview:
    """`options` has the header of each of our columns, by its name."""

    file: str
    sheet: str
    table: str
    count: int
    columns: list[ReadColumn]
    rows: list[list[str]]
    options: dict[str, str]
    lacking: list[str]


class SourceTables:
    def __init__(self, book: Book, logs: Mapping[Sheet, Table], files: Sequence[InputFile]) -> None:
        self._book, self._logs, self._files = book, logs, files
        self._opened = [own for own in book.tables if own.sheet.file != ORIGIN]
        self._rows: dict[str, list[dict[str, Any]]] = {}
        self._keyed: dict[str, dict[Key, list[dict[str, Any]]]] = {}
        self._marks: dict[Sheet, dict[int, str]] = {}
        self.place, self.overruled = book.place, book.overruled
        self.unused = [sheet.name for sheet in book.unused]
        self.saved_answers = [sheet.place for sheet in book.saved_answers]

    @cached_property
    def cells(self) -> int:
        return sum(len(row) for own in self._opened for row in own.sheet.cells.rows.values())

    def texts_on(self, name: str) -> list[str]:
        """The first column of the sheet Help or Notes."""
        sheets = (sheet for sheet in self._book.notes if sheet.name == name)
        return [str(row[0]) for sheet in sheets for row in sheet.cells.rows.values() if row[0]]

    def places_of(self, table: Table, filled: bool = False) -> list[Place]:
        return [sheet.place for sheet in self._sheets(table) if not filled or _cells(sheet)[1:]]

    def same(self, table: Table, other: "SourceTables") -> bool:
        return [*map(_cells, self._sheets(table))] == [*map(_cells, other._sheets(table))]

    def _sheets(self, table: Table) -> list[Sheet]:
        """Those that hold it, whether or not the ranking reads them."""
        sheets = [own.sheet for own in self._opened if own.table.name == table.name]
        sheets += [*self._book.sheets_of(table), *(s for s in self._logs if self._logs[s] is table)]
        return list(dict.fromkeys(sheets))

    def rows(self, table: Table) -> list[dict[str, Any]]:
        """With those that were entered, each without its blank cells."""
        if table.name not in self._rows:
            book, found = self._book, []
            # What is only copied is not checked.
            book.diagnostics = Diagnostics()
            with suppress(InputError):
                logs = [
                    book.records_on(s, table) for s, kind in self._logs.items() if kind is table
                ]
                found = [row for own in logs or [book.records(table)] if own for row in _rows(own)]
            self._rows[table.name] = found
        return self._rows[table.name]

    def keyed(self, table: Table) -> dict[Key, list[dict[str, Any]]]:
        """The rows of a sheet that can be amended, by what they are about."""
        if table.name not in self._keyed:
            found = self._keyed[table.name] = {}
            for row in self.rows(table):
                found.setdefault(key_of(table.name, row), []).append(row)
        return self._keyed[table.name]

    def previews(self) -> list[Preview]:
        opened = sorted(self._opened, key=lambda own: own.table.name != "Breakers")
        return [_preview(own) for own in opened if own.table.name != "Settings"]

    def cell_at(self, place: Place) -> tuple[Correction, str] | None:
        """A cell below a header, as a correction that changes nothing; and how its row begins."""
        for sheet, _, header in (own for own in self._opened if own.sheet.place[:2] == place[:2]):
            if header and place.cell and (at := position(place.cell))[0] > header.row:
                begins = islice(filter(None, map(_text, sheet.cells.rows.get(at[0], ()))), 3)
                text, mark = _text(sheet.cells.get(*at))[:200], self._marked(sheet).get(at[0], "")
                return Correction(sheet.file, sheet.name, place.cell, text, mark), ", ".join(begins)
        return None

    def identified(self, correction: Correction) -> Correction:
        """So that it holds when other cells of its row change."""
        for sheet, _, header in () if correction.identity else self._opened:
            rows = [row for row, mark in self._marked(sheet).items() if mark == correction.row]
            if rows and header:
                naming = {
                    index
                    for index, match in header.matches.items()
                    if match.column.required or match.column.name == "substation"
                }
                column, fresh = position(correction.cell)[1], self._as_they_came[sheet.place]
                identity = identity_of(fresh, header.row, rows[0], column, naming)
                return replace(correction, identity=identity)
        return correction

    @cached_property
    def _as_they_came(self) -> dict[Place, Sheet]:
        """Reading has changed the cells of the others."""
        sheets = open_sheets(self._files, Diagnostics(), self._book.settings.encoding)
        return {sheet.place: sheet for sheet in reversed(sheets)}

    def _marked(self, sheet: Sheet) -> dict[int, str]:
        if sheet not in self._marks:
            self._marks[sheet] = row_marks(self._as_they_came[sheet.place])
        return self._marks[sheet]


def _cells(sheet: Sheet) -> list[list[Value]]:
    with suppress(InputError):
        return list(sheet.cells.rows.values())
    return []


def _rows(records: Records) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = [{} for _ in range(len(records))]
    for column in (column for column in records.table.columns if column.name in records):
        read = records[column.name] if column.groups else records.attempt(column.name)
        for number, (row, value) in enumerate(zip(found, read, strict=True)):
            typed = records.typed(number, column.name)
            if not is_blank(typed) and not isinstance(typed, Broken):
                known = column.kind != "raw" and isinstance(value, str | float | bool)
                row[column.name] = _plain(value if known else typed)
    return found


def _plain(value: Value) -> Value:
    return show(value) if isinstance(value, bool) else value


def _text(value: Value) -> str:
    return "#error" if isinstance(value, Broken) else show_cell(value)


def _first_row_as_header(sheet: Sheet) -> Header:
    """Where no header is known, the fullest row of text near the top."""
    rows = {
        number: {i: v.strip() for i, v in enumerate(row) if isinstance(v, str) and v.strip()}
        for number, row in islice(sheet.cells.rows.items(), 20)
    }
    number = max(rows, key=lambda number: len(rows[number]))
    return Header(number, rows[number], {})


def _preview(opened: Opened) -> Preview:
    sheet, table, header = opened
    header = header or _first_row_as_header(sheet)
    places = sorted(header.texts)[:_COLUMNS]
    below = [number for number in sheet.cells.rows if number > header.row]
    columns = [
        ReadColumn(
            header.texts[index],
            match.column.header if (match := header.matches.get(index)) else "",
            f"column.{table.name}.{header.texts[index]}",
            _as_question(header.doubts.get(index, "")),
        )
        for index in places
    ]
    options = {column.name: column.header for column in table.columns}
    options |= {f"{c.label} (MW)": f"{c.label} (MW)" for c in table.columns if c.unit == "kW"}
    return Preview(
        sheet.file,
        sheet.name,
        table.name,
        len(below),
        columns,
        [[_text(sheet.cells.get(row, index))[:40] for index in places] for row in below[:_ROWS]],
        options,
        [column.header for column in table.lacking(header)],
    )


def _as_question(doubt: str) -> str:
    """Without the setting that it advises, since the page has a list to pick from."""
    asked = re.sub(r"If it is (.*), set column.*", r"Is it \1?", doubt)
    return asked.partition(" If it is, set")[0].replace("_", " ")
