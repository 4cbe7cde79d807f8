"""A fleet's failure records, and the time in service that they cover."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reliability.ageing.hazard import Floats, HazardModel, covariates

# Twelve points integrate a rate that grows a millionfold over the time to within 1e-12.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class History:
    """Each breaker was watched for `years`, from `first_age_yr` on; NaN if its age is not known.

    Failure k was of the breaker `failed[k]`, at `failure_age_yr[k]`.
    """

    type_rate_per_yr: float
    condition: Floats
    first_age_yr: Floats
    years: Floats
    failed: NDArray[np.int64]
    failure_age_yr: Floats

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """The time in service as points: their covariates, and their failures at a factor of 1."""
        ages = self.first_age_yr[:, None] + self.years[:, None] * (_NODES + 1) / 2
        failures = self.type_rate_per_yr * self.years[:, None] * _WEIGHTS / 2
        return covariates(self.condition[:, None], ages).reshape(-1, 3), failures.ravel()

    @property
    def observed(self) -> Floats:
        """The covariates, summed over the failures."""
        return np.asarray(covariates(self.condition[self.failed], self.failure_age_yr).sum(axis=0))

    def expected(self, law: HazardModel) -> float:
        points, exposure = self.moments
        return float(exposure @ np.exp(points @ np.array(law)))

    def of_breakers(self, chosen: NDArray[np.bool_]) -> "History":
        own = self.condition[chosen], self.first_age_yr[chosen], self.years[chosen]
        kept = chosen[self.failed]
        failed = (np.cumsum(chosen) - 1)[self.failed[kept]]
        return History(self.type_rate_per_yr, *own, failed, self.failure_age_yr[kept])

    def by_condition(self, most: int) -> list["History"]:
        """As many groups as can have about the same time in service, from the best to the worst."""
        values, kind = np.unique(self.condition.round(12), return_inverse=True)
        years = np.bincount(kind, self.years, len(values))
        middle = ((np.cumsum(years) - years / 2) / (years.sum() or 1))[kind]
        for count in range(most, 1, -1):
            group = np.minimum((middle * count).astype(int), count - 1)
            if np.bincount(group, self.years, count).all():
                return [self.of_breakers(group == n) for n in range(count)]
        return [self]

    def between_ages(self, low: float, high: float) -> "History":
        """The part of it from one age up to another."""
        first = np.maximum(self.first_age_yr, low)
        years = np.nan_to_num(np.minimum(self.first_age_yr + self.years, high) - first).clip(min=0)
        kept = (low <= self.failure_age_yr) & (self.failure_age_yr < high)
        failed, ages = self.failed[kept], self.failure_age_yr[kept]
        whole = History(self.type_rate_per_yr, self.condition, first, years, failed, ages)
        return whole.of_breakers((years > 0) | (np.bincount(failed, minlength=len(years)) > 0))
