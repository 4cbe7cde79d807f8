"""Settings that only the risk method reads."""

from dataclasses import dataclass
from datetime import date

from questionnaires.settings.spec import DATE, choice, flag, number, setting


@dataclass(frozen=True)
class RiskSettings:
    condition_rate_ratio: float = setting(
        "Worst breaker's rate over the best's",
        "How much more often the worst possible breaker at 45 fails than the best at 5.",
        number(10.0, 1, 1000),
    )
    failure_cost: float = setting(
        "Cost of a major failure",
        "What a major failure costs beyond mending the defect in time, where Breakers gives "
        "nothing. Leave out lost supply.",
        number(0.0),
    )
    monitoring_cost_per_yr: float = setting(
        "Yearly upkeep of a monitor",
        "A monitor's yearly upkeep, where Breakers gives none.",
        number(0.0),
    )
    records_from: date | None = setting(
        "Failure records from",
        "The first day that the Failures sheet covers. That sheet needs it.",
        DATE,
    )
    records_to: date | None = setting(
        "Failure records to", "The last day that it covers. Blank: as_of.", DATE
    )
    outside_records: str = setting(
        "Failures outside that period",
        "What to do with failures outside that period.",
        choice("refuse", "skip"),
    )
    fit_prior: bool = setting(
        "Start the fit from the experts",
        "no fits the records alone, without starting from the experts.",
        flag(True),
    )
    monitored_rate_spread: float = setting(
        "Doubt about a monitor's effect",
        "Samples of monitored_rate_factor lie within this much of it.",
        number(0.25, 0, 0.5),
    )
    type_error_factor: float = setting(
        "Error factor of a type's rate",
        "As rate_error_factor, for the error that all components of a type share.",
        number(2.0, 1, 100),
    )
    duration_error_factor: float = setting(
        "Error factor of repair times",
        "The same for one error in all times of repair, switching and maintenance.",
        number(2.0, 1, 100),
    )
