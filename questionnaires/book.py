"""The sheets of a study by name, and the settings that govern how they are read."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from questionnaires.amendments import Amendments, Key, Row, add_rows, blank_sheet
from questionnaires.corrections import correct
from questionnaires.files import InputFile
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Sheet, Value
from questionnaires.problems import Choice, Diagnostics, InputError, Place
from questionnaires.settings import Settings
from questionnaires.settings.schema import SETTINGS
from questionnaires.settings.shown_units import refuse_other_unit
from questionnaires.settings.values import Entry, entries_of, read_settings
from questionnaires.tables.catalogue import Catalogue, Likeness
from questionnaires.tables.columns import Header, Table
from questionnaires.tables.headers import settle_header
from questionnaires.tables.records import Records
from questionnaires.words import did_you_mean, key, listed, quoted

SAVED_ANSWERS = "Saved answers"
UNREAD = ("help", "lists", "notes", "ignore", key(SAVED_ANSWERS))
"""The names of sheets that hold no table of a study."""


class Opened(NamedTuple):
    """A sheet that was taken for a table, whether or not it could be read as that."""

    sheet: Sheet
    table: Table
    header: Header | None


class Book:
    """One workbook, or several CSV files, opened as a study."""

    def __init__(
        self,
        catalogue: Catalogue,
        files: Sequence[InputFile],
        overrides: Mapping[str, Value] | None,
        diagnostics: Diagnostics,
        amendments: Amendments | None = None,
    ) -> None:
        self.catalogue, self.diagnostics = catalogue, diagnostics
        self._amendments = amendments or Amendments()
        self.overruled: dict[tuple[str, Key], list[dict[str, str]]] = {}
        """The rows of the files that amendments have taken the place of."""
        self.place = Place(files[0].name if len(files) == 1 else listed((f.name for f in files), 3))
        self.settings = early = read_settings(entries_of(overrides), Diagnostics())
        before = diagnostics.error_count
        self._index(open_sheets(files, diagnostics, early.encoding))
        self.opened = diagnostics.error_count == before
        self.settings = self._read_settings(overrides)
        if (self.settings.encoding, self.settings.sheet) != (early.encoding, early.sheet):
            self._index(open_sheets(files, diagnostics, self.settings.encoding))

    def _index(self, sheets: list[Sheet]) -> None:
        self._records: dict[str, Records | None] = {}
        self._sheets: dict[str, list[Sheet]] = {}
        self._unnamed: list[Sheet] = []
        self.unreadable: set[str] = set()
        self._lacks_a_sheet = False
        self.tables: list[Opened] = []
        self.saved_answers = [sheet for sheet in sheets if key(sheet.name) == key(SAVED_ANSWERS)]
        self._has_files = len({sheet.file for sheet in sheets}) > 1
        self._likeness: dict[Sheet, Likeness | None] = {}
        self.notes = [sheet for sheet in sheets if sheet.name in ("Notes", "Help")]
        picks = self.settings.picks("sheet")
        for sheet in sheets:
            name = picks.get(key(sheet.name), sheet.name)
            if table := self.catalogue.named(name):
                self._sheets.setdefault(table.name, []).append(sheet)
            elif key(name) not in UNREAD and not sheet.hidden:
                self._unnamed.append(sheet)

    def _read_settings(self, overrides: Mapping[str, Value] | None) -> Settings:
        entries: dict[str, Entry] = {}
        if records := self.records(SETTINGS):
            for row, name, value in records.rows("key", "value"):
                if name and value is not None:
                    refuse_other_unit(records, row, name)
                    entry = Entry(name, value, records.at(row, "key"), records.at(row, "value"))
                    if (first := entries.setdefault(key(name), entry)) is not entry:
                        message = f"{name} is also set in {first.value_place.cell}. Keep one."
                        records.error(row, "key", message)
        self.entries = list(entries.values())
        """What the Settings sheet says. Whoever takes these up reports what is wrong with them."""
        return read_settings([*self.entries, *entries_of(overrides)], Diagnostics())

    def has(self, table: Table) -> bool:
        return table.name in self._sheets

    def sheets_of(self, table: Table) -> list[Sheet]:
        return self._sheets.get(table.name, [])

    @property
    def unused(self) -> Sequence[Sheet]:
        return self._unnamed

    def claim(self, fits: Callable[[Sheet], bool]) -> list[Sheet]:
        """Take those of the sheets with unknown names that fit."""
        sheets = list(filter(fits, self._unnamed))
        self._unnamed = [sheet for sheet in self._unnamed if sheet not in sheets]
        return sheets

    def records(self, table: Table) -> Records | None:
        """The rows of a table; None if the study has no such sheet or it cannot be read."""
        if table.name not in self._records:
            before = self.diagnostics.error_count
            try:
                self._records[table.name] = self._open(table)
            except InputError as error:
                self.diagnostics.absorb(error)
                self._records[table.name] = None
            if self._records[table.name] is None and self.diagnostics.error_count > before:
                self.unreadable.add(table.name)
            elif rows := self._amendments.rows.get(table.name):
                self._amend(table, rows)
        return self._records[table.name]

    def _amend(self, table: Table, rows: Sequence[Row]) -> None:
        if (records := self._records[table.name]) is None:
            records = self._records[table.name] = self.records_on(blank_sheet(table), table)
        assert records is not None
        self.overruled |= add_rows(records, rows)

    def _open(self, table: Table) -> Records | None:
        sheets = self._sheets.get(table.name) or self._recognised(table)
        exact = [sheet for sheet in sheets if key(sheet.name) == key(table.name)]
        if len(exact) == 1:
            self._unnamed += [sheet for sheet in sheets if sheet is not exact[0]]
            sheets = exact
        if len(sheets) > 1:
            message = f"This and {sheets[0].place} both hold {table.name}. Join them, or keep one."
            raise InputError.at(sheets[1].place, message)
        return self.records_on(sheets[0], table) if sheets else None

    def records_on(self, sheet: Sheet, table: Table) -> Records | None:
        if not sheet.cells.rows:
            return None
        picks = self.settings.picks("column", table.name)
        if all(sheet is not own.sheet for own in self.tables):
            correct(sheet, self._amendments.corrections)
        header = settle_header(sheet, table, picks, self.diagnostics)
        self.tables.append(Opened(sheet, table, header))
        if not header or table.lacking(header):
            return None
        records = Records(sheet, table, header, self.settings.picks, self.diagnostics)
        if records:
            self.diagnostics.readings.append(records.reading())
        return records

    def _like(self, sheet: Sheet) -> Likeness | None:
        if sheet not in self._likeness:
            self._likeness[sheet] = self.catalogue.likeness(sheet, self.settings.picks)
        return self._likeness[sheet]

    def holding(self, table: Table, sheets: Sequence[Sheet]) -> list[Sheet]:
        """The sheets that have a table's headers. Those with very few count only by themselves."""
        found = [(s, like) for s in sheets if (like := self._like(s)) and like.is_of(table)]
        return [sheet for sheet, like in found if like.is_sure] or [sheet for sheet, _ in found]

    def _recognised(self, table: Table) -> list[Sheet]:
        """Sheets under other names, such as Sheet1, that have this table's headers."""
        if not table.by_headers:
            return []
        sheets = self.holding(table, self._unnamed)
        self._unnamed = [sheet for sheet in self._unnamed if sheet not in sheets]
        for sheet in sheets:
            self.diagnostics.notice(sheet.place, f"By its headers this was read as {table.name}.")
        return sheets

    def open_all(self, *tables: Table) -> None:
        """Open the tables that a command needs, and settle their decimal mark together."""
        self.settle_decimal_marks([r for table in tables if (r := self.records(table))])

    def settle_decimal_marks(self, opened: Sequence[Records]) -> None:
        own = [records.marks_in_use for records in opened]
        chosen = {"point": ".", "comma": ","}.get(self.settings.decimal_mark)
        for records, marks in zip(opened, own, strict=True):
            like = [
                m
                for r, m in zip(opened, own, strict=True)
                if r.sheet.cells.separator == records.sheet.cells.separator
            ]
            marks = marks or set().union(*like)
            if not marks and records.sheet.cells.separator == ",":
                marks = {"."}
            records.decimal_mark = chosen or (next(iter(marks)) if len(marks) == 1 else None)

    def missing(self, table: Table, reason: str) -> None:
        """Report a table that is needed but absent or empty, unless that is already explained."""
        if self.opened and table.name not in self.unreadable:
            records = self._records.get(table.name)
            self._lacks_a_sheet |= records is None
            others = [quoted(sheet.name) for sheet in self._unnamed]
            rename = f", or give that name to one of {listed(others)}" if others else ""
            advice = f"Add a sheet or CSV file named {table.name}{rename}."
            place = self.place if records is None else records.header_place()
            state = "is missing" if records is None else "has no rows"
            self.diagnostics.error(
                place if place.sheet else place._replace(sheet=table.name),
                f"{table.name} {state}, but {reason}. "
                f"{advice if records is None else 'Fill it in.'}",
            )

    def report_ignored_sheets(self) -> None:
        absent = [table.name for table in self.catalogue.tables if table.name not in self._sheets]
        for sheet in self._unnamed:
            self._report_unused(sheet, absent, self._lacks_a_sheet)

    def _report_unused(self, sheet: Sheet, absent: Sequence[str], needed: bool) -> None:
        hint = did_you_mean(sheet.name, absent)
        # Only where it is of use, since it means reading the sheet.
        if (needed or self._has_files) and (like := self._readable_like(sheet)):
            if like.table.by_values and like.is_of(like.table):
                hint += " It lists breakers. To join them to the study, give it as a register."
            elif needed:
                hint += f" {like}"
        report = self.diagnostics.warning if hint or needed else self.diagnostics.notice
        choice = Choice(
            f"sheet.{sheet.name}", f"The sheet {quoted(sheet.name)}", (*absent, "ignore")
        )
        report(sheet.place, f"The sheet {quoted(sheet.name)} was not used.{hint}", choice)

    def _readable_like(self, sheet: Sheet) -> Likeness | None:
        try:
            return self._like(sheet)
        except InputError:
            return None
