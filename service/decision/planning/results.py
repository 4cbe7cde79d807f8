"""A plan's results. Their fields are the keys of the JSON."""

from dataclasses import dataclass, field
from datetime import date

from reliability.valuation.intervals import Intervals
from service.decision.assessment.results import Assumptions
from service.decision.frames import Tabular

UNPRICED = "importance-weighted kWh"
NO_PLAN = "There is no plan."


@dataclass(frozen=True)
class Purchase:
    """A set of breakers, in rank order. The saving is null if none is known.

    The net saving adds failure costs avoided and takes off upkeep. The net figures need prices.
    """

    breakers: list[str]
    cost: float
    saving_per_yr: float | None
    priority: float
    net_saving_per_yr: float | None = field(default=None, kw_only=True)
    net_value: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class PlannedBreaker:
    """`net_value` is what the plan would lose without it. It is `estimated` outside the network.

    The `outlook` is that of monitoring it alone."""

    id: str
    substation: str
    rank: int
    cost: float
    saving_alone_per_yr: float | None
    saving_in_plan_per_yr: float | None
    net_saving_per_yr: float | None = None
    net_value: float | None = None
    life_yr: float | None = None
    estimated: bool = False
    outlook: Intervals | None = None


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
class Pick:
    """One monitor to buy. What several save together is shared out evenly, so the savings add up.

    `chance` is the share of samples in which it would be on the list all the same.
    """

    id: str
    substation: str
    rank: int
    cost: float | None
    saving_per_yr: float | None
    net_saving_per_yr: float | None
    chance: float | None
    estimated: bool = False
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Adoption:
    """How far an adopted plan has come. `gone` are no longer in service.

    On today's data, the best use of the money that is left gives `better_by` more than it does.
    `spent` includes the `unplanned` monitors. For the `estimated` ones it has only their prices.
    """

    plan_id: int
    name: str
    by: str
    on: date
    fitted: list[str]
    gone: list[str]
    budget: float
    spent: float
    better_by: float = 0
    unplanned: list[str] = field(default_factory=list)
    estimated: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class PurchaseList:
    """The one list of what to buy. `basis` is ranking (its top), budget, or adopted.

    `cost` includes the `substation_costs`. The `outlook` is of all picks together.
    """

    basis: str
    picks: list[Pick]
    substation_costs: dict[str, float]
    cost: float | None
    saving_per_yr: float | None
    net_saving_per_yr: float | None
    net_value: float | None
    outlook: Intervals | None
    samples: int
    adoption: Adoption | None = None


@dataclass(frozen=True)
class Plan(Purchase, Tabular):
    """No plan is better by more than the share `gap`. `economics` needs prices on all loads.

    `nothing_more_pays` means that a larger budget would add no net value. `unseen` counts the
    candidates whose saving is not known. `alerts` are the warnings that belong in the headline.
    `terms` say what, besides the budget, has shaped the choice.
    """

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
    unspent: float | None = None
    nothing_more_pays: bool = False
    unseen: int = 0
    alerts: list[str] = field(default_factory=list)
    currency: str = ""
    assumptions: Assumptions | None = None
    outlook: Intervals | None = None
    to_buy: PurchaseList | None = None
    terms: list[str] = field(default_factory=list)
