"""The Sections and Ties sheets."""

import re
from collections import Counter
from dataclasses import dataclass, fields

from questionnaires.book import Book
from questionnaires.feeders.schema import SECTIONS, TIES
from questionnaires.problems import Place
from questionnaires.tables.records import Records, is_blank
from questionnaires.words import counted, did_you_mean, key, listed, quoted
from reliability.feeder import Feeders, Practice, Section, Tie
from reliability.feeder.model import PROTECTIVE, RECLOSING
from reliability.feeder.protection import responses

_RATES = ("failure_rate_per_yr", "length_km", "failure_rate_per_km_yr")
_COPIED = (
    "device",
    "repair_time_h",
    "temporary_rate_per_yr",
    "transformer_failure_rate_per_yr",
    "customers",
    "load_kw",
    "switching_time_h",
    "remote",
    "fuse_saving",
    "can_clear",
    "underground",
)


@dataclass(frozen=True)
class FeederSheets:
    """The feeders, with the rows that they came from for the readers of further columns."""

    feeders: Feeders
    practice: Practice
    records: Records
    rows: dict[str, int]

    def at(self, section: str, column: str) -> Place:
        return self.records.at(self.rows[section], column)

    @property
    def heads(self) -> list[Section]:
        return [self.feeders.sections[i] for i in self.feeders.heads]


def read_feeders(book: Book) -> FeederSheets | None:
    """None if the study has no sections, or they are too faulty to be put together."""
    book.open_all(SECTIONS, TIES)
    if not (records := book.records(SECTIONS)):
        return None
    sections, rows = _sections(records)
    if len(sections) < len(records):
        return None
    nodes = {node for section in sections for node in (section.from_node, section.to_node)}
    feeders = Feeders(sections, _ties(book.records(TIES), nodes))
    practice = Practice(**{own.name: getattr(book.settings, own.name) for own in fields(Practice)})
    found = FeederSheets(feeders, practice, records, rows)
    _check(found, sections)
    return found


def _sections(records: Records) -> tuple[list[Section], dict[str, int]]:
    sections, rows, ids = [], {}, records.ids()
    repair = "transformer_repair_time_h"
    cells = records.rows("from", "to", "end_switch", "phases", repair, *_RATES)
    copied = {column: records[column] for column in _COPIED}
    for row, start, end, switch, phases, transformer_h, *rates in cells:
        own = {column: values[row] for column, values in copied.items() if values[row] is not None}
        can_fail = own.get("transformer_failure_rate_per_yr")
        if can_fail and transformer_h is None and not records.is_bad(row, repair):
            message = "A transformer that can fail needs its repair time. Fill it in."
            records.error(row, repair, message)
        own["failure_rate_per_yr"], own[repair] = _rate(records, row, *rates), transformer_h or 0.0
        own["end_switch"], own["phases"] = switch == "yes", int(phases or 3)
        if start and start == end:
            records.error(
                row, "to", f"Both ends are {quoted(start)}. Name the node at the other end."
            )
        elif (name := ids[row]) and start and end:
            rows[name] = row
            sections.append(Section(name, start, end, **own))
    return sections, rows


def _rate(
    records: Records, row: int, rate: float | None, length_km: float | None, per_km: float | None
) -> float:
    if length_km is not None and per_km is not None:
        by_length = length_km * per_km
        if rate is not None and abs(rate - by_length) > 0.02 * max(rate, by_length):
            records.diagnostics.warning(
                records.at(row, "failure_rate_per_yr"),
                f"The rate {rate:g} is used, although length times rate per km is {by_length:g}. "
                "Clear the one that is wrong.",
            )
        return by_length if rate is None else rate
    if rate is None and not any(records.is_bad(row, column) for column in _RATES):
        lacking = "failure_rate_per_yr" if per_km is None else "length_km"
        lacking = lacking if length_km is None else "failure_rate_per_km_yr"
        advice = "Give failure_rate_per_yr, or length_km with failure_rate_per_km_yr."
        records.error(row, lacking, f"The section has no failure rate. {advice}")
    return rate or 0.0


def _ties(records: Records | None, nodes: set[str]) -> list[Tie]:
    if not records:
        return []
    ties, ids = [], records.ids()
    for row, start, end, *rest in records.rows("from", "to", "switching_time_h", "capacity_kw"):
        for column, node in (("from", start), ("to", end)):
            if node and node not in nodes:
                hint = did_you_mean(node, nodes) if records.diagnostics.error_count < 20 else ""
                message = f"No section has the node {quoted(node)}.{hint}"
                records.error(row, column, f"{message} For an outside supply, leave To blank.")
        if (name := ids[row]) and start:
            ties.append(Tie(name, start, end, *rest))
    return ties


def _check(found: FeederSheets, given: list[Section]) -> None:
    feeders, diagnostics = found.feeders, found.records.diagnostics
    before = diagnostics.error_count
    for name in feeders.unsupplied:
        diagnostics.error(
            found.at(name, "from"),
            f"The section {quoted(name)} has no path to a supply: it is in or behind a circle "
            "of sections. Check its From and To. Where a ring returns to its supply, write its "
            "last section from the supply too, with its own breaker, or put it on the Ties sheet.",
        )
    for head in found.heads:
        if head.device not in RECLOSING and not found.records.is_bad(found.rows[head.id], "device"):
            hint = did_you_mean(
                head.from_node, feeders.node if diagnostics.error_count < 20 else ()
            )
            diagnostics.error(
                found.at(head.id, "device" if head.device != "none" or not hint else "from"),
                f"No section feeds {quoted(head.from_node)}, so {quoted(head.id)} has no path "
                f"to a supply, or starts a feeder with no head device.{hint} Check From and To, "
                "or make its device a breaker or a recloser.",
            )
    if diagnostics.error_count > before:
        return
    _check_supplies(found)
    _check_capacities(found)
    _check_blanks(found)
    _remark_on_devices(found, given)


def _remark_on_devices(found: FeederSheets, given: list[Section]) -> None:
    feeders, diagnostics = found.feeders, found.records.diagnostics

    def some(names: list[str]) -> str:
        return f"{counted(len(names), 'section')} ({listed(names, 5)})"

    if loops := [feeders.sections[i].id for i in feeders.loops]:
        text = "Each closes a loop, and is treated as ending in a normally open tie."
        diagnostics.notice(found.at(loops[0], "to"), f"{some(loops)}: {text}")
    if cables := [s.id for s in given if s.underground and s.temporary_rate_per_yr]:
        text = "Underground, temporary faults count as permanent."
        diagnostics.notice(found.at(cables[0], "underground"), f"{some(cables)}: {text}")
    acting = responses(feeders, found.practice)
    passive = (s for i, s in enumerate(feeders.sections) if acting[i].opens != i)
    if idle := [s.id for s in passive if s.device in PROTECTIVE]:
        diagnostics.warning(
            found.at(idle[0], "device"),
            f"{some(idle)}: The device needs a recloser or a breaker right above it, and without "
            "one serves only as a switch.",
        )


def _check_supplies(found: FeederSheets) -> None:
    """A slip in the From of a recloser would pass for another feeder, whose supply never fails."""
    feeders, diagnostics = found.feeders, found.records.diagnostics
    if len(feeders.supplies) < 2:
        return

    def loosely(name: str) -> str:
        return re.sub(r"(?<!\d)0+", "", key(name))

    spellings = {loosely(node): node for node in feeders.node}
    closed = {feeders.sections[i].to_node for i in feeders.loops}
    starts = Counter(head.from_node for head in found.heads)
    for head in found.heads:
        text = f"No section feeds {quoted(head.from_node)}, so it is taken as a supply of its own."
        place, alone = found.at(head.id, "from"), starts[head.from_node] == 1
        if twin := spellings.get(loosely(head.from_node)):
            diagnostics.warning(place, f"{text} If {quoted(twin)} is meant, spell both alike.")
        elif alone and head.device == "recloser" and head.to_node in closed:
            diagnostics.warning(place, f"{text} If it lies at the far end, swap From and To.")
        elif alone and head.device == "recloser":
            diagnostics.notice(place, text)


def _check_capacities(found: FeederSheets) -> None:
    limited = [tie.id for tie in found.feeders.ties if tie.capacity_kw is not None]
    unloaded = [s.id for s in found.feeders.sections if s.customers and not s.load_kw]
    if limited and unloaded:
        found.records.diagnostics.warning(
            found.at(unloaded[0], "load_kw"),
            f"{listed(unloaded, 5)}: customers without a load take none of the capacity of "
            f"{listed(limited, 5)}. Fill in load_kw.",
        )


def _check_blanks(found: FeederSheets) -> None:
    """Where other rows fill a column, and this row suggests that it needs a value as well."""
    records = found.records
    overhead = {s.id for s in found.feeders.sections if s.failure_rate_per_yr and not s.underground}

    def with_a_value(column: str) -> set[str]:
        return {name for name, row in found.rows.items() if records[column][row]}

    for column, expected in (
        ("load_kw", with_a_value("customers")),
        ("customers", with_a_value("load_kw")),
        ("transformer_failure_rate_per_yr", with_a_value("transformer_repair_time_h")),
        ("temporary_rate_per_yr", overhead),
    ):
        cells = records.raw(column)
        blank = [n for n, row in found.rows.items() if n in expected and is_blank(cells[row])]
        if blank and any(records[column]):
            records.diagnostics.warning(
                found.at(blank[0], column),
                f"{listed(blank, 5)}: {column} is blank and counts as 0, although other sections "
                "have it. Fill it in; 0 is allowed.",
            )
