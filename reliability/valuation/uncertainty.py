"""What may be in error in a valuation, drawn sample by sample."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliability.ageing.fit import Z90
from reliability.ageing.rates import Rates
from reliability.substation.failure_data import FailureData, Floats, Mask
from reliability.substation.parts import FEEDER_FAULTS
from reliability.valuation.intervals import Interval
from reliability.valuation.monitors import Valuation

_BATCH, _WIDEST_GUESS = 25, 2.0


class Draws(NamedTuple):
    """Factors on what the study says, with a column for each sample. None is 1 throughout.

    `monitored` is the factor that a monitor leaves of a rate. `guesses` is on the savings of the
    breakers that are valued like the median.
    """

    monitored: Floats
    durations: Floats
    components: Floats | None = None
    breakers: Floats | float = 1.0
    guesses: Floats | float = 1.0

    @classmethod
    def without_error(cls, *monitored: float) -> "Draws":
        return cls(np.array(monitored), np.ones(len(monitored)))


class Errors(NamedTuple):
    """The error factors of a part's rate, of a type's rate and of all durations; the range of the
    share of failures that monitors prevent; and how to draw weights, a row for each sample."""

    factors: Sequence[float]
    prevented: Interval
    weights: Callable[[int, np.random.Generator], Floats]
    seed: int


class Parts(NamedTuple):
    """How the network's components came by their data.

    `ranked` gives the breakers' places among the rates, and `listed` the components', or -1.
    `measured` is as for `with_condition`, whose result is `unmonitored`.
    """

    ranked: np.ndarray
    listed: np.ndarray
    measured: Mask
    unmonitored: FailureData
    has_monitor: Mask


def prevented_range(rate_factor: float, spread: float) -> Interval:
    """Even about the share that is assumed, so that this stays the mean."""
    share = 1 - rate_factor
    reach = min(spread, share, 1 - share)
    return share - reach, share + reach


class Uncertainty:
    """Its parts are the network's components, and then the ranked breakers outside it."""

    def __init__(self, valuation: Valuation, rates: Rates, parts: Parts, errors: Errors) -> None:
        network, rows = valuation.network.analysis.network, valuation.network.rows
        self._rates, self._errors, self._size = rates, errors, len(network.components)
        self._plain = Draws.without_error(valuation.network.monitoring.rate_factor)
        spread = valuation.unmodelled.spread(valuation.effects.cost_benefit)
        self._guess_spread = np.minimum(spread, _WIDEST_GUESS)[:, None]
        self._places = np.where(rows < 0, self._size + np.cumsum(rows < 0) - 1, rows)
        outside = parts.ranked[rows < 0]
        self._follows = np.append(network.is_breaker & ~parts.measured[0], outside >= 0)
        self._listed = np.append(parts.listed, outside)[self._follows]
        kinds = ["feeder" if c.type in FEEDER_FAULTS else c.type for c in network.components]
        kinds += ["breaker"] * len(outside)
        self._types, self._kinds = np.unique(kinds, return_inverse=True)
        if rates.history:
            # The fitted level is the error of their type's rate.
            self._kinds[self._follows] = len(self._types)

    def sampled(self, count: int) -> Iterator[Draws]:
        """The same for each seed. An error in a given figure has the mean 1."""
        rng = np.random.default_rng(self._errors.seed)

        def errors(sigma: float | Floats, *shape: int) -> Floats:
            spread = np.asarray(sigma, dtype=np.float32)
            return np.asarray(spread * rng.standard_normal(shape, np.float32) - spread**2 / 2)

        own, shared, lasting = np.log(self._errors.factors) / Z90
        weights = self._errors.weights(count, rng)
        laws, spread = self._rates.sample_laws(weights, rng), self._guess_spread
        monitored = 1 - rng.uniform(*self._errors.prevented, count)
        durations = np.exp(errors(lasting, count))
        by_type = np.pad(errors(shared, len(self._types), count), ((0, 1), (0, 0)))
        for start in range(0, count, _BATCH):
            part, size = slice(start, start + _BATCH), min(_BATCH, count - start)
            logs = errors(own, len(self._kinds), size) + by_type[self._kinds, part]
            logs[self._follows] += self._rates.log_ratios(weights[part], laws[part])[self._listed]
            guesses = np.exp(errors(spread, len(spread), size)) if spread.any() else 1.0
            yield self._with(Draws(monitored[part], durations[part], guesses=guesses), np.exp(logs))

    def with_rates(self, other: Rates) -> Draws:
        factors = np.ones((len(self._kinds), 1))
        factors[self._follows, 0] = (other.with_unlisted / self._rates.with_unlisted)[self._listed]
        return self._with(self._plain, factors)

    def with_rate(self, breaker: int, factor: float) -> Draws:
        own = np.arange(len(self._kinds)) == self._places[breaker]
        return self._with(self._plain, np.where(own, factor, 1.0)[:, None])

    def _with(self, draws: Draws, factors: Floats) -> Draws:
        return draws._replace(components=factors[: self._size], breakers=factors[self._places])
