"""Savings under other failure rates, durations and monitoring, without a new analysis.

An event's cost is in proportion to each member's rate, and to a power of a factor on all
durations. In the factor that monitoring leaves of the rates it is a polynomial, which a few
values fix. So each sample only rescales terms that are worked out once.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.substation.analysis import Analysis
from reliability.substation.events import Events, FailureData, Floats
from reliability.substation.interactions import Mask, distinct_sets, rate_members
from reliability.substation.monitoring import InterruptionCosts

States = Callable[[float], tuple[FailureData, FailureData]]
"""From a monitored rate factor to all components' data as they are, and if monitored."""

# Powers beyond the third belong to events of four monitored breakers.
_NODES = np.linspace(0, 1, 4)
_NEGLIGIBLE = 0.003


class _Rows(NamedTuple):
    """Events, whose saving each counts for, and which of its members get a monitor."""

    events: Events
    owners: NDArray[Any]
    marked: Mask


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
    def of_each(
        cls,
        analysis: Analysis,
        outage_costs: InterruptionCosts,
        states: States,
        components: NDArray[Any],
    ) -> "SavingSampler":
        """For each of the components, monitored alone; -1 stands for one that is not there."""
        place = np.full(len(analysis.network.components) + 2, -1)
        place[components] = range(len(components))
        rows = []
        for events, counts in _weighty(analysis, outage_costs, place[:-2] >= 0):
            for column, own in enumerate(counts.T):
                kept = events.where(own)
                owners = kept.members[:, column]
                rows.append(_Rows(kept, place[owners], kept.members == owners[:, None]))
        return cls._of(analysis, outage_costs, states, rows, len(components))

    @classmethod
    def of_sets(
        cls,
        analysis: Analysis,
        outage_costs: InterruptionCosts,
        states: States,
        sets: Sequence[tuple[Mask, Floats]],
    ) -> "SavingSampler":
        """For sums of what sets save. Each set comes with its weight in each of the sums."""
        parts = []
        touched = np.any([chosen for chosen, _ in sets], axis=0)
        tables = [events for events, _ in _weighty(analysis, outage_costs, np.asarray(touched))]
        for chosen, weights in sets:
            rows = [
                _Rows(e, np.zeros(len(e.points), dtype=np.int64), chosen[e.members]) for e in tables
            ]
            parts.append((own := cls._of(analysis, outage_costs, states, rows, 1), weights))
        # The sets share their events, so their terms line up.
        sums = sum(np.multiply.outer(weights, one._coefficients) for one, weights in parts)
        count, size = len(sets[0][1]), len(own._owners)
        owners, members = np.repeat(range(count), size), np.tile(own._members, (count, 1))
        return cls(count, owners, members, np.concatenate(np.asarray(sums)))

    @classmethod
    def _of(
        cls,
        analysis: Analysis,
        outage_costs: InterruptionCosts,
        states: States,
        rows: Iterable[_Rows],
        count: int,
    ) -> "SavingSampler":
        width = max((events.form.order for events in analysis.events), default=1)
        size, at_nodes = len(analysis.network.components), list(map(states, _NODES.tolist()))
        keys = [np.zeros((0, width + 1), dtype=np.int64)]
        values = [np.zeros((0, width + 1, len(_NODES)))]
        for events, owners, marked in rows:
            own, points = np.zeros((len(owners), width + 1, len(_NODES))), events.points
            power = events.form.overlapping
            for node, (now, monitored) in enumerate(at_nodes):
                before = events.data(now)
                after = [
                    old.where(chosen, monitored.take(column)) if chosen.any() else old
                    for old, column, chosen in zip(before, events.members.T, marked.T, strict=True)
                ]
                frequency, hours = np.subtract(events.indices(before), events.indices(after))
                own[:, power - 1, node] = outage_costs.per_interruption[points] * frequency
                own[:, power, node] = outage_costs.per_hour[points] * hours
            # An owner's number is above all components', so that it sorts last.
            keys.append(np.column_stack((rate_members(events, width, size), owners + size + 1)))
            values.append(own)
        terms, number = distinct_sets(np.concatenate(keys))
        columns = np.concatenate(values).reshape(len(number), (width + 1) * len(_NODES)).T
        summed = np.column_stack([np.bincount(number, column, len(terms)) for column in columns])
        shape = (len(terms), width + 1, len(_NODES))
        return cls(
            count, terms[:, -1] - size - 1, terms[:, :-1], summed.reshape(shape).astype(float)
        )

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


def _weighty(
    analysis: Analysis, outage_costs: InterruptionCosts, among: Mask
) -> list[tuple[Events, Mask]]:
    """The events that matter to any of these components, and to which of their members."""
    size = len(among)
    largest, among = np.zeros(size + 1), np.append(among, False)

    def thinned(events: Events, cost: Floats) -> tuple[Events, Floats, Mask]:
        members = rate_members(events, events.form.order, size)
        counts = among[members] & (cost[:, None] > _NEGLIGIBLE * largest[members])
        kept = np.flatnonzero(counts.any(axis=1))
        return events.where(kept), cost[kept], counts[kept]

    found = []
    for events in (chunk for table in analysis.events for chunk in table.chunks()):
        cost = outage_costs.cost(events.points, *events.indices(events.data(analysis.data)))
        for column in rate_members(events, events.form.order, size).T:
            np.maximum.at(largest, column, cost)
        found.append(thinned(events, cost)[:2])
    again = (thinned(events, cost) for events, cost in found)
    return [(events, counts) for events, cost, counts in again if len(cost)]


def _interpolating(at: Floats) -> Floats:
    """Lagrange's weights: a row for each node."""
    return np.array(
        [np.prod([(at - b) / (a - b) for b in _NODES if b != a], axis=0) for a in _NODES]
    )
