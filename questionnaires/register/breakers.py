"""Each breaker, with all that the study and its registers say of it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

from fahp import Criterion
from questionnaires import limits
from questionnaires.files.sheet import Broken, Value
from questionnaires.problems import Diagnostics
from questionnaires.register.ages import Age
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.register.condition import Level, columns_of, read_levels
from questionnaires.register.dates import Dates, When
from questionnaires.register.join import Joining
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from questionnaires.words import listed, quoted, show, tidy
from reliability.ageing.hazard import DAYS_PER_YEAR

_NOTHING: Mapping[str, str] = MappingProxyType({})


class Breaker(NamedTuple):
    """`levels` follows the study's criteria, with None where the register is blank."""

    id: str
    substation: str
    levels: tuple[str | None, ...]
    monitored: bool = False
    monitoring_cost: float | None = None
    undated_age: bool = False
    protection: str | None = None
    assumed_levels: Mapping[str, str] = _NOTHING
    """For each criterion whose level is our assumption, what the register says."""
    assumed: bool = False
    """Whether the import added it to a grid model that lacked it."""
    attributes: Mapping[str, str] = _NOTHING
    """The columns that play no part in the ranking, by their headers."""
    given: Mapping[str, Value] = _NOTHING
    """The numbers and dates behind its bands, by column."""
    age: Age | None = None
    retired: When | None = None
    load_kw: float | None = None
    customers: float | None = None
    failure_cost: float | None = None
    monitoring_cost_per_yr: float | None = None
    monitored_since: When | None = None


def read_breakers(
    roster: BreakerIndex,
    joining: Joining,
    criteria: Sequence[Criterion],
    settings: Settings,
    diagnostics: Diagnostics,
) -> list[Breaker]:
    """Those in service, and then the former ones."""
    entries = [*roster.listed, *roster.former]
    merged = _Merger(roster.listings, entries, joining).merged
    levels = [
        merged(c.name, columns_of(c)[-1], lambda records, c=c: read_levels(records, c, settings))  # type: ignore[misc]
        for c in criteria
    ]
    monitored, costs, trees = (
        merged(label, name, lambda records, name=name: records[name])  # type: ignore[misc]
        for label, name in (
            ("Monitored", "monitored"),
            ("Monitoring cost", "monitoring_cost"),
            ("Protection", "protection"),
        )
    )
    for criterion, own in zip(criteria, levels, strict=True):
        blank = [e for e, level, m in zip(entries, own, monitored, strict=True) if not (level or m)]
        _report_blanks(criterion, blank, len(entries), roster.listings, diagnostics)
    ages = next((own for c, own in zip(criteria, levels, strict=True) if c.id == "age"), None)
    assumed: dict[int, dict[str, str]] = {}
    for criterion, own in zip(criteria, levels, strict=True):
        for n in (n for n, level in enumerate(own) if level and level.basis == "assumption"):
            assumed.setdefault(n, {})[criterion.id] = own[n].text
    given: dict[int, dict[str, Value]] = {}
    for criterion, own in zip(criteria, levels, strict=True):
        for n in (n for n, level in enumerate(own) if level and level.given != ""):
            column = columns_of(criterion)[-1 if own[n].basis == "date" else 0]
            given.setdefault(n, {})[column] = own[n].given
    names = zip(*([level and level.name for level in own] for own in levels), strict=True)
    attributes = _attributes(roster.listings, entries, diagnostics)
    load_kw, customers, failure_cost, upkeep, since = (
        merged(name, name, partial(_for_risk, name, settings.day))
        if any(listing.records.has_own(name) for listing in roster.listings)
        else [None] * len(entries)
        for name in Breaker._fields[-5:]
    )
    breakers = [
        Breaker(
            id=entry.id,
            substation=entry.substation,
            levels=own,
            monitored=bool(monitored[n]),
            monitoring_cost=costs[n],
            undated_age=bool(ages and ages[n] and ages[n].name and ages[n].basis != "date"),
            protection=trees[n],
            assumed_levels=assumed.get(n, _NOTHING),
            assumed=entry.component in roster.origins.assumed,
            attributes=attributes.get(entry, _NOTHING),
            given=given.get(n, _NOTHING),
            age=ages[n].age if ages and ages[n] else None,
            retired=entry.retired,
            load_kw=load_kw[n],
            customers=customers[n],
            failure_cost=failure_cost[n],
            monitoring_cost_per_yr=upkeep[n],
            monitored_since=since[n],
        )
        for n, (entry, own) in enumerate(zip(entries, names, strict=True))
    ]
    _check_dates(breakers, entries, settings.day, diagnostics)
    return breakers


def _for_risk(name: str, today: date, records: Records) -> list[Any]:
    if not records.has_own(name):
        return [None] * len(records)
    if name == "monitored_since":
        return records.convert(name, Dates(records, name, today).certain)
    return records[name]


def _check_dates(
    breakers: Sequence[Breaker], entries: Sequence[Entry], today: date, diagnostics: Diagnostics
) -> None:
    for breaker, entry in zip(breakers, entries, strict=True):
        age, left, since = breaker.age, breaker.retired, breaker.monitored_since
        if (
            left
            and age
            and age.dated
            and (today - left.last).days > age.most_yr * DAYS_PER_YEAR + 1
        ):
            message = f"{entry.id} is retired in {left}, before it was commissioned."
            diagnostics.error(entry.at("retired"), f"{message} Correct one of the two.")
        if since and since.first <= today and entry.in_service and not breaker.monitored:
            diagnostics.error(
                entry.at("monitored_since"),
                f"{entry.id} is monitored since {since}, but Monitored does not say yes. Enter "
                "yes there, or clear this cell.",
            )


class _Merger:
    """A later list overrules an earlier one, except where it is blank."""

    def __init__(
        self, listings: Sequence[RegisterSheet], entries: Sequence[Entry], joining: Joining
    ) -> None:
        self._entries, self._joining = entries, joining
        self._rows: dict[RegisterSheet, list[tuple[int, int]]] = {
            listing: [] for listing in listings
        }
        for number, entry in enumerate(entries):
            for listing, row in entry.rows:
                self._rows[listing].append((number, row))

    def merged(self, label: str, column: str, read: Callable[[Records], list[Any]]) -> list[Any]:
        result: list[Any] = [None] * len(self._entries)
        for listing, rows in self._rows.items():
            values = read(listing.records)
            for number, row in rows:
                old, new = result[number], values[row]
                if old is None:
                    result[number] = new
                elif _shown(new):
                    result[number] = new
                    if _differ(old, new):
                        self._joining.conflict(
                            "The register counts, and of two registers the later.",
                            self._entries[number],
                            listing.records.at(row, column),
                            f"{label} is {_shown(new)} here, but {_shown(old)} before",
                        )
        return result


def _shown(value: object) -> str:
    if not isinstance(value, Level):
        return show(value)
    return show(value.name) if value.number is None else f"{value.number:.3g}"


def _differ(old: object, new: object) -> bool:
    """A year and a date in it, or an age in whole years, may be a year apart."""
    if not (isinstance(old, Level) and isinstance(new, Level)):
        return old != new
    apart = old.number is not None and new.number is not None and abs(old.number - new.number) > 1
    return apart or old.name not in (None, new.name)


def _report_blanks(
    criterion: Criterion,
    blank: Sequence[Entry],
    total: int,
    listings: Sequence[RegisterSheet],
    diagnostics: Diagnostics,
) -> None:
    columns, name = columns_of(criterion), criterion.name
    effect = "The mean score is used, and the breakers are marked as estimated."
    present = [c for listing in listings[::-1] for c in columns if c in listing.records]
    if not present:
        message = f"There is no column for {name}. {effect} Add {columns[0]} to mend this."
        diagnostics.warning(listings[-1].records.header_place(), message)
    elif blank := [
        entry
        for entry in blank
        if not any(listing.records.is_bad(row, c) for listing, row in entry.rows for c in columns)
    ]:
        who = "every breaker" if len(blank) == total > 5 else listed((e.id for e in blank), 5)
        message = f"{name} is blank for {who}. {effect}"
        diagnostics.warning(blank[0].at(present[0]), f"{message} Fill it in where it is known.")


def _attributes(
    listings: Sequence[RegisterSheet], entries: Sequence[Entry], diagnostics: Diagnostics
) -> dict[Entry, dict[str, str]]:
    columns = {listing: _kept_columns(listing, diagnostics) for listing in listings}
    found: dict[Entry, dict[str, str]] = {}
    for entry in entries if len(listings) > 1 or columns[listings[0]] else ():
        own = found[entry] = {}
        for listing, row in entry.rows:
            # The asset system's number leads back to the register.
            if (name := listing.names[row]) and name.casefold() != entry.name.casefold():
                own |= {listing.records.header_of("id"): name} if name != entry.id else {}
            own |= {header: texts[row] for header, texts in columns[listing].items() if texts[row]}
    return found


def _kept_columns(listing: RegisterSheet, diagnostics: Diagnostics) -> dict[str, list[str]]:
    records = listing.records
    kept: dict[str, list[str]] = {}
    matches, texts_of = records.header.matches, records.header.texts
    dormant = {i: texts_of[i] for i, match in matches.items() if match.column.dormant}
    dormant = {i: text for i, text in dormant.items() if any(map(_as_text, records.cells(i)))}
    if dormant:
        diagnostics.notice(
            records.sheet.at(records.header.row, min(dormant)),
            f"These columns count only with method=risk: {listed(map(quoted, dormant.values()))}.",
        )
    for index, header in sorted((records.header.unknown | dormant).items()):
        if len(kept) == limits.ATTRIBUTES:
            diagnostics.warning(
                records.sheet.at(records.header.row, index),
                f"Only {limits.ATTRIBUTES} other columns are kept, so not {quoted(header)} and "
                "those after it. Remove some that you do not need.",
            )
            break
        while header in kept:
            header += "'"
        cells = records.cells(index)
        texts = {value: _as_text(value) for value in set(cells)}
        kept[header] = [texts[value] for value in cells]
    return kept


def _as_text(value: Value) -> str:
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    text = "" if isinstance(value, Broken) else show(value)
    return "".join(filter(str.isprintable, tidy(text[: limits.ATTRIBUTE_LENGTH])))
