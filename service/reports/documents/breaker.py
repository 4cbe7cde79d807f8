"""Why one breaker has its rank."""

from questionnaires.words import counted, listed
from service.decision.ranking.reasons import reason
from service.decision.ranking.results import Explanation, RankedBreaker, Ranking
from service.reports.document import OUTAGES, Block, Document, Field, Table, figure, table_of
from service.reports.documents.by_method import layout_of
from service.reports.documents.panel import panel_alerts

_ATTRIBUTES = (Field("column", "Column"), Field("value", "Value"))
_GAINING = "Loads that gain from monitoring it"
_ASSUMED = "The grid model has no breaker here. The import assumed one; check that it exists."


def breaker_document(ranking: Ranking, breaker: RankedBreaker, why: Explanation) -> Document:
    layout = layout_of(ranking)
    main, own = layout.breaker_blocks(breaker, why)
    blocks: list[Block] = [
        *own,
        *_impact_blocks(why, layout.money.per_yr),
        Table("From the register", _ATTRIBUTES, list(breaker.attributes.items()), most=1000),
    ]
    where = f", {breaker.substation}" if breaker.substation else ""
    return Document(
        f"{breaker.id}{where}: rank {breaker.rank:,} of {ranking.total:,}",
        reason(breaker, why, ranking.qualitative_share, ranking.total),
        main,
        blocks,
        alerts=panel_alerts(ranking) + [_ASSUMED] * ("breaker" in breaker.assumed),
        facts=[*layout.breaker_facts(breaker), *_customer_facts(breaker)],
    )


def _customer_facts(breaker: RankedBreaker) -> list[tuple[str, str]]:
    if breaker.saidi_saved_h is None:
        return []
    return [
        ("Customer minutes saved", f"{figure(breaker.customer_minutes_saved_per_yr)} per yr"),
        ("SAIDI saved", f"{figure(60 * breaker.saidi_saved_h)} min/yr"),
    ]


def _impact_blocks(why: Explanation, unit: str) -> list[Block]:
    saving = Field("saving_per_yr", "Monitoring saves", "number", unit)
    saved = (
        Field("interruptions_saved_per_yr", "Interruptions saved", "number", "per yr"),
        Field("hours_saved_per_yr", "Outage time saved", "number", "h/yr"),
        saving,
    )
    load, names = Field("loads", "Load"), {"loads": lambda own: listed(own.loads)}
    affects = f"It affects {counted(why.load_count, 'load')} in all."
    most = f"These {len(why.events)} of its {why.event_count:,} gain most from monitoring it."
    most *= why.event_count > len(why.events)
    events = (Field("description", "Event"), load, *OUTAGES, saving)
    return [
        table_of("Its impact by failure mode", (Field("mode", "Failure mode"), *saved), why.modes),
        *_protection_blocks(why),
        table_of(_GAINING, (load, *saved), why.loads, names, note=affects),
        table_of("Events behind its impact", events, why.events, names, note=most),
    ]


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
