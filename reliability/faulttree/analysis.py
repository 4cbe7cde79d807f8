"""All that is asked of one top event."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from reliability.faulttree import cutsets
from reliability.faulttree.diagrams import Budget, Limits, build
from reliability.faulttree.model import Event, FaultTree
from reliability.faulttree.probability import Floats, conditionals, probability

_USUAL = Limits()


@dataclass(frozen=True)
class Importance:
    """With P the top's probability, P1 and P0 that with the event certain and impossible.

    birnbaum = P1 - P0, fussell_vesely = (P - P0) / P, raw = P1 / P, rrw = P / P0. A ratio with
    a divisor of zero is None: for rrw with P above zero, that means infinite.
    """

    id: str
    description: str
    probability: float
    birnbaum: float
    fussell_vesely: float | None
    raw: float | None
    rrw: float | None
    trips_per_yr: float | None


@dataclass(frozen=True)
class CutSet:
    events: list[str]
    probability: float


@dataclass(frozen=True)
class TreeAnalysis:
    """The figures that come from cut sets are None if those were not asked for."""

    probability: float
    probability_with_zone_1: float | None
    trips_per_yr: float | None
    events: list[Importance]
    gate_probabilities: dict[str, float]
    minimal_cut_sets: int | None = None
    rare_event_sum: float | None = None
    rare_event_sum_with_zone_1: float | None = None
    cut_sets: list[CutSet] = field(default_factory=list)


def analyse(
    tree: FaultTree,
    top: str,
    listed_cut_sets: int | None = 20,
    limits: Limits = _USUAL,
    gates: Sequence[str] = (),
) -> TreeAnalysis:
    """With `listed_cut_sets=None`, no work is spent on cut sets. `gates` also get a probability."""
    budget, whole = Budget(limits), tree.with_common_causes().under(top)
    return budget.run(lambda: _analysed(whole, top, listed_cut_sets, budget, gates))


def _analysed(
    tree: FaultTree, top: str, listed: int | None, budget: Budget, gates: Sequence[str]
) -> TreeAnalysis:
    diagram, gate = build(tree, top, budget, gates), tree.gates[top]
    table, events = diagram.table(top, budget), [tree.events[name] for name in diagram.events]
    p = [event.probability for event in events]
    total = probability(table, p)
    by_rate = gate.false_trip or any(event.instant for event in events)
    importances = []
    for event, (given, without, birnbaum) in zip(events, conditionals(table, p), strict=True):
        fussell_vesely = _ratio(event.probability * birnbaum, total)
        ratios = fussell_vesely, _ratio(given, total), _ratio(total, without)
        # The top comes about when an event occurs while all else is ready for it.
        trips = birnbaum * (event.rate_per_yr or 0) * (1 - event.probability) if by_rate else None
        importances.append(
            Importance(event.id, event.description, event.probability, birnbaum, *ratios, trips)
        )
    importances.sort(
        key=lambda i: (-round(i.trips_per_yr or 0, 15), -round(i.fussell_vesely or 0, 12), i.id)
    )
    small = [name for name in gates if name != top and diagram.functions[name].node_count() < 5000]
    result = TreeAnalysis(
        total,
        _with_zone_1(partial(probability, table), p, events, gate.zone_1_coverage),
        math.fsum(i.trips_per_yr or 0 for i in importances) if by_rate else None,
        importances,
        {name: probability(diagram.table(name, budget), p) for name in small} | {top: total},
    )
    if listed is None:
        return result
    del diagram
    sets = cutsets.minimal_cut_sets(table, budget)
    # An event without a duration has no probability, but still belongs in the order.
    likely = [min((e.rate_per_yr or 0) / 8760, 1) if e.instant else e.probability for e in events]
    rare_sum = partial(cutsets.rare_event_sum, sets)
    return replace(
        result,
        minimal_cut_sets=cutsets.number_of(sets),
        rare_event_sum=rare if math.isfinite(rare := rare_sum(p)) else None,
        rare_event_sum_with_zone_1=_with_zone_1(rare_sum, p, events, gate.zone_1_coverage),
        cut_sets=[
            CutSet([events[i].id for i in cut], math.prod((p[i] for i in cut), start=1.0))
            for cut in cutsets.likeliest(sets, likely, [e.id for e in events], listed)
        ],
    )


def _ratio(top: float, bottom: float) -> float | None:
    return top / bottom if bottom and math.isfinite(top / bottom) else None


def _with_zone_1(
    figure: Callable[[Floats], float], p: Floats, events: Sequence[Event], coverage: float | None
) -> float | None:
    """The share of faults that Zone 1 covers is cleared even if the channel has failed."""
    if coverage is None:
        return None
    without_channel = [own * (not event.channel) for own, event in zip(p, events, strict=True)]
    return (1 - coverage) * figure(p) + coverage * figure(without_channel)


def stuck_probabilities(
    tree: FaultTree, top: str, monitored_factor: float, worst_factor: float, limits: Limits = _USUAL
) -> tuple[float, float, float]:
    """The top's probability as it is, monitored, and at worst. Only covered events change."""
    states = [Covered(1), Covered(1, monitored_factor), Covered(worst_factor)]
    now, monitored, worst = probabilities_with(tree, top, states, limits)
    return now, monitored, worst


class Covered(NamedTuple):
    """A state of the covered events: how much more often they fail, and what a monitor leaves."""

    factor: float
    monitored_factor: float | None = None

    def of(self, event: Event) -> Event:
        chance = event.probability
        if self.monitored_factor is not None:
            given = event.monitored_probability
            chance = chance * self.monitored_factor if given is None else given
        return replace(event, probability=min(chance * self.factor, 1)) if event.covered else event


def probabilities_with(
    tree: FaultTree, top: str, states: Sequence[Covered], limits: Limits = _USUAL
) -> list[float]:
    """The top's probability in each state, from one diagram."""

    def variant(state: Covered) -> FaultTree:
        events = {name: state.of(event) for name, event in own.events.items()}
        return FaultTree(own.gates, events).with_common_causes()

    def work() -> list[float]:
        diagram = build(variant(Covered(1)), top, budget)
        table, figures = diagram.table(top, budget), []
        for one in map(variant, states):
            events = [one.events[name] for name in diagram.events]
            p, coverage = [event.probability for event in events], own.gates[top].zone_1_coverage
            chance = _with_zone_1(partial(probability, table), p, events, coverage or 0)
            figures.append(chance or 0.0)
        return figures

    budget, own = Budget(limits), tree.under(top)
    return budget.run(work)
