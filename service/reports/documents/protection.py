"""A fault tree's result, and schemes side by side."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from questionnaires.words import quoted
from service.decision.protection.results import Scheme, TreeResult
from service.reports.document import Block, Chart, Document, Field, Table, figure, table_of
from service.reports.documents.money import Money
from service.reports.figures.style import AMBER, NAVY, chart, rows_axis
from service.reports.figures.tree_drawing import draw_tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCHEMES = (
    Field("top", "Scheme"),
    Field("probability", "Probability", "number", "exact"),
    Field("rare_event_sum", "Probability", "number", "rare-event sum"),
    Field("probability_with_zone_1", "With Zone 1", "number", "exact"),
    Field("rare_event_sum_with_zone_1", "With Zone 1", "number", "rare-event sum", True),
    Field("trips_per_yr", "False trips", "number", "per yr"),
    Field("uncleared_faults_per_yr", "Uncleared faults", "number", "per yr"),
    Field("cost_per_yr", "Cost", "number"),
    Field("minimal_cut_sets", "Cut sets", "count"),
)
_EVENTS = (
    Field("id", "Event"),
    Field("probability", "Probability", "number"),
    Field("trips_per_yr", "False trips", "number", "per yr"),
    Field("birnbaum", "Birnbaum", "number"),
    Field("fussell_vesely", "Fussell-Vesely", "number"),
    Field("raw", "RAW", "number"),
    Field("rrw", "RRW", "number"),
)
_SYMBOLS = (
    "A circle is a basic event; a triangle is a gate that is drawn elsewhere or not unfolded."
)
_FORMULAS = (
    "With P the top's probability, and P1 and P0 that with the event certain and impossible: "
    "Birnbaum = P1 − P0, Fussell-Vesely = (P − P0) / P, RAW = P1 / P, RRW = P / P0."
)


def tree_document(result: TreeResult) -> Document:
    events = [
        replace(e, rrw=inf) if e.rrw is None and result.probability else e for e in result.events
    ]
    main = table_of("Importance", _EVENTS, events, note=_FORMULAS, most=30).without_empty_columns()
    cut_sets = [
        (" + ".join(c.events) or "none: the top is certain", c.probability) for c in result.cut_sets
    ]
    per_yr = Money(result.currency).per_yr
    fields = [replace(f, unit=per_yr) if f.key == "cost_per_yr" else f for f in _SCHEMES]
    blocks: list[Block] = [table_of("Schemes", fields, result.schemes).without_empty_columns()]
    if len(demand := [scheme for scheme in result.schemes if scheme.trips_per_yr is None]) > 1:
        blocks.append(_bars(demand))
    fields = [Field("events", "Events"), Field("probability", "Probability", "number")]
    blocks += [
        Chart(f"The tree of {result.top}", partial(draw_tree, result.outline), _SYMBOLS, True),
        Table("Dominant cut sets", fields, cut_sets, most=1000),
        main,
    ]
    outcome = (
        f"has a probability of {figure(result.probability)}"
        if result.trips_per_yr is None
        else f"occurs {figure(result.trips_per_yr)} times a year"
    )
    lead = f"The top event {quoted(result.top)} {outcome}."
    if len(demand) > 1:
        best = min(demand, key=lambda scheme: scheme.probability_with_zone_1 or scheme.probability)
        lead = (
            f"Of {len(demand)} schemes, {quoted(best.top)} fails least, with a probability of "
            f"{figure(best.probability)}."
        )
    return Document("Fault tree", lead, main, blocks, result.warnings)


@chart("Schemes side by side", "A shorter bar is a more dependable scheme.")
def _bars(axes: "Axes", schemes: Sequence[Scheme]) -> None:
    both = any(scheme.probability_with_zone_1 is not None for scheme in schemes)
    series = [("Without Zone 1" * both, NAVY, "", [s.probability for s in schemes])]
    with_zone_1 = [s.probability_with_zone_1 or s.probability for s in schemes]
    series += [("With Zone 1", AMBER, "//", with_zone_1)] * both
    for number, (label, colour, hatch, values) in enumerate(series):
        rows = [row + 0.38 * (number - 0.5) * both for row in range(len(schemes))]
        bars = axes.barh(rows, values, 0.36, color=colour, hatch=hatch, label=label)
        axes.bar_label(bars, list(map(figure, values)), padding=3)
    axes.margins(x=0.15)
    axes.set_xlabel("Probability of the top event")
    rows_axis(axes, [scheme.top for scheme in schemes], 0.42, 36)
