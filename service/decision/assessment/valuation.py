"""What monitors are worth under the risk method: as the study has it, and sample by sample."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability.substation import Analysis, Monitoring
from reliability.substation.interactions import saving_of
from reliability.substation.monitoring import InterruptionCosts
from reliability.substation.sampled_savings import SavingSampler, States
from service.decision.assessment.base import Sampled, sample_count
from service.decision.assessment.cash_flows import CashFlows
from service.decision.assessment.results import Intervals
from service.decision.assessment.uncertainty import Draws, Uncertainty
from service.decision.assessment.unmodelled import UnmodelledBreakers
from service.decision.scores import Floats, if_known, ranges_of

_SHARES = np.linspace(0, 1, 41)
Figures = tuple[Floats, Floats, Floats]
"""The saving, net saving and net value; NaN where one is not known."""


@dataclass(frozen=True)
class Valuation:
    """Arrays have a row for each breaker ranked, and `rows` their places in the network."""

    analysis: Analysis | None
    outage_costs: InterruptionCosts | None
    states: States
    rows: np.ndarray
    outside: UnmodelledBreakers
    cash_flows: CashFlows
    saving: Floats
    rate_per_yr: Floats
    failure_cost: Floats
    priced: bool
    monitoring: Monitoring

    @cached_property
    def net_saving(self) -> Floats:
        return np.nan_to_num(self.saving) + (self.cash_flows.direct if self.priced else np.nan)

    @cached_property
    def net_value(self) -> Floats:
        return self.net_saving * self.cash_flows.annuity - self.cash_flows.cost

    @cached_property
    def ranked_by(self) -> str:
        if not (np.nan_to_num(self.saving).any() or self.cash_flows.failure_cost_saved.any()):
            return "net value" if not np.isnan(self.net_value).any() else "failure rate"
        if not self.priced:
            return "saving"
        return "net saving" if np.isnan(self.net_value).any() else "net value"

    @property
    def merit(self) -> Floats:
        return self._merit((self.saving, self.net_saving, self.net_value), self.rate_per_yr)

    def _merit(self, figures: Figures, rates: Floats) -> Floats:
        names = ("saving", "net saving", "net value", "failure rate")
        return np.nan_to_num((*figures, rates)[names.index(self.ranked_by)])

    def merits(self, draws: Draws, supply: float = 1, failure: float = 1) -> Floats:
        """With factors on the prices of lost `supply` and of a `failure`."""
        rates = self.rate_per_yr[:, None] * _or_ones(draws.breakers, draws)
        return self._merit(self._of_each(draws, supply, failure), rates)

    @cached_property
    def _in_network(self) -> Callable[[Draws], Floats]:
        if not (self.analysis and self.outage_costs):
            return lambda draws: np.full((len(self.rows), len(draws.monitored)), np.nan)
        sampler = SavingSampler.of_each(self.analysis, self.outage_costs, self.states, self.rows)
        return self._scaled(sampler, np.where(self.rows < 0, 0, self.saving))

    def _scaled(self, sampler: SavingSampler, exact: Floats) -> Callable[[Draws], Floats]:
        def sampled(draws: Draws) -> Floats:
            return sampler.savings(draws.components, draws.durations, draws.monitored)

        found = sampled(Draws.without_error(self.monitoring.rate_factor))[:, 0]
        scale = np.divide(exact, found, out=np.ones(len(found)), where=(found > 0) & (exact > 0))
        return lambda draws: sampled(draws) * scale[:, None]

    def _outside_savings(self, draws: Draws) -> Floats:
        """Rows of breakers in the network mean nothing."""
        # The median breaker has no error of its own.
        plain = Draws(draws.monitored, draws.durations)
        network = self._in_network(plain) if self.outside.guessed.any() or not self.analysis else 0
        found = self.outside.savings(
            np.asarray(network), draws.durations, draws.monitored, self.monitoring.repair_factor
        )
        return found * _or_ones(draws.breakers, draws) * _or_ones(draws.guesses, draws)

    def _direct(self, draws: Draws, failure: float = 1) -> Floats:
        at_stake = (failure * self.rate_per_yr * self.failure_cost)[:, None]
        saved = at_stake * _or_ones(draws.breakers, draws) * (1 - draws.monitored)
        return saved - (self.cash_flows.upkeep[:, None] if self.priced else np.nan)

    def _of_each(self, draws: Draws, supply: float = 1, failure: float = 1) -> Figures:
        saving = self._in_network(draws)
        if (outside := self.rows < 0).any():
            saving = np.where(outside[:, None], self._outside_savings(draws), saving)
        net = supply * np.nan_to_num(saving) + self._direct(draws, failure)
        return (
            supply * saving,
            net,
            net * self.cash_flows.annuity[:, None] - self.cash_flows.cost[:, None],
        )

    def sampled(self, uncertainty: Uncertainty, samples: int) -> list[Floats]:
        """For each breaker monitored alone, its figures in batches of samples."""
        return _batches(self._of_each, uncertainty, sample_count(samples, len(self.rows)))

    def outlooks(self, sampled: Sequence[Floats]) -> list[Intervals]:
        return _outlooks(self._of_each, sampled)

    def as_samples(self, sampled: Sequence[Floats], uncertainty: Uncertainty) -> Iterator[Sampled]:
        if self.ranked_by == "failure rate":
            count = sum(batch.shape[2] for batch in sampled)
            merits: Iterator[Floats] = map(self.merits, uncertainty.sampled(count))
        else:
            merits = (self._merit((*batch,), batch[0]) for batch in sampled)
        for merit, (saving, net, _) in zip(merits, sampled, strict=True):
            yield Sampled(merit, saving, np.nan_to_num(net - np.nan_to_num(saving)))

    def outlook_of(
        self, chosen: Collection[int], cost: float, uncertainty: Uncertainty, samples: int
    ) -> Intervals | None:
        """For these monitors together."""
        if not chosen:
            return None
        own, annuity = np.array(sorted(chosen)), self.cash_flows.annuity
        outside, in_network = own[self.rows[own] < 0], self._of_set(own[self.rows[own] >= 0])

        def figures(draws: Draws) -> Figures:
            (saving, value), direct = in_network(draws), self._direct(draws)[own]
            if len(outside):
                added = np.nan_to_num(self._outside_savings(draws)[outside])
                saving, value = saving + added.sum(axis=0), value + annuity[outside] @ added
            net, value = saving + direct.sum(axis=0), value + annuity[own] @ direct - cost
            known = np.nan if np.isnan(self.saving[own]).all() else 1
            return saving[None] * known, net[None], value[None]

        count = sample_count(samples, len(self.rows))
        return _outlooks(figures, _batches(figures, uncertainty, count))[0]

    def _of_set(self, chosen: np.ndarray) -> Callable[[Draws], Floats]:
        """What they save in the first year, and over all years as the shorter-lived drop out."""
        if not (self.analysis and self.outage_costs and len(chosen)):
            return lambda draws: np.zeros((2, len(draws.monitored)))
        annuity, sets = self.cash_flows.annuity[chosen], []
        worths = np.unique(annuity)
        for n, (worth, step) in enumerate(zip(worths, np.diff(worths, prepend=0), strict=True)):
            mask = np.zeros(len(self.analysis.network.components), dtype=bool)
            mask[self.rows[chosen[annuity >= worth]]] = True
            sets.append((mask, np.array([n == 0, step], dtype=float)))
        exact = sum(
            weights * saving_of(self.analysis, self.monitoring, self.outage_costs, mask)
            for mask, weights in sets
        )
        sampler = SavingSampler.of_sets(self.analysis, self.outage_costs, self.states, sets)
        return self._scaled(sampler, np.asarray(exact))


def _or_ones(factors: Floats | None, draws: Draws) -> Floats:
    return np.ones(len(draws.monitored)) if factors is None else factors


def _batches(
    figures: Callable[[Draws], Figures], uncertainty: Uncertainty, count: int
) -> list[Floats]:
    return [np.array(figures(draws), dtype=np.float32) for draws in uncertainty.sampled(count)]


def _outlooks(figures: Callable[[Draws], Figures], batches: Sequence[Floats]) -> list[Intervals]:
    ranges = []
    for figure in range(3):
        sampled = np.concatenate([batch[figure] for batch in batches], axis=1)
        ranges.append(ranges_of(sampled))
    chances = np.where(np.isnan(sampled[:, 0]), np.nan, (sampled > 0).mean(axis=1))
    shares = _break_even(figures(Draws.without_error(*1 - _SHARES))[2])
    rest = (map(if_known, column.tolist()) for column in (chances, shares))
    return list(map(Intervals, *ranges, *rest))


def _break_even(values: Floats) -> Floats:
    """From the net values at each of the shares, where they first reach 0; NaN if they never do."""
    pays, rows = values >= 0, np.arange(len(values))
    after = pays.argmax(axis=1)
    before = np.maximum(after - 1, 0)
    low, high = values[rows, before], values[rows, after]
    part = np.divide(-low, high - low, out=np.zeros(len(values)), where=after > 0)
    return np.where(pays.any(axis=1), _SHARES[before] + part * _SHARES[1], np.nan)
