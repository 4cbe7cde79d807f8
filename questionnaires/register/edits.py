"""Attributes that have been updated since the study's file was made."""

from collections import Counter
from collections.abc import Callable, Mapping

from questionnaires.names import qualified
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.status import IN_SERVICE
from questionnaires.words import did_you_mean, listed, quoted

Edits = Mapping[str, Mapping[str, str | float | bool | None]]
"""For a breaker's id, the new value of each column. None clears it."""

_EITHER_OR = {"age_yr": "commissioned", "commissioned": "age_yr"}
_TOGETHER = {
    name: group for group in (("age_yr", "commissioned"), ("status", "retired")) for name in group
}
Stated = Mapping[str, Mapping[str, object]]
"""What files say of each breaker, by the names that an edit may use for it."""


def apply_edits(roster: BreakerIndex, edits: Edits, diagnostics: Diagnostics) -> None:
    """An update goes into the breaker's last row, and clears that column in its other rows."""
    entries = by_id(roster) if edits else {}
    columns = [c.name for c in roster.listings[0].records.table.columns if c.name != "id"]
    for breaker, values in edits.items():
        origin = Place(f"update of {breaker}")
        if not (entry := entries.get(breaker)):
            message = f"There is no breaker {quoted(breaker)}. Add it to the study first."
            diagnostics.error(origin, message)
            continue
        for name, value in values.items():
            if name not in columns:
                hint = did_you_mean(name, columns)
                message = f"A breaker has no {quoted(name)}.{hint} Use {listed(columns, 40)}."
                diagnostics.error(origin, message)
                continue
            # An age from the update must not lose to a date in the file, nor the other way round.
            rival = _EITHER_OR.get(name, name)
            outdated = {name} if value is None or rival in values else {name, rival}
            for listing, row in entry.rows:
                for column in (column for column in outdated if column in listing.records):
                    listing.records.replace(row, column, "", origin)
            listing, row = entry.rows[-1]
            listing.records.replace(row, name, "" if value is None else value, origin)
            if name == "substation":
                entry.substation = listing.records[name][row] or ""


def by_id(roster: BreakerIndex) -> dict[str, Entry]:
    """An update holds when its breaker's id gains or loses the substation."""
    entries = [entry for entry in roster.entries if entry.rows]
    filed = [entry for entry in entries if entry.rows[0][1] not in entry.rows[0][0].records.added]
    own = [entry for entry in filed if entry.component or entry.rows[0][0] is roster.own]

    def by_name(among: list[Entry]) -> dict[str, Entry]:
        names = Counter(entry.name for entry in among)
        return {entry.name: entry for entry in among if names[entry.name] == 1}

    return (
        by_name(filed)
        | by_name(own)
        | {qualified(entry.substation, entry.id): entry for entry in entries}
        | {entry.id: entry for entry in entries}
    )


def outliving(roster: BreakerIndex, edits: Edits, is_new: Callable[[RegisterSheet], bool]) -> Edits:
    """The edits of breakers that are still there, in columns that their new lists lack."""
    entries, kept = by_id(roster), {}
    for breaker, values in edits.items():
        if entry := entries.get(breaker):
            new = [
                listing.records
                for listing, row in entry.rows
                if is_new(listing) and row not in listing.records.added
            ]
            kept[breaker] = {
                name: value
                for name, value in values.items()
                if name in {column.name for column in roster.listings[0].records.table.columns}
                and not any({name, _EITHER_OR.get(name)} & records.header.names for records in new)
            }
            if "monitored" in values.keys() - kept[breaker].keys():
                kept[breaker].pop("monitored_since", None)
    return {breaker: values for breaker, values in kept.items() if values}


def unanswered(edits: Edits, before: Stated, after: Stated) -> Edits:
    """The edits of breakers that are still there, on which newer files have nothing new to say."""

    def is_news(breaker: str, name: str) -> bool:
        old, new = (
            [rows.get(breaker, {}).get(column, "") for column in _TOGETHER.get(name, (name,))]
            for rows in (before, after)
        )
        return any(now not in ("", IN_SERVICE, then) for then, now in zip(old, new, strict=True))

    kept = {
        breaker: {name: value for name, value in values.items() if not is_news(breaker, name)}
        for breaker, values in edits.items()
        if breaker in after
    }
    return {breaker: values for breaker, values in kept.items() if values}


def merged(old: Edits, new: Edits) -> Edits:
    """The edits that result when `new` follows `old`."""
    result = {breaker: dict(values) for breaker, values in old.items()}
    for breaker, values in new.items():
        outdated = {_EITHER_OR.get(name) for name, value in values.items() if value is not None}
        kept = {n: v for n, v in result.get(breaker, {}).items() if n not in outdated}
        result[breaker] = kept | dict(values)
    return {breaker: values for breaker, values in result.items() if values}
