"""What a study of sags needs beyond the feeders: impedances, clearing times and curves."""

import math
from collections import defaultdict
from collections.abc import Iterator

from questionnaires.book import Book
from questionnaires.feeders.schema import CURVES, SUBTRANSMISSION
from questionnaires.feeders.sections import FeederSheets
from questionnaires.network.schema import SOURCES
from questionnaires.problems import Place
from questionnaires.tables.records import Records
from questionnaires.words import did_you_mean, key, listed, quoted
from reliability.feeder.curves import RELAY_CURVES, TOLERANCES, Clearing, Tolerance
from reliability.feeder.grid import Grid, Infeed, Link
from reliability.feeder.sags import SagStudy

MOST_SECTIONS, MOST_SUPPLIES = 50_000, 500
_SHORT_NAMES = ("IEC SI", "IEC VI", "IEC EI", "IEC LTI", "IEEE MI", "IEEE VI", "IEEE EI")
_BUILT_IN = {
    key(name): curve
    for curve, short in zip(RELAY_CURVES, _SHORT_NAMES, strict=True)
    for name in (curve, short, curve.removesuffix(" inverse"))
}
_BUILT_IN |= dict.fromkeys(("iecnormalinverse", "iecni"), "IEC standard inverse") | {"fuse": "fuse"}
Points = dict[str, list[tuple[float, float]]]


def read_sag_study(book: Book, sheets: FeederSheets) -> SagStudy:
    """It is sound only if the reading found no error."""
    settings, diagnostics, feeders = book.settings, book.diagnostics, sheets.feeders
    book.open_all(sheets.records.table, SOURCES, SUBTRANSMISSION, CURVES)
    if len(feeders.sections) > MOST_SECTIONS or len(feeders.supplies) > MOST_SUPPLIES:
        diagnostics.error(
            sheets.records.header_place(),
            f"Sags can be found for {MOST_SECTIONS:,} sections and {MOST_SUPPLIES} supplies. "
            "Split the study.",
        )
    shares = settings.share_three_phase, settings.share_line_to_line, settings.share_line_to_ground
    if not math.isclose(sum(shares), 1, abs_tol=1e-3):
        diagnostics.error(
            Place(),
            f"The three shares of the kinds of fault sum to {sum(shares):g}. Make them sum to 1.",
        )
    earth = bool(shares[2]) or any(section.phases < 3 for section in feeders.sections)
    z1 = {name: _impedance(sheets.records, row, 1, True) for name, row in sheets.rows.items()}
    z0 = {name: _impedance(sheets.records, row, 0, earth) for name, row in sheets.rows.items()}
    currents, voltages = _curves(curves) if (curves := book.records(CURVES)) else ({}, {})
    tolerances = {key(name): curve for name, curve in TOLERANCES.items()}
    tolerances |= {name: Tolerance(tuple(points)) for name, points in voltages.items()}
    if not (tolerance := tolerances.get(key(settings.tolerance_curve))):
        message = f"There is no tolerance curve {quoted(settings.tolerance_curve)}."
        advice = f"Use {listed(TOLERANCES)}, or one from the Curves sheet."
        diagnostics.error(Place(), f"{message} {advice}")
    if feeders.loops:
        message = "Loops are taken as open, so sags from faults on them are somewhat too shallow."
        diagnostics.warning(sheets.at(feeders.sections[feeders.loops[0]].id, "to"), message)
    grid, clearing = _grid(book, sheets, earth), _clearing(sheets, currents)
    tolerance, total = tolerance or TOLERANCES["ITIC"], sum(shares) or 1
    mix = shares[0] / total, shares[1] / total, shares[2] / total
    return SagStudy(feeders, grid, z1, z0, clearing, tolerance, mix, settings.fault_resistance_ohm)


def _impedance(records: Records, row: int, sequence: int, needed: bool) -> complex:
    r, x = names = f"r{sequence}_ohm", f"x{sequence}_ohm"
    values = [records[name][row] for name in names]
    for name, value in zip(names, values, strict=True):
        if value is None and needed and not records.is_bad(row, name):
            message = f"Sags need {r} and {x}, and {name} is missing. Fill it in; 0 is allowed."
            # A whole column that is missing is one problem, not one for each row.
            place = records.at(row, name) if name in records else records.header_place()
            records.diagnostics.error(place, message)
    return complex(values[0] or 0, values[1] or 0)


def _grid(book: Book, sheets: FeederSheets, earth: bool) -> Grid:
    sources, branches = book.records(SOURCES), book.records(SUBTRANSMISSION)
    links = dict(_links(branches, earth)) if branches else {}
    nodes = {*sheets.feeders.supplies, *(node for link in links.values() for node in link[1:3])}
    grid = Grid([*_infeeds(sources, nodes, earth)] if sources else [], [*links.values()])
    if branches:
        _check_links(branches, links, grid)
    for head in sheets.heads:
        if head.from_node not in grid.shifted or head.from_node not in grid.kv:
            book.diagnostics.error(
                sheets.at(head.id, "from"),
                f"Sags need the impedance behind {quoted(head.from_node)}. Add a row in Sources "
                "with kv and impedances, there or at the far end of Subtransmission.",
            )
    return grid


def _links(branches: Records, earth: bool) -> Iterator[tuple[int, Link]]:
    ids = branches.ids()
    for row, start, end, kind, kv in branches.rows("from", "to", "type", "kv"):
        z = _impedance(branches, row, 1, True), _impedance(branches, row, 0, earth)
        if (name := ids[row]) and start and end and kv:
            yield row, Link(name, start, end, kv, *z, kind == "delta-star")


def _infeeds(sources: Records, nodes: set[str], earth: bool) -> Iterator[Infeed]:
    """Sources at other nodes belong to the substation network only."""
    for row, node, kv in sources.rows("node", "kv"):
        if node in nodes:
            if kv is None and not sources.is_bad(row, "kv"):
                sources.error(row, "kv", "Sags need the source's voltage. Fill in kv.")
            z1, z0 = _impedance(sources, row, 1, True), _impedance(sources, row, 0, earth)
            if not z1 and sources["x1_ohm"][row] == 0:
                message = "A source without impedance holds its node at full voltage."
                sources.diagnostics.notice(sources.at(row, "x1_ohm"), message)
            yield Infeed(node, kv or 1, z1, z0)


def _check_links(branches: Records, links: dict[int, Link], grid: Grid) -> None:
    for row, link in links.items():
        is_line = branches["type"][row] == "line"
        if grid.kv[link.to_node] != link.kv or (is_line and grid.kv[link.from_node] != link.kv):
            advice = "Correct kv, or the type if it is a transformer."
            branches.error(row, "kv", f"Other rows give one of its nodes another voltage. {advice}")
        if link in grid.clashing:
            message = "It closes a loop whose two sides differ in phase by 30 degrees."
            branches.error(row, "type", f"{message} Check the types.")


def _curves(records: Records) -> tuple[Points, Points]:
    currents: Points = defaultdict(list)
    voltages: Points = defaultdict(list)
    columns = ("curve", "time_s", "current_a", "voltage_pu")
    for row, name, seconds, current, voltage in records.rows(*columns):
        if (current is None) == (voltage is None):
            message = "A point needs either a current or a voltage. Give one."
            records.error(row, "current_a", message)
        elif name and seconds:
            curves, level = (voltages, voltage) if current is None else (currents, current)
            curves[key(name)].append((level, seconds))
    return currents, voltages


def _clearing(sheets: FeederSheets, own_curves: Points) -> dict[str, Clearing]:
    records, found = sheets.records, {}
    columns = ("clearing_time_s", "curve", "pickup_a", "time_dial")
    for section, above in zip(sheets.feeders.sections, sheets.feeders.parent, strict=True):
        clears = section.device in ("breaker", "recloser", "interrupter", "fuse")
        if not (clears and (section.can_clear or above < 0)):
            continue
        row = sheets.rows[section.id]
        fixed, curve, pickup, dial = (records[column][row] for column in columns)
        if any(records.is_bad(row, column) for column in columns):
            continue
        if bool(fixed) == bool(curve):
            message = f"Sags need to know how fast this {section.device} clears."
            advice = "Give either clearing_time_s or a curve."
            records.error(row, "clearing_time_s", f"{message} {advice}")
        elif fixed:
            found[section.id] = Clearing("fixed", fixed, pickup or 0)
        elif key(curve) in own_curves:
            found[section.id] = Clearing("points", points=tuple(own_curves[key(curve)]))
        elif key(curve) not in _BUILT_IN:
            message = f"There is no curve {quoted(curve)}.{did_you_mean(curve, RELAY_CURVES)}"
            advice = f"Use {listed(RELAY_CURVES)}, fuse, or one from the Curves sheet."
            records.error(row, "curve", f"{message} {advice}")
        elif not pickup or not dial:
            message = "This curve needs pickup_a and time_dial. Fill in both."
            records.error(row, "time_dial" if pickup else "pickup_a", message)
        else:
            found[section.id] = Clearing(_BUILT_IN[key(curve)], dial, pickup)
    return found
