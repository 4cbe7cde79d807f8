"""What has been entered since a study's files were made, and the breakers with that in them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from fahp import Criterion
from questionnaires.amendments import Amendments, Plain
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breakers import Breaker, breaker_of
from questionnaires.register.reader import Fleet
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.schema import RIVALS
from questionnaires.register.values import as_text, read_values
from questionnaires.register.work import Work
from questionnaires.settings import Settings
from questionnaires.words import did_you_mean, listed, quoted

Edits = Mapping[str, Mapping[str, Plain]]
"""For a breaker's key, the new value of each column. None clears it."""


@dataclass(frozen=True)
class Updates:
    """`keys` says where in the files the breaker of a key stands, as substation and name. Any
    other breaker has its id as its key. `known_on` is the day of the last change, if not today."""

    edits: Edits = field(default_factory=dict)
    amendments: Amendments = field(default_factory=Amendments)
    keys: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    work: Sequence[Work] = ()
    known_on: date | None = field(default=None, compare=False)


def updated_breakers(
    fleet: Fleet,
    updates: Updates,
    criteria: Sequence[Criterion],
    settings: Settings,
    diagnostics: Diagnostics,
) -> list[Breaker]:
    """In the order of `fleet.listed`. The edits of one that has left the files wait for it."""
    breakers = _with_keys(fleet, updates.keys)
    columns = [column.name for column in fleet.table.columns[1:]]
    waiting: defaultdict[RegisterSheet, list[tuple[int, Mapping[str, Plain]]]] = defaultdict(list)
    for key, edit in updates.edits.items():
        place, origin = updates.keys.get(key), Place(f"update of {key}")
        if (number := fleet.by_place.get(place) if place else fleet.by_name.get(key)) is not None:
            waiting[breakers[number].origin.rows[-1][0]].append((number, edit))
        elif not place:
            message = f"There is no breaker {quoted(key)}. Add it to the study first."
            diagnostics.error(origin, message)
        for name in (name for name in edit if name not in columns and number is not None):
            hint = did_you_mean(name, columns)
            message = f"A breaker has no {quoted(name)}.{hint} Use {listed(columns, 40)}."
            diagnostics.error(origin, message)
    spellings = {b.substation.casefold(): b.substation for b in breakers} if waiting else {}
    for sheet, edits in waiting.items():
        records = sheet.records.beside(diagnostics)
        for number, edit in edits:
            given = {name: value for name, value in edit.items() if value is not None}
            records.append(given, Place(f"update of {breakers[number].key}"))
        read = read_values(records, criteria, settings, sheet.picks)
        for (number, edit), new, station in zip(edits, read, records["substation"], strict=True):
            old = breakers[number]
            # An age from the update must not lose to a date in the file, nor the other way round.
            outdated = {*edit, *(RIVALS.get(n) for n, value in edit.items() if value is not None)}
            kept = {n: v for n, v in {**old.values, **old.unread}.items() if n not in outdated}
            attributes = _attributes(old, edit, sheet)
            station = spellings.get((station or "").casefold(), station)
            breakers[number] = replace(
                breaker_of(old.origin, kept | new, attributes, criteria, settings.day),
                key=old.key,
                substation=station if "substation" in edit else old.substation,
                assumed=old.assumed,
                updated=old.updated.union(edit),
            )
    return breakers


def _with_keys(fleet: Fleet, keys: Mapping[str, tuple[str, str]]) -> list[Breaker]:
    breakers = list(fleet.listed)
    by_number = {fleet.by_place.get(place): key for key, place in keys.items()}
    for number, breaker in enumerate(breakers if keys else ()):
        key = by_number.get(number, breaker.id)
        while number not in by_number and key in keys:
            key += "'"
        if key != breaker.key:
            breakers[number] = replace(breaker, key=key)
    return breakers


def _attributes(
    breaker: Breaker, edit: Mapping[str, Plain], sheet: RegisterSheet
) -> dict[str, str]:
    """A column that does not count under the study's method is shown with the others."""
    found, records = dict(breaker.attributes), sheet.records
    for column in (c for c in records.table.columns if c.dormant and c.name in edit):
        if column.name in records:
            found[records.header_of(column.name)] = ""
        own = column.name in records and not records.is_fallback(column.name)
        found[records.header_of(column.name) if own else column.label] = as_text(edit[column.name])
    return {header: text for header, text in found.items() if text}
