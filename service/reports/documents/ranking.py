"""The ranking, with its charts, its panel and the record of what it rests on."""

from collections.abc import Sequence
from functools import partial

from questionnaires.words import counted
from service.decision.results import RankedBreaker, Ranking
from service.reports import charts
from service.reports.document import Block, Chart, Document, Field, Table, table_of
from service.reports.documents.panel import panel_alerts, panel_blocks, panel_facts

_INPUTS = (
    Field("role", "Role"),
    Field("name", "File"),
    Field("bytes", "Size", "count", "bytes"),
    Field("sha256", "SHA-256"),
)


def ranking_document(ranking: Ranking, chosen: Sequence[RankedBreaker] | None = None) -> Document:
    """With `chosen`, the table lists only those; all else is about the whole fleet."""
    main = ranking_table(ranking, ranking.breakers if chosen is None else chosen)
    return Document(
        "Priority for online monitoring",
        lead(ranking, ranking.breakers),
        main,
        [*ranking_charts(ranking), main, *panel_blocks(ranking, False), *record_blocks(ranking)],
        ranking.warnings,
        panel_alerts(ranking),
        ranking_facts(ranking),
    )


def lead(ranking: Ranking, top: Sequence[RankedBreaker]) -> str:
    first = [breaker.id for breaker in top[:4] if breaker.rank == 1]
    if len(first) > 1:
        others = " and others" if len(first) > 3 else ""
        return (
            f"{', '.join(first[:3])}{others} share the first place among {ranking.total:,} "
            "breakers."
        )
    then = " and ".join(breaker.id for breaker in top[1:3])
    return f"Monitor {top[0].id} first" + (f", then {then}." if then else ".")


def ranking_facts(ranking: Ranking) -> list[tuple[str, str]]:
    share = ranking.qualitative_share
    return [
        ("Ranked", counted(ranking.total, "breaker")),
        ("As of", str(ranking.as_of)),
        ("Priority", f"{100 * share:.3g} % condition, {100 * (1 - share):.3g} % impact"),
        *panel_facts(ranking),
    ]


def cost_unit(ranking: Ranking) -> str:
    return "money/yr" if ranking.priced else "weighted kWh/yr"


def remarks(ranking: Ranking, breaker: RankedBreaker) -> str:
    marks = [] if ranking.consistent else ["inconsistent panel"]
    if breaker.estimated:
        marks.append(f"estimated: {', '.join(breaker.estimated).replace('_', ' ')}")
    return "; ".join(marks)


def ranking_table(ranking: Ranking, breakers: Sequence[RankedBreaker]) -> Table:
    unit = cost_unit(ranking)
    no_impact = all(b.saving_per_yr is None for b in breakers)
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("substation", "Substation"),
        Field("priority", "Priority", "number"),
        Field("relative_priority", "Relative", "number", "mean = 1"),
        Field("qualitative", "Condition", "number"),
        Field("quantitative", "Impact", "number", detail=no_impact),
        Field("benefit", "Benefit", "number", detail=True),
        Field("tort", "Tort", "number", detail=True),
        Field("saving_per_yr", "Saving", "number", unit, detail=no_impact),
        Field("risk_per_yr", "Added cost if neglected", "number", unit, True),
        Field("interruptions_saved_per_yr", "Interruptions saved", "number", "per yr", True),
        Field(
            "interruptions_risked_per_yr", "Interruptions if neglected", "number", "per yr", True
        ),
        Field("monitoring_cost", "Monitoring cost", "number", "money", True),
        Field(
            "remarks",
            "Remarks",
            detail=ranking.consistent and not any(b.estimated for b in breakers),
        ),
    )
    rows = [
        (
            *(b.rank, b.id, b.substation, b.priority, b.relative_priority),
            *(b.qualitative, b.quantitative, b.benefit, b.tort, b.saving_per_yr, b.risk_per_yr),
            *(b.interruptions_saved_per_yr, b.interruptions_risked_per_yr, b.monitoring_cost),
            remarks(ranking, b),
        )
        for b in breakers
    ]
    note = (
        f"Priority, condition and impact each sum to 1 over the {ranking.total:,} breakers ranked."
    )
    note += f" A selection of {len(rows):,} is listed." * (len(rows) < ranking.total)
    return Table("Ranking", fields, rows, f"{note} {ranking_note(ranking)}".strip(), most=50)


def ranking_note(ranking: Ranking) -> str:
    if all(breaker.saving_per_yr is None for breaker in ranking.breakers):
        return ""
    saved = (
        "the cost of interruptions"
        if ranking.priced
        else "the energy not supplied, weighted by importance,"
    )
    return f"Saving is {saved} that monitoring this breaker alone avoids."


def ranking_charts(ranking: Ranking) -> list[Chart]:
    top = ranking.breakers[:20]
    more = f" These are the first {len(top)} of {ranking.total:,}." * (ranking.total > len(top))
    bars = Chart(
        "Condition and system impact",
        partial(charts.priority_bars, top, ranking.qualitative_share, ranking.total),
        f"A longer bar is a higher priority.{more}",
    )
    plot = Chart(
        "Benefit against tort",
        partial(charts.benefit_against_tort, ranking.breakers),
        "Benefit is what monitoring saves; tort is what neglect may cost. Upper right is critical.",
    )
    return [bars, plot] if any(b.quantitative for b in top) else [bars]


def record_blocks(ranking: Ranking) -> list[Block]:
    settings = [(name, value) for name, value in ranking.settings.items() if value]
    return [
        table_of(
            "Inputs",
            _INPUTS,
            ranking.inputs,
            in_terminal=False,
            note=f"Calculated by breakerrank {ranking.version}.",
        ),
        Table(
            "Settings", (Field("key", "Key"), Field("value", "Value")), settings, in_terminal=False
        ),
    ]
