"""The factor on a type's failure rate: a Gompertz law, with condition as proportional hazard."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

DAYS_PER_YEAR = 365.25
YOUNG_YR, TYPICAL_YR, OLD_YR = 5.0, 25.0, 45.0
PRIOR_SD = np.array([1.0, 1.5, 0.04])
"""How far each of a law's three figures may be from the experts'."""


class HazardModel(NamedTuple):
    """factor = exp(log_level + log_ratio x condition + ageing_per_yr x (age - 25))"""

    log_level: float
    log_ratio: float
    ageing_per_yr: float

    @classmethod
    def of_experts(cls, ratio: float, age_share: float) -> "HazardModel":
        """The worst breaker at 45 fails `ratio` times as often as the best at 5.

        Age makes up `age_share` of that range, on a logarithmic scale, and condition the rest.
        """
        return cls(0.0, math.log(ratio), math.log(ratio) * age_share / (OLD_YR - YOUNG_YR))

    def factor(self, condition: Floats, age_yr: Floats) -> Floats:
        return np.asarray(np.exp(covariates(condition, age_yr) @ np.array(self)))


def covariates(condition: Floats, age_yr: Floats) -> Floats:
    """What a law's three figures multiply, along a last axis. An age of NaN adds nothing."""
    parts = np.broadcast_arrays(1.0, condition, np.nan_to_num(age_yr - TYPICAL_YR))
    return np.stack(parts, axis=-1)
