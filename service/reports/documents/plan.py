"""A plan for a budget."""

from dataclasses import replace
from functools import partial

from questionnaires.words import counted, listed
from service.decision.planning.results import Plan, Purchase
from service.reports.document import (
    Block,
    Chart,
    Document,
    Field,
    Notes,
    Table,
    figure,
    percent,
    saving_unit,
    table_of,
)
from service.reports.figures import planning_charts

UNSOUND_PANEL = "The panel is inconsistent. Do not rely on this result alone."
_NAMED = 4


def plan_document(plan: Plan) -> Document:
    blocks = plan_blocks(plan)
    main = next(block for block in blocks if isinstance(block, Table))
    return Document(
        "Plan for a budget",
        _lead(plan),
        main,
        blocks,
        plan.warnings,
        [UNSOUND_PANEL] * (not plan.consistent),
        _facts(plan),
    )


def plan_summary(plan: Plan) -> Notes:
    """For a report's first page, where the plan must not be taken for the top of the ranking."""
    names = [f"They are {listed(plan.breakers, 20)}."] if len(plan.breakers) > _NAMED else []
    return Notes("Within the budget", [_lead(plan), *names])


def _lead(plan: Plan) -> str:
    if not plan.breakers:
        return f"A budget of {plan.budget:,.10g} buys no monitor that does any good."
    which = (
        listed(plan.breakers)
        if len(plan.breakers) <= _NAMED
        else counted(len(plan.breakers), "breaker")
    )
    lead = f"With a budget of {plan.budget:,.10g}, monitor {which} for {plan.cost:,.10g}."
    if not plan.saving_per_yr:
        return lead
    lead += (
        f" That saves {figure(plan.saving_per_yr)}{'' if plan.priced else ' weighted kWh'} a year"
    )
    more = plan.saving_per_yr / other - 1 if (other := plan.down_the_ranking.saving_per_yr) else 0
    return lead + (
        f", {100 * more:.0f} % more than buying down the ranking." if more >= 0.005 else "."
    )


def _facts(plan: Plan) -> list[tuple[str, str]]:
    facts = [
        ("Goal", "greatest saving" if plan.objective == "saving" else "greatest total priority"),
        ("Proven gap", percent(plan.gap)),
    ]
    if money := plan.economics:
        facts += [
            ("Payback", f"{figure(money.payback_yr)} yr"),
            ("Net present value", figure(money.net_present_value)),
        ]
    return facts


def plan_blocks(plan: Plan, in_terminal: bool = True) -> list[Block]:
    unit = saving_unit(plan.priced)
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("substation", "Substation"),
        Field("cost", "Cost", "exact", "money"),
        Field("saving_alone_per_yr", "Saving alone", "number", unit),
        Field("saving_in_plan_per_yr", "Saving in this plan", "number", unit),
    )
    note = (
        "Its saving in this plan is what would be lost without it. Costs leave out each "
        "substation's one-off cost."
    )
    ways: list[tuple[str, Purchase]] = [
        ("This plan", plan),
        ("Buying down the ranking", plan.down_the_ranking),
    ]
    compared = Table(
        "Plan against ranking",
        (
            Field("way", "Choice"),
            Field("count", "Monitors", "count"),
            fields[3],
            Field("saving_per_yr", "Saving", "number", unit),
            Field("priority", "Total priority", "number"),
        ),
        [(way, len(own.breakers), own.cost, own.saving_per_yr, own.priority) for way, own in ways],
        f"No plan can be better by more than {percent(plan.gap)}."
        if plan.gap
        else "No other choice within the budget beats this plan.",
    )
    label = f"Saving ({unit})" if plan.objective == "saving" else "Total priority"
    blocks: list[Block] = [
        table_of("The plan", fields, plan.items, note=note, most=50).without_empty_columns(),
        compared,
        Notes("Does it pay?", _economics(plan)),
        Chart(
            "What a budget buys",
            partial(planning_charts.saving_curve, plan, label),
            "Breakers share cut sets, so each one bought lowers the worth of its neighbours.",
        ),
    ]
    return [
        block if isinstance(block, Chart) else replace(block, in_terminal=in_terminal)
        for block in blocks
    ]


def _economics(plan: Plan) -> list[str]:
    if not (money := plan.economics):
        return []
    payback = (
        f"The plan pays back in {figure(money.payback_yr)} years. "
        if money.payback_yr is not None
        else ""
    )
    limit = (
        f"Beyond {counted(money.monitors_that_pay, 'monitor')}, one more does not pay. Those "
        f"cost {money.their_cost:,.10g} and have a net present value of "
        f"{figure(money.their_net_present_value)}."
        if money.monitors_that_pay
        else "No monitor pays for itself by avoided interruptions alone."
    )
    return [
        f"{payback}Over {money.life_yr:g} years at {100 * money.discount_rate:g} %, its net "
        f"present value is {figure(money.net_present_value)}.",
        limit,
    ]
