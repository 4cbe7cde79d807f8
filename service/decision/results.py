"""The results of the ranking and its parts. Their fields are the keys of the JSON."""

import dataclasses
import json
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from questionnaires.problems import Join

UNPRICED = "importance-weighted kWh"


@dataclass(frozen=True)
class CriterionWeight:
    id: str
    name: str
    weight: float
    fuzzy_weight: tuple[float, float, float]


@dataclass(frozen=True)
class Suggestion:
    """`consistency_ratio` is the expert's ratio if only this judgment were changed."""

    pair: tuple[str, str]
    given: float
    suggested: float
    consistency_ratio: float
    cell: str | None
    message: str


@dataclass(frozen=True)
class FilledPair:
    pair: tuple[str, str]
    value: float


@dataclass(frozen=True)
class SplitPair:
    """`shares` are those of the experts who clearly favour the first and the second criterion."""

    pair: tuple[str, str]
    shares: tuple[float, float]


@dataclass(frozen=True)
class ExpertResult:
    name: str
    file: str | None
    sheet: str | None
    weight: float
    included: bool
    consistency_ratio: float
    consistent: bool
    weights: dict[str, float]
    suggestions: list[Suggestion]
    filled: list[FilledPair]


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What the panel says about the criteria."""

    criteria: list[CriterionWeight]
    consistency_ratio: float
    consistent: bool
    consensus: float
    experts: list[ExpertResult]
    split_pairs: list[SplitPair] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def advice(self) -> list[str]:
        """A sentence on each judgment that an inconsistent expert should look at again."""
        return [
            f"{expert.name}{f', cell {s.cell}' if s.cell else ''}: {s.message}"
            for expert in self.experts
            for s in expert.suggestions
        ]


@dataclass(frozen=True)
class RankedBreaker:
    """The five scores each sum to 1 over the breakers ranked.

    The figures per year are unscaled, and null where the breaker is not in a network. `estimated`
    names the criteria, and `impact`, for which a mean stands in for missing data. SAIDI is over all
    customers of the study, and null if it gives none. `assumed` names the criteria whose level is
    our assumption, and `breaker` if the grid model lacked it. `attributes` holds the register's
    other columns.
    """

    rank: int
    id: str
    substation: str
    priority: float
    qualitative: float
    quantitative: float
    benefit: float
    tort: float
    relative_priority: float
    saving_per_yr: float | None
    risk_per_yr: float | None
    interruptions_saved_per_yr: float | None
    interruptions_risked_per_yr: float | None
    monitoring_cost: float | None
    estimated: list[str]
    customer_minutes_saved_per_yr: float | None = None
    saidi_saved_h: float | None = None
    assumed: list[str] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """A component, or a source, load or link to another substation at the node `start`."""

    id: str
    type: str
    start: str | None = None
    end: str | None = None
    normally_open: bool = False


@dataclass(frozen=True)
class Schematic:
    substation: str
    parts: list[Part]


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


@dataclass(frozen=True)
class InputRecord:
    role: str
    name: str
    sha256: str
    bytes: int


@dataclass(frozen=True, kw_only=True)
class Ranking(Weights):
    """`qualitative_share` is the share that was applied: 1 when there is no impact to count.

    `reasons` has a sentence for each of the first ten breakers, and `schematics` the
    substations of the first three. `highest_order_share` is the part of all outage hours that is
    due to the highest order sought: if it is small, what was left out is likely smaller.
    """

    breakers: list[RankedBreaker]
    total: int
    reasons: dict[str, str]
    monitored: list[str]
    qualitative_share: float
    priced: bool
    cost_unit: str
    as_of: date
    settings: dict[str, str]
    inputs: list[InputRecord]
    version: str
    plan: Plan | None = None
    highest_order_share: float | None = None
    failure_modes: list[str] = field(default_factory=list)
    schematics: list[Schematic] = field(default_factory=list)
    join: Join | None = None


@dataclass(frozen=True)
class ModeIndices:
    frequency_per_yr: float
    outage_h_per_yr: float


@dataclass(frozen=True)
class LoadPoint:
    id: str
    frequency_per_yr: float
    outage_h_per_yr: float
    cut_sets: list[tuple[str, ...]]
    by_mode: dict[str, ModeIndices]


@dataclass(frozen=True)
class LoadPoints:
    loads: list[LoadPoint]
    max_cut_set_order: int
    highest_order_share: float
    warnings: list[str]


def to_json(result: object) -> str:
    """Strict JSON: a number that is not finite raises instead of being written as NaN."""
    return json.dumps(result, default=_plain, allow_nan=False)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return vars(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form.")
