"""The Events and Gates sheets."""

import math
import re
from functools import partial
from typing import Any

from questionnaires.book import Book
from questionnaires.files.sheet import Value
from questionnaires.numbers import plain, to_number
from questionnaires.problems import Place
from questionnaires.tables.records import Records
from questionnaires.tables.units import factor_of
from questionnaires.tables.values import to_texts
from questionnaires.trees.checks import check_tree
from questionnaires.trees.schema import EVENTS, GATES
from questionnaires.words import quoted
from reliability.faulttree import Event, FaultTree, Gate, unavailability

_WAY = re.compile(r"(?:([\d.,]+) ?% ?(?:in|after|:)? ?)?([\d.,]+) ?([a-z]+)")
_OF_TOP_GATES = ("false_trip", "zone_1_coverage", "faults_per_yr", "cost_per_fault")
_ONE_OF = ("unavailability", "failure_rate_per_yr", "mtbf_yr", "state")
Detection = list[tuple[float, float]]


def read_trees(book: Book) -> FaultTree | None:
    """None if the study has no gates."""
    book.open_all(EVENTS, GATES)
    event_rows, gate_rows = book.records(EVENTS), book.records(GATES)
    if not gate_rows:
        return None
    if not event_rows:
        book.missing(EVENTS, "the gates need it")
        return None
    places: dict[str, Place] = {}
    tree = FaultTree(_gates(gate_rows, places), _events(event_rows, places))
    check_tree(tree, places, book.diagnostics)
    return tree


def _gates(records: Records, places: dict[str, Place]) -> dict[str, Gate]:
    gates = {}
    rows = records.rows("type", "k", "description", *_OF_TOP_GATES)
    for name, inputs, (row, kind, k, text, *rest) in zip(
        records.ids(), records.convert("inputs", _names), rows, strict=True
    ):
        if k and (k % 1 or kind not in ("atleast", None)):
            message = "k is a whole number, and only for the type atleast. Correct it."
            records.error(row, "k", message)
        if name:
            places[name] = records.at(row, "inputs")
            if kind and inputs is not None:
                gates[name] = Gate(name, kind, inputs, int(k or 0), text or "", *rest)
    return gates


def _names(value: Value) -> tuple[str, ...]:
    return tuple(to_texts(value, ";,\n"))


def _events(records: Records, places: dict[str, Place]) -> dict[str, Event]:
    events = {}
    downs = [
        records.convert(name, partial(_detection, records, name))
        for name in ("down_time", "monitored_down_time")
    ]
    for row, name in enumerate(records.ids()):
        if name in places:
            message = f"{quoted(name)} is also the id of a gate. Rename one of them."
            records.error(row, "id", message)
        elif name:
            places[name] = records.at(row, "id")
            if event := _event(records, row, name, downs[0][row], downs[1][row]):
                events[name] = event
    return events


def _event(
    records: Records, row: int, name: str, down: Detection | None, monitored_down: Detection | None
) -> Event | None:
    cell = {c.name: records[c.name][row] for c in records.table.columns if c.kind != "raw"}
    if any(records.is_bad(row, column.name) for column in records.table.columns):
        return None
    if fault := _conflict(cell, bool(down), bool(monitored_down)):
        records.error(row, *fault)
        return None
    rate = 1 / cell["mtbf_yr"] if cell["mtbf_yr"] else cell["failure_rate_per_yr"]
    q = unavailability(rate, down) if down else cell["unavailability"] or 0.0
    column, monitored = "monitored_unavailability", cell["monitored_unavailability"]
    if monitored_down:
        column, monitored = "monitored_down_time", unavailability(rate, monitored_down)
    if q > 1 or (monitored or 0) > q:
        rule = "It cannot exceed 1, nor rise with monitoring. Check the values and units."
        column = "down_time" if q > 1 else column
        records.error(row, column, f"The unavailability is {q:.3g}. {rule}")
        return None
    covered = monitored is not None if cell["covered"] is None else cell["covered"]
    return Event(
        name,
        q,
        rate,
        cell["state"],
        cell["description"],
        cell["channel"],
        covered,
        monitored,
        cell["common_cause_group"],
        cell["beta"] or 0.0,
    )


def _conflict(cell: dict[str, Any], down: bool, monitored_down: bool) -> tuple[str, str] | None:
    """The first among an event's cells, with the column that it is told at."""
    given = [column for column in _ONE_OF if cell[column] is not None]
    if len(given) != 1:
        message = "Give exactly one of unavailability, failure rate, MTBF and state."
        return given[-1] if given else "id", message
    has_rate = given[0] in ("failure_rate_per_yr", "mtbf_yr")
    monitored = cell["monitored_unavailability"]
    if not has_rate and (down or monitored_down):
        message = "A down time needs a failure rate or an MTBF. Give one, or clear this."
        return "down_time" if down else "monitored_down_time", message
    if has_rate and (monitored_down or monitored) and not down:
        message = "A figure for the monitored event needs the down time as it is today. Fill it in."
        return "down_time", message
    if monitored is not None and monitored_down:
        return "monitored_down_time", "Give either this or the monitored unavailability."
    if bool(cell["common_cause_group"]) != (cell["beta"] is not None):
        return "beta", "Give both a common cause group and its beta, or neither."
    if cell["state"] is not None and cell["common_cause_group"]:
        return "state", "A house event cannot have a common cause. Clear one."
    return None


def _detection(records: Records, column: str, value: Value) -> Detection:
    if not isinstance(value, str) or not re.search("[a-df-z%]", value.casefold()):
        return [(1.0, records.number(column, value))]
    ways = []
    for part in filter(None, re.split(r"\s*;\s*|,\s+", plain(value[:1000]).casefold())):
        if not (match := _WAY.fullmatch(part)) or not (hours := factor_of(match[3], "h")):
            raise ValueError(
                f"{quoted(part)} is no down time. Write '48 h', or '90 % 2 d; 10 % 1 yr'."
            )
        share, time = (
            to_number(text, records.decimal_mark) for text in (match[1] or "100", match[2])
        )
        ways.append((share / 100, time * hours))
    if not math.isclose(total := sum(share for share, _ in ways), 1, abs_tol=1e-4):
        raise ValueError(
            f"The shares of detection sum to {100 * total:g} %. Make them sum to 100 %."
        )
    return ways
