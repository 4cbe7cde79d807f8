"""The three feeder studies."""

from collections.abc import Iterable
from dataclasses import replace

from questionnaires.words import counted
from service.decision.feeders.results import FeederReliability, Placed, SagResult
from service.reports import document
from service.reports.document import OUTAGES, Block, Document, Field, Table, figure, table_of
from service.reports.documents.money import Money
from service.reports.figures import feeder_charts
from service.reports.figures.feeder_drawing import feeder_diagrams

_INDICES = (
    Field("customers", "Customers", "count"),
    Field("saifi", "SAIFI", "number", "per yr"),
    Field("saidi_h", "SAIDI", "number", "h/yr"),
    Field("caidi_h", "CAIDI", "number", "h"),
    Field("asai", "ASAI", "availability"),
    Field("maifi", "MAIFI", "number", "per yr"),
    Field("asifi", "ASIFI", "number", "per yr"),
    Field("asidi_h", "ASIDI", "number", "h/yr"),
    Field("ens_mwh", "Not supplied", "number", "MWh/yr"),
)
_NODES = (
    Field("id", "Node"),
    Field("feeder", "Feeder"),
    _INDICES[0],
    Field("load_kw", "Load", "number", "kW"),
    *OUTAGES,
    Field("momentary_per_yr", "Momentary", "number", "per yr"),
    _INDICES[-1],
)
_YEARS = (
    Field("feeder", "Feeder"),
    Field("year", "Year"),
    Field("saidi_h", "SAIDI", "number", "h"),
    Field("worse_than", "Worse than this share of the model's years", "percent"),
)
_SAGS = (
    Field("id", "Node"),
    Field("sags_per_yr", "Sags", "number", "per yr"),
    Field("severe_per_yr", "Severe", "number", "per yr"),
    Field("sarfi_70", "Below 0.7 pu", "number", "per yr"),
    Field("lv_sags_per_yr", "Sags at 415 V", "number", "per yr"),
    Field("lv_severe_per_yr", "Severe at 415 V", "number", "per yr"),
)
_RATIOS = [
    Field(f"severity_ratio_over_{n}", f"Ratio over {n}", "number", "per yr", n == 2)
    for n in (2, 5, 10)
]
_BINS = (
    Field("id", "Node"),
    Field("voltage_pu", "Remaining voltage from", "exact", "pu"),
    Field("duration_s", "Duration from", "exact", "s"),
    _SAGS[1],
)


def _index_table(title: str, label: str, named: Iterable[tuple[str, object]]) -> Table:
    rows = [(name, *(getattr(own, f.key) for f in _INDICES)) for name, own in named]
    return Table(title, (Field("id", label), *_INDICES), rows)


def feeder_document(result: FeederReliability) -> Document:
    system, nodes = result.system, sorted(result.nodes, key=lambda n: -round(n.outage_h_per_yr, 9))
    main = table_of("Nodes", _NODES, nodes, most=50, note="The longest outage time comes first.")
    indices = [("All", system), *((feeder.id, feeder) for feeder in result.feeders)]
    blocks: list[Block] = [_index_table("Indices", "Feeder", indices)]
    lead = f"The energy not supplied is {figure(system.ens_mwh)} MWh a year."
    if system.customers:
        low, high = (figure(result.saidi_percentiles_h[i]) for i in (4, 95))
        lead = (
            f"The mean customer has {figure(system.saifi)} interruptions and "
            f"{figure(system.saidi_h)} h without supply a year. In about nine years of ten, "
            f"SAIDI lies between {low} and {high} h."
        )
        blocks += [feeder_charts.outage_spread(result), feeder_charts.yearly_saidi(result)]
    years = {"feeder": lambda own: own.feeder or "All", "year": lambda own: str(own.year)}
    hours = {node.id: node.outage_h_per_yr for node in result.nodes}
    blocks += [
        table_of("Recorded years", _YEARS, result.recorded_years, years),
        *feeder_diagrams(result.drawing, "", "Nodes show their outage hours a year.", hours),
        main,
    ]
    return Document("Feeder reliability", lead, main, blocks, result.warnings)


def placement_document(result: Placed) -> Document:
    name = result.curve_index
    rows = [
        (section, result.changes.get(section, (device,))[0], device)
        for section, device in result.devices.items()
    ]
    fields = (Field("id", "Section"), Field("before", "Today"), Field("device", "Chosen"))
    main = Table("Devices", fields, rows, in_terminal=False, most=40)
    after = [replace(section, device=result.devices[section.id]) for section in result.drawing]
    note = "A filled box with a thick edge is a change."
    today = feeder_diagrams(result.drawing, " today", "")
    chosen = feeder_diagrams(after, " as chosen", note, changed=result.changes)
    blocks: list[Block] = [
        _index_table("Before and after", "", [("Today", result.before), ("Chosen", result.after)]),
        Table("Changes", fields, [row for row in rows if row[0] in result.changes]),
        *[feeder_charts.recloser_curve(result)] * bool(result.curve),
        *(diagram for pair in zip(today, chosen, strict=True) for diagram in pair),
    ]
    lead = (
        f"With {counted(len(result.changes), 'change')}, {name.upper()} goes from "
        f"{figure(getattr(result.before, name))} to {figure(getattr(result.after, name))} a year."
    )
    cost = Money(result.currency).exactly(result.cost)
    facts = [
        ("Goal", f"least {result.minimize.upper().replace('COST', 'cost')}"),
        ("Cost of devices", f"{cost} (today {result.cost_before:,.10g})"),
        document.could_do_better(result.gap),
    ]
    missed = "The target cannot be reached. This is the best that can be."
    alerts = [] if result.target_met else [missed]
    return Document("Placement of devices", lead, main, blocks, result.warnings, alerts, facts)


def sags_document(result: SagResult) -> Document:
    nodes = sorted(result.nodes, key=lambda node: -round(node.severe_per_yr, 9))
    rows = [(*(getattr(n, f.key) for f in _SAGS), *n.by_severity_ratio[1:]) for n in nodes]
    note = "The ratio is a sag's duration over the duration that is tolerated at its depth."
    main = Table("Nodes", (*_SAGS, *_RATIOS), rows, note, most=50)
    shown = next(node for node in nodes if node.id == result.shown_node)
    bins = [(n.id, *b) for n in sorted(nodes, key=lambda n: n is not shown) for b in n.bins or ()]
    severe = {node.id: node.severe_per_yr for node in nodes}
    blocks: list[Block] = [
        feeder_charts.depth_and_duration(shown, result),
        *feeder_diagrams(result.drawing, "", "Nodes show their severe sags a year.", severe),
        main,
        Table("Depth and duration", _BINS, bins, "", len(shown.bins or ()) or 1, in_terminal=False),
    ]
    lead = (
        f"The mean customer sees {figure(result.sarfi_90)} sags a year, "
        f"{figure(result.severe_per_yr)} of them severe. {nodes[0].id} has the most severe ones."
    )
    facts = [
        ("SARFI-90", f"{figure(result.sarfi_90)} per yr"),
        ("SARFI-70", f"{figure(result.sarfi_70)} per yr"),
        ("Tolerance curve", result.tolerance_curve),
    ]
    return Document("Voltage sags", lead, main, blocks, result.warnings, facts=facts)
