"""A plan's results. Their fields are the keys of the JSON."""

from dataclasses import dataclass

UNPRICED = "importance-weighted kWh"


@dataclass(frozen=True)
class Purchase:
    """A set of breakers, in rank order. The saving is null if the study has no network."""

    breakers: list[str]
    cost: float
    saving_per_yr: float | None
    priority: float


@dataclass(frozen=True)
class PlannedBreaker:
    id: str
    substation: str
    rank: int
    cost: float
    saving_alone_per_yr: float | None
    saving_in_plan_per_yr: float | None


@dataclass(frozen=True)
class BudgetPoint:
    """The plan's objective at another budget, for the best plan and for buying down the ranking."""

    budget: float
    best: float
    down_the_ranking: float


@dataclass(frozen=True)
class Economics:
    """The last three are of the set with the greatest net present value, at any budget."""

    life_yr: float
    discount_rate: float
    payback_yr: float | None
    net_present_value: float
    monitors_that_pay: int
    their_cost: float
    their_net_present_value: float


@dataclass(frozen=True)
class Plan(Purchase):
    """No plan is better by more than the share `gap`. `economics` needs prices on all loads."""

    budget: float
    objective: str
    gap: float
    priced: bool
    cost_unit: str
    items: list[PlannedBreaker]
    down_the_ranking: Purchase
    curve: list[BudgetPoint]
    economics: Economics | None
    consistent: bool
    warnings: list[str]
