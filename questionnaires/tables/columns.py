"""How a column is declared, and the headers that it answers to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

from questionnaires import limits
from questionnaires.files.sheet import Sheet
from questionnaires.problems import Findings
from questionnaires.words import key

_PER_YEAR = ("per yr", "per year", "1/yr", "1/year", "1/a", "f/yr", "yr", "year", "pa", "per annum")
_CURRENCIES = (
    "",
    "eur",
    "usd",
    "gbp",
    "pln",
    "chf",
    "try",
    "cad",
    "aud",
    "sek",
    "nok",
    "czk",
    "zł",
)
_MONEY: dict[str, float] = {
    **dict.fromkeys(_CURRENCIES, 1),
    **{f"k{currency}": 1000 for currency in _CURRENCIES},
}


def _prices(kilo: str, mega: str) -> dict[str, float]:
    return {
        f"{money} {per} {unit}": factor * size
        for money, factor in (_MONEY | {"ct": 0.01, "cents": 0.01}).items()
        for per in ("per", "")
        for unit, size in ((kilo, 1), (mega, 0.001))
    }


UNITS: dict[str, dict[str, float]] = {
    "h": {
        **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "h/f"), 1),
        **dict.fromkeys(("min", "mins", "minutes"), 1 / 60),
        **dict.fromkeys(("d", "day", "days"), 24),
        **dict.fromkeys(("s", "sec", "seconds"), 1 / 3600),
    },
    "per yr": {
        **dict.fromkeys((*_PER_YEAR, "failures/yr", "failures/year", "failures per year"), 1),
        **dict.fromkeys(("per 100 yr", "per 100 years", "% per yr", "% per year"), 0.01),
        **dict.fromkeys(("%/yr", "%/year", "per 100 CB-years", "per 100 breaker-years"), 0.01),
        **dict.fromkeys(("per h", "per hour", "1/h"), 8760),
    },
    "kW": {"kw": 1, "mw": 1000, "w": 0.001},
    "yr": {**dict.fromkeys(("yr", "yrs", "year", "years", "y", "a"), 1), "months": 1 / 12},
    "money": {
        **_MONEY,
        **{f"{c} {k}": 1000 for c in _CURRENCIES for k in ("000", "thousand", "thousands")},
    },
    "per kW": _prices("kw", "mw"),
    "per kWh": _prices("kwh", "mwh"),
    "km": {"km": 1, "m": 0.001, "mi": 1.609344, "miles": 1.609344},
    "ohm": {"ohm": 1, "ohms": 1, "Ω": 1},
    "s": {"s": 1, "sec": 1, "seconds": 1, "ms": 0.001},
    "A": {"a": 1, "amps": 1, "ka": 1000},
    "share": {"": 1, "%": 0.01, "pu": 1},
}
"""For each unit that we calculate in, the units that a header may name, with their factors."""

# These may also stand before a name, as in MW Load. Others would mislead: Min repair time.
LEADING_UNITS = ("kw", "mw", "km", "miles", "hours", "minutes", "days", "years", "months")
FALLBACK_RANK = 1000


def header_key(text: str) -> str:
    return key(text.replace("%", "percent").replace("#", "no"))


def factor_of(text: str, unit: str) -> float | None:
    """What turns a quantity in the unit that `text` names into `unit`; None if it names none."""
    return _factors(unit).get(header_key(text))


@cache
def _factors(unit: str) -> dict[str, float]:
    return {header_key(name): f for name, f in UNITS.get(unit, {}).items() if header_key(name)}


@dataclass(frozen=True)
class Column:
    """`kind` is text, number, flag, choice or raw (left to the sheet's own reader).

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

    @property
    def header(self) -> str:
        silent = self.unit in ("", "money", "share")
        return self.label if silent else f"{self.label} ({self.unit})"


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


ByValues = Callable[[Sheet, Header, Mapping[str, str], Findings], Header]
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

    def relaxed(self, *names: str) -> "Table":
        """The same table, in which the named columns are optional."""
        return replace(
            self,
            columns=tuple(
                replace(c, required=c.required and c.name not in names) for c in self.columns
            ),
        )

    @cached_property
    def headers(self) -> dict[str, Match]:
        matches = [pair for column in self.columns for pair in headers_of(column)]
        return dict(sorted(matches, key=lambda pair: -pair[1].rank))


def headers_of(column: Column) -> Iterator[tuple[str, Match]]:
    units = UNITS.get(column.unit, {})
    names = (
        *enumerate((column.label, *column.aliases)),
        *enumerate(column.fallbacks, FALLBACK_RANK),
    )
    for rank, name in names:
        assumed = column.unit in ("h", "kW", "km") and not header_key(name).endswith(
            key(column.unit)
        )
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
