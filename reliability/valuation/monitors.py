"""What a monitor on each breaker costs and earns, and what the breakers are ranked by."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability.substation.failure_data import Floats
from reliability.valuation.network import BreakersInNetwork, Effects
from reliability.valuation.unmodelled import Loads, UnmodelledBreakers

Figures = tuple[Floats, Floats, Floats]
"""The saving, net saving and net value."""


@dataclass(frozen=True)
class CashFlows:
    """`outside_saving` is that of breakers outside the network, and NaN if they are not valued.
    The last two are yearly sums of money."""

    cost: Floats
    life_yr: Floats
    discount_rate: float
    outside_saving: Floats
    failure_cost_saved: Floats
    upkeep: Floats

    @cached_property
    def direct(self) -> Floats:
        """The yearly cost of failures avoided, less upkeep."""
        return self.failure_cost_saved - self.upkeep

    @cached_property
    def annuity(self) -> Floats:
        """What 1 at the end of each year of the monitor's life is worth today."""
        rate = self.discount_rate
        return (1 - (1 + rate) ** -self.life_yr) / rate if rate > 1e-9 else self.life_yr


class Prices(NamedTuple):
    """`per_kwh` is for lost supply outside the network."""

    monitor: Floats
    upkeep: Floats
    failure: Floats
    per_kwh: float | None
    discount_rate: float


@dataclass(frozen=True)
class Valuation:
    """Unless it is `priced`, savings are energy and no sum of money counts.

    `unmodelled` tells which savings are estimates, and `ranked_by` how far the prices reach.
    """

    network: BreakersInNetwork
    unmodelled: UnmodelledBreakers
    rate_per_yr: Floats
    failure_cost: Floats
    effects: Effects
    priced: bool
    cash_flows: CashFlows

    @cached_property
    def figures(self) -> Figures:
        flows, saving = self.cash_flows, self.effects.cost_benefit
        net = np.nan_to_num(saving) + (flows.direct if self.priced else np.nan)
        return saving, net, net * flows.annuity - flows.cost

    @cached_property
    def ranked_by(self) -> str:
        saving, _, net_value = self.figures
        if not np.isnan(net_value).any():
            return "net value"
        if not (np.nan_to_num(saving).any() or self.cash_flows.failure_cost_saved.any()):
            return "failure rate"
        return "net saving" if self.priced else "saving"

    def merit(self, figures: Figures, rates: Floats) -> Floats:
        names = ("saving", "net saving", "net value", "failure rate")
        return np.nan_to_num((*figures, rates)[names.index(self.ranked_by)])

    @cached_property
    def impact_per_failure(self) -> Floats:
        """The saving per unit of rate, over that of the median breaker."""
        own = self.effects.cost_benefit / np.where(self.rate_per_yr > 0, self.rate_per_yr, np.nan)
        known = own[~np.isnan(own)]
        return np.asarray(own / ((np.median(known) if len(known) else 0) or np.nan))


def value_monitors(
    network: BreakersInNetwork, rate_per_yr: Floats, loads: Loads, prices: Prices, life_yr: Floats
) -> Valuation:
    """`rate_per_yr` and `loads` count only for breakers outside the network."""
    outside, monitoring = network.rows < 0, network.monitoring
    rate = np.where(outside, rate_per_yr, network.of_breakers(network.analysis.data.rate_per_yr))
    if network.size:
        priced = network.analysis.network.priced
    elif not np.isnan(loads.load_kw).all():
        priced = prices.per_kwh is not None
    else:
        priced = bool(prices.failure.any())
    supply = _prices_of_supply(network, prices.per_kwh) if priced else (0.0, 1.0)
    unmodelled = UnmodelledBreakers(outside, rate, loads, *supply)
    effects = unmodelled.effects(network.effects(), monitoring)
    flows = CashFlows(
        prices.monitor,
        life_yr,
        prices.discount_rate,
        np.where(outside, effects.cost_benefit, 0),
        (1 - monitoring.rate_factor) * rate * prices.failure * priced,
        prices.upkeep * priced,
    )
    return Valuation(network, unmodelled, rate, prices.failure, effects, priced, flows)


def _prices_of_supply(network: BreakersInNetwork, per_kwh: float | None) -> tuple[float, ...]:
    """Per kW and per kWh: as given, or else the mean of the network's loads."""
    if per_kwh is not None or not network.size:
        return 0.0, per_kwh or 0.0
    loads = network.analysis.network.loads
    prices = [(load.cost_per_kw or 0, load.cost_per_kwh or 0) for load in loads]
    sizes = [load.load_kw for load in loads]
    return tuple(np.average(prices, axis=0, weights=sizes if any(sizes) else None).tolist())
