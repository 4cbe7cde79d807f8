"""What the other studies add to the substation network before it is analysed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from questionnaires.problems import Diagnostics, Place
from questionnaires.study import Study
from questionnaires.words import listed, quoted
from reliability.coupling import Coupled, FeederConnection, couple
from reliability.faulttree.analysis import Covered, probabilities_with
from reliability.feeder import Feeders
from reliability.feeder.protection import Calls, calls_on_heads
from reliability.feeder.restoration import RestorationLimitError
from reliability.substation import Network
from reliability.substation.failure_data import Floats
from reliability.valuation.network import stuck_by_tree
from service.decision.errors import NoAnswerError
from service.decision.protection.fault_trees import limits_of, refusing_large_trees


def coupled_network(
    study: Study, diagnostics: Diagnostics, factors: Floats | None = None
) -> Network | None:
    """With its protection and its feeders. The breakers' `factors` act on their fault trees."""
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
    study: Study, diagnostics: Diagnostics, factors: Floats | None = None
) -> Network | None:
    if study.network is None:
        if any(breaker.protection for breaker in study.breakers):
            message = "Fault trees act on the ranking through the network, and the study has none."
            diagnostics.warning(Place(), message)
        return None
    _check_trees(study, diagnostics)
    left, worst = study.settings.monitored_rate_factor, study.settings.worst_rate_factor
    stuck = _by_trees(study, factors, lambda f: (Covered(f), Covered(f, left), Covered(f * worst)))
    # A breaker's fault tree takes the place of its stuck probability.
    components, rows = list(study.network.components), study.network.rows
    for name in stuck.keys() & rows.keys():
        components[rows[name]] = components[rows[name]]._replace(
            stuck_probability=stuck[name][0],
            monitored_stuck_probability=stuck[name][1],
            worst_stuck_probability=stuck[name][2],
        )
    return study.network.rescaled(components) if stuck else study.network


def monitored_stuck_at_ends(study: Study, network: Network, factors: Floats) -> Floats:
    """What each component's fault tree gives if monitors prevent all failures, and if none."""
    ends = _by_trees(study, factors, lambda f: (Covered(f, 0), Covered(f, 1)))
    return np.reshape([ends.get(name, (np.nan, np.nan)) for name in network.rows], (-1, 2)).T


def _check_trees(study: Study, diagnostics: Diagnostics) -> None:
    uncovered = []
    for top in sorted({b.protection for b in study.breakers if b.protection and study.trees}):
        assert study.trees
        events = study.trees.under(top).events.values()
        if study.trees.gates[top].false_trip or any(event.instant for event in events):
            fault = f"The gate {quoted(top)} gives a rate, not a chance of being stuck."
            advice = "Name another as protection, or give its events a down time."
            raise NoAnswerError(f"{fault} {advice}")
        uncovered += [top] * (not any(event.covered for event in events))
    if uncovered:
        fault = f"Monitoring covers no event of {listed(uncovered, 5)}"
        effect = "does not change those breakers' chance of being stuck"
        diagnostics.warning(Place(), f"{fault}, and so {effect}. Mark the events as covered.")


def _by_trees(
    study: Study, factors: Floats | None, states: Callable[[float], Iterable[Covered]]
) -> dict[str, list[float]]:
    """For each breaker with a fault tree, its chance of being stuck in each of the states."""
    users: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for n, breaker in enumerate(study.breakers if study.trees and study.network else ()):
        if breaker.protection:
            users[breaker.protection][breaker.id] = 1.0 if factors is None else factors[n]
    found: dict[str, list[float]] = {}
    for top, own in users.items():
        assert study.trees
        solve = partial(probabilities_with, study.trees, top, limits=limits_of(study.settings))
        with refusing_large_trees():
            found |= zip(own, stuck_by_tree(solve, states, [*own.values()]).tolist(), strict=True)
    return found
