"""What a method adds to rankings and plans. The fields are the keys of the JSON."""

from dataclasses import dataclass

from reliability.valuation.intervals import Interval

MOSTLY_GUESSED = "Most savings are guesses."
WITHOUT_LOADS = "No breaker has a known load, so interruptions are not counted."


@dataclass(frozen=True)
class Assumptions:
    """What every saving rests on: the share of failures that a monitor prevents, and what it
    leaves of the repair time. Ranges come from `samples` samples, which draw that share from
    `prevented_range`. With `quicker_detection`, fault trees add their monitored down times. With
    `until_retired`, some monitors have a shorter life."""

    prevented_share: float
    repair_factor: float
    life_yr: float
    discount_rate: float
    samples: int | None = None
    prevented_range: Interval | None = None
    quicker_detection: bool = False
    until_retired: bool = False


@dataclass(frozen=True)
class RateParts:
    """The breaker's `rate_factor` is `level` times each criterion's multiplier.

    `measured` names the figures on its own row of Components, which the factor leaves alone.
    """

    type_rate_per_yr: float
    level: float
    multipliers: dict[str, float]
    age_yr: float | None
    measured: list[str]


@dataclass(frozen=True)
class Account:
    """From the saving to the net value, which is net saving x `annuity` less the monitor's cost.

    The saving comes from the network, from its own load, or from the median breaker, as `source`
    says. `impact_per_failure` is its saving per unit of rate, over that of the median breaker.
    """

    source: str
    load_kw: float | None
    impact_per_failure: float | None
    failure_cost: float
    failure_cost_saved_per_yr: float
    monitoring_cost_per_yr: float
    retired: str | None
    annuity: float
