"""Breakers as they now stand, with registers and updates in them, as rows of the Breakers sheet."""

from collections.abc import Sequence

from fahp import Criterion
from questionnaires.files.sheet import Broken, Value
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.register.breakers import Breaker
from questionnaires.register.condition import columns_of
from questionnaires.register.status import is_status
from questionnaires.tables.records import is_blank

Restated = dict[str, Value]
"""A row by its columns' names, without the blank ones."""

_PLAIN = ("monitoring_cost", "protection", "load_kw", "customers", "failure_cost")


def restated(
    roster: BreakerIndex,
    read: Sequence[Breaker],
    former: Sequence[Breaker],
    criteria: Sequence[Criterion],
) -> list[tuple[Entry, Breaker | None, Restated]]:
    """Those in service first. The cells of one that was never read stay as they were typed."""
    by_id = {breaker.id: breaker for breaker in read}
    breakers = {entry: by_id[entry.id] for entry in roster.listed}
    breakers |= zip(roster.former, former, strict=True)
    idle = (entry for entry in roster.entries if entry.rows and entry not in breakers)
    found = []
    for entry in (*breakers, *idle):
        breaker = breakers.get(entry)
        row = _as_read(breaker, criteria) if breaker else _as_typed(entry)
        row |= {"id": entry.id, "substation": entry.substation}
        row["retired"] = entry.retired.as_cell() if entry.retired else ""
        if is_status(entry.rows[0][0].records.table["status"]):
            undated = not (entry.in_service or entry.retired)
            row["status"] = entry.status or "decommissioned" * undated
        found.append((entry, breaker, {name: value for name, value in row.items() if value != ""}))
    return found


def _as_read(breaker: Breaker, criteria: Sequence[Criterion]) -> Restated:
    row: Restated = {"monitored": "yes" * breaker.monitored}
    for name in (*_PLAIN, "monitoring_cost_per_yr"):
        row[name] = "" if (value := getattr(breaker, name)) is None else value
    if breaker.monitored_since:
        row["monitored_since"] = breaker.monitored_since.as_cell()
    for criterion, level in zip(criteria, breaker.levels, strict=True):
        if not breaker.given.keys() & set(columns := columns_of(criterion)):
            row[columns[0]] = breaker.assumed_levels.get(criterion.id) or level or ""
    return row | dict(breaker.given)


def _as_typed(entry: Entry) -> Restated:
    row: Restated = {}
    for listing, number in entry.rows:
        records = listing.records
        for column in (column for column in records.table.columns if not column.dormant):
            if not is_blank(value := records.typed(number, column.name)):
                row[column.name] = "" if isinstance(value, Broken) else value
    return row
