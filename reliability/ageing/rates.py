"""Each breaker's factor on its type's failure rate, from the panel's weights and the records."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from reliability.ageing.fit import Fit, fit
from reliability.ageing.hazard import OLD_YR, TYPICAL_YR, YOUNG_YR, Floats, HazardModel
from reliability.ageing.history import History


class Covariates(NamedTuple):
    """Breakers' scores from the middle of each criterion's range, and their ages; NaN if unknown.

    Age counts by its years, so its column of `deviations` is 0.
    """

    deviations: Floats
    ranges: Floats
    is_age: Floats
    age_yr: Floats

    def scaled(self, weights: Floats) -> Floats:
        """The weights over R, the range from the best possible breaker to the worst."""
        whole = np.asarray(weights @ self.ranges)[..., None]
        return np.asarray(weights / np.where(whole > 0, whole, 1))

    def condition(self, weights: Floats) -> Floats:
        return self.deviations @ self.scaled(weights).T

    def age_share(self, weights: Floats) -> Floats:
        return self.scaled(weights) @ (self.ranges * self.is_age)


class Evidence(NamedTuple):
    """All that the rates rest on. The `records` come with the covariates of their own breakers,
    whose condition follows the weights."""

    covariates: Covariates
    weights: Floats
    condition_ratio: float
    records: tuple[History, Covariates] | None
    priors: bool


@dataclass(frozen=True)
class Rates:
    """`factors` follows the covariates. `history` is None without records."""

    evidence: Evidence
    experts: HazardModel
    fit: Fit
    history: History | None
    factors: Floats

    @property
    def with_unlisted(self) -> Floats:
        """The factors, and last that of a breaker of which nothing is known: the level alone."""
        return np.append(self.factors, math.exp(self.fit.law.log_level))

    def multipliers(self, breaker: int) -> Floats:
        """One for each criterion. Their product is the breaker's factor, over the level."""
        (covariates, weights, *_), law = self.evidence, self.fit.law
        logs = law.log_ratio * covariates.deviations[breaker] * covariates.scaled(weights)
        years = np.nan_to_num(covariates.age_yr[breaker] - TYPICAL_YR)
        return np.asarray(np.exp(logs + law.ageing_per_yr * years * covariates.is_age))

    def sample_laws(self, weights: Floats, rng: np.random.Generator) -> Floats:
        """A law's three figures for each row of weights."""
        laws, experts = self.fit.sample(rng, len(weights)), self.experts
        if not self.history:
            share = self.evidence.covariates.age_share(weights)
            laws[:, 0] = 0
            laws[:, 2] += experts.log_ratio * share / (OLD_YR - YOUNG_YR) - experts.ageing_per_yr
        return laws

    def log_ratios(self, weights: Floats, laws: Floats) -> Floats:
        """The logarithm of each of `with_unlisted` under these samples, over the one in use."""
        covariates = self.evidence.covariates
        condition = covariates.condition(weights)
        if self.history:
            # Other weights sort the fleet differently, but the records fix its mean rate.
            condition -= condition.mean(axis=0) - covariates.condition(self.evidence.weights).mean()
        years = np.nan_to_num(covariates.age_yr - TYPICAL_YR)
        logs = laws[:, 0] + laws[:, 1] * condition + np.outer(years, laws[:, 2])
        unlisted = laws[:, 0] - self.fit.law.log_level
        return np.vstack((logs - np.log(self.factors)[:, None], unlisted))


def fit_rates(evidence: Evidence) -> Rates:
    """Raises NoMaximumError only without priors."""
    covariates, weights, ratio, records, priors = evidence
    experts = HazardModel.of_experts(ratio, float(covariates.age_share(weights)))
    history = replace(records[0], condition=records[1].condition(weights)) if records else None
    found = fit(history, experts, priors) if history else Fit.without_records(experts)
    factors = found.law.factor(covariates.condition(weights), covariates.age_yr)
    return Rates(evidence, experts, found, history, factors)
