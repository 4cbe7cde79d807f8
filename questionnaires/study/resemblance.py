"""Which table of a study a sheet is, by its name or by its headers."""

import re
from dataclasses import dataclass

from fahp import DEFAULT_CRITERIA
from questionnaires.files.sheet import Sheet
from questionnaires.problems import Findings
from questionnaires.settings import Settings
from questionnaires.study.columns import Header, Table
from questionnaires.study.headers import find_header
from questionnaires.study.schema import all_tables
from questionnaires.words import key, listed, quoted

TABLES = all_tables(DEFAULT_CRITERIA)
KNOWN_BY_HEADERS = ("Breakers", "Components", "Bays", "Loads", "Sections")
_ON_ANY_SHEET = {"id", "name", "description", "date", "value"}
_OF_ANY_ASSET = {"id", "substation", "status"}


def table_named(name: str) -> Table | None:
    """The table that a sheet's name stands for, also in 'study - Loads' or 'Loads (2)'."""
    for candidate in (name, name.rpartition(" - ")[2], re.sub(r"\s*\(\d+\)$", "", name)):
        for table in TABLES:
            if key(candidate) in map(key, (table.name, *table.aliases)):
                return table
    return None


@dataclass(frozen=True)
class Likeness:
    """How far a sheet's headers are those of a table."""

    table: Table
    header: Header

    @property
    def lacking(self) -> list[str]:
        names = self.header.names
        lacking = [c.name for c in self.table.columns if c.required and c.name not in names]
        if self.table.by_values and names <= _OF_ANY_ASSET:
            lacking.append("an attribute such as age_yr or quenching_medium")
        return lacking

    @property
    def is_sure(self) -> bool:
        return len(self.header.names) >= 3

    def is_of(self, table: Table) -> bool:
        """An id and one attribute make a list of breakers; any other table needs three headers."""
        enough = self.is_sure or bool(self.table.by_values)
        return self.table.name == table.name and enough and not self.lacking

    def __str__(self) -> str:
        known = listed(quoted(self.header.texts[index]) for index in self.header.matches)
        text = f"It most resembles the sheet {self.table.name}, by {known}"
        if not self.lacking:
            return f"{text}."
        setting = f"column.{self.table.name}.HEADER=COLUMN"
        return f"{text}, but lacks {listed(self.lacking)}. Add that, or set {setting}."


def likeness(sheet: Sheet, settings: Settings) -> Likeness | None:
    """To the table that the sheet can serve as, or else to that with which it shares most."""
    found = []
    for table in TABLES:
        picks = settings.picks("column", table.name)
        if header := find_header(sheet, table, picks):
            if table.by_values:
                header = table.by_values(sheet, header, picks, Findings())
            known = {key(header.texts[index]) for index in header.matches}
            found += [Likeness(table, header)] * bool(known - _ON_ANY_SHEET)
    return max(
        found,
        key=lambda like: (
            like.table.name in KNOWN_BY_HEADERS and like.is_sure and not like.lacking,
            len(like.header.names),
            not like.lacking,
        ),
        default=None,
    )
