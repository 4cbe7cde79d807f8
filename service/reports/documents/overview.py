"""The one answer: what to buy. It is a study's first page, and a report's."""

from collections.abc import Sequence
from dataclasses import replace

from questionnaires.register.equipment import description_in
from questionnaires.words import counted, listed, quoted
from service.decision.planning.results import NO_PLAN, Adoption, Pick, PurchaseList
from service.decision.ranking.results import RankedBreaker, Ranking
from service.reports.document import RANKED, Document, Field, Notes, Table, figure
from service.reports.documents.by_method import layout_of
from service.reports.documents.caveats import caveats
from service.reports.documents.check import join_alerts
from service.reports.documents.money import (
    Money,
    assumption,
    assumption_facts,
    estimated_among,
    prevents,
    saving_in,
    saving_label,
    yearly_saving,
)
from service.reports.documents.panel import panel_alerts
from service.reports.documents.plan import CHANCE, kept_columns, purchase_sentence, with_totals

_FIRST_PAGE = 20
_PAYS = Field("chance_of_paying", "Pays for itself", "share", "chance")
_SURE = (
    "The chances are from {:,} samples of the uncertain figures. A breaker stays on the list in "
    "those that would choose it all the same; a low chance means that others are about as good."
)


def to_buy(ranking: Ranking) -> PurchaseList:
    """A run of an earlier release has none stored, and gets the bare list."""
    if ranking.to_buy:
        return ranking.to_buy
    plan = ranking.plan
    items = {item.id: item.cost for item in plan.items} if plan else {}
    breakers = [b for b in ranking.breakers if b.id in items] if plan else ranking.breakers[:10]
    picks = [
        Pick(b.id, b.substation, b.rank, items.get(b.id, b.monitoring_cost), None, None, None)
        for b in breakers
    ]
    cost, saving = (plan.cost, plan.saving_per_yr) if plan else (None, None)
    basis = "budget" if plan else "ranking"
    return PurchaseList(basis, picks, {}, cost, saving, None, None, None, 0)


def overview_document(
    ranking: Ranking, changes: Sequence[str] = (), with_reasons: int = 10
) -> Document:
    """A list that is longer than `with_reasons` leaves them out."""
    advice = to_buy(ranking)
    wanted = {pick.id for pick in advice.picks}
    breakers = {breaker.id: breaker for breaker in ranking.breakers if breaker.id in wanted}
    table = _list(ranking, advice, breakers, with_reasons) if advice.picks else _closest(ranking)
    lead = (
        _progress(advice.adoption),
        _purchase(ranking, advice),
        _saving(ranking, advice),
        estimated_among(sum(pick.estimated for pick in advice.picks), "them"),
        _assumed([*breakers.values()]),
    )
    doubts = caveats(ranking, advice, [*breakers.values()])
    notes = [Notes("What changed", changes), Notes("Bear in mind", doubts)]
    return Document(
        "Priority for online monitoring",
        " ".join(filter(None, lead)),
        table,
        [table, *(replace(own, in_terminal=False) for own in notes)],
        alerts=[*ranking_alerts(ranking), *_plan_alerts(ranking, advice)],
        facts=_facts(ranking, advice),
        as_of=ranking.as_of,
    )


def ranking_alerts(ranking: Ranking) -> list[str]:
    return [*panel_alerts(ranking), *join_alerts(ranking.join), *layout_of(ranking).alerts()]


def _plan_alerts(ranking: Ranking, advice: PurchaseList) -> list[str]:
    alerts = [text for text in ranking.warnings if text.startswith(NO_PLAN)]
    alerts += ranking.plan.alerts if ranking.plan else []
    if (adoption := advice.adoption) and not ranking.plan and adoption.spent > adoption.budget:
        over = Money(ranking.currency).exactly(adoption.spent - adoption.budget)
        alerts.append(f"The adopted plan has cost {over} more than its budget.")
    if adoption and adoption.better_by >= 0.05:
        alerts.append(
            f"On today's data, the same money could do {100 * adoption.better_by:.0f} % better "
            "than the adopted plan. To compare, open it and make another like it."
        )
    return alerts


def _progress(adoption: Adoption | None) -> str:
    if not adoption or not (adoption.fitted or adoption.gone or adoption.unplanned):
        return ""
    fitted = f"{counted(len(adoption.fitted), 'monitor is', 'monitors are')} fitted"
    gone = f"{listed(adoption.gone, 3)} left service or the study"
    done = " and ".join([fitted] * bool(adoption.fitted) + [gone] * bool(adoption.gone))
    beside = f" Its budget has also paid for {listed(adoption.unplanned, 3)}."
    told = f"Of the adopted plan {quoted(adoption.name)}, {done or 'no monitor is fitted yet'}."
    return told + beside * bool(adoption.unplanned)


def _purchase(ranking: Ranking, advice: PurchaseList) -> str:
    money, adoption = Money(ranking.currency), advice.adoption
    cost = "" if advice.cost is None else money.exactly(advice.cost)
    if advice.basis == "adopted" and adoption:
        count = counted(len(advice.picks), "monitor")
        if _progress(adoption):
            return f"That leaves {count} to buy, for {cost}."
        return f"The adopted plan {quoted(adoption.name)} buys {count} for {cost}."
    if ranking.plan:
        return purchase_sentence(ranking.plan)
    done = "It is complete. " * bool(adoption)
    these = "It costs" if len(advice.picks) == 1 else f"The first {len(advice.picks):,} cost"
    return done + first_places(ranking) + f" {these} {cost}." * bool(cost and advice.picks)


def first_places(ranking: Ranking) -> str:
    if not (top := layout_of(ranking).worth_monitoring()[:4]):
        return f"No monitor pays for itself. {ranking.breakers[0].id} comes closest."
    first = [breaker.id for breaker in top if breaker.rank == 1]
    if len(first) > 1:
        names = ", ".join(first[:3]) + " and others" * (len(first) > 3)
        return f"{names} share the first place among {ranking.total:,} breakers."
    then = " and ".join(breaker.id for breaker in top[1 : min(3, len(to_buy(ranking).picks))])
    return f"Monitor {top[0].id} first" + (f", then {then}." if then else ".")


def _saving(ranking: Ranking, advice: PurchaseList) -> str:
    if not (saved := yearly_saving(advice, Money(ranking.currency, ranking.priced))):
        return ""
    if not ranking.assumptions:
        return f"That saves {saved}."
    return f"If monitors {prevents(ranking.assumptions)}, that saves {saved}."


def _assumed(breakers: Sequence[RankedBreaker]) -> str:
    count = sum("breaker" in breaker.assumed for breaker in breakers)
    text = f"The import assumed {count} of these {len(breakers)}: check that they exist."
    return text if count else ""


def _facts(ranking: Ranking, advice: PurchaseList) -> list[tuple[str, str]]:
    money, outlook = Money(ranking.currency, ranking.priced), advice.outlook
    facts = [("To buy", f"{len(advice.picks):,} of {counted(ranking.total, 'breaker')}")]
    if advice.cost is not None and advice.picks:
        facts.append(("Cost", money.exactly(advice.cost)))
    if planned := (adoption := advice.adoption) or ranking.plan:
        spent = f", {money.exactly(adoption.spent)} spent" if adoption and adoption.spent else ""
        if adoption and adoption.estimated:
            spent += f" (at the study's prices for {counted(len(adoption.estimated), 'monitor')})"
        facts.append(("Budget", money.exactly(planned.budget) + spent))
    if saved := yearly_saving(advice, money):
        facts += [(saving_label(advice), saved), *assumption_facts(ranking.assumptions)]
    if advice.net_value is not None and ranking.assumptions:
        value = money.about(advice.net_value, outlook.net_value if outlook else None)
        facts.append((f"Net value over {ranking.assumptions.life_yr:g} years", value))
    if advice.cost and (advice.net_saving_per_yr or 0) > 0:
        facts.append(("Payback", f"{figure(advice.cost / (advice.net_saving_per_yr or 1))} years"))
    if outlook and outlook.chance_of_paying is not None:
        facts.append(("Pays for itself", f"in {100 * outlook.chance_of_paying:.0f} % of samples"))
    if advice.basis == "adopted" and advice.adoption:
        facts.append(("Adopted", f"{advice.adoption.on} by {advice.adoption.by}"))
    return facts


def _list(
    ranking: Ranking, advice: PurchaseList, breakers: dict[str, RankedBreaker], with_reasons: int
) -> Table:
    money = Money(ranking.currency, ranking.priced)
    fields = [
        *RANKED,
        Field("called", "Called"),
        Field("reason", "Why", detail=len(advice.picks) > with_reasons),
        Field("saving", saving_label(advice), "number", money.per_yr),
        Field("cost", "Cost", "exact", money.currency),
        _PAYS,
        CHANCE,
    ]
    kept, cells = kept_columns([pick.attributes for pick in advice.picks], fields)
    rows = []
    for pick, own in zip(advice.picks, cells, strict=True):
        breaker = breakers[pick.id]
        marks = ["Its saving is estimated."] * pick.estimated
        marks += ["The import assumed this breaker."] * ("breaker" in breaker.assumed)
        rows.append(
            (
                *(pick.rank, pick.id, pick.substation, description_in(pick.attributes)),
                " ".join([ranking.reasons.get(pick.id, ""), *marks]).strip(),
                saving_in(advice, pick),
                *(pick.cost, breaker.outlook and breaker.outlook.chance_of_paying, pick.chance),
                *own,
            )
        )
    total = {"cost": advice.cost, "saving": saving_in(advice)}
    totals = [{"id": "Total", **total}] * (set(total.values()) != {None})
    planned, note = advice.basis != "ranking", _note(ranking, advice)
    title = "What to buy" if planned else "Monitor these first"
    table = Table(title, (*fields, *kept), rows, note, _FIRST_PAGE, in_terminal=planned)
    return with_totals(table.without_empty_columns(), advice, totals)


def _note(ranking: Ranking, advice: PurchaseList) -> str:
    notes = []
    if advice.net_saving_per_yr is not None or advice.saving_per_yr is not None:
        notes += [layout_of(ranking).meaning_of_saving(), assumption(ranking.assumptions)]
        if ranking.failure_modes and len(advice.picks) > 1:
            notes.append("What monitors save together is shared out, so one alone may save more.")
        if advice.outlook and ranking.assumptions and not ranking.assumptions.samples:
            notes.append("The range holds nine samples in ten, and allows for failure rates only.")
    if any(pick.chance is not None for pick in advice.picks):
        notes.append(_SURE.format(advice.samples))
    return " ".join(filter(None, notes))


def _closest(ranking: Ranking) -> Table:
    layout = layout_of(ranking)
    columns = layout.headline_columns()
    rows = [
        (b.rank, b.id, b.substation, ranking.reasons[b.id], *(column.of(b) for column in columns))
        for b in ranking.breakers[:5]
    ]
    fields = (*RANKED, Field("reason", "Why"), *(c.field for c in columns))
    table = Table("None of these is bought; they come closest", fields, rows, layout.note())
    return replace(table, in_terminal=False).without_empty_columns()


def list_changes(before: Ranking, after: Ranking) -> str:
    """How the list of what to buy differs."""
    old, new = to_buy(before), to_buy(after)
    then, now = (dict.fromkeys(pick.id for pick in advice.picks) for advice in (old, new))
    monitored = set(after.monitored)
    groups = {
        "New on the list": [name for name in now if name not in then],
        "Now monitored": [name for name in then if name in monitored],
        "No longer on the list": [n for n in then if n not in now and n not in monitored],
    }
    found = [f"{label}: {listed(names, 8)}." for label, names in groups.items() if names]
    found = found or ["The list is the same."]
    savings = [saving_in(old), saving_in(new)]
    if None not in savings and len(set(map(figure, savings))) > 1:
        money = Money(before.currency, before.priced)
        found[-1] += f" The saving was {money.yearly(savings[0] or 0)}."
    return " ".join([*found, *_fleet_changes(before, after)])


def _fleet_changes(before: Ranking, after: Ranking) -> list[str]:
    then, now = ([*(b.id for b in own.breakers), *own.monitored] for own in (before, after))
    known, kept, idle = set(then), set(now), set(after.out_of_service)
    groups = {
        "New in service": [name for name in now if name not in known],
        "Now out of service": [name for name in then if name not in kept and name in idle],
        "No longer in the files": [name for name in then if name not in kept and name not in idle],
    }
    return [f"{label}: {listed(names, 5)}." for label, names in groups.items() if names]
