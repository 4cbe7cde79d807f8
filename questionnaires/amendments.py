"""Rows and cells that were entered in the browser, laid over a study's files as they are read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from questionnaires.corrections import Correction
from questionnaires.files.sheet import Cells, Sheet
from questionnaires.names import place_of
from questionnaires.problems import Place
from questionnaires.tables.columns import Table
from questionnaires.tables.records import Records
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, show

Plain = str | bool | float | None
Row = dict[str, Plain]
Key = tuple[str, ...]
ORIGIN = "entered in the browser"
KEYS = {
    "Breakers": ("substation", "id"),
    "Bays": ("substation",),
    "Types": ("type",),
    "Criteria": ("criterion", "level"),
}
"""The sheets that can be amended. Rows take the place of all others that agree in these columns."""
REMOVED = "removed"
"""Marks a row that only takes the others away."""
SPARE = "spare"
"""Marks a row that counts only where the file has none."""


@dataclass(frozen=True)
class Amendments:
    rows: dict[str, list[Row]] = field(default_factory=dict)
    corrections: list[Correction] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.rows or self.corrections)

    def keyed(self) -> dict[tuple[str, Key], list[Row]]:
        found: dict[tuple[str, Key], list[Row]] = {}
        for sheet, rows in self.rows.items():
            for row in rows:
                found.setdefault((sheet, key_of(sheet, row)), []).append(row)
        return found

    def with_rows(self, changed: Mapping[tuple[str, Key], list[Row]]) -> "Amendments":
        rows: dict[str, list[Row]] = {}
        for (sheet, _), same in {**self.keyed(), **changed}.items():
            rows[sheet] = [*rows.get(sheet, ()), *same]
        return replace(self, rows={sheet: own for sheet, own in rows.items() if own})


def key_of(sheet: str, row: Mapping[str, object]) -> Key:
    first, *rest = (str(row.get(name) or "") for name in KEYS[sheet])
    if sheet == "Criteria":
        return key(default_criterion(first) or first), key(rest[0]) or rest[0]
    return place_of(first, rest[0]) if rest else (first.casefold(),)


def blank_sheet(table: Table) -> Sheet:
    """For rows of a sheet that the files lack."""
    headers = [column.name for column in table.columns if column.required]
    return Sheet(ORIGIN, table.name, lambda: Cells({0: [*headers]}))


def add_rows(records: Records, rows: Sequence[Row]) -> dict[tuple[str, Key], list[dict[str, str]]]:
    """Returns the file's rows that had to yield, as text, by the keys of those in their place."""
    sheet = records.table.name
    keys = {
        number: key_of(sheet, dict(zip(KEYS[sheet], values, strict=True)))
        for number, *values in records.rows(*KEYS[sheet])
    }
    filed = set(keys.values())
    rows = [row for row in rows if not (row.get(SPARE) and key_of(sheet, row) in filed)]
    wanted = {(own := key_of(sheet, row)): own for row in rows}
    if sheet == "Breakers":
        # Where one of the two has no substation, a name that stands once is enough.
        uses, names = Counter(own[1] for own in keys.values()), {own[1]: own for own in wanted}
        alone = (own for own in keys.values() if uses[own[1]] == 1 and own[1] in names)
        wanted |= {own: names[own[1]] for own in alone if not (own[0] and names[own[1]][0])}
    yielding = {number: wanted[own] for number, own in keys.items() if own in wanted}
    found: dict[tuple[str, Key], list[dict[str, str]]] = {}
    for number, own in yielding.items():
        texts = {name: show(records.typed(number, name)) for name in records.header.names}
        found.setdefault((sheet, own), []).append({n: text for n, text in texts.items() if text})
    records.drop(yielding)
    for row in (row for row in rows if not row.get(REMOVED)):
        name = " ".join(str(row.get(column) or "") for column in (*KEYS[sheet], "bay")).strip()
        given = {column: value for column, value in row.items() if value is not None}
        records.append(given, Place(f"{name} ({ORIGIN})"))
    return found
