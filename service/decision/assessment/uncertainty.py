"""What may be in error under the risk method, drawn sample by sample."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fahp import Expert
from fahp.hierarchy import Hierarchy
from questionnaires.settings import Settings
from questionnaires.study import Study
from reliability.ageing.fit import Z90
from reliability.ageing.hazard import OLD_YR, TYPICAL_YR, YOUNG_YR
from reliability.substation import Network
from reliability.substation.parts import FEEDER_FAULTS
from service.decision.failure_model.rates import FleetRates, Rates
from service.decision.scores import Floats

_BATCH, _WIDEST_GUESS = 25, 2.0


class Draws(NamedTuple):
    """Factors on what the study says, with a column for each sample. None is 1 throughout.

    `monitored` is the factor that a monitor leaves of a rate. `guesses` is on the savings of the
    breakers that are valued like the median.
    """

    monitored: Floats
    durations: Floats
    components: Floats | None = None
    breakers: Floats | None = None
    guesses: Floats | None = None

    @classmethod
    def without_error(cls, *monitored: float) -> "Draws":
        return cls(np.array(monitored), np.ones(len(monitored)))


def prevented_range(settings: Settings) -> tuple[float, float]:
    """Even about the setting, so that this stays the mean."""
    share = 1 - settings.monitored_rate_factor
    reach = min(settings.monitored_rate_spread, share, 1 - share)
    return share - reach, share + reach


class Uncertainty:
    """Its parts are the network's components, and then the ranked breakers outside it."""

    def __init__(
        self,
        study: Study,
        network: Network | None,
        fleet: FleetRates,
        rates: Rates,
        hierarchy: Hierarchy,
        experts: Sequence[Expert],
        ranked: np.ndarray,
        rows: np.ndarray,
        guess_spread: Floats,
    ) -> None:
        """`ranked` gives the ranked breakers' places in the study, and `rows` in the network."""
        self._settings, self._criteria = study.settings, [c.id for c in study.criteria]
        self._covariates, self._rates, self._experts = fleet.covariates, rates, experts
        self._hierarchy = hierarchy
        self._guess_spread = np.minimum(guess_spread, _WIDEST_GUESS)
        components, outside = network.components if network else (), ranked[rows < 0]
        self._size = len(components)
        self.places = np.where(rows < 0, self._size + np.cumsum(rows < 0) - 1, rows)
        kinds = ["feeder" if c.type in FEEDER_FAULTS else c.type for c in components]
        kinds += ["breaker"] * len(outside)
        number = {breaker.id: n for n, breaker in enumerate(study.breakers)}
        following = {
            row: number.get(c.id, -1)
            for row, c in enumerate(components)
            if c.type == "breaker" and not study.has_own_rate(c.id)
        } | dict(enumerate(outside.tolist(), self._size))
        # The parts whose rates follow the law, and their places in the study; -1 if it has none.
        self._followers = np.array(list(following), dtype=np.int64)
        self._listed = np.array(list(following.values()), dtype=np.int64)
        self._types, self._kinds = np.unique(kinds, return_inverse=True)
        if rates.history:
            # The fitted level is the error of their type's rate.
            self._kinds[self._followers] = len(self._types)

    def sampled(self, count: int) -> Iterator[Draws]:
        """The same for each seed. An error in a given figure has the mean 1."""
        settings, rng = self._settings, np.random.default_rng(self._settings.seed)

        def errors(sigma: float | Floats, *shape: int) -> Floats:
            spread = np.asarray(sigma, dtype=np.float32)
            return np.asarray(spread * rng.standard_normal(shape, np.float32) - spread**2 / 2)

        own, shared, lasting = (
            np.log(getattr(settings, f"{name}_error_factor")) / Z90
            for name in ("rate", "type", "duration")
        )
        weights = self._hierarchy.sample(self._criteria, self._experts, count, rng)
        laws = self._laws(weights, rng)
        monitored = 1 - rng.uniform(*prevented_range(settings), count)
        durations = np.exp(errors(lasting, count))
        by_type = np.pad(errors(shared, len(self._types), count), ((0, 1), (0, 0)))
        for start in range(0, count, _BATCH):
            part, size = slice(start, start + _BATCH), min(_BATCH, count - start)
            logs = errors(own, len(self._kinds), size) + by_type[self._kinds, part]
            logs[self._followers] += self._by_law(weights[part], laws[part])
            spread = self._guess_spread[:, None]
            guesses = np.exp(errors(spread, len(spread), size)) if spread.any() else None
            factors = self._split(np.exp(logs))
            yield Draws(monitored[part], durations[part], *factors, guesses)

    def _laws(self, weights: Floats, rng: np.random.Generator) -> Floats:
        rates = self._rates
        laws = rates.fit.sample(rng, len(weights))
        if not rates.history:
            ageing = (
                rates.experts.log_ratio * self._covariates.age_share(weights) / (OLD_YR - YOUNG_YR)
            )
            laws[:, 0] = 0
            laws[:, 2] += ageing - rates.experts.ageing_per_yr
        return laws

    def _by_law(self, weights: Floats, laws: Floats) -> Floats:
        """The logarithm of each follower's factor, over the one in use."""
        covariates, rates = self._covariates, self._rates
        condition = covariates.condition(weights)
        if rates.history:
            # Other weights sort the fleet differently, but the records fix its mean rate.
            condition -= condition.mean(axis=0) - covariates.condition(rates.weights).mean()
        ages = np.nan_to_num(covariates.age_yr - TYPICAL_YR)
        logs = laws[:, 0] + laws[:, 1] * condition + np.outer(ages, laws[:, 2])
        unlisted = laws[:, 0] - rates.fit.law.log_level
        return np.vstack((logs - np.log(rates.factors)[:, None], unlisted))[self._listed]

    def with_rates(self, other: Rates) -> Draws:
        level = np.exp(other.fit.law.log_level - self._rates.fit.law.log_level)
        ratios = np.append(other.factors / self._rates.factors, level)
        return self._with_factors(self._followers, ratios[self._listed])

    def with_rate(self, breaker: int, factor: float) -> Draws:
        return self._with_factors(self.places[[breaker]], np.array([factor]))

    def _with_factors(self, parts: np.ndarray, ratios: Floats) -> Draws:
        factors = np.ones((len(self._kinds), 1))
        factors[parts, 0] = ratios
        return Draws(
            np.array([self._settings.monitored_rate_factor]), np.ones(1), *self._split(factors)
        )

    def _split(self, factors: Floats) -> tuple[Floats, Floats]:
        return factors[: self._size], factors[self.places]
