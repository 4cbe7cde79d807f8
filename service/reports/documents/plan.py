"""A plan for a budget."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from questionnaires.words import counted, listed
from reliability.valuation.intervals import Intervals
from service.decision.planning.results import Plan, PurchaseList
from service.reports import document
from service.reports.document import RANKED, Block, Document, Field, Notes, Table, figure, percent
from service.reports.documents.money import (
    BASIS,
    BREAK_EVEN,
    HIGH,
    LOW,
    Money,
    assumption,
    assumption_facts,
    basis,
    break_even,
    break_even_fact,
    estimated_among,
    lifetime,
    prevents,
    saving_in,
    saving_label,
    yearly_saving,
)
from service.reports.documents.panel import UNSOUND_PANEL
from service.reports.figures import planning_charts

CHANCE = Field("chance", "Stays on the list", "share", "chance")
_ONLY = "interruptions only"
_NAMED, _MOST_SITES = 4, 3
_UNSAMPLED = ("rank", "id", "substation", "cost", "saving_alone_per_yr", "saving_in_plan_per_yr")
_GOALS = {
    "saving": "saving",
    "value": "net value",
    "priority": "total priority",
    "failure rate": "total failure rate",
}


def plan_document(plan: Plan) -> Document:
    blocks = plan_blocks(plan)
    blocks.insert(2, Notes("Its terms", plan.terms))
    main = next(block for block in blocks if isinstance(block, Table))
    warnings = [text for text in plan.warnings if text not in plan.alerts]
    alerts = [*plan.alerts, *[UNSOUND_PANEL] * (not plan.consistent)]
    return Document("Plan for a budget", _lead(plan), main, blocks, warnings, alerts, _facts(plan))


def _lead(plan: Plan) -> str:
    doubt = estimated_among(sum(item.estimated for item in plan.items), "them")
    gain = _gain(plan, Money(plan.currency, plan.priced)) if plan.breakers else ""
    return " ".join(filter(None, (purchase_sentence(plan), gain, doubt)))


def plan_in_brief(plan: Plan) -> str:
    money = Money(plan.currency, plan.priced)
    bought = f"{counted(len(plan.breakers), 'monitor')} for {money.exactly(plan.cost)}"
    saved = yearly_saving(plan.to_buy, money) if plan.to_buy else ""
    return bought + f", saving {saved}" * bool(saved)


def purchase_sentence(plan: Plan) -> str:
    money = Money(plan.currency, plan.priced)
    budget = money.exactly(plan.budget)
    if not plan.breakers and plan.nothing_more_pays:
        if_so = f", if monitors {prevents(plan.assumptions)}" if plan.assumptions else ""
        return f"Leave the budget of {budget} unspent: no monitor pays for itself{if_so}."
    if not plan.breakers:
        if plan.objective == "value":
            return f"A budget of {budget} is too small for any of the monitors that pay."
        return f"A budget of {budget} buys no monitor that does any good."
    count = len(plan.breakers)
    which = listed(plan.breakers) if count <= _NAMED else counted(count, "breaker")
    lead = f"With a budget of {budget}, monitor {which} for {money.exactly(plan.cost)}."
    return f"{lead} {_unspent(plan, money)}".strip()


def _outlook(plan: Plan) -> Intervals | None:
    return plan.to_buy.outlook if plan.to_buy else plan.outlook


def _unspent(plan: Plan, money: Money) -> str:
    if plan.objective != "value" or not plan.unspent:
        return ""
    left = f"Leave {money.exactly(plan.unspent)} unspent"
    if plan.nothing_more_pays:
        return f"{left}: no further monitor pays for itself."
    enough = plan.unspent >= min(item.cost for item in plan.items)
    return f"{left}: it buys no further monitor that pays." * enough


def _gain(plan: Plan, money: Money) -> str:
    outlook, other = _outlook(plan), plan.down_the_ranking
    if plan.objective == "value" and plan.net_value is not None:
        own, theirs = plan.net_value, other.net_value
        text = f"the plan's net value is {money.about(own, outlook.net_value if outlook else None)}"
    elif plan.saving_per_yr:
        own, theirs = plan.saving_per_yr, other.saving_per_yr
        text = f"that saves {money.yearly(own, outlook.saving_per_yr if outlook else None)}"
    else:
        return ""
    if theirs and theirs > 0 and (more := own / theirs - 1) >= 0.005:
        text += f", {100 * more:.0f} % more than taking the ranking from the top"
    if not plan.assumptions:
        return f"{text[0].upper()}{text[1:]}."
    return f"If monitors {prevents(plan.assumptions)}, {text}."


def _facts(plan: Plan) -> list[tuple[str, str]]:
    money, outlook = Money(plan.currency), _outlook(plan)
    facts = [("Goal", f"greatest {_GOALS[plan.objective]}"), document.could_do_better(plan.gap)]
    if (sums := plan.economics) and plan.breakers:
        spread = outlook.net_value if outlook else None
        facts += [
            ("Payback", "never" if sums.payback_yr is None else f"{figure(sums.payback_yr)} yr"),
            ("Net present value", money.about(sums.net_present_value, spread)),
            *assumption_facts(plan.assumptions),
        ]
        if outlook and outlook.chance_of_paying is not None:
            facts.append(break_even_fact(outlook))
    return facts


def plan_blocks(plan: Plan) -> list[Block]:
    money = Money(plan.currency, plan.priced)
    unit, valued = money.per_yr, plan.objective == "value"
    net_value = Field("net_value", "Net value", "number", money.currency, not valued)
    cost = Field("cost", "Cost", "exact", money.currency)
    by_priority = plan.objective in ("saving", "priority")
    fields = (
        Field("way", "Choice"),
        Field("count", "Monitors", "count"),
        cost,
        Field("saving_per_yr", "Saving", "number", unit, gloss=_ONLY * valued),
        Field("priority", "Total priority", "number", detail=not by_priority),
        net_value,
    )
    ways = {"This plan": plan, "Taking the ranking from the top": plan.down_the_ranking}
    rows = [
        (way, len(own.breakers), own.cost, own.saving_per_yr, own.priority, own.net_value)
        for way, own in ways.items()
    ]
    goal_unit = {"saving": unit, "value": plan.currency}.get(plan.objective, "")
    goal = Field("", _GOALS[plan.objective].capitalize(), unit=goal_unit)
    return [
        _items(plan, money, cost, net_value),
        Table("Plan against ranking", fields, rows, _proof(plan)),
        Notes("Does it pay?", _economics(plan)),
        planning_charts.saving_curve(plan, goal.header),
    ]


def _items(plan: Plan, money: Money, cost: Field, net_value: Field) -> Table:
    valued, sampled = plan.objective == "value", bool(plan.assumptions and plan.assumptions.samples)
    fields = (
        *RANKED,
        cost,
        Field("saving_alone_per_yr", "Saving alone", "number", money.per_yr, gloss=_ONLY * valued),
        Field("saving_alone_per_yr_low", "From", "number", LOW, valued),
        Field("saving_alone_per_yr_high", "To", "number", HIGH, valued),
        Field("saving_in_plan_per_yr", "Saving in this plan", "number", money.per_yr, True),
        Field("net_saving_per_yr", "Net saving", "number", money.sums_per_yr, True),
        net_value,
        replace(BREAK_EVEN, label="Breaks even alone at", detail=not (valued and sampled)),
        Field("remarks", "Remarks"),
        *BASIS,
    )
    rows = [
        (
            *(b.rank, b.id, b.substation, b.cost, b.saving_alone_per_yr),
            *((b.outlook.saving_per_yr if b.outlook else None) or (None, None)),
            *(b.saving_in_plan_per_yr, b.net_saving_per_yr, b.net_value),
            b.outlook and b.outlook.break_even_share,
            "estimated" * b.estimated,
            *basis(plan.assumptions, plan.currency),
        )
        for b in plan.items
    ]
    loss = "Net value is what the plan would lose without that monitor. " * valued
    note = (
        "Saving alone is with no other monitor bought. Its share is of what all save together, as "
        f"on the overview. {loss}It stays on the list in the samples that would buy it all the "
        f"same. {assumption(plan.assumptions, valued)}"
    ).strip()
    table = with_totals(Table("The plan", fields, rows, note, 50), plan.to_buy, _totals(plan))
    return _with_picks(table if sampled or valued else table.only(_UNSAMPLED), plan.to_buy, money)


def _with_picks(table: Table, advice: PurchaseList | None, money: Money) -> Table:
    if advice:
        label = f"Share of the {saving_label(advice).lower()}"
        share = Field("share_per_yr", label, "number", money.per_yr)
        kept, cells = kept_columns([pick.attributes for pick in advice.picks], table.fields)
        more = zip(table.rows, advice.picks, cells, strict=True)
        rows = [(*row, pick.chance, *own, saving_in(advice, pick)) for row, pick, own in more]
        table = replace(table, fields=(*table.fields, CHANCE, *kept, share), rows=rows)
    return table.without_empty_columns()


def kept_columns(
    attributes: Sequence[Mapping[str, str]], beside: Sequence[Field], headers: Iterable[str] = ()
) -> tuple[list[Field], list[list[str | None]]]:
    """The register's own columns, and each breaker's cells in them."""
    headers = dict.fromkeys(headers or (header for own in attributes for header in own))
    ours = {text.casefold() for field in beside for text in (field.key, field.header)}
    labels = [f"{header} (register)" if header.casefold() in ours else header for header in headers]
    cells = [list(map(own.get, headers)) for own in attributes]
    return [Field(label, label, detail=True) for label in labels], cells


def with_totals(
    table: Table, advice: PurchaseList | None, totals: Sequence[Mapping[str, Any]]
) -> Table:
    """Each substation's one-off cost gets a row; on a page one for all, where there are many."""

    def footer(fees: Mapping[str, float]) -> list[Mapping[str, Any]]:
        sites = ({"id": "One-off cost", "substation": n, "cost": fee} for n, fee in fees.items())
        return [*sites, *totals] if totals else []

    fees = advice.substation_costs if advice else {}
    together = {counted(len(fees), "substation"): sum(fees.values())}
    brief = footer(together) * (len(fees) > _MOST_SITES)
    return replace(table, footer=footer(fees), brief_footer=brief)


def _totals(plan: Plan) -> list[dict[str, Any]]:
    """Monitors overlap in what they save, so a row makes up the difference to the plan's sums."""
    if not plan.items:
        return []
    total = {
        "saving_alone_per_yr": plan.saving_per_yr,
        "saving_in_plan_per_yr": plan.saving_per_yr,
        "net_saving_per_yr": plan.net_saving_per_yr,
        "net_value": plan.net_value,
    }
    known = {key: value for key, value in total.items() if value is not None}
    shared = {
        key: value - sum(getattr(item, key) or 0 for item in plan.items)
        for key, value in known.items()
    }
    shared = {key: part for key, part in shared.items() if abs(part) > 1e-9 * abs(known[key])}
    sums = {"cost": plan.cost, "share_per_yr": plan.to_buy and saving_in(plan.to_buy), **known}
    return [*[{"id": "Shared", **shared}] * bool(shared), {"id": "Total", **sums}]


def _proof(plan: Plan) -> str:
    bounded = f"No plan can be better by more than {percent(plan.gap)}"
    text = bounded if plan.gap else "No other choice within the budget beats this plan"
    blind = plan.unseen and plan.objective in ("saving", "value")
    return text + ", among the breakers whose saving is known" * bool(blind) + "."


def _economics(plan: Plan) -> list[str]:
    if not (sums := plan.economics):
        return []
    money, outlook = Money(plan.currency), _outlook(plan)
    limit = (
        f"Beyond {counted(sums.monitors_that_pay, 'monitor')}, one more does not pay. Those "
        f"cost {money.exactly(sums.their_cost)} and have a net present value of "
        f"{money.about(sums.their_net_present_value)}."
        if sums.monitors_that_pay
        else "No monitor pays for itself."
    )
    if not plan.breakers:
        return [limit, assumption(plan.assumptions, True)]
    spread = outlook.net_saving_per_yr if outlook else None
    saved = money.yearly(plan.net_saving_per_yr or 0, spread)
    years = sums.payback_yr
    payback = "" if years is None else f", and it pays back in {figure(years)} years"
    value = money.about(sums.net_present_value, outlook.net_value if outlook else None)
    life = lifetime(plan.assumptions) if plan.assumptions else f"{sums.life_yr:g} years"
    notes = [
        f"The plan's net saving is {saved}{payback}." * (plan.net_saving_per_yr is not None),
        f"Over {life}, at {100 * sums.discount_rate:g} %, its net present value "
        f"is {value}. {break_even(outlook)}".strip(),
        limit,
        assumption(plan.assumptions),
    ]
    return list(filter(None, notes))
