"""A result laid out for reading, in a form that every output format can render."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from typing import Any, ClassVar, TypeVar

T = TypeVar("T")
Cells = Mapping[str, Callable[[T], Any]]
_NONE: Cells[Any] = {}


def figure(number: float | None) -> str:
    """Three significant digits, without an exponent where that stays short."""
    if number is None:
        return "–"
    if number == 0 or not math.isfinite(number):
        return "0" if number == 0 else "infinite"
    rounded = float(f"{number:.2e}")
    if not 1e-4 <= abs(rounded) < 1e12:
        return f"{number:.2e}"
    return f"{rounded:,.{max(0, 2 - math.floor(math.log10(abs(rounded))))}f}"


def percent(share: float | None) -> str:
    return "–" if share is None else f"{figure(100 * share)} %"


def could_do_better(gap: float | None) -> tuple[str, str]:
    """A solver's proven gap, as a fact in plain words."""
    return "Could another do better?", f"by {percent(gap)} at most" if gap else "no"


@dataclass(frozen=True)
class Field:
    """A column. `kind` is text, count, number, percent, share (in whole percent),
    availability or exact.

    `key` heads it in CSV. A `detail` column is in CSV and XLSX only. `brief` holds the shorter
    forms that some texts take everywhere else, and `blank` what stands for no number. `gloss`
    follows the unit where people read it. On a study's pages, a cell leads to its `link`: a
    breaker, a list of breakers, or a substation.
    """

    key: str
    label: str
    kind: str = "text"
    unit: str = ""
    detail: bool = False
    brief: Mapping[str, str] = field(default_factory=dict)
    blank: str = "–"
    gloss: str = ""
    link: str = ""

    @property
    def subtitle(self) -> str:
        return "; ".join(filter(None, (self.unit, self.gloss)))

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def numeric(self) -> bool:
        return self.kind != "text"

    def show(self, value: Any) -> str:
        if value is None:
            return self.blank if self.numeric else ""
        if self.brief:
            return self.brief.get(value, str(value))
        if self.kind == "share":
            return f"{100 * value:.0f} %"
        if self.kind == "availability":
            return f"{value:.6f}"
        if self.kind == "count" and isinstance(value, int):
            return f"{value:,}"
        if self.kind in ("text", "count", "exact"):
            return format(value, {"text": "", "count": ",.0f", "exact": ",.10g"}[self.kind])
        return percent(value) if self.kind == "percent" else figure(value)


RANK = Field("rank", "Rank", "count")
BREAKER = Field("id", "Breaker", link="breaker")
SUBSTATION = Field("substation", "Substation", link="substation")
PLACED = (BREAKER, SUBSTATION)
RANKED = (RANK, *PLACED)
OUTAGES = (
    Field("frequency_per_yr", "Interruptions", "number", "per yr"),
    Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
)


@dataclass(frozen=True)
class Table:
    """`title` also names its sheet. Pages and PDF show `most` rows at once, XLSX and CSV all.

    The `footer` has what else makes up the totals, and then those; by the fields' keys. It is no
    part of the CSV, and outside XLSX a `brief_footer` stands for it.
    """

    kind: ClassVar[str] = "table"
    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    most: int = 100
    in_terminal: bool = True
    footer: Sequence[Mapping[str, Any]] = ()
    brief_footer: Sequence[Mapping[str, Any]] = ()

    @property
    def empty(self) -> bool:
        return not self.rows

    @property
    def shown_fields(self) -> list[Field]:
        return [f for f in self.fields if not f.detail]

    def without_empty_columns(self) -> "Table":
        """They stay in CSV and XLSX, whose columns do not depend on the data."""
        fields = [
            replace(f, detail=f.detail or all(row[i] in (None, "") for row in self.rows))
            for i, f in enumerate(self.fields)
        ]
        return replace(self, fields=fields)

    def only(self, keys: Collection[str]) -> "Table":
        kept = [i for i, f in enumerate(self.fields) if f.key in keys]
        rows = [[row[i] for i in kept] for row in self.rows]
        return replace(self, fields=[self.fields[i] for i in kept], rows=rows)

    def shown_rows(self, most: int | None = None, start: int = 0) -> list[list[str]]:
        return [
            [f.show(value) for f, value in zip(self.fields, row, strict=True) if not f.detail]
            for row in self.rows[start : start + (most or self.most)]
        ]

    def shown_footer(self) -> list[list[str]]:
        return [
            [f.show(row[f.key]) if f.key in row else "" for f in self.shown_fields]
            for row in self.brief_footer or self.footer
        ]

    def remainder(self, most: int | None = None) -> str:
        most = most or self.most
        if len(self.rows) <= most:
            return ""
        return f"These are the first {most} of {len(self.rows):,} rows. The XLSX export has all."


def table_of(
    title: str, fields: Sequence[Field], items: Iterable[T], cells: Cells[T] = _NONE, **more: Any
) -> Table:
    """A row for each item. A field's key is the items' attribute, unless `cells` has it."""
    getters = [cells.get(f.key) or attrgetter(f.key) for f in fields]
    return Table(title, fields, [[get(item) for get in getters] for item in items], **more)


@dataclass(frozen=True)
class Chart:
    """`draw` gives SVG, and is called only by formats that show pictures."""

    kind: ClassVar[str] = "chart"
    empty: ClassVar[bool] = False
    title: str
    draw: Callable[[], bytes]
    note: str
    diagram: bool = False
    """A diagram keeps its own size on a page, and scrolls if it must."""


@dataclass(frozen=True)
class Notes:
    kind: ClassVar[str] = "notes"
    most: ClassVar[int] = 100
    """On one of a study's pages."""
    title: str
    items: Sequence[str]
    in_terminal: bool = True

    @property
    def empty(self) -> bool:
        return not self.items


Block = Table | Chart | Notes


def not_in_terminal(blocks: Iterable[Block]) -> list[Block]:
    return [b if isinstance(b, Chart) else replace(b, in_terminal=False) for b in blocks]


@dataclass(frozen=True)
class Document:
    """`lead` is the answer in a sentence or two. `main` is the table that CSV holds."""

    title: str
    lead: str
    main: Table
    blocks: Sequence[Block]
    warnings: Sequence[str] = ()
    alerts: Sequence[str] = ()
    facts: Sequence[tuple[str, str]] = field(default_factory=list)
    appendix: Sequence[Block] = ()
    study: str = ""
    as_of: date | None = None
    first_page: int = 0
    """The number of blocks that have the PDF's first page to themselves."""

    @property
    def subtitle(self) -> str:
        day = f"as of {self.as_of}" if self.as_of else str(date.today())
        return f"{self.study}, {day}" if self.study else day

    def with_warnings(self) -> list[Block]:
        """All that has content, in the order of reading."""
        blocks = [*self.blocks, Notes("Warnings and assumptions", self.warnings), *self.appendix]
        return [b for b in blocks if not b.empty]
