"""What monitors save in the network: each alone, and several together."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.faulttree.analysis import Covered
from reliability.substation import Analysis, Monitoring, Network, breaker_impact
from reliability.substation.failure_data import FailureData, Floats, Mask
from reliability.substation.monitoring import InterruptionCosts

_MOST_FACTORS = 33


class Effects(NamedTuple):
    """Unscaled changes per year."""

    frequency_benefit: Floats
    frequency_tort: Floats
    cost_benefit: Floats
    cost_tort: Floats
    customer_hours_benefit: Floats


@dataclass(frozen=True)
class BreakersInNetwork:
    """`rows` are their places among the components, and -1 for those outside the network.

    A study without a network has an empty one.
    """

    analysis: Analysis
    rows: NDArray[np.int64]
    monitoring: Monitoring
    horizon_yr: float

    @cached_property
    def costs(self) -> InterruptionCosts:
        return InterruptionCosts.of(self.analysis.network, self.horizon_yr)

    @property
    def size(self) -> int:
        return len(self.analysis.network.components)

    @cached_property
    def owners(self) -> NDArray[np.int64]:
        """For each component, the breaker that it is, or -1."""
        owners = np.full(self.size + 1, -1)
        owners[self.rows] = range(len(self.rows))
        return owners[:-1]

    def of_breakers(self, of_components: Floats) -> Floats:
        return np.asarray(np.append(of_components, np.nan)[self.rows])

    def mask(self, breakers: Collection[int]) -> Mask:
        return np.isin(self.owners, list(breakers))

    def effects(self) -> Effects:
        impact = breaker_impact(self.analysis, self.monitoring, self.horizon_yr)
        return Effects(*(self.of_breakers(getattr(impact, name)) for name in Effects._fields))

    def saving(self, breakers: Collection[int]) -> float:
        """The fall in expected cost with all of these monitored, from every event anew."""
        data, chosen, saving = self.analysis.data, self.mask(breakers), 0.0
        altered = self.monitoring.on(data, chosen)
        for chunk in self.analysis.chunks():
            events = chunk.where(np.asarray(chosen[chunk.columns].any(axis=0)))
            costs = self.costs.at(events)
            before, after = costs.cost(*events.indices(data)), costs.cost(*events.indices(altered))
            saving += float((before - after).sum())
        return saving

    def saving_terms(self, breakers: Collection[int]) -> dict[tuple[int, ...], float]:
        """The saving of any set of these is the sum of the terms of all its subsets.

        A single's term is what it saves alone. A pair's is negative: both cannot save the same.
        """
        among, data = self.mask(breakers), self.analysis.data
        both = data, self.monitoring.monitored(data)
        terms = defaultdict[tuple[int, ...], float](float)
        for chunk in self.analysis.chunks():
            places, marked = range(chunk.form.order), among[chunk.members]
            for subset in _subsets(places)[1:]:
                events = chunk.where(np.asarray(marked[:, subset].all(axis=1)))
                states, costs = [events.data(one) for one in both], self.costs.at(events)
                term = np.zeros(len(events.points))
                for part in _subsets(subset):
                    cost = costs.cost(*events.indices([states[i in part][i] for i in places]))
                    term -= (-1) ** (len(subset) - len(part)) * cost
                sets, row = distinct_sets(events.members[:, subset])
                sums = np.bincount(row, term).tolist()
                for members, value in zip(self.owners[sets].tolist(), sums, strict=True):
                    terms[tuple(members)] += value
        return {members: value for members, value in terms.items() if value}


def _subsets(places: Collection[int]) -> list[tuple[int, ...]]:
    return [part for size in range(len(places) + 1) for part in combinations(places, size)]


def distinct_sets(sets: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The different rows, each sorted, and for each given row its number among them."""
    sets = np.sort(sets, axis=1)
    order = np.lexsort(sets.T)
    new = np.ones(len(sets), dtype=bool)
    new[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
    numbers = np.empty(len(sets), dtype=np.int64)
    numbers[order] = np.cumsum(new) - 1
    return sets[order[new]], numbers


def stuck_by_tree(
    solve: Callable[[list[Covered]], list[float]],
    states: Callable[[float], Iterable[Covered]],
    factors: Sequence[float],
) -> Floats:
    """For each factor on a fault tree's covered events, the chance of sticking in its states.

    The chance is all but a straight line in the factor, so many factors are interpolated.
    """
    if len(knots := np.unique(factors)) > _MOST_FACTORS:
        knots = np.geomspace(knots[0], knots[-1], _MOST_FACTORS)
    figures = solve([state for factor in knots.tolist() for state in states(factor)])
    columns = np.reshape(figures, (len(knots), -1)).T
    return np.column_stack([np.interp(factors, knots, column) for column in columns])


def with_condition(network: Network, factors: Floats, measured: Mask) -> FailureData:
    """The network's data, with a factor on how often each breaker fails.

    `measured` has a row each for the rate, the active rate, and the chances of sticking and of not
    closing. Such a figure stays, as do a fault tree's and the short circuits of a measured rate.
    """
    data, (rate, active, stuck, closing) = network.data, np.where(measured, 1, factors)
    active = data.active_per_yr * np.where(measured[0], 1, active)
    scaled = data._replace(
        rate_per_yr=np.maximum(data.rate_per_yr * rate, active),
        active_per_yr=active,
        stuck=(data.stuck * np.where(np.isnan(data.monitored_stuck), stuck, 1)).clip(max=1),
        not_closing=(data.not_closing * closing).clip(max=1),
    )
    return data.where(network.is_breaker, scaled)
