"""Attributes that an asset system has updated since the study's file was made."""

from collections.abc import Mapping

from questionnaires.problems import Place
from questionnaires.study.records import Records
from questionnaires.words import did_you_mean, listed, quoted

Edits = Mapping[str, Mapping[str, str | float | bool | None]]
"""For a breaker's id, the new value of each column. None clears it."""

_EITHER_OR = {"age_yr": "commissioned", "commissioned": "age_yr"}


def apply_edits(records: Records, edits: Edits) -> None:
    rows = {name: row for row, name in records.rows("id")}
    columns = [column.name for column in records.table.columns if column.name != "id"]
    for breaker, values in edits.items():
        if breaker not in rows:
            message = f"There is no breaker {quoted(breaker)}. Add it to the study's file first."
            records.findings.error(Place(f"update of {breaker}"), message)
            continue
        for name, value in values.items():
            origin = Place(f"update of {breaker}")
            if name not in columns:
                hint = did_you_mean(name, columns)
                message = f"A breaker has no {quoted(name)}.{hint} Use {listed(columns, 40)}."
                records.findings.error(origin, message)
                continue
            records.replace(rows[breaker], name, "" if value is None else value, origin)
            # An age from the update must not lose to a date in the file, nor the other way round.
            if (
                value is not None
                and (rival := _EITHER_OR.get(name, "")) in records
                and rival not in values
            ):
                records.replace(rows[breaker], rival, "", origin)


def not_in(records: Records, edits: Edits) -> Edits:
    """The edits of these records' breakers in columns that the records lack."""
    ids = set(records["id"])
    lacking = {
        column.name
        for column in records.table.columns
        if column.name not in records and _EITHER_OR.get(column.name, "") not in records
    }
    kept = {b: {n: v for n, v in own.items() if n in lacking} for b, own in edits.items()}
    return {breaker: values for breaker, values in kept.items() if values and breaker in ids}


def merged(old: Edits, new: Edits) -> Edits:
    """The edits that result when `new` follows `old`."""
    result = {breaker: dict(values) for breaker, values in old.items()}
    for breaker, values in new.items():
        outdated = {_EITHER_OR.get(name) for name, value in values.items() if value is not None}
        kept = {n: v for n, v in result.get(breaker, {}).items() if n not in outdated}
        result[breaker] = kept | dict(values)
    return {breaker: values for breaker, values in result.items() if values}
