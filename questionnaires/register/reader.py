"""The breakers as a study's files have them: its Breakers sheet, joined with its registers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fahp import Criterion
from questionnaires.names import qualified
from questionnaires.problems import Diagnostics
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.register.breakers import Breaker, Values, age_level, breaker_of
from questionnaires.register.condition import Level
from questionnaires.register.join import Joining
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.status import Status
from questionnaires.register.values import other_columns, read_values
from questionnaires.settings import Settings
from questionnaires.tables.columns import Table
from questionnaires.tables.records import Records, Unread
from questionnaires.words import show


@dataclass(frozen=True)
class Fleet:
    """`replaced` are out of service and cannot be updated, as others may have their names."""

    table: Table
    index: BreakerIndex
    listed: Sequence[Breaker]
    replaced: Sequence[Breaker]

    @cached_property
    def by_place(self) -> dict[tuple[str, str], int]:
        return {breaker.origin.place: n for n, breaker in enumerate(self.listed)}

    @cached_property
    def by_name(self) -> dict[str, int]:
        """By id, also if that has gained or lost its substation, or as a register has it. Of
        namesakes, one in the study comes first, then one in a register, then one added by hand."""
        entries = dict(enumerate(breaker.origin for breaker in self.listed))
        filed = {n: entry for n, entry in entries.items() if not entry.is_entered}
        own = {n: entry for n, entry in filed.items() if entry.component or entry.rows[0][0].is_own}
        called = {(sheet.names[row] or "", n) for n, e in entries.items() for sheet, row in e.rows}
        uses = Counter(name for name, _ in called)
        found = {name: n for name, n in called if uses[name] == 1}
        for among in (filed, own):
            names = Counter(entry.name for entry in among.values())
            found |= {entry.name: n for n, entry in among.items() if names[entry.name] == 1}
        found |= {qualified(entry.substation, entry.id): n for n, entry in entries.items()}
        return found | {entry.id: n for n, entry in entries.items()}


def read_fleet(
    table: Table,
    index: BreakerIndex,
    registers: Sequence[Records],
    scrapped: Sequence[Records],
    criteria: Sequence[Criterion],
    settings: Settings,
    diagnostics: Diagnostics,
) -> Fleet:
    """A later list overrules an earlier one, except where it is blank."""
    joining = Joining(index, settings, diagnostics)
    for records in registers:
        joining.join(RegisterSheet(records, settings))
    index.listings[:0] = [RegisterSheet(records, settings) for records in scrapped]
    replaced = index.settle_rows()
    values = {s: read_values(s.records, criteria, settings, s.picks) for s in index.listings}
    others = {sheet: other_columns(sheet.records) for sheet in index.listings}
    labels = {c.name: c.label for c in table.columns} | {"commissioned": "Age"}

    def read(entry: Entry) -> Breaker:
        own: Values = {}
        attributes, conflicts = {}, []
        for sheet, row in entry.rows:
            new = values[sheet][row]
            conflicts += [(sheet, row, *c) for c in _conflicts(own, new)] if own else []
            own = _overlaid(own, new) if own else new
            # The asset system's number leads back to the register.
            name = sheet.names[row]
            if name and name != entry.id and name.casefold() != entry.name.casefold():
                attributes[sheet.records.header_of("id")] = name
            attributes |= {h: texts[row] for h, texts in others[sheet].items() if texts[row]}
        breaker = breaker_of(entry, own, attributes, criteria, settings.day)
        entry.in_service = breaker.in_service
        for sheet, row, column, before, here in conflicts if breaker.in_service else ():
            joining.conflict(
                "The register counts, and of two registers the later.",
                entry,
                sheet.records.at(row, column),
                f"{labels[column]} is {here} here, but {before} before",
            )
        return replace(breaker, assumed=True) if entry.component in assumed else breaker

    assumed = index.origins.assumed
    fleet = Fleet(table, index, [read(e) for e in index.entries if e.rows], [*map(read, replaced)])
    joining.report()
    return fleet


def _is_known(value: object) -> bool:
    return not isinstance(value, Level | Status) or bool(value.name)


def _overlaid(old: Values, new: Values) -> Values:
    found = {**new, **old, **{name: value for name, value in new.items() if _is_known(value)}}
    if (age := age_level(new)) and age.name and age.basis != "date":
        found.pop("commissioned", None)
    return found


def _conflicts(old: Values, new: Values) -> list[tuple[str, str, str]]:
    """Each as its column and the two values. A year and a date in it may be a year apart."""
    apart = ("age_yr", "commissioned", "status", "retired")
    pairs: dict[str, Any] = {n: (old.get(n), value) for n, value in new.items() if n not in apart}
    if age := age_level(new):
        pairs["commissioned" if age.basis == "date" else "age_yr"] = age_level(old), age
    found = []
    for column, (a, b) in pairs.items():
        if a is None or Unread in (type(a), type(b)) or not (_is_known(a) and _is_known(b)):
            continue
        if not isinstance(a, Level):
            found += [(column, show(a), show(b))] * (a != b)
        elif a.name != b.name or (
            None not in (a.number, b.number) and abs(a.number - b.number) > 1
        ):
            x, y = (show(own.name) if own.number is None else f"{own.number:.3g}" for own in (a, b))
            found.append((column, x, y))
    return found
