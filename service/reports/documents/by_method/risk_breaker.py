"""One breaker under the risk method: from its attributes to its rate, and on to its net value."""

from typing import Any

from reliability.valuation.intervals import Intervals
from service.decision.assessment.results import Assumptions
from service.decision.ranking.results import Explanation, RankedBreaker
from service.reports.document import Chart, Field, Table, figure
from service.reports.documents.by_method.layout import level_of
from service.reports.documents.money import HIGH, LOW, Money, assumption, break_even
from service.reports.figures import risk_charts

_RATE = (
    Field("criterion", "Criterion"),
    Field("level", "Level"),
    Field("weight", "Criterion's weight", "percent"),
    Field("multiplier", "Multiplies the rate by", "number"),
)
_ACCOUNT = (
    Field("item", "Item"),
    Field("amount", "Amount", "number"),
    Field("low", "From", "number", LOW),
    Field("high", "To", "number", HIGH),
    Field("unit", "Unit"),
)


def rate_blocks(breaker: RankedBreaker, why: Explanation) -> tuple[Chart, Table]:
    rate = why.rate
    assert rate
    rows: list[tuple[str, str, float | None, float]] = []
    for c in why.contributions:
        dated = c.criterion == "age" and rate.age_yr is not None
        level = f"{rate.age_yr:.1f} years" if dated else level_of(c, "not known")
        rows.append((c.name, level, c.weight, rate.multipliers[c.criterion]))
    rows += [("Failure records", "whole fleet", None, rate.level)] * (rate.level != 1)
    factor = breaker.rate_factor or 1
    note = (
        f"Its type fails {figure(100 * rate.type_rate_per_yr)} times in 100 years. A middling "
        "level, an age of 25 and what is not known each multiply that by 1."
    )
    if measured := ", ".join(rate.measured):
        note += f" Its own {measured} on Components is taken as measured, and stays."
    chart = risk_charts.multiplier_bars([(f"{r[0]}: {r[1]}", r[3]) for r in rows], factor)
    return chart, Table("Condition", _RATE, [*rows, ("Rate factor", "", None, factor)], note)


def account_table(
    breaker: RankedBreaker, why: Explanation, money: Money, assumed: Assumptions | None
) -> Table:
    account, outlook = why.account, breaker.outlook or Intervals(None, None, None, None, None)
    assert account
    rows: list[tuple[Any, ...]] = []

    def line(item: str, amount: float | None, unit: str, spread: Any = None) -> None:
        if amount is not None:
            rows.append((item, amount, *(spread or (None, None)), unit))

    source = "" if account.source == "the network" else f", estimated from {account.source}"
    yearly = money.per_yr
    line(f"Interruptions avoided{source}", breaker.saving_per_yr, yearly, outlook.saving_per_yr)
    if (net := breaker.net_saving_per_yr) is not None:
        each = money.exactly(account.failure_cost)
        line(f"Failures avoided, at {each} each", account.failure_cost_saved_per_yr, yearly)
        line("Upkeep", -account.monitoring_cost_per_yr, yearly)
        line("Net saving", net, yearly, outlook.net_saving_per_yr)
        if breaker.net_value is not None:
            until = f", until it is retired in {str(account.retired)[:4]}"
            short = bool(assumed and (breaker.life_yr or 0) < assumed.life_yr)
            present = net * account.annuity
            line(f"That over {breaker.life_yr:g} years{until * short}", present, money.currency)
            line("The monitor", breaker.net_value - present, money.currency)
            line("Net value", breaker.net_value, money.currency, outlook.net_value)
    note = f"{assumption(assumed, breaker.net_value is not None)} {break_even(outlook)}"
    return Table("What a monitor is worth", _ACCOUNT, rows, note.strip())
