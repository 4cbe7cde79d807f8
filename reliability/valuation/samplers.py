"""Savings under other failure rates, durations and monitoring, without a new analysis.

An event's cost is in proportion to each member's rate, and to a power of a factor on all
durations. In the factor that monitoring leaves of the rates it is a polynomial, which a few
values fix. So each sample only rescales terms that are worked out once.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.substation.events import Events, Mode
from reliability.substation.failure_data import FailureData, Floats, Mask
from reliability.substation.monitoring import shifts
from reliability.valuation.network import BreakersInNetwork, distinct_sets

States = Callable[[float], tuple[FailureData, FailureData]]
"""From a monitored rate factor to all components' data as they are, and if monitored."""

# Powers beyond the third belong to events of four monitored breakers.
_NODES = np.linspace(0, 1, 4)
_NEGLIGIBLE = 0.003


class ImpactSampler:
    """Each breaker's benefit and tort under other rates alone, with no event left out."""

    def __init__(self, network: BreakersInNetwork) -> None:
        from scipy.sparse import coo_array

        analysis, monitoring, count = network.analysis, network.monitoring, len(network.rows)
        states = monitoring.monitored(analysis.data), monitoring.worst(analysis.data)
        members, owners = [np.zeros((0, _width(network)), dtype=np.int32)], [network.owners[:0]]
        values = [np.zeros((4, 0))]
        for events, breakers, (saved, added) in shifts(analysis, network.owners >= 0, *states):
            at = network.costs.at(events)
            members.append(_rate_members(events, _width(network), network.size))
            owners.append(network.owners[breakers])
            frequency = -at.importance * saved[0], at.importance * added[0]
            values.append(np.array([*frequency, -at.cost(*saved), at.cost(*added)]))
        self._outside = network.rows < 0
        self._sets, columns = distinct_sets(np.concatenate(members))
        rows = np.concatenate(owners) + count * np.arange(4)[:, None]
        entries = np.hstack(values).ravel(), (rows.ravel(), np.tile(columns, 4))
        self._matrix = coo_array(entries, shape=(4 * count, len(self._sets))).tocsr()

    def impacts(self, factors: Floats) -> Floats:
        """From a column of factors on the components' rates for each sample, the first four of the
        Effects, with a row for each sample."""
        factors = np.vstack((factors, np.ones(factors.shape[1])))
        products = factors.take(self._sets[:, 0], axis=0)
        for column in self._sets.T[1:]:
            products *= factors.take(column, axis=0)
        sums = (self._matrix @ products).reshape(4, -1, factors.shape[1])
        sums[:, self._outside] = np.nan
        return np.ascontiguousarray(sums.swapaxes(1, 2))


@dataclass(frozen=True)
class SavingSampler:
    """A term has an owner, the components that scale it, and a coefficient for each power of
    the factor on durations and each of the nodes.

    Events that are tiny beside a breaker's largest are left out, so scale the results to the exact
    saving."""

    _count: int
    _owners: NDArray[Any]
    _members: NDArray[Any]
    _coefficients: Floats

    @classmethod
    def of_each(cls, network: BreakersInNetwork, states: States) -> "SavingSampler":
        """For each of the breakers, monitored alone."""
        found = _weighty(network, network.owners >= 0)
        parts = [(e.where(own), place) for e, counts in found for place, own in enumerate(counts.T)]
        return cls._of(network, list(map(states, _NODES.tolist())), parts, len(network.rows))

    @classmethod
    def of_sets(
        cls, network: BreakersInNetwork, states: States, sets: Sequence[Mask], weights: Floats
    ) -> "SavingSampler":
        """For sums of what sets of components save. A sum has a row of `weights`, one for each."""
        parts = [(events, None) for events, _ in _weighty(network, np.any(sets, axis=0))]
        at_nodes, sums = list(map(states, _NODES.tolist())), np.zeros(1)
        for chosen, weight in zip(sets, weights.T, strict=True):
            with_set = [(now, now.where(chosen, monitored)) for now, monitored in at_nodes]
            own = cls._of(network, with_set, parts, 1)
            # The sets share their events, so their terms line up.
            sums = sums + np.multiply.outer(weight, own._coefficients)
        owners = np.repeat(range(count := len(weights)), len(own._owners))
        return cls(count, owners, np.tile(own._members, (count, 1)), np.concatenate(sums))

    @classmethod
    def _of(
        cls,
        network: BreakersInNetwork,
        at_nodes: Sequence[tuple[FailureData, FailureData]],
        parts: Iterable[tuple[Events, int | None]],
        count: int,
    ) -> "SavingSampler":
        """A part is some events, and the place of the member that changes; None for all."""
        width, size = _width(network), network.size
        keys = [np.zeros((0, width + 1), dtype=np.int64)]
        values = [np.zeros((0, width + 1, len(_NODES)))]
        for events, place in parts:
            own = np.zeros((len(events.points), width + 1, len(_NODES)))
            at, power = network.costs.at(events), events.form.overlapping
            for node, (now, monitored) in enumerate(at_nodes):
                before, after = events.data(now), events.data(monitored)
                if place is not None:
                    after = [*before[:place], after[place], *before[place + 1 :]]
                frequency, hours = np.subtract(events.indices(before), events.indices(after))
                own[:, power - 1, node] = at.per_interruption * frequency
                own[:, power, node] = at.per_hour * hours
            owners = 0 * events.points if place is None else network.owners[events.columns[place]]
            # An owner's number is above all components', so that it sorts last.
            keys.append(np.column_stack((_rate_members(events, width, size), owners + size + 1)))
            values.append(own)
        terms, number = distinct_sets(np.concatenate(keys))
        columns = np.concatenate(values).reshape(len(number), (width + 1) * len(_NODES)).T
        summed = np.column_stack([np.bincount(number, column, len(terms)) for column in columns])
        coefficients = summed.reshape(len(terms), width + 1, len(_NODES)).astype(float)
        return cls(count, terms[:, -1] - size - 1, terms[:, :-1], coefficients)

    def savings(self, rates: Floats | None, durations: Floats, monitored: Floats) -> Floats:
        """A row for each owner and a column for each sample.

        A sample has a factor on each component's rates, one on all durations, and the factor that
        monitoring leaves of a rate.
        """
        powers = durations ** np.arange(self._coefficients.shape[1])[:, None]
        basis = (powers[:, None] * _interpolating(monitored)).reshape(-1, len(durations))
        flat = self._coefficients.reshape(len(self._owners), len(basis))
        if rates is None:
            return np.asarray(self._by_owner(flat) @ basis)
        rates = np.vstack((rates, np.ones(len(durations), dtype=rates.dtype)))
        terms = flat.astype(rates.dtype) @ basis.astype(rates.dtype)
        for column in self._members.T:
            if (column < len(rates) - 1).any():
                terms *= rates[column]
        return self._by_owner(terms)

    def _by_owner(self, terms: Floats) -> Floats:
        sums = np.zeros((self._count, terms.shape[1]))
        if len(terms):
            starts = np.flatnonzero(np.diff(self._owners, prepend=-1))
            sums[self._owners[starts]] = np.add.reduceat(terms, starts)
        return sums


def _weighty(network: BreakersInNetwork, among: Mask) -> list[tuple[Events, Mask]]:
    """The events that matter to any of these components, and to which of their members."""
    size = len(among)
    largest, among = np.zeros(size + 1), np.append(among, False)

    def thinned(events: Events, cost: Floats) -> tuple[Events, Floats, Mask]:
        members = _rate_members(events, events.form.order, size)
        counts = among[members] & (cost[:, None] > _NEGLIGIBLE * largest[members])
        kept = np.flatnonzero(counts.any(axis=1))
        return events.where(kept), cost[kept], counts[kept]

    found = []
    for events in network.analysis.chunks():
        cost = network.costs.at(events).cost(*events.indices(network.analysis.data))
        for column in _rate_members(events, events.form.order, size).T:
            np.maximum.at(largest, column, cost)
        found.append(thinned(events, cost)[:2])
    again = (thinned(events, cost) for events, cost in found)
    return [(events, counts) for events, cost, counts in again if len(cost)]


def _interpolating(at: Floats) -> Floats:
    """Lagrange's weights: a row for each node."""
    factors = [[(at - b) / (a - b) for b in _NODES if b != a] for a in _NODES]
    return np.asarray(np.prod(factors, axis=1))


def _width(network: BreakersInNetwork) -> int:
    return max((events.form.order for events in network.analysis.events), default=1)


def _rate_members(events: Events, width: int, filler: int) -> NDArray[Any]:
    """The members to whose failure rates each event is in proportion, padded with `filler`."""
    members = np.full((len(events.points), width), filler, dtype=np.int32)
    members[:, : events.form.order] = events.members
    if events.form.planned:
        members[:, int(events.form.mode != Mode.MAINTENANCE)] = filler
    return members
