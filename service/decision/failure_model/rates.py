"""A study's breakers and failure records as the arrays that their rates are fitted to."""

from collections.abc import Sequence

import numpy as np

from fahp import Criterion
from fahp.condition import deviations
from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from reliability.ageing.fit import NoMaximumError
from reliability.ageing.history import History
from reliability.ageing.rates import Covariates, Evidence, Rates, fit_rates
from service.decision.errors import NoAnswerError
from service.decision.panel.results import Weights


def type_figure(study: Study, name: str = "failure_rate_per_yr") -> float:
    assert study.breaker_type
    return study.breaker_type.values[name]


def rates_of(study: Study, panel: Weights) -> Rates:
    """Their factors follow the study's breakers."""
    settings, records = study.settings, None
    if study.failures:
        if not type_figure(study):
            fault = "The records correct the failure rate of the type breaker, which is 0."
            raise NoAnswerError(f"{fault} Give a rate on the Types sheet.")
        exposures, failures = study.failures.exposures, study.failures.failures
        history = History(
            type_figure(study),
            np.zeros(len(exposures)),
            np.array([exposure.first_age_yr for exposure in exposures], dtype=float),
            np.array([exposure.years for exposure in exposures], dtype=float),
            np.array([failure.exposure for failure in failures], dtype=np.int64),
            np.array([failure.age_yr for failure in failures], dtype=float),
        )
        records = history, _covariates(study.criteria, [one.breaker for one in exposures])
    covariates = _covariates(study.criteria, study.breakers)
    weights = np.array([criterion.weight for criterion in panel.criteria])
    return fitted_to(
        Evidence(covariates, weights, settings.condition_rate_ratio, records, settings.fit_prior)
    )


def fitted_to(evidence: Evidence) -> Rates:
    try:
        return fit_rates(evidence)
    except NoMaximumError:
        fault = "The failures are too few, or too alike, to fit by themselves."
        raise NoAnswerError(f"{fault} Set fit_prior=yes, to start from the experts.") from None


def _covariates(criteria: Sequence[Criterion], breakers: Sequence[Breaker]) -> Covariates:
    table, ranges = deviations(criteria, [breaker.levels for breaker in breakers])
    is_age = np.array([criterion.id == "age" for criterion in criteria], dtype=float)
    ages = np.array([b.age.years if b.age else np.nan for b in breakers], dtype=float)
    return Covariates(table * (1 - is_age), ranges, is_age, ages)
