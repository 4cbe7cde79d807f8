"""What monitoring saves for breakers that are in no network."""

from collections.abc import Sequence

import numpy as np

from questionnaires.register.breakers import Breaker
from reliability.substation import Monitoring
from service.decision.scores import Effects, Floats


class UnmodelledBreakers:
    """One with a load is the only way to it. Any other is like the median breaker of its duty.

    The median is over the network's breakers, or over those with a load if it has none. Arrays
    have a row for each breaker ranked.
    """

    def __init__(
        self,
        breakers: Sequence[Breaker],
        in_network: np.ndarray,
        duties: Sequence[str | None],
        rate_per_yr: Floats,
        repair_time_h: float,
        prices: tuple[float, float],
    ) -> None:
        """`prices` are per kW and per kWh."""
        load_kw = np.array([b.load_kw for b in breakers], dtype=float)
        self.loaded = ~in_network & ~np.isnan(load_kw)
        self.guessed = ~in_network & ~self.loaded
        self._rate, self._repair_h = rate_per_yr, repair_time_h
        self._per_failure, self._per_hour = (load_kw * price for price in prices)
        self._customers = np.array([b.customers for b in breakers], dtype=float)
        self.peers = (in_network if in_network.any() else self.loaded) & (rate_per_yr > 0)
        self._groups = []
        names = np.array([duty or "" for duty in duties])
        for duty in np.unique(names[self.guessed]) if self.peers.any() else ():
            alike = self.peers & (names == duty) & bool(duty)
            self._groups.append(
                (self.guessed & (names == duty), alike if alike.any() else self.peers)
            )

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

    def spread(self, saving: Floats) -> float:
        """How much the peers differ: the deviation of the logarithm of their saving per rate."""
        known = self.peers & (saving > 0)
        return float(np.std(np.log(saving[known] / self._rate[known]))) if known.any() else 0.0

    def _like_peers(self, table: Floats) -> Floats:
        for own, peers in self._groups:
            median = np.median(table[peers] / self._rate[peers, None], axis=0)
            table[own] = self._rate[own, None] * median
        return table
