"""What monitoring a breaker saves (benefit), and what neglecting it may cost (tort)."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reliability.substation.analysis import Analysis
from reliability.substation.events import Events, FrequencyAndHours
from reliability.substation.failure_data import FailureData, Floats, Mask
from reliability.substation.network import Network
from reliability.substation.parts import DATA_FIELDS


@dataclass(frozen=True)
class Monitoring:
    """How a breaker's data change when it is monitored, and in the worst case when it is not."""

    rate_factor: float = 0.13
    repair_factor: float = 0.3
    worst_rate_factor: float = 3.0

    def monitored(self, data: FailureData) -> FailureData:
        scaled = _scaled(data, self.rate_factor, data.monitored_stuck)
        return scaled._replace(repair_h=data.repair_h * self.repair_factor)

    def worst(self, data: FailureData) -> FailureData:
        return _scaled(data, self.worst_rate_factor, data.worst_stuck)

    def on(self, data: FailureData, chosen: Mask) -> FailureData:
        return data.where(chosen, self.monitored(data))

    def fitted(self, network: Network, breakers: Collection[str]) -> Network:
        """The network once these breakers are monitored."""
        data = np.column_stack(self.monitored(network.data))
        components = list(network.components)
        for i, component in enumerate(components):
            if component.id in breakers:
                values: dict[str, Any] = dict(zip(DATA_FIELDS, data[i].tolist(), strict=False))
                values["switching_time_h"] = component.switching_time_h
                components[i] = component._replace(**values)
        return network.rescaled(components)


def _scaled(data: FailureData, factor: float, stuck: Floats) -> FailureData:
    return data._replace(
        rate_per_yr=data.rate_per_yr * factor,
        active_per_yr=data.active_per_yr * factor,
        not_closing=np.minimum(data.not_closing * factor, 1),
        stuck=np.where(np.isnan(stuck), np.minimum(data.stuck * factor, 1), stuck),
    )


@dataclass(frozen=True)
class Impact:
    """Unscaled changes per year in F (eq. 9) and EC (eq. 12, 13), one for each component.

    They are zero for all but breakers. EC is money if `priced`, else importance-weighted kWh.
    """

    frequency_benefit: Floats
    frequency_tort: Floats
    cost_benefit: Floats
    cost_tort: Floats
    customer_hours_benefit: Floats
    priced: bool


class InterruptionCosts(NamedTuple):
    """What an interruption at each vertex adds to F and to EC."""

    importance: Floats
    per_interruption: Floats
    per_hour: Floats
    customers: Floats

    @classmethod
    def of(cls, network: Network, horizon_yr: float) -> "InterruptionCosts":
        """Eq. 12 if every load has a price, else eq. 13: their units cannot be added."""
        loads, graph = network.loads, network.graph

        def at_vertices(values: list[float], share: str = "share") -> Floats:
            points = np.array(graph.load_vertices, dtype=np.int64)
            own = [values[load] * getattr(portion, share) for load, portion, _ in graph.portions]
            return np.bincount(points, own, len(graph.kinds)).astype(float)

        if network.priced:
            per_kw = [load.cost_per_kw or 0.0 for load in loads]
            per_kwh = [load.cost_per_kwh or 0.0 for load in loads]
        else:
            per_kw = [0.0] * len(loads)
            per_kwh = [x.importance + x.importance_growth_per_yr * horizon_yr for x in loads]
        return cls(
            at_vertices([load.importance for load in loads]),
            at_vertices([x.load_kw * cost for x, cost in zip(loads, per_kw, strict=True)]),
            at_vertices([x.load_kw * cost for x, cost in zip(loads, per_kwh, strict=True)]),
            at_vertices([load.customers or 0.0 for load in loads], "customer_share"),
        )

    def at(self, events: Events) -> "InterruptionCosts":
        """With an entry for each of the events, in place of each vertex."""
        points = events.points.astype(np.intp)
        return InterruptionCosts(*(figure.take(points) for figure in self))

    def cost(self, frequency: Floats, outage_h: Floats) -> Floats:
        return self.per_interruption * frequency + self.per_hour * outage_h


def shifts(
    analysis: Analysis, of: Mask, *states: FailureData
) -> Iterator[tuple[Events, np.ndarray, list[FrequencyAndHours]]]:
    """Events, the member of each that is marked in `of`, and the change in their frequency and
    outage hours if that member has the data of each state. A member changes no other events."""
    for chunk in analysis.chunks():
        for place, column in enumerate(chunk.columns):
            events = chunk.where(of[column])
            members, changes = events.data(analysis.data), []
            frequency, outage_h = events.indices(members)
            for altered in states:
                members[place] = events.data(altered)[place]
                new_frequency, new_outage_h = events.indices(members)
                changes.append((new_frequency - frequency, new_outage_h - outage_h))
            yield events, events.columns[place], changes


def breaker_impact(analysis: Analysis, monitoring: Monitoring, horizon_yr: float = 1.0) -> Impact:
    """The numerators of eq. 10, 11, 14 and 15, for all breakers at once."""
    network = analysis.network
    costs, is_breaker = InterruptionCosts.of(network, horizon_yr), network.is_breaker
    states = monitoring.monitored(analysis.data), monitoring.worst(analysis.data)
    rises = np.zeros((len(states), 3, len(is_breaker)))
    for events, breakers, changes in shifts(analysis, is_breaker, *states):
        at = costs.at(events)
        for rise, (frequency, outage_h) in zip(rises, changes, strict=True):
            terms = at.importance * frequency, at.cost(frequency, outage_h), at.customers * outage_h
            rise += [np.bincount(breakers, term, len(is_breaker)) for term in terms]
    saved, added = 0.0 - rises[0], rises[1]
    return Impact(saved[0], added[0], saved[1], added[1], saved[2], network.priced)
