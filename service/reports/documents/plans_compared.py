"""Plans side by side."""

from collections.abc import Callable, Mapping

from service.decision.planning.results import Plan, PurchaseList
from service.reports.document import BREAKER, SUBSTATION, Field, Table, figure
from service.reports.documents.money import Money, saving_label, yearly_saving


def plans_compared(plans: Mapping[str, Plan]) -> list[Table]:
    """By their names. The breakers on which they differ come first."""
    lines: dict[str, Callable[[Plan, PurchaseList, Money], object]] = {
        "Budget": lambda plan, _, money: money.exactly(plan.budget),
        "Monitors": lambda plan, *_: f"{len(plan.breakers):,}",
        "Substations": lambda plan, *_: f"{len({item.substation for item in plan.items}):,}",
        "Cost": lambda plan, _, money: money.exactly(plan.cost),
        max(
            (saving_label(p.to_buy) for p in plans.values() if p.to_buy), key=len
        ): lambda _, advice, money: yearly_saving(advice, money),
        "Net value": lambda _, advice, money: (
            advice.net_value is not None
            and money.about(advice.net_value, advice.outlook.net_value if advice.outlook else None)
        ),
        "Payback": lambda plan, *_: (
            plan.economics
            and plan.economics.payback_yr is not None
            and f"{figure(plan.economics.payback_yr)} yr"
        ),
    }
    parts = [(p, p.to_buy, Money(p.currency, p.priced)) for p in plans.values() if p.to_buy]
    figures = [[label, *(of(*own) or "" for own in parts)] for label, of in lines.items()]
    columns = [Field(str(number), name) for number, name in enumerate(plans)]
    items = {item.id: item for plan in plans.values() for item in plan.items}
    sets = [set(plan.breakers) for plan in plans.values()]
    rows = [
        (name, items[name].substation, *("buys" * (name in own) for own in sets))
        for name in sorted(items, key=lambda n: (all(n in own for own in sets), items[n].rank))
    ]
    return [
        Table("Side by side", (Field("", "Figure"), *columns), [r for r in figures if any(r[1:])]),
        Table("What each buys", (BREAKER, SUBSTATION, *columns), rows, "Differences come first."),
    ]
