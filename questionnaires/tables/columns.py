"""How a column is declared, and the headers that it answers to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from questionnaires import limits
from questionnaires.files.sheet import Sheet
from questionnaires.problems import Diagnostics
from questionnaires.tables.units import LEADING_UNITS, UNITS, header_key
from questionnaires.words import key

FALLBACK_RANK = 1000


@dataclass(frozen=True)
class Column:
    """`kind` is text, number, flag, choice, date or raw (left to the sheet's own reader).

    Two `aliases` on one sheet are an error. `fallbacks` count only where no better header does.
    A column that `groups` rows has one spelling for each group. One that `refers` to other rows
    is never filled in a row of totals.
    """

    name: str
    label: str
    kind: str
    help: str
    unit: str = ""
    required: bool = False
    default: object = None
    aliases: tuple[str, ...] = ()
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    low: float = 0
    high: float = limits.LARGEST_NUMBER
    fallbacks: tuple[str, ...] = ()
    groups: bool = False
    refers: bool = False
    blank: str = ""
    """What an empty cell means, where the column is optional."""
    dormant: bool = False

    def made_dormant(self) -> "Column":
        """Known by its exact header, and not read, so that nothing in it is refused."""
        in_mw = (f"{self.label} (MW)",) * (self.unit == "kW")
        kind = "date" if self.kind == "date" else "raw"
        return Column(self.name, self.header, kind, self.help, fallbacks=in_mw, dormant=True)

    @property
    def meaning(self) -> str:
        return self.help + f" If blank: {self.blank}." * bool(self.blank)

    @property
    def is_quantity(self) -> bool:
        return self.kind == "number" or bool(self.unit)

    @property
    def header(self) -> str:
        silent = self.unit in ("", "money", "share", "per km yr")
        return self.label if silent else f"{self.label} ({self.unit.removeprefix('money ')})"


Picks = Callable[[str, str], Mapping[str, str]]
"""What the user says that words mean: ("column", a table's name), or ("level", a column's)."""


class Match(NamedTuple):
    """A header's column, and the factor that its unit calls for.

    `rank` is 0 for the column's own name and grows along its aliases.
    """

    column: Column
    factor: float = 1
    rank: int = 0
    unit_assumed: bool = False

    @property
    def is_fallback(self) -> bool:
        return self.rank >= FALLBACK_RANK


@dataclass(frozen=True)
class Header:
    """`row` is the header's last row. All else is by position in the row.

    `outranked` are matches that lost to a better header for the same column. `doubts` says why
    an unknown header may be a known column after all.
    """

    row: int
    texts: dict[int, str]
    matches: dict[int, Match]
    outranked: dict[int, Match] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    ignored: frozenset[int] = frozenset()

    @property
    def names(self) -> set[str]:
        return {match.column.name for match in self.matches.values()}

    @property
    def unknown(self) -> dict[int, str]:
        settled = self.matches.keys() | self.ignored
        return {index: text for index, text in self.texts.items() if index not in settled}


ByValues = Callable[[Sheet, Header, Mapping[str, str], Diagnostics], Header]
"""Corrects a header by the values below it, except for the columns that the user has picked."""


@dataclass(frozen=True)
class Table:
    """A kind of sheet.

    One that is known `by_headers` may have any name. One that reads `by_values` keeps its unknown
    columns, and needs a column besides those that `any_list` of things has.
    """

    name: str
    help: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    by_values: ByValues | None = None
    by_headers: bool = False
    any_list: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def lacking(self, header: Header) -> list[Column]:
        """The required columns that it does not have."""
        names = header.names
        return [column for column in self.columns if column.required and column.name not in names]

    def relaxed(self, *names: str) -> "Table":
        """The same table, in which the named columns are optional."""
        columns = (replace(c, required=False) if c.name in names else c for c in self.columns)
        return replace(self, columns=tuple(columns))

    @cached_property
    def headers(self) -> dict[str, Match]:
        matches = [pair for column in self.columns for pair in headers_of(column)]
        return dict(sorted(matches, key=lambda pair: -pair[1].rank))

    @cached_property
    def quantities(self) -> dict[str, list[Match]]:
        """For each name that a unit may follow, the columns that answer to it."""
        found = defaultdict(list)
        for column in (column for column in self.columns if column.is_quantity):
            stem = re.sub(r"_(h|s|yr|kw|km|ohm|per_\w+)$", "", column.name)
            for rank, name in (*_names_of(column), (0, stem), (0, column.name)):
                found[header_key(name)].append(Match(column, 1, rank))
        return dict(found)


def _names_of(column: Column) -> Iterator[tuple[int, str]]:
    yield from enumerate((column.label, *column.aliases))
    yield from enumerate(column.fallbacks, FALLBACK_RANK)


def headers_of(column: Column) -> Iterator[tuple[str, Match]]:
    units = UNITS.get(column.unit, {})
    for rank, name in _names_of(column):
        has_unit = header_key(name).endswith(key(column.unit))
        assumed = column.unit in ("h", "kW", "km") and not has_unit
        yield header_key(name), Match(column, 1, rank, assumed)
        for unit, factor in units.items():
            for joint in ("", " in "):
                yield header_key(f"{name}{joint}{unit}"), Match(column, factor, rank)
            if unit in LEADING_UNITS:
                yield header_key(unit + name), Match(column, factor, FALLBACK_RANK + rank)
    for unit in ("", *(unit for unit, factor in units.items() if factor == 1)):
        yield header_key(column.name + unit), Match(column)


def id_column(help: str, *things: str) -> Column:
    """The id, also under headers such as 'Asset ID', 'Breaker no' or 'Name'."""
    ends = ("id", "no", "number", "nr", "code", "tag", "ref")
    aliases = [f"{thing} {end}" for thing in things for end in ends]
    aliases += ["identifier", "tag", *things, *(f"{thing} name" for thing in things), "name"]
    return Column("id", "ID", "text", help, required=True, aliases=tuple(aliases))
