"""What monitors are worth sample by sample: each alone, and a set of them together."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliability.substation.failure_data import FailureData, Floats
from reliability.valuation.intervals import Intervals, Sampled, ranges_of, where_known
from reliability.valuation.monitors import Figures, Valuation
from reliability.valuation.samplers import SavingSampler
from reliability.valuation.uncertainty import Draws, Parts, Uncertainty

_SHARES = np.linspace(0, 1, 41)


@dataclass(frozen=True)
class ValueSampler:
    """`stuck_at_ends` has two rows: what the components' fault trees give if monitors prevent all
    failures, and if none."""

    valuation: Valuation
    parts: Parts
    uncertainty: Uncertainty
    count: int
    stuck_at_ends: Floats

    def merits(self, draws: Draws, supply: float = 1, failure: float = 1) -> Floats:
        """With factors on the prices of lost `supply` and of a `failure`."""
        rates = self.valuation.rate_per_yr[:, None] * draws.breakers
        return self.valuation.merit(self._of_each(draws, supply, failure), rates)

    def sampled(self) -> Iterator[Sampled]:
        by_rate = self.valuation.ranked_by == "failure rate"
        draws = self.uncertainty.sampled(self.count)
        for saving, net, value in self._samples_of_each:
            figures = saving, net, value
            merit = self.merits(next(draws)) if by_rate else self.valuation.merit(figures, saving)
            yield Sampled(merit, saving, np.nan_to_num(net - np.nan_to_num(saving)))

    def intervals(self) -> list[Intervals]:
        """For each breaker monitored alone."""
        return _intervals(self._of_each, self._samples_of_each)

    def intervals_of(self, chosen: Collection[int], cost: float) -> Intervals:
        """For these monitors together."""
        own, valuation = np.array(sorted(chosen)), self.valuation
        modelled, annuity = valuation.network.rows[own] >= 0, valuation.cash_flows.annuity
        outside, in_network = own[~modelled], self._of_set(own[modelled])
        known = np.nan if np.isnan(valuation.effects.cost_benefit[own]).all() else 1

        def figures(draws: Draws) -> Figures:
            (saving, value), direct = in_network(draws), self._direct(draws)[own]
            if len(outside):
                added = np.nan_to_num(self._outside_savings(draws)[outside])
                saving, value = saving + added.sum(axis=0), value + annuity[outside] @ added
            net, value = saving + direct.sum(axis=0), value + annuity[own] @ direct - cost
            return saving[None] * known, net[None], value[None]

        return _intervals(figures, self._samples(figures))[0]

    def _samples(self, figures: Callable[[Draws], Figures]) -> list[Floats]:
        batches = self.uncertainty.sampled(self.count)
        return [np.array(figures(draws), dtype=np.float32) for draws in batches]

    @cached_property
    def _samples_of_each(self) -> list[Floats]:
        return self._samples(self._of_each)

    def _of_each(self, draws: Draws, supply: float = 1, failure: float = 1) -> Figures:
        saving, flows = self._in_network(draws), self.valuation.cash_flows
        if (outside := self.valuation.network.rows < 0).any():
            saving = np.where(outside[:, None], self._outside_savings(draws), saving)
        net = supply * np.nan_to_num(saving) + self._direct(draws, failure)
        return supply * saving, net, net * flows.annuity[:, None] - flows.cost[:, None]

    @cached_property
    def _in_network(self) -> Callable[[Draws], Floats]:
        network, saving = self.valuation.network, self.valuation.effects.cost_benefit
        sampler = SavingSampler.of_each(network, self._states)
        return self._scaled(sampler, np.where(network.rows < 0, np.nan, saving))

    def _of_set(self, chosen: np.ndarray) -> Callable[[Draws], Floats]:
        """What they save in the first year, and over all years as the shorter-lived drop out."""
        if not len(chosen):
            return lambda draws: np.zeros((2, len(draws.monitored)))
        network, annuity = self.valuation.network, self.valuation.cash_flows.annuity[chosen]
        worths = np.unique(annuity)
        sets = [chosen[annuity >= worth] for worth in worths]
        weights = np.array([worths == worths[0], np.diff(worths, prepend=0)])
        sampler = SavingSampler.of_sets(network, self._states, [*map(network.mask, sets)], weights)
        return self._scaled(sampler, (weights * [*map(network.saving, sets)]).sum(axis=1))

    def _states(self, rate_factor: float) -> tuple[FailureData, FailureData]:
        best, least = self.stuck_at_ends
        data = self.parts.unmonitored._replace(monitored_stuck=best + rate_factor * (least - best))
        monitoring = replace(self.valuation.network.monitoring, rate_factor=rate_factor)
        return monitoring.on(data, self.parts.has_monitor), monitoring.monitored(data)

    def _scaled(self, sampler: SavingSampler, exact: Floats) -> Callable[[Draws], Floats]:
        def sampled(draws: Draws) -> Floats:
            return sampler.savings(draws.components, draws.durations, draws.monitored)

        found = sampled(Draws.without_error(self.valuation.network.monitoring.rate_factor))[:, 0]
        scale = np.divide(exact, found, out=1 + 0 * exact, where=(found > 0) & (exact > 0))
        return lambda draws: sampled(draws) * scale[:, None]

    def _outside_savings(self, draws: Draws) -> Floats:
        """Rows of breakers in the network mean nothing."""
        unmodelled = self.valuation.unmodelled
        repair_factor = self.valuation.network.monitoring.repair_factor
        # The median breaker has no error of its own.
        plain = Draws(draws.monitored, draws.durations)
        peers = self._in_network(plain) if unmodelled.guessed.any() else np.zeros(1)
        found = unmodelled.savings(peers, plain.durations, plain.monitored, repair_factor)
        return found * draws.breakers * draws.guesses

    def _direct(self, draws: Draws, failure: float = 1) -> Floats:
        valuation = self.valuation
        at_stake = (failure * valuation.rate_per_yr * valuation.failure_cost)[:, None]
        saved = at_stake * draws.breakers * (1 - draws.monitored)
        return saved - (valuation.cash_flows.upkeep[:, None] if valuation.priced else np.nan)


def _intervals(figures: Callable[[Draws], Figures], batches: Sequence[Floats]) -> list[Intervals]:
    ranges = []
    for figure in range(3):
        sampled = np.concatenate([batch[figure] for batch in batches], axis=1)
        ranges.append(ranges_of(sampled))
    chances = np.where(np.isnan(sampled[:, 0]), np.nan, (sampled > 0).mean(axis=1))
    shares = _break_even(figures(Draws.without_error(*1 - _SHARES))[2])
    return list(map(Intervals, *ranges, where_known(chances), where_known(shares)))


def _break_even(values: Floats) -> Floats:
    """From the net values at each of the shares, where they first reach 0; NaN if they never do."""
    pays, rows = values >= 0, np.arange(len(values))
    after = pays.argmax(axis=1)
    before = np.maximum(after - 1, 0)
    low, high = values[rows, before], values[rows, after]
    part = np.divide(-low, high - low, out=np.zeros(len(values)), where=after > 0)
    return np.where(pays.any(axis=1), _SHARES[before] + part * _SHARES[1], np.nan)
