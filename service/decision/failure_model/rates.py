"""Each breaker's factor on its type's failure rate, from the panel's weights and the records."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fahp import Criterion
from fahp.condition import deviations
from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from reliability.ageing.fit import Fit, NoMaximumError, fit
from reliability.ageing.hazard import Floats, HazardModel
from reliability.ageing.history import History
from service.decision.errors import NoAnswerError


class Covariates(NamedTuple):
    """Breakers' scores from the middle of each criterion's range, and their ages; NaN if unknown.

    Age counts by its years, so its column of `deviations` is 0.
    """

    deviations: Floats
    ranges: Floats
    is_age: Floats
    age_yr: Floats

    @classmethod
    def of(cls, criteria: Sequence[Criterion], breakers: Sequence[Breaker]) -> "Covariates":
        table, ranges = deviations(criteria, [breaker.levels for breaker in breakers])
        is_age = np.array([criterion.id == "age" for criterion in criteria], dtype=float)
        ages = np.array([b.age.years if b.age else np.nan for b in breakers], dtype=float)
        return cls(table * (1 - is_age), ranges, is_age, ages)

    def scaled(self, weights: Floats) -> Floats:
        """The weights over R, the range from the best possible breaker to the worst."""
        whole = np.asarray(weights @ self.ranges)[..., None]
        return np.asarray(weights / np.where(whole > 0, whole, 1))

    def condition(self, weights: Floats) -> Floats:
        return self.deviations @ self.scaled(weights).T

    def age_share(self, weights: Floats) -> Floats:
        return self.scaled(weights) @ (self.ranges * self.is_age)


@dataclass(frozen=True)
class Rates:
    """`factors` follows the study's breakers. `history` is None without records."""

    weights: Floats
    experts: HazardModel
    fit: Fit
    history: History | None
    factors: Floats


class FleetRates:
    """What is known of a study's breakers, whatever the weights."""

    def __init__(self, study: Study) -> None:
        assert study.breaker_type
        self.covariates = Covariates.of(study.criteria, study.breakers)
        self.type_rate_per_yr = study.breaker_type.values["failure_rate_per_yr"]
        self.repair_time_h = study.breaker_type.values["repair_time_h"]
        self._settings, self._records = study.settings, study.failures
        exposures = self._records.exposures if self._records else ()
        self._watched = Covariates.of(study.criteria, [exposure.breaker for exposure in exposures])
        self._first_age_yr = np.array(
            [exposure.first_age_yr for exposure in exposures], dtype=float
        )
        self._years = np.array([exposure.years for exposure in exposures], dtype=float)

    def rates(self, weights: Floats, ratio: float | None = None, records: bool = True) -> Rates:
        ratio = ratio or self._settings.condition_rate_ratio
        experts = HazardModel.of_experts(ratio, float(self.covariates.age_share(weights)))
        history = self._history(weights) if records else None
        found = self._fitted(history, experts) if history else Fit.without_records(experts)
        factors = found.law.factor(self.covariates.condition(weights), self.covariates.age_yr)
        return Rates(weights, experts, found, history, factors)

    def _history(self, weights: Floats) -> History | None:
        if not self._records:
            return None
        failures = self._records.failures
        return History(
            self.type_rate_per_yr,
            self._watched.condition(weights),
            self._first_age_yr,
            self._years,
            np.array([failure.exposure for failure in failures], dtype=np.int64),
            np.array([failure.age_yr for failure in failures], dtype=float),
        )

    def _fitted(self, history: History, experts: HazardModel) -> Fit:
        if not self.type_rate_per_yr:
            raise NoAnswerError(
                "The records correct the failure rate of the type breaker, which is 0. Give a "
                "rate on the Types sheet."
            )
        try:
            return fit(history, experts, self._settings.fit_prior)
        except NoMaximumError:
            raise NoAnswerError(
                "The failures are too few, or too alike, to fit by themselves. Set fit_prior=yes, "
                "to start from the experts."
            ) from None
