"""Which table a sheet is, by its name or by its headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from questionnaires.files.sheet import Sheet
from questionnaires.problems import Diagnostics
from questionnaires.tables.columns import Header, Picks, Table
from questionnaires.tables.headers import find_header
from questionnaires.words import key, listed, quoted

_ON_ANY_SHEET = {"id", "name", "description", "date", "value"}


@dataclass(frozen=True)
class Likeness:
    """How far a sheet's headers are those of a table."""

    table: Table
    header: Header

    @property
    def lacking(self) -> list[str]:
        lacking = [column.name for column in self.table.lacking(self.header)]
        if self.table.any_list and self.header.names <= set(self.table.any_list):
            lacking.append("an attribute such as age_yr or quenching_medium")
        return lacking

    @property
    def is_sure(self) -> bool:
        return len(self.header.names) >= 3

    @property
    def strength(self) -> tuple[bool, int, bool]:
        whole = not self.lacking
        return self.table.by_headers and self.is_sure and whole, len(self.header.names), whole

    def is_of(self, table: Table) -> bool:
        """A table needs three headers, unless its values bear them out."""
        enough = self.is_sure or bool(self.table.by_values)
        return self.table.name == table.name and enough and not self.lacking

    def __str__(self) -> str:
        known = listed(quoted(self.header.texts[index]) for index in self.header.matches)
        text = f"It most resembles the sheet {self.table.name}, by {known}"
        if not self.lacking:
            return f"{text}."
        setting = f"column.{self.table.name}.HEADER=COLUMN"
        return f"{text}, but lacks {listed(self.lacking)}. Add that, or set {setting}."


@dataclass(frozen=True)
class Catalogue:
    """All tables that a workbook may hold."""

    tables: Sequence[Table]

    def named(self, name: str) -> Table | None:
        """The table that a sheet's name stands for, also in 'study - Loads' or 'Loads (2)'."""
        for candidate in (name, name.rpartition(" - ")[2], re.sub(r"\s*\(\d+\)$", "", name)):
            for table in self.tables:
                if key(candidate) in map(key, (table.name, *table.aliases)):
                    return table
        return None

    def likeness(self, sheet: Sheet, picks: Picks) -> Likeness | None:
        """To the table that the sheet can serve as, or else to that with which it shares most."""
        found = []
        for table in self.tables:
            picked = picks("column", table.name)
            if header := find_header(sheet, table, picked):
                if table.by_values:
                    header = table.by_values(sheet, header, picked, Diagnostics())
                known = {key(header.texts[index]) for index in header.matches}
                found += [Likeness(table, header)] * bool(known - _ON_ANY_SHEET)
        return max(found, key=lambda like: like.strength, default=None)
