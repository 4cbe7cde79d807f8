"""A ranking summed up by substation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from service.decision.ranking.results import RankedBreaker, Ranking
from service.reports.document import SUBSTATION, Field, Table
from service.reports.documents.by_method import layout_of
from service.reports.documents.money import Money, saving_in, saving_label
from service.reports.documents.overview import to_buy


def substations_table(
    ranking: Ranking, breakers: Mapping[str, Sequence[RankedBreaker]], others: Iterable[str]
) -> Table:
    """The `others` are in the network, and may have no breaker left to rank."""
    advice, risk = to_buy(ranking), layout_of(ranking).risk_column()
    money = Money(ranking.currency, ranking.priced)
    bought: dict[str, list[Any]] = {}
    for pick in advice.picks:
        sums = bought.setdefault(
            pick.substation, [0, advice.substation_costs.get(pick.substation), None]
        )
        saving = saving_in(advice, pick)
        sums[:] = sums[0] + 1, _plus(sums[1], pick.cost), _plus(sums[2], saving)
    fields = (
        SUBSTATION,
        Field("breakers", "Breakers", "count", "ranked"),
        risk.field,
        Field("best", "Best rank", "count"),
        Field("monitors", "To buy", "count", "monitors"),
        Field("cost", "Their cost", "exact", money.currency),
        Field("saving", f"Their {saving_label(advice).lower()}", "number", money.per_yr),
    )
    rows = [
        (
            *(name, len(own := breakers.get(name, ()))),
            sum(risk.of(breaker) or 0 for breaker in own),
            own[0].rank if own else None,
            *bought.get(name, (None, None, None)),
        )
        for name in sorted({*breakers, *others})
    ]
    table = Table("Substations", fields, rows).without_empty_columns()
    return replace(table, fields=(SUBSTATION, *table.fields[1:]))


def _plus(total: float | None, part: float | None) -> float | None:
    return total if part is None else (total or 0) + part
