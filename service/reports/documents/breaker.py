"""Why one breaker has its rank."""

from functools import partial

from questionnaires.words import counted, listed
from service.decision.explanation import Explanation
from service.decision.results import RankedBreaker, Ranking
from service.reports import charts
from service.reports.document import Block, Chart, Document, Field, Table, figure
from service.reports.documents.panel import panel_alerts
from service.reports.documents.ranking import cost_unit

_CONDITION = (
    Field("criterion", "Criterion"),
    Field("level", "Level"),
    Field("score", "Level's score", "number"),
    Field("weight", "Criterion's weight", "percent"),
    Field("share", "Share of its condition", "percent"),
)


def reason(ranking: Ranking, breaker: RankedBreaker, why: Explanation) -> str:
    """One sentence on what sets the breaker apart, or fails to."""
    condition, impact = (
        score * ranking.total for score in (breaker.qualitative, breaker.quantitative)
    )
    worse = [c for c in why.contributions if c.level and c.contribution > 1.02 * c.fleet_mean]
    worse.sort(key=lambda c: c.fleet_mean - c.contribution)
    traits = ", ".join(f"{c.name.lower()} {c.level}" for c in worse[:2])
    parts = [
        f"its condition score is {_against_mean(condition)}" + (f" ({traits})" if traits else "")
    ]
    if "impact" in breaker.estimated:
        parts.append("its impact is not known, as it is not in the network")
    elif ranking.qualitative_share < 1:
        where = f", mainly at {listed(why.loads[0].loads, 2)}" if why.loads else ""
        text = (
            f"its impact on supply is {_against_mean(impact)}{where}"
            if impact
            else "it affects no load"
        )
        share = ranking.qualitative_share
        parts.insert(share * abs(condition - 1) > (1 - share) * abs(impact - 1), text)
    sentence = "; ".join(parts)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _against_mean(ratio: float) -> str:
    if abs(ratio - 1) < 0.025:
        return "about average"
    if ratio >= 2:
        return f"{figure(ratio)} times the mean"
    if ratio < 0.1:
        return "under a tenth of the mean"
    return f"{100 * abs(ratio - 1):.0f} % {'above' if ratio > 1 else 'below'} the mean"


def breaker_document(ranking: Ranking, breaker: RankedBreaker, why: Explanation) -> Document:
    rows = [
        (
            c.name,
            c.level or "not known: mean score",
            c.score,
            c.weight,
            c.contribution / breaker.qualitative,
        )
        for c in why.contributions
    ]
    main = Table(
        "Condition", _CONDITION, rows, "Each criterion adds its weight times the level's score."
    )
    blocks: list[Block] = [
        Chart(
            "What makes up its priority",
            partial(
                charts.contribution_bars, breaker, why, ranking.qualitative_share, ranking.total
            ),
            "The bars sum to the breaker's priority. A mark shows what the mean breaker has.",
        ),
        main,
        *_impact_blocks(ranking, why),
    ]
    where = f", {breaker.substation}" if breaker.substation else ""
    return Document(
        f"{breaker.id}{where}: rank {breaker.rank:,} of {ranking.total:,}",
        reason(ranking, breaker, why),
        main,
        blocks,
        alerts=panel_alerts(ranking),
        facts=_facts(ranking, breaker),
    )


def _facts(ranking: Ranking, breaker: RankedBreaker) -> list[tuple[str, str]]:
    facts = [
        ("Priority", f"{figure(breaker.priority)} ({figure(breaker.relative_priority)} × mean)")
    ]
    if breaker.saving_per_yr is not None:
        unit = cost_unit(ranking)
        facts += [
            ("Monitoring saves", f"{figure(breaker.saving_per_yr)} {unit}"),
            (
                "Weighted interruptions saved",
                f"{figure(breaker.interruptions_saved_per_yr)} per yr",
            ),
            ("Neglect may add", f"{figure(breaker.risk_per_yr)} {unit}"),
        ]
    if breaker.monitoring_cost is not None:
        facts.append(("Monitoring costs", f"{breaker.monitoring_cost:,.0f}"))
    return facts


def _impact_blocks(ranking: Ranking, why: Explanation) -> list[Block]:
    saving = Field("saving_per_yr", "Monitoring saves", "number", cost_unit(ranking))
    loads = Table(
        "Loads that gain from monitoring it",
        (
            Field("loads", "Load"),
            Field("interruptions", "Interruptions saved", "number", "per yr"),
            Field("hours", "Outage time saved", "number", "h/yr"),
            saving,
        ),
        [
            (listed(x.loads), x.interruptions_saved_per_yr, x.hours_saved_per_yr, x.saving_per_yr)
            for x in why.loads
        ],
        f"It affects {counted(why.load_count, 'load')} in all.",
    )
    events = Table(
        "Cut sets behind its impact",
        (
            Field("components", "Components"),
            Field("loads", "Load"),
            Field("frequency_per_yr", "Interruptions", "number", "per yr"),
            Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
            saving,
        ),
        [
            (
                " + ".join(e.components),
                listed(e.loads),
                e.frequency_per_yr,
                e.outage_h_per_yr,
                e.saving_per_yr,
            )
            for e in why.events
        ],
        f"These {len(why.events)} of its {why.event_count:,} gain most from monitoring it."
        if why.event_count > len(why.events)
        else "",
    )
    return [loads, events]
