"""Settings of the ranking, of its plan, and of sampling."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from questionnaires.settings.spec import DATE, LIST, TEXT, choice, family, number, setting, whole


@dataclass(frozen=True)
class RankingSettings:
    method: str = setting(
        "Method",
        "paper ranks by a score, of condition plus impact. risk ranks by what a monitor is worth, "
        "and lets condition set each failure rate.",
        choice("paper", "risk"),
    )
    currency: str = setting(
        "Currency", "Shown with sums of money, as EUR. Nothing is converted.", TEXT
    )
    qualitative_share: float = setting(
        "Share of condition in the priority",
        "Share of condition in the priority; the rest is impact.",
        number(0.5, 0, 1),
    )
    benefit_cost_share: float = setting(
        "Share of cost in what monitoring saves",
        "Share of cost in the benefit; the rest is frequency.",
        number(0.5, 0, 1),
    )
    tort_cost_share: float = setting(
        "Share of cost in what neglect adds",
        "Share of cost in the tort; the rest is frequency.",
        number(0.5, 0, 1),
    )
    as_of: date | None = setting(
        "Rank as of", "The day on which ages are taken, as 2030-01-31. Blank: today.", DATE
    )


@dataclass(frozen=True)
class PlanSettings:
    budget: float | None = setting(
        "Budget",
        "The money for monitors. With it, a ranking and its report include a plan.",
        number(None),
    )
    plan_objective: str = setting(
        "Goal of a plan",
        "What a plan makes greatest: the cost saved, the total priority, or the net present value.",
        choice("saving", "priority", "value", with_risk="value"),
    )
    monitoring_cost: float | None = setting(
        "Price of one monitor",
        "The cost of a monitor where the Breakers sheet gives none.",
        number(None),
    )
    substation_cost: float = setting(
        "One-off cost per substation",
        "The one-off cost of the first monitor in a substation. It is not due where a breaker is "
        "monitored already.",
        number(0.0),
    )
    substation_cost_at: Mapping[str, float] = family(
        "substation_cost_at.NAME=5000 gives one substation a one-off cost of its own."
    )
    must_include: str = setting(
        "Must include", "Breakers that must be in the plan, separated by ;.", LIST
    )
    must_exclude: str = setting("Must exclude", "Breakers that must not be in it.", LIST)
    monitoring_life_yr: float = setting(
        "Life of a monitor (yr)", "The years for which a monitor saves.", number(15.0, 1, 100)
    )
    discount_rate: float = setting(
        "Discount rate", "The yearly rate for the net present value.", number(0.06, 0, 1)
    )


@dataclass(frozen=True)
class SamplingSettings:
    top_n: int | None = setting(
        "Size of the top",
        "The size of the top. Blank: 10, or half of a smaller fleet.",
        whole(None, 1, 1e6),
    )
    samples: int = setting(
        "Samples", "The number of rankings that robustness samples.", whole(1000, 10, 100_000)
    )
    rate_error_factor: float = setting(
        "Error factor of a failure rate",
        "Nine failure rates in ten lie within this factor of their median.",
        number(3.0, 1, 100),
    )
    simulation_years: float | None = setting(
        "Years to simulate",
        "Years to simulate. Blank: enough for about 400,000 events.",
        number(None, 0.01, 1e9),
    )
    seed: int = setting(
        "Random seed", "The same seed gives the same random numbers.", whole(1, 0, 1e15)
    )
    confidence: float = setting(
        "Confidence level", "The level of confidence intervals.", number(0.95, 0.5, 0.99999)
    )
