"""The ranking's results. Their fields are the keys of the JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from questionnaires.problems import Join
from reliability.valuation.intervals import Intervals
from service.decision.assessment.results import Account, Assumptions, RateParts
from service.decision.failure_model.results import FailureModel
from service.decision.frames import Tabular
from service.decision.inputs import InputRecord
from service.decision.network.results import Schematic
from service.decision.panel.results import Weights
from service.decision.planning.results import Plan, PurchaseList

Columns = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class RankedBreaker:
    """The five scores each sum to 1 over the breakers ranked.

    The figures per year are unscaled, and null where nothing is known of them. `estimated`
    names the criteria, and `impact`, for which an estimate stands in for missing data. SAIDI is
    over all customers of the study, and null if it gives none. `assumed` names the criteria whose
    level is our assumption, and `breaker` if the grid model lacked it. `attributes` holds the
    register's other columns, and `levels` follows the criteria. The fields from `rate_factor` to
    `rate_is_measured` are the risk method's, else null.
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
    rate_factor: float | None = None
    failure_rate_per_yr: float | None = None
    net_saving_per_yr: float | None = None
    net_value: float | None = None
    life_yr: float | None = None
    outlook: Intervals | None = None
    rate_is_measured: bool | None = None
    levels: list[str | None] = field(default_factory=list)
    commissioned: str | None = None

    @classmethod
    def from_columns(cls, columns: Columns) -> list["RankedBreaker"]:
        """By rank. Only the first goes through `__init__`, which is slow in a frozen class."""
        first = vars(cls(**{name: column[0] for name, column in columns.items()}))
        rows = [object.__new__(cls) for _ in columns["id"]]
        filled = (columns.get(name) or [default] * len(rows) for name, default in first.items())
        for row, values in zip(rows, zip(*filled, strict=True), strict=True):
            vars(row).update(zip(first, values, strict=True))
        return sorted(rows, key=lambda row: row.rank)

    @property
    def saving_is_estimated(self) -> bool:
        return self.saving_per_yr is not None and "impact" in self.estimated


@dataclass(frozen=True, kw_only=True)
class Ranking(Weights):
    """`qualitative_share` is the share that was applied: 1 when there is no impact to count.

    `reasons` has a sentence for the first ten breakers and a hundred of `to_buy`, and
    `schematics` the substations of the first three. `highest_order_share` is the part of all outage
    hours that is due to the highest order sought: if it is small, the rest is likely smaller.

    `ranked_by` is priority, or with the risk method net value, net saving, saving or failure rate.
    `measured_rates` counts the breakers whose own failure rate that method leaves as it is.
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
    method: str = "paper"
    ranked_by: str = "priority"
    currency: str = ""
    assumptions: Assumptions | None = None
    condition_share_of_variation: float | None = None
    failure_model: FailureModel | None = None
    measured_rates: int | None = None
    to_buy: PurchaseList | None = None
    out_of_service: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Contribution:
    """The contributions of a breaker sum to its `qualitative`. A null level is not known.

    `assumed_for` is what the register says, where the level is our assumption for that.
    """

    criterion: str
    name: str
    level: str | None
    score: float
    weight: float
    contribution: float
    fleet_mean: float
    assumed_for: str | None = None


@dataclass(frozen=True)
class LoadEffect:
    """What monitoring the breaker saves at the loads of one node."""

    loads: list[str]
    interruptions_saved_per_yr: float
    hours_saved_per_yr: float
    saving_per_yr: float


@dataclass(frozen=True)
class ModeEffect:
    """What monitoring the breaker saves in one failure mode, summed over the loads."""

    mode: str
    interruptions_saved_per_yr: float
    hours_saved_per_yr: float
    saving_per_yr: float


@dataclass(frozen=True)
class EventEffect:
    """An event as it is today, and what monitoring the breaker takes off its cost."""

    mode: str
    description: str
    loads: list[str]
    components: list[str]
    frequency_per_yr: float
    outage_h_per_yr: float
    saving_per_yr: float


@dataclass(frozen=True)
class Protection:
    """The chance of being stuck by the breaker's fault tree. `covered` lists up to ten events."""

    gate: str
    stuck_probability: float
    monitored: float | None
    worst: float | None
    covered: list[str]


@dataclass(frozen=True)
class Explanation:
    """`loads` and `events` hold the ten that save most; the counts are of all.

    `rate` and `account` are the risk method's.
    """

    id: str
    contributions: list[Contribution]
    protection: Protection | None = None
    load_count: int = 0
    loads: list[LoadEffect] = field(default_factory=list)
    modes: list[ModeEffect] = field(default_factory=list)
    event_count: int = 0
    events: list[EventEffect] = field(default_factory=list)
    rate: RateParts | None = None
    account: Account | None = None


@dataclass(frozen=True)
class Move:
    """A null rank means that the breaker is not in that ranking."""

    id: str
    substation: str
    rank_before: int | None
    rank: int | None
    priority_before: float | None
    priority: float | None


@dataclass(frozen=True)
class Comparison:
    """`identical` means that all breakers and their figures agree to nine digits."""

    identical: bool
    differences: list[str]
    moves: list[Move]


@dataclass(frozen=True)
class Changes:
    """`moves` are those among the first `top` of either ranking; `moved` counts all."""

    since: date
    moved: int
    causes: list[str]
    moves: list[tuple[Move, str]]


@dataclass(frozen=True)
class Upset:
    """A change of input, and who would then enter and leave the top."""

    change: str
    enters: list[str]
    leaves: list[str]


@dataclass(frozen=True)
class RankRange:
    """Nine samples in ten gave a rank from `rank_low` to `rank_high`."""

    rank: int
    id: str
    substation: str
    rank_low: int
    rank_median: int
    rank_high: int
    chance_in_top: float
    net_value: float | None = None
    outlook: Intervals | None = None
    saving_is_estimated: bool = False


@dataclass(frozen=True)
class Robustness(Tabular):
    """`ranks_by_share` has the first breakers' ranks at a share of 0, 0.01 ... 1.

    That is the share of condition, or of failures prevented, as `share_of` says.
    `share_changes` lists where the top changes, from the share in use outward. `upsets` lists those
    of the single changes `tried` that change it.
    """

    top_n: int
    samples: int
    seed: int
    qualitative_share: float
    breakers: list[RankRange]
    ranks_by_share: dict[str, list[int]]
    share_changes: list[Upset]
    tried: int
    upsets: list[Upset]
    consistent: bool
    warnings: list[str]
    share_of: str = "condition"
    assumptions: Assumptions | None = None
    currency: str = ""
