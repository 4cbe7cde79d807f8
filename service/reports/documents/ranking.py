"""The ranking, with its charts, its panel and the record of what it rests on."""

from collections.abc import Sequence
from functools import partial

from questionnaires.settings import SPECS, Settings
from questionnaires.words import counted
from service.decision.ranking.results import RankedBreaker, Ranking
from service.reports.document import (
    Block,
    Chart,
    Document,
    Field,
    Notes,
    Table,
    percent,
    saving_unit,
    table_of,
)
from service.reports.documents.check import join_alerts, join_blocks
from service.reports.documents.panel import panel_alerts, panel_blocks, panel_facts
from service.reports.documents.plan import plan_blocks, plan_summary
from service.reports.figures import charts
from service.reports.figures.single_line import diagram

_MOST_PRINTED = 120
_INPUTS = (
    Field("role", "Role"),
    Field("name", "File"),
    Field("bytes", "Size", "count", "bytes"),
    Field("sha256", "SHA-256"),
)


def ranking_document(
    ranking: Ranking, chosen: Sequence[RankedBreaker] | None = None, changes: Sequence[Block] = ()
) -> Document:
    """With `chosen`, the table lists only those; all else is about the whole fleet."""
    main = ranking_table(ranking, ranking.breakers if chosen is None else chosen)
    budget = [plan_summary(ranking.plan)] if ranking.plan else []
    planned = plan_blocks(ranking.plan, False) if ranking.plan else []
    drawings = [
        diagram(s, ranking.breakers) for s in ranking.schematics if len(s.parts) <= _MOST_PRINTED
    ]
    front = [_monitor_first(ranking), *budget, *changes]
    return Document(
        "Priority for online monitoring",
        lead(ranking, ranking.breakers),
        main,
        [
            *front,
            *ranking_charts(ranking),
            main,
            *planned,
            _customers(ranking),
            *drawings,
            *panel_blocks(ranking, False),
            *join_blocks(ranking.join, False),
        ],
        ranking.warnings,
        ranking_alerts(ranking),
        ranking_facts(ranking),
        appendix=[Notes("Method", _method(ranking), in_terminal=False), *record_blocks(ranking)],
        first_page=len(front),
    )


def ranking_alerts(ranking: Ranking) -> list[str]:
    return [*panel_alerts(ranking), *join_alerts(ranking.join)]


def _monitor_first(ranking: Ranking) -> Table:
    top = [breaker for breaker in ranking.breakers[:10] if breaker.id in ranking.reasons]
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("substation", "Substation", detail=not any(b.substation for b in top)),
        Field("reason", "Why"),
        Field(
            "saving_per_yr",
            "Saving",
            "number",
            saving_unit(ranking.priced),
            not ranking_note(ranking),
        ),
    )
    rows = [
        (
            b.rank,
            b.id + " (assumed)" * ("breaker" in b.assumed),
            b.substation,
            ranking.reasons[b.id],
            b.saving_per_yr,
        )
        for b in top
    ]
    count = counted(len(ranking.warnings), "warning or assumption", "warnings and assumptions")
    note = ranking_note(ranking) + f" This report lists {count}." * bool(ranking.warnings)
    return Table("Monitor these first", fields, rows, note.strip(), in_terminal=False)


def _customers(ranking: Ranking) -> Table:
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("customer_minutes_saved_per_yr", "Customer minutes saved", "number", "per yr"),
        Field("saidi_saved_min", "SAIDI saved", "number", "min/yr"),
    )
    rows = [
        (b.rank, b.id, b.customer_minutes_saved_per_yr, 60 * b.saidi_saved_h)
        for b in ranking.breakers[:10]
        if b.saidi_saved_h is not None
    ]
    return Table(
        "What customers gain",
        fields,
        rows,
        "SAIDI is over all customers of the study.",
        in_terminal=False,
    )


def _method(ranking: Ranking) -> list[str]:
    given = ranking.settings
    notes = [
        "Condition is the sum of the scores of a breaker's attributes, weighted by the experts' "
        "pairwise judgments (fuzzy AHP). A higher score is a worse condition."
    ]
    if ranking.qualitative_share < 1:
        notes += [
            "Impact is the mean of the benefit of monitoring a breaker and the tort of "
            "neglecting it, "
            f"from the network's minimal cut sets of up to {given['max_cut_set_order']} "
            "components. "
            "Overloads are not counted.",
            f"Failure modes counted: {', '.join(ranking.failure_modes)}. The highest order "
            f"makes up {percent(ranking.highest_order_share)} of all outage time.",
            "Monitoring is taken to multiply a breaker's failure rate by "
            f"{given['monitored_rate_factor']} "
            f"and its repair time by {given['monitored_repair_factor']}; neglect, to multiply its "
            f"failure rate by {given['worst_rate_factor']}.",
            "Savings are for one breaker at a time. Those of breakers in one cut set do "
            "not add up.",
        ]
    return [*notes, "The method is that of Razi-Kazemi, Vakilian, Niayesh and Lehtonen (2013)."]


def lead(ranking: Ranking, top: Sequence[RankedBreaker]) -> str:
    assumed = sum("breaker" in breaker.assumed for breaker in top[:10])
    doubt = f" The import assumed {assumed} of the first {len(top[:10])}: check that they exist."
    return _first_places(ranking, top) + doubt * bool(assumed)


def _first_places(ranking: Ranking, top: Sequence[RankedBreaker]) -> str:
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


def estimated_for_all(ranking: Ranking) -> list[str]:
    """What no breaker has data for is said once, and not in every row."""
    everywhere = set.intersection(*map(set, {tuple(b.estimated) for b in ranking.breakers}))
    return [name for name in ranking.breakers[0].estimated if name in everywhere]


def estimated_note(names: Sequence[str]) -> str:
    return f"Estimated for every breaker: {', '.join(names).replace('_', ' ')}." * bool(names)


def remarks(ranking: Ranking, breaker: RankedBreaker, unsaid: Sequence[str] = ()) -> str:
    marks = [] if ranking.consistent else ["inconsistent panel"]
    estimated = [name for name in breaker.estimated if name not in unsaid]
    for label, names in (("estimated", estimated), ("assumed", breaker.assumed)):
        marks += [f"{label}: {', '.join(names).replace('_', ' ')}"] * bool(names)
    return "; ".join(marks)


def ranking_table(ranking: Ranking, breakers: Sequence[RankedBreaker]) -> Table:
    unit = saving_unit(ranking.priced)
    no_impact = all(b.saving_per_yr is None for b in breakers)
    large = ranking.total > 50
    common = estimated_for_all(ranking)
    alike = {(*b.estimated, "", *b.assumed): b for b in breakers}.values()
    brief = {remarks(ranking, b): remarks(ranking, b, common) for b in alike}
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("substation", "Substation"),
        Field("priority", "Priority", "number"),
        Field("relative_priority", "Priority", "number", "mean = 1"),
        Field("qualitative", "Condition", "number", detail=large),
        Field("quantitative", "Impact", "number", detail=large or no_impact),
        Field("relative_qualitative", "Condition", "number", "mean = 1", not large),
        Field("relative_quantitative", "Impact", "number", "mean = 1", not large or no_impact),
        Field("benefit", "Benefit", "number", detail=True),
        Field("tort", "Tort", "number", detail=True),
        Field("saving_per_yr", "Saving", "number", unit, detail=no_impact),
        Field("risk_per_yr", "Added cost if neglected", "number", unit, True),
        Field("interruptions_saved_per_yr", "Interruptions saved", "number", "per yr", True),
        Field(
            "interruptions_risked_per_yr", "Interruptions if neglected", "number", "per yr", True
        ),
        Field("customer_minutes_saved_per_yr", "Customer minutes saved", "number", "per yr", True),
        Field("saidi_saved_h", "SAIDI saved", "number", "h/yr", True),
        Field("monitoring_cost", "Monitoring cost", "number", "money", True),
        Field("remarks", "Remarks", detail=not any(brief.values()), brief=brief),
    )
    headers = list(dict.fromkeys(header for b in ranking.breakers for header in b.attributes))
    ours = {text.casefold() for field in fields for text in (field.key, field.header)}
    labels = [f"{header} (register)" if header.casefold() in ours else header for header in headers]
    rows = [
        (
            *(b.rank, b.id, b.substation, b.priority, b.relative_priority),
            *(
                b.qualitative,
                b.quantitative,
                b.qualitative * ranking.total,
                b.quantitative * ranking.total,
            ),
            *(b.benefit, b.tort, b.saving_per_yr, b.risk_per_yr),
            *(b.interruptions_saved_per_yr, b.interruptions_risked_per_yr),
            *(b.customer_minutes_saved_per_yr, b.saidi_saved_h, b.monitoring_cost),
            remarks(ranking, b),
            *map(b.attributes.get, headers),
        )
        for b in breakers
    ]
    note = f"Scores sum to 1 over the {ranking.total:,} breakers ranked."
    note += f" A selection of {len(rows):,} is listed." * (len(rows) < ranking.total)
    note += f" {estimated_note(common)}" * bool(common)
    kept = (Field(label, label, detail=True) for label in labels)
    return Table(
        "Ranking", (*fields, *kept), rows, f"{note} {ranking_note(ranking)}".strip(), most=50
    )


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
    top = ranking.breakers[:15]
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
    defaults = Settings().as_text()
    own = {n: v for n, v in ranking.settings.items() if v != defaults.get(n)}
    groups = {"Ranking", "Network", "Panel", "Files", *["Plan"] * bool(ranking.plan)}
    left = {n: v for n, v in ranking.settings.items() if n not in own and SPECS[n].group in groups}
    notes = [
        f"{label}: {'; '.join(f'{n} = {v}' for n, v in values.items() if v)}."
        for label, values in (("Set for this ranking", own), ("Left at the default", left))
    ]
    made_by = f"Calculated by breakerrank {ranking.version}."
    return [
        table_of("Inputs", _INPUTS, ranking.inputs, in_terminal=False, note=made_by),
        Notes("Settings", notes, in_terminal=False),
    ]
