"""The law that best explains the records, starting from the experts'.

The log-likelihood is the sum of ln rate over the failures, less the integral of the rate over all
time in service. It is concave, so Newton's method finds its one maximum, if it has one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reliability.ageing.hazard import PRIOR_SD, Floats, HazardModel
from reliability.ageing.history import History

Z90 = 1.6448536269514722
"""Nine values in ten lie within this many standard deviations of the mean."""

_MOST_STEPS, _FARTHEST = 100, 20 * PRIOR_SD


class NoMaximumError(Exception):
    """Without priors, the records drive a figure toward infinity."""


@dataclass(frozen=True)
class Fit:
    """A figure that is not `told` by the records keeps its prior value and spread."""

    law: HazardModel
    covariance: Floats
    told: tuple[bool, ...]

    @classmethod
    def without_records(cls, experts: HazardModel) -> "Fit":
        return cls(experts, np.diag(PRIOR_SD**2), (False, False, False))

    def interval(self, figure: int) -> tuple[float, float]:
        """At 90 %, from the curvature at the maximum."""
        reach = Z90 * math.sqrt(self.covariance[figure, figure])
        return self.law[figure] - reach, self.law[figure] + reach

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        """A row of three figures for each sample."""
        spread = np.linalg.cholesky(self.covariance)
        return np.asarray(np.array(self.law) + rng.standard_normal((count, 3)) @ spread.T)


def fit(history: History, experts: HazardModel, priors: bool = True) -> Fit:
    """Raises NoMaximumError only without `priors`."""
    points, exposure = history.moments
    watched = points[exposure > 0]
    if not len(watched):
        return Fit.without_records(experts)
    told = np.array([True, *(np.ptp(watched[:, 1:], axis=0) > 1e-9)])
    centre = np.array(experts)
    figures, _, curvature = _maximum(history, centre, centre, priors / PRIOR_SD**2, told)
    covariance = np.diag(PRIOR_SD**2)
    covariance[np.ix_(told, told)] = np.linalg.inv(curvature[np.ix_(told, told)])
    # The records fix the rate of breakers that are all alike, so the level offsets what is untold.
    offset = np.eye(3)
    offset[0, ~told] = -watched[0, ~told]
    return Fit(HazardModel(*figures.tolist()), offset @ covariance @ offset.T, tuple(told.tolist()))


def score_test(history: History, experts: HazardModel, figure: int, value: float) -> float:
    """By how many standard deviations the records put one figure above `value`.

    This is Rao's score test. That figure's prior has no say in it, so it cannot confirm itself.
    """
    centre, free = np.array(experts), np.arange(3) != figure
    start = np.where(free, centre, value)
    _, slope, curvature = _maximum(history, start, centre, free / PRIOR_SD**2, free)
    shared, others = curvature[figure, free], curvature[np.ix_(free, free)]
    own = curvature[figure, figure] - shared @ np.linalg.solve(others, shared)
    return float(slope[figure] / math.sqrt(own)) if own > 0 else 0.0


def _maximum(
    history: History, start: Floats, centre: Floats, precision: Floats, free: NDArray[np.bool_]
) -> tuple[Floats, Floats, Floats]:
    """The figures, and the slope and curvature there. No step ever lowers the likelihood."""
    (points, exposure), observed = history.moments, history.observed

    def height(figures: Floats) -> tuple[float, Floats]:
        with np.errstate(over="ignore", invalid="ignore"):
            expected = exposure * np.exp(points @ figures)
        prior = precision @ (figures - centre) ** 2 / 2
        return float(observed @ figures - expected.sum() - prior), expected

    figures, (value, expected) = start, height(start)
    for _ in range(_MOST_STEPS):
        slope = observed - expected @ points - precision * (figures - centre)
        curvature = (points.T * expected) @ points + np.diag(precision)
        step = np.zeros(3)
        try:
            step[free] = np.linalg.solve(curvature[np.ix_(free, free)], slope[free])
        except np.linalg.LinAlgError:
            break
        if (reach := np.abs(step / PRIOR_SD).max()) < 1e-7:
            return figures, slope, curvature
        step /= max(1, reach / 2)
        # Near the top, rounding hides the gain of a step.
        while not (tried := height(figures + step))[0] >= value - 1e-11 * (1 + abs(value)):
            step /= 2
        figures, (value, expected) = figures + step, tried
        if not precision.any() and (np.abs(figures - centre) > _FARTHEST).any():
            break
    raise NoMaximumError
