"""What a study of sags needs beyond the feeders: impedances, clearing times and curves."""

import math
from collections import defaultdict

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
_BUILT_IN |= {
    "iecnormalinverse": "IEC standard inverse",
    "iecni": "IEC standard inverse",
    "fuse": "fuse",
}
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
    shares = (
        settings.share_three_phase,
        settings.share_line_to_line,
        settings.share_line_to_ground,
    )
    if not math.isclose(sum(shares), 1, abs_tol=1e-3):
        diagnostics.error(
            Place(),
            f"The three shares of the kinds of fault sum to {sum(shares):g}. Make them sum to 1.",
        )
    earth = bool(shares[2]) or any(section.phases < 3 for section in feeders.sections)
    z1, z0 = (
        {
            name: _impedance(sheets.records, row, sequence, sequence == 1 or earth)
            for name, row in sheets.rows.items()
        }
        for sequence in (1, 0)
    )
    currents, voltages = _curves(book.records(CURVES))
    tolerances = {key(name): curve for name, curve in TOLERANCES.items()} | {
        name: Tolerance(tuple(points)) for name, points in voltages.items()
    }
    if key(settings.tolerance_curve) not in tolerances:
        diagnostics.error(
            Place(),
            f"There is no tolerance curve {quoted(settings.tolerance_curve)}. Use "
            f"{listed(TOLERANCES)}, or one from the Curves sheet.",
        )
    if feeders.loops:
        diagnostics.warning(
            sheets.at(feeders.sections[feeders.loops[0]].id, "to"),
            "Loops are taken as open, so sags from faults on them are somewhat too shallow.",
        )
    return SagStudy(
        feeders,
        _grid(book, sheets, earth),
        z1,
        z0,
        _clearing(sheets, currents),
        tolerances.get(key(settings.tolerance_curve), TOLERANCES["ITIC"]),
        (shares[0] / (total := sum(shares) or 1), shares[1] / total, shares[2] / total),
        settings.fault_resistance_ohm,
    )


def _impedance(records: Records, row: int, sequence: int, needed: bool) -> complex:
    r, x = names = f"r{sequence}_ohm", f"x{sequence}_ohm"
    values = [records[name][row] for name in names]
    for name, value in zip(names, values, strict=True):
        if value is None and needed and not records.is_bad(row, name):
            message = f"Sags need {r} and {x}, and {name} is missing. Fill it in; 0 is allowed."
            # A whole column that is missing is one problem, not one for each row.
            records.diagnostics.error(
                records.at(row, name) if name in records else records.header_place(), message
            )
    return complex(values[0] or 0, values[1] or 0)


def _grid(book: Book, sheets: FeederSheets, earth: bool) -> Grid:
    sources, branches = book.records(SOURCES), book.records(SUBTRANSMISSION)
    infeeds, links, rows = [], [], {}
    if branches:
        for name, (row, start, end, kind, kv) in zip(
            branches.ids(), branches.rows("from", "to", "type", "kv"), strict=True
        ):
            z = _impedance(branches, row, 1, True), _impedance(branches, row, 0, earth)
            if name and start and end and kv:
                links.append(Link(name, start, end, kv, *z, kind == "delta-star"))
                rows[name] = row
    nodes = {*sheets.feeders.supplies, *(node for link in links for node in link[1:3])}
    # Sources elsewhere belong to the substation network only.
    for row, node, kv in sources.rows("node", "kv") if sources else ():
        if sources and node in nodes:
            if kv is None and not sources.is_bad(row, "kv"):
                sources.error(row, "kv", "Sags need the source's voltage. Fill in kv.")
            infeeds.append(
                Infeed(
                    node,
                    kv or 1,
                    _impedance(sources, row, 1, True),
                    _impedance(sources, row, 0, earth),
                )
            )
            if not infeeds[-1].z1_ohm and sources["x1_ohm"][row] == 0:
                sources.diagnostics.notice(
                    sources.at(row, "x1_ohm"),
                    "A source without impedance holds its node at full voltage.",
                )
    grid = Grid(infeeds, links)
    for link in links if branches else ():
        assert branches
        same_voltage = branches["type"][rows[link.id]] == "line"
        if grid.kv[link.to_node] != link.kv or (
            same_voltage and grid.kv[link.from_node] != link.kv
        ):
            branches.error(
                rows[link.id],
                "kv",
                "Other rows give one of its nodes another voltage. Correct kv, or the type if "
                "it is a transformer.",
            )
        if link in grid.clashing:
            branches.error(
                rows[link.id],
                "type",
                "It closes a loop whose two sides differ in phase by 30 degrees. Check the types.",
            )
    for head in (sheets.feeders.sections[i] for i in sheets.feeders.heads):
        if head.from_node not in grid.shifted or head.from_node not in grid.kv:
            message = (
                f"Sags need the impedance behind {quoted(head.from_node)}. Add a row in Sources "
                "with kv and impedances, there or at the far end of Subtransmission."
            )
            book.diagnostics.error(sheets.at(head.id, "from"), message)
    return grid


def _curves(records: Records | None) -> tuple[Points, Points]:
    currents: Points = defaultdict(list)
    voltages: Points = defaultdict(list)
    for row, name, seconds, current, voltage in (
        records.rows("curve", "time_s", "current_a", "voltage_pu") if records else ()
    ):
        if records and (current is None) == (voltage is None):
            records.error(
                row, "current_a", "A point needs either a current or a voltage. Give one."
            )
        elif name and seconds:
            (voltages if current is None else currents)[key(name)].append(
                (voltage if current is None else current, seconds)
            )
    return currents, voltages


def _clearing(sheets: FeederSheets, own_curves: Points) -> dict[str, Clearing]:
    records, found = sheets.records, {}
    columns = ("clearing_time_s", "curve", "pickup_a", "time_dial")
    for section, above in zip(sheets.feeders.sections, sheets.feeders.parent, strict=True):
        if section.device not in ("breaker", "recloser", "interrupter", "fuse") or not (
            section.can_clear or above < 0
        ):
            continue
        row = sheets.rows[section.id]
        fixed, curve, pickup, dial = (records[column][row] for column in columns)
        if any(records.is_bad(row, column) for column in columns):
            continue
        if bool(fixed) == bool(curve):
            records.error(
                row,
                "clearing_time_s",
                f"Sags need to know how fast this {section.device} clears. Give either "
                "clearing_time_s or a curve.",
            )
        elif fixed:
            found[section.id] = Clearing("fixed", fixed, pickup or 0)
        elif key(curve) in own_curves:
            found[section.id] = Clearing("points", points=tuple(own_curves[key(curve)]))
        elif key(curve) not in _BUILT_IN:
            records.error(
                row,
                "curve",
                f"There is no curve {quoted(curve)}.{did_you_mean(curve, RELAY_CURVES)} Use "
                f"{listed(RELAY_CURVES)}, fuse, or one from the Curves sheet.",
            )
        elif not pickup or not dial:
            records.error(
                row,
                "time_dial" if pickup else "pickup_a",
                "This curve needs pickup_a and time_dial. Fill in both.",
            )
        else:
            found[section.id] = Clearing(_BUILT_IN[key(curve)], dial, pickup)
    return found
