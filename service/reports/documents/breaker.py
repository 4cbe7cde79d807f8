"""Why one breaker has its rank."""

from functools import partial

from questionnaires.words import counted, listed
from service.decision.ranking.reasons import reason
from service.decision.ranking.results import Explanation, RankedBreaker, Ranking
from service.reports.document import (
    Block,
    Chart,
    Document,
    Field,
    Table,
    figure,
    saving_unit,
    table_of,
)
from service.reports.documents.panel import panel_alerts
from service.reports.figures import charts

_CONDITION = (
    Field("criterion", "Criterion"),
    Field("level", "Level"),
    Field("score", "Level's score", "number"),
    Field("weight", "Criterion's weight", "percent"),
    Field("share", "Share of its condition", "percent"),
)
_ATTRIBUTES = (Field("column", "Column"), Field("value", "Value"))
_ASSUMED = "The grid model has no breaker here. The import assumed one; check that it exists."


def breaker_document(ranking: Ranking, breaker: RankedBreaker, why: Explanation) -> Document:
    rows = [
        (
            c.name,
            f"{c.level} (our assumption for {c.assumed_for})"
            if c.assumed_for
            else c.level or "not known: mean score",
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
                charts.contribution_bars,
                breaker,
                why,
                ranking.qualitative_share,
                ranking.total,
            ),
            "The bars sum to the breaker's priority. A mark shows what the mean breaker has.",
        ),
        main,
        *_impact_blocks(ranking, why),
        Table("From the register", _ATTRIBUTES, list(breaker.attributes.items()), most=1000),
    ]
    where = f", {breaker.substation}" if breaker.substation else ""
    return Document(
        f"{breaker.id}{where}: rank {breaker.rank:,} of {ranking.total:,}",
        reason(breaker, why, ranking.qualitative_share, ranking.total),
        main,
        blocks,
        alerts=panel_alerts(ranking) + [_ASSUMED] * ("breaker" in breaker.assumed),
        facts=_facts(ranking, breaker),
    )


def _facts(ranking: Ranking, breaker: RankedBreaker) -> list[tuple[str, str]]:
    facts = [
        ("Priority", f"{figure(breaker.priority)} ({figure(breaker.relative_priority)} × mean)")
    ]
    if breaker.saving_per_yr is not None:
        unit = saving_unit(ranking.priced)
        facts += [
            ("Monitoring saves", f"{figure(breaker.saving_per_yr)} {unit}"),
            (
                "Weighted interruptions saved",
                f"{figure(breaker.interruptions_saved_per_yr)} per yr",
            ),
            ("Neglect may add", f"{figure(breaker.risk_per_yr)} {unit}"),
        ]
    if breaker.saidi_saved_h is not None:
        facts += [
            ("Customer minutes saved", f"{figure(breaker.customer_minutes_saved_per_yr)} per yr"),
            ("SAIDI saved", f"{figure(60 * breaker.saidi_saved_h)} min/yr"),
        ]
    if breaker.monitoring_cost is not None:
        facts.append(("Monitoring costs", f"{breaker.monitoring_cost:,.0f}"))
    return facts


def _impact_blocks(ranking: Ranking, why: Explanation) -> list[Block]:
    saving = Field("saving_per_yr", "Monitoring saves", "number", saving_unit(ranking.priced))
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
        "Events behind its impact",
        (
            Field("description", "Event"),
            Field("loads", "Load"),
            Field("frequency_per_yr", "Interruptions", "number", "per yr"),
            Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
            saving,
        ),
        [
            (
                e.description,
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
    modes = Table(
        "Its impact by failure mode",
        (Field("mode", "Failure mode"), *loads.fields[1:]),
        [
            (m.mode, m.interruptions_saved_per_yr, m.hours_saved_per_yr, m.saving_per_yr)
            for m in why.modes
        ],
    )
    return [modes, *_protection_blocks(why), loads, events]


def _protection_blocks(why: Explanation) -> list[Block]:
    if not (tree := why.protection):
        return []
    fields = (
        Field("gate", "Fault tree"),
        Field("stuck_probability", "As it is", "number"),
        Field("monitored", "Monitored", "number"),
        Field("worst", "Worst case", "number"),
    )
    note = (
        f"Monitoring covers {listed(tree.covered) or 'none of its events'}; the rest of the "
        "tree stays as it is."
    )
    return [table_of("Its chance of being stuck", fields, [tree], note=note)]
