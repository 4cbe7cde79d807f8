"""What monitoring saves for breakers that are in no network."""

from typing import NamedTuple

import numpy as np

from reliability.substation import Monitoring
from reliability.substation.failure_data import Floats, Mask
from reliability.valuation.network import Effects


class Loads(NamedTuple):
    """What each breaker feeds, its duty or "", and how long a failure leaves that unfed."""

    load_kw: Floats
    customers: Floats
    duties: np.ndarray
    outage_h: float


class UnmodelledBreakers:
    """One with a load is the only way to it. Any other is like the median breaker of its duty.

    The median is over the network's breakers, or over those with a load if it has none.
    """

    def __init__(
        self, outside: Mask, rate_per_yr: Floats, loads: Loads, per_kw: float, per_kwh: float
    ) -> None:
        load_kw, self._customers, names, self._repair_h = loads
        self.loaded = outside & ~np.isnan(load_kw)
        self.guessed = outside & ~self.loaded
        self.peers = (self.loaded if outside.all() else ~outside) & (rate_per_yr > 0)
        self._rate = rate_per_yr
        self._per_failure, self._per_hour = load_kw * per_kw, load_kw * per_kwh
        self._groups = []
        for duty in np.unique(names[self.guessed]) if self.peers.any() else ():
            alike = self.peers & (own := names == duty) & bool(duty)
            self._groups.append((self.guessed & own, alike if alike.any() else self.peers))

    def effects(self, network: Effects, monitoring: Monitoring) -> Effects:
        """The network's, with those of the other breakers filled in where they can be."""
        left, worse = monitoring.rate_factor, monitoring.worst_rate_factor - 1
        saved, hours_saved = 1 - left, self._repair_h * (1 - left * monitoring.repair_factor)
        per_rate = Effects(
            np.full(len(self._rate), saved),
            np.full(len(self._rate), worse),
            saved * self._per_failure + hours_saved * self._per_hour,
            worse * (self._per_failure + self._repair_h * self._per_hour),
            hours_saved * self._customers,
        )
        table = np.where(self.loaded, self._rate * np.array(per_rate), network).T
        return Effects(*self._like_peers(table).T)

    def savings(
        self, network: Floats, durations: Floats, monitored: Floats, repair_factor: float
    ) -> Floats:
        """The same for savings, with a column for each factor on durations and monitored factor."""
        hours = self._repair_h * durations * (1 - monitored * repair_factor)
        own = np.outer(self._per_failure, 1 - monitored) + np.outer(self._per_hour, hours)
        return self._like_peers(np.where(self.loaded[:, None], self._rate[:, None] * own, network))

    def spread(self, saving: Floats) -> Floats:
        """The error of each guess: the deviation of the logarithm of the peers' saving per rate."""
        known = self.peers & (saving > 0)
        logs = np.log(saving[known] / self._rate[known])
        return np.where(self.guessed, np.std(logs) if known.any() else 0.0, 0.0)

    def _like_peers(self, table: Floats) -> Floats:
        for own, peers in self._groups:
            median = np.median(table[peers] / self._rate[peers, None], axis=0)
            table[own] = self._rate[own, None] * median
        return table
