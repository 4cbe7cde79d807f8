"""What the other studies add to the substation network before it is analysed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from types import MappingProxyType

import numpy as np

from questionnaires.problems import Diagnostics, Place
from questionnaires.study import Study
from questionnaires.words import listed, quoted
from reliability.coupling import Coupled, FeederConnection, couple
from reliability.faulttree.analysis import Covered, probabilities_with
from reliability.feeder import Feeders
from reliability.feeder.protection import Calls, calls_on_heads
from reliability.feeder.restoration import RestorationLimitError
from reliability.substation import Component, Network
from service.decision.errors import NoAnswerError
from service.decision.protection.fault_trees import limits_of, refusing_large_trees

SCALED = (
    "failure_rate_per_yr",
    "active_failure_rate_per_yr",
    "stuck_probability",
    "close_failure_probability",
)
"""The figures that follow a breaker's condition."""
Factors = Mapping[str, float]
_AS_TYPED: Factors = MappingProxyType({})
_MOST_FACTORS = 33


def coupled_network(
    study: Study, diagnostics: Diagnostics, factors: Factors = _AS_TYPED
) -> Network | None:
    """With its protection, its feeders, and `factors` on how often breakers fail."""
    network, sheets = protected_network(study, diagnostics, factors), study.feeders
    if not (network and sheets and study.connections):
        return network
    calls = calls_on_heads(sheets.feeders, sheets.practice)
    return with_feeders(network, sheets.feeders, study.connections, calls).network


def with_feeders(
    network: Network,
    feeders: Feeders,
    connections: Mapping[int, FeederConnection],
    calls: Mapping[int, Calls],
) -> Coupled:
    try:
        return couple(network, feeders, connections, calls)
    except RestorationLimitError as error:
        raise NoAnswerError(str(error)) from None


def protected_network(
    study: Study, diagnostics: Diagnostics, factors: Factors = _AS_TYPED
) -> Network | None:
    if study.network is None:
        if any(breaker.protection for breaker in study.breakers):
            diagnostics.warning(
                Place(),
                "Fault trees act on the ranking through the network, and the study has none.",
            )
        return None
    settings = study.settings
    _check_trees(study, diagnostics)
    stuck = _by_trees(
        study,
        factors,
        lambda f: (
            Covered(f),
            Covered(f, settings.monitored_rate_factor),
            Covered(f * settings.worst_rate_factor),
        ),
    )
    if not (factors or stuck):
        return study.network

    def changed(c: Component) -> Component:
        if c.type == "breaker" and c.id in factors:
            c = _scaled(c, factors[c.id], study.own_data.get(c.id, ()))
        if c.id in stuck:
            # A breaker's fault tree takes the place of its stuck probability.
            now, monitored, worst = stuck[c.id]
            c = c._replace(
                stuck_probability=now,
                monitored_stuck_probability=monitored,
                worst_stuck_probability=worst,
            )
        return c

    return study.network.rescaled([changed(c) for c in study.network.components])


def monitored_stuck_at_ends(study: Study, factors: Factors) -> dict[str, list[float]]:
    """What breakers' fault trees give if monitors prevent all failures, and if none."""
    return _by_trees(study, factors, lambda f: (Covered(f, 0), Covered(f, 1)))


def _scaled(breaker: Component, factor: float, own: Collection[str]) -> Component:
    """A figure on its own row stays, and so does the short circuits' share of its own rate."""
    rate, active, stuck, closing = (
        getattr(breaker, name) * (1 if name in own else factor) for name in SCALED
    )
    if "failure_rate_per_yr" in own:
        active = breaker.active_failure_rate_per_yr
    return breaker._replace(
        failure_rate_per_yr=max(rate, active),
        active_failure_rate_per_yr=active,
        stuck_probability=min(stuck, 1),
        close_failure_probability=min(closing, 1),
    )


def _check_trees(study: Study, diagnostics: Diagnostics) -> None:
    uncovered = []
    for top in (
        sorted({b.protection for b in study.breakers if b.protection}) if study.trees else ()
    ):
        assert study.trees
        events = study.trees.under(top).events.values()
        if study.trees.gates[top].false_trip or any(event.instant for event in events):
            raise NoAnswerError(
                f"The gate {quoted(top)} gives a rate, not a chance of being stuck. Name "
                "another as protection, or give its events a down time."
            )
        uncovered += [top] * (not any(event.covered for event in events))
    if uncovered:
        diagnostics.warning(
            Place(),
            f"Monitoring covers no event of {listed(uncovered, 5)}, and so does not change "
            "those breakers' chance of being stuck. Mark the events as covered.",
        )


def _by_trees(
    study: Study, factors: Factors, states: Callable[[float], Iterable[Covered]]
) -> dict[str, list[float]]:
    """For each breaker with a fault tree, its chance of being stuck in each of its factor's states.

    The chance is all but a straight line in the factor, so many factors are interpolated.
    """
    users: defaultdict[str, list[str]] = defaultdict(list)
    for breaker in (b for b in study.breakers if b.protection and study.trees):
        users[str(breaker.protection)].append(breaker.id)
    found: dict[str, list[float]] = {}
    for top, names in users.items():
        assert study.trees
        own = [factors.get(name, 1.0) for name in names]
        knots = np.unique(own)
        if len(knots) > _MOST_FACTORS:
            knots = np.geomspace(knots[0], knots[-1], _MOST_FACTORS)
        with refusing_large_trees():
            wanted = [state for factor in knots.tolist() for state in states(factor)]
            figures = probabilities_with(study.trees, top, wanted, limits_of(study.settings))
        columns = [np.interp(own, knots, c) for c in np.reshape(figures, (len(knots), -1)).T]
        found |= zip(names, np.column_stack(columns).tolist(), strict=True)
    return found
