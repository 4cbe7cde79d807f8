"""The sheets of a study by name, and the settings that govern how they are read."""

import re
from collections.abc import Mapping, Sequence

from fahp import DEFAULT_CRITERIA
from questionnaires.files import InputFile, open_sheets
from questionnaires.files.sheet import Sheet, Value
from questionnaires.problems import Choice, Findings, InputError, Place
from questionnaires.setting_values import Entry, entries_of, read_settings
from questionnaires.settings import Settings
from questionnaires.study.columns import Table
from questionnaires.study.headers import find_header, settle_header
from questionnaires.study.records import Records
from questionnaires.study.schema import SETTINGS, all_tables
from questionnaires.words import did_you_mean, key, listed, quoted

_TABLES = all_tables(DEFAULT_CRITERIA)
_OUR_OWN = ("help", "lists", "notes", "ignore")


def table_named(name: str) -> Table | None:
    """The table that a sheet's name stands for, also in 'study - Loads' or 'Loads (2)'."""
    for candidate in (name, name.rpartition(" - ")[2], re.sub(r"\s*\(\d+\)$", "", name)):
        for table in _TABLES:
            if key(candidate) in map(key, (table.name, *table.aliases)):
                return table
    return None


def table_by_headers(sheet: Sheet) -> Table | None:
    """The table whose required headers, and at least three in all, stand on a sheet."""
    fits = []
    for table in _TABLES:
        header = find_header(sheet, table)
        required = {column.name for column in table.columns if column.required}
        if header and required <= header.names and len(header.names) >= 3:
            fits.append((len(header.names), table))
    return max(fits, key=lambda fit: fit[0])[1] if fits else None


class Book:
    """One workbook, or several CSV files, opened as a study."""

    def __init__(
        self, files: Sequence[InputFile], overrides: Mapping[str, Value] | None, findings: Findings
    ) -> None:
        self.findings = findings
        self.place = Place(files[0].name if len(files) == 1 else listed((f.name for f in files), 3))
        self.settings = early = read_settings(entries_of(overrides), Findings())
        before = findings.error_count
        self._index(open_sheets(files, findings, early.encoding))
        self.opened = findings.error_count == before
        self.settings = self._read_settings(overrides)
        if (self.settings.encoding, self.settings.sheet) != (early.encoding, early.sheet):
            self._index(open_sheets(files, findings, self.settings.encoding))

    def _index(self, sheets: list[Sheet]) -> None:
        self._records: dict[str, Records | None] = {}
        self._sheets: dict[str, list[Sheet]] = {}
        self._unnamed: list[Sheet] = []
        self.unreadable: set[str] = set()
        self._lacks_a_sheet = False
        picks = self.settings.picks("sheet")
        for sheet in sheets:
            name = picks.get(key(sheet.name), sheet.name)
            if table := table_named(name):
                self._sheets.setdefault(table.name, []).append(sheet)
            elif key(name) not in _OUR_OWN and not sheet.hidden:
                self._unnamed.append(sheet)

    def _read_settings(self, overrides: Mapping[str, Value] | None) -> Settings:
        entries: dict[str, Entry] = {}
        if records := self.records(SETTINGS):
            for row, name, value in records.rows("key", "value"):
                if name and value is not None:
                    entry = Entry(name, value, records.at(row, "key"), records.at(row, "value"))
                    if (first := entries.setdefault(key(name), entry)) is not entry:
                        message = f"{name} is also set in {first.value_place.cell}. Keep one."
                        records.error(row, "key", message)
        return read_settings([*entries.values(), *entries_of(overrides)], self.findings)

    def has(self, table: Table) -> bool:
        return table.name in self._sheets

    def records(self, table: Table) -> Records | None:
        """The rows of a table; None if the study has no such sheet or it cannot be read."""
        if table.name not in self._records:
            before = self.findings.error_count
            try:
                self._records[table.name] = self._open(table)
            except InputError as error:
                self.findings.absorb(error)
                self._records[table.name] = None
            if self._records[table.name] is None and self.findings.error_count > before:
                self.unreadable.add(table.name)
        return self._records[table.name]

    def _open(self, table: Table) -> Records | None:
        sheets = self._sheets.get(table.name) or self._recognised(table)
        exact = [sheet for sheet in sheets if key(sheet.name) == key(table.name)]
        if len(exact) == 1:
            self._unnamed += [sheet for sheet in sheets if sheet is not exact[0]]
            sheets = exact
        if len(sheets) > 1:
            message = f"This and {sheets[0].place} both hold {table.name}. Join them, or keep one."
            raise InputError.at(sheets[1].place, message)
        if not sheets or not sheets[0].cells.rows:
            return None
        header = settle_header(
            sheets[0], table, self.settings.picks("column", table.name), self.findings
        )
        if header is None:
            return None
        records = Records(sheets[0], table, header, self.settings, self.findings)
        if records:
            self.findings.readings.append(records.reading())
        return records

    def _recognised(self, table: Table) -> list[Sheet]:
        """Sheets under other names, such as Sheet1, that have this table's headers."""
        if table.name not in ("Breakers", "Components", "Bays", "Loads", "Sections"):
            return []
        sheets = [s for s in self._unnamed if (t := table_by_headers(s)) and t.name == table.name]
        self._unnamed = [sheet for sheet in self._unnamed if sheet not in sheets]
        for sheet in sheets:
            self.findings.notice(sheet.place, f"By its headers this was read as {table.name}.")
        return sheets

    def open_all(self, *tables: Table) -> None:
        """Open the tables that a command needs, and settle their decimal mark together."""
        opened = [records for table in tables if (records := self.records(table))]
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
            self.findings.error(
                place if place.sheet else place._replace(sheet=table.name),
                f"{table.name} {state}, but {reason}. "
                f"{advice if records is None else 'Fill it in.'}",
            )

    def report_ignored_sheets(self) -> None:
        absent = [table.name for table in _TABLES if table.name not in self._sheets]
        for sheet in self._unnamed:
            hint = did_you_mean(sheet.name, absent)
            report = self.findings.warning if hint or self._lacks_a_sheet else self.findings.notice
            choice = Choice(
                f"sheet.{sheet.name}", f"The sheet {quoted(sheet.name)}", (*absent, "ignore")
            )
            report(sheet.place, f"The sheet {quoted(sheet.name)} was not used.{hint}", choice)
