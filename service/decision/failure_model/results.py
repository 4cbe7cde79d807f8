"""The failure model's results. Their fields are the keys of the JSON."""

from dataclasses import dataclass, field
from datetime import date

from service.decision.frames import Tabular

Interval = tuple[float, float]
YOUNG_FAIL_MORE = (
    "In these records young breakers fail more often than old ones. That usually means that the "
    "failures of replaced breakers are put down to their successors: list the retired ones."
)


@dataclass(frozen=True)
class FittedHazard:
    """A breaker of 25 years in middling condition fails `level` times as often as its type.

    The intervals are at 90 %. `not_told` names the figures on which the records are silent.
    """

    level: float
    condition_ratio: float
    ageing_per_yr: float
    failures: int
    breaker_years: float
    level_interval: Interval
    condition_ratio_interval: Interval
    ageing_per_yr_interval: Interval
    not_told: list[str]


@dataclass(frozen=True)
class ExpertsHazard:
    """What holds without records, and the failures that it expects within them."""

    level: float
    condition_ratio: float
    ageing_per_yr: float
    failures: float


@dataclass(frozen=True)
class FailureGroup:
    """The interval is that of the mean behind the count observed, at 90 %."""

    group: str
    breaker_years: float
    observed: int
    observed_interval: Interval
    expected_by_experts: float
    expected_by_fit: float


@dataclass(frozen=True)
class BreakerRate:
    """Without a monitor. A `measured` rate is from its row of Components, with no factor."""

    id: str
    substation: str
    rate_factor: float
    failure_rate_per_yr: float
    age_yr: float | None
    failures: int
    measured: bool = False


@dataclass(frozen=True)
class FailureModel(Tabular):
    """`bears_out` is null where the records can neither confirm nor refute the experts.

    `breakers` begins with the one that fails most. Within a ranking it is empty.
    """

    fit: FittedHazard
    experts: ExpertsHazard
    type_rate_per_yr: float
    records_from: date | None
    records_to: date | None
    bears_out: bool | None
    verdict: str
    by_age: list[FailureGroup]
    by_condition: list[FailureGroup]
    consistent: bool = True
    breakers: list[BreakerRate] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
