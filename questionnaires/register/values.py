"""The rows of a list of breakers as values, each column read by the kind that it declares."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import Any

from fahp import Criterion
from questionnaires import limits
from questionnaires.files.sheet import Broken, Value
from questionnaires.register.condition import read_levels
from questionnaires.register.dates import YEARS_AHEAD, Dates, When
from questionnaires.register.retirement import retirements
from questionnaires.register.status import is_status, statuses
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from questionnaires.words import listed, quoted, show, tidy


def read_values(
    records: Records, criteria: Sequence[Criterion], settings: Settings, picks: Mapping[str, str]
) -> list[dict[str, Any]]:
    """For each row its cells that are not blank. `picks` say what statuses mean."""
    columns: dict[str, list[Any]] = {}
    for criterion in criteria:
        columns |= read_levels(records, criterion, settings)
    for column in records.table.columns[2:]:
        if (name := column.name) in columns or name not in records:
            continue
        if is_status(column):
            columns[name] = statuses(records, picks)
        elif name == "retired":
            columns[name] = retirements(records, settings)
        elif column.kind == "date":
            days = records.attempt(name, Dates(records, name, settings.day, YEARS_AHEAD).certain)
            columns[name] = [
                day if type(day) is When or not column.dormant else None for day in days
            ]
        elif not column.dormant:
            columns[name] = records.attempt(name)
    return [
        {name: value for name, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]


def other_columns(records: Records) -> dict[str, list[str]]:
    """Those that are only shown, by their headers."""
    kept: dict[str, list[str]] = {}
    matches, texts_of = records.header.matches, records.header.texts
    dormant = {i: texts_of[i] for i, match in matches.items() if match.column.dormant}
    dormant = {i: text for i, text in dormant.items() if any(map(as_text, records.cells(i)))}
    if dormant:
        records.diagnostics.notice(
            records.sheet.at(records.header.row, min(dormant)),
            f"These columns count only with method=risk: {listed(map(quoted, dormant.values()))}.",
        )
    for index, header in sorted((records.header.unknown | dormant).items()):
        if len(kept) == limits.ATTRIBUTES:
            records.diagnostics.warning(
                records.sheet.at(records.header.row, index),
                f"Only {limits.ATTRIBUTES} other columns are kept, so not {quoted(header)} and "
                "those after it. Remove some that you do not need.",
            )
            break
        while header in kept:
            header += "'"
        cells = records.cells(index)
        texts = {value: as_text(value) for value in set(cells)}
        kept[header] = [texts[value] for value in cells]
    return kept


def as_text(value: Value | None) -> str:
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    text = tidy(("" if isinstance(value, Broken) else show(value))[: limits.ATTRIBUTE_LENGTH])
    return text if text.isprintable() else "".join(filter(str.isprintable, text))
