"""What several breakers save together, and how impacts vary with uncertain failure rates."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.substation.analysis import Analysis
from reliability.substation.events import Events, Floats, Mode
from reliability.substation.monitoring import InterruptionCosts, Monitoring, changes

Mask = NDArray[np.bool_]


def saving_of(
    analysis: Analysis, monitoring: Monitoring, outage_costs: InterruptionCosts, chosen: Mask
) -> float:
    """The fall in expected cost with all the chosen components monitored, from every event anew."""
    altered = analysis.data.where(chosen, monitoring.monitored(analysis.data))
    saving = 0.0
    for chunk in (chunk for table in analysis.events for chunk in table.chunks()):
        events = chunk.where(np.asarray(chosen[chunk.members].any(axis=1)))
        before, after = (
            outage_costs.cost(events.points, *events.indices(events.data(d)))
            for d in (analysis.data, altered)
        )
        saving += float((before - after).sum())
    return saving


def saving_terms(
    analysis: Analysis, monitoring: Monitoring, outage_costs: InterruptionCosts, among: Mask
) -> dict[tuple[int, ...], float]:
    """The saving of any set of components is the sum of the terms of all its subsets.

    A single's term is what it saves alone. A pair's is negative, as they cannot both save the same.
    """
    monitored, terms = (
        monitoring.monitored(analysis.data),
        defaultdict[tuple[int, ...], float](float),
    )
    for chunk in (chunk for table in analysis.events for chunk in table.chunks()):
        places = range(chunk.form.order)
        marked = among[chunk.members]
        for subset in (s for size in places for s in combinations(places, size + 1)):
            events = chunk.where(np.asarray(marked[:, subset].all(axis=1)))
            if not len(events.points):
                continue
            states, term = (
                (events.data(analysis.data), events.data(monitored)),
                np.zeros(len(events.points)),
            )
            for part in (p for size in range(len(subset) + 1) for p in combinations(subset, size)):
                cost = outage_costs.cost(
                    events.points, *events.indices([states[i in part][i] for i in places])
                )
                term -= (-1) ** (len(subset) - len(part)) * cost
            sets, row = distinct_sets(events.members[:, subset])
            for members, value in zip(sets.tolist(), np.bincount(row, term).tolist(), strict=True):
                terms[tuple(members)] += value
    return {members: value for members, value in terms.items() if value}


def distinct_sets(sets: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The different rows, each sorted, and for each given row its number among them."""
    sets = np.sort(sets, axis=1)
    order = np.lexsort(sets.T)
    new = np.ones(len(sets), dtype=bool)
    new[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
    numbers = np.empty(len(sets), dtype=np.int64)
    numbers[order] = np.cumsum(new) - 1
    return sets[order[new]], numbers


def rate_members(events: Events, width: int, filler: int) -> NDArray[Any]:
    """The members to whose failure rates each event is in proportion, padded with `filler`."""
    members = np.full((len(events.points), width), filler, dtype=np.int32)
    members[:, : events.form.order] = events.members
    if events.form.planned:
        members[:, int(events.form.mode != Mode.MAINTENANCE)] = filler
    return members


class ImpactSampler:
    """Every event is in proportion to each of its members' failure rates, so that new rates only
    rescale the changes that are already known."""

    def __init__(
        self,
        analysis: Analysis,
        monitoring: Monitoring,
        outage_costs: InterruptionCosts,
        breakers: NDArray[Any],
    ) -> None:
        from scipy.sparse import coo_array

        self.size, self._count = len(analysis.network.components), len(breakers)
        place = np.full(self.size + 1, -1)
        place[breakers] = range(len(breakers))
        width = max((events.form.order for events in analysis.events), default=1)
        members, rows, values = (
            [np.zeros((0, width), dtype=np.int32)],
            [np.zeros(0, dtype=np.int64)],
            [np.zeros((0, 2))],
        )
        for tort, altered in enumerate(
            (monitoring.monitored(analysis.data), monitoring.worst(analysis.data))
        ):
            for events, owners, frequency, outage_h in changes(analysis, altered, place[:-1] >= 0):
                both = np.column_stack(
                    (
                        outage_costs.importance[events.points] * frequency,
                        outage_costs.cost(events.points, frequency, outage_h),
                    )
                )
                members.append(rate_members(events, width, self.size))
                rows.append(place[owners] + tort * self._count)
                values.append(both if tort else -both)
        self._sets, columns = distinct_sets(np.concatenate(members))
        row = np.concatenate(rows)
        entries = (
            np.concatenate(values).T.ravel(),
            (np.concatenate((row, row + 2 * self._count)), np.tile(columns, 2)),
        )
        self._matrix = coo_array(entries, shape=(4 * self._count, len(self._sets))).tocsr()

    def impacts(self, factors: Floats) -> Floats:
        """From a column of factors on the components' rates for each sample, for each sample the
        frequency benefit and tort and the cost benefit and tort of each breaker."""
        factors = np.vstack((factors, np.ones(factors.shape[1])))
        products = factors[self._sets[:, 0]]
        for column in self._sets.T[1:]:
            products *= factors[column]
        return np.asarray((self._matrix @ products).T.reshape(-1, 4, self._count))
