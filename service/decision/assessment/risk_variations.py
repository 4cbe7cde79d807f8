"""The risk method's merits under other inputs."""

from collections.abc import Iterator

import numpy as np

from questionnaires.settings import Settings
from service.decision.assessment.base import Variation, Variations
from service.decision.assessment.uncertainty import Draws, Uncertainty
from service.decision.assessment.valuation import Valuation
from service.decision.failure_model.rates import FleetRates, Rates
from service.decision.scores import Floats


class RiskVariations(Variations):
    share_of = "failures prevented"

    def __init__(
        self,
        worth: Valuation,
        uncertainty: Uncertainty,
        fleet: FleetRates,
        rates: Rates,
        settings: Settings,
    ) -> None:
        self._valuation, self._uncertainty, self._settings = worth, uncertainty, settings
        self._fleet, self._rates = fleet, rates
        self.share = round(1 - settings.monitored_rate_factor, 12)

    def _merit(self, draws: Draws, **prices: float) -> Floats:
        return self._valuation.merits(draws, **prices)[:, 0]

    def _with_rates(self, rates: Rates) -> Floats:
        return self._merit(self._uncertainty.with_rates(rates))

    def samples(self) -> Iterator[Floats]:
        for draws in self._uncertainty.sampled(self._settings.samples):
            yield from np.ascontiguousarray(self._valuation.merits(draws).T)

    def with_share(self, share: float) -> Floats:
        return self._merit(Draws.without_error(1 - share))

    def with_weights(self, weights: Floats) -> Floats:
        return self._with_rates(self._fleet.rates(weights))

    def with_rate(self, breaker: int, factor: float) -> Floats:
        return self._merit(self._uncertainty.with_rate(breaker, factor))

    def other_changes(self) -> Iterator[Variation]:
        settings, worth, weights = self._settings, self._valuation, self._rates.weights
        plain = Draws.without_error(settings.monitored_rate_factor)
        if self._rates.history:
            rates = self._fleet.rates(weights, records=False)
            yield "Leaving out the failure records", self._with_rates(rates)
        for verb, factor in (("Halving", 0.5), ("Doubling", 2)):
            rates = self._fleet.rates(weights, max(factor * settings.condition_rate_ratio, 1))
            yield f"{verb} condition_rate_ratio", self._with_rates(rates)
            if np.nan_to_num(worth.saving).any():
                slower = plain._replace(durations=np.array([factor]))
                yield f"{verb} all repair and switching times", self._merit(slower)
                yield f"{verb} the price of lost supply", self._merit(plain, supply=factor)
            if worth.failure_cost.any():
                yield f"{verb} the cost of a failure", self._merit(plain, failure=factor)
