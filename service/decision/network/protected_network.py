"""What the other studies add to the substation network before it is analysed."""

from collections.abc import Mapping
from dataclasses import replace

from questionnaires.problems import Findings, Place
from questionnaires.study import Study
from questionnaires.words import listed, quoted
from reliability.coupling import Coupled, Hookup, couple
from reliability.faulttree import stuck_probabilities
from reliability.feeder import Feeders
from reliability.feeder.protection import Calls, calls_on_heads
from reliability.feeder.restoration import RestorationLimitError
from reliability.substation import Component, Network
from service.decision.errors import NoAnswerError
from service.decision.protection.fault_trees import limits_of, refusing_large_trees


def coupled_network(study: Study, findings: Findings) -> Network | None:
    """With its protection and its feeders."""
    network, sheets = protected_network(study, findings), study.feeders
    if not (network and sheets and study.hookups):
        return network
    calls = calls_on_heads(sheets.feeders, sheets.practice)
    return with_feeders(network, sheets.feeders, study.hookups, calls).network


def with_feeders(
    network: Network, feeders: Feeders, hookups: Mapping[int, Hookup], calls: Mapping[int, Calls]
) -> Coupled:
    try:
        return couple(network, feeders, hookups, calls)
    except RestorationLimitError as error:
        raise NoAnswerError(str(error)) from None


def protected_network(study: Study, findings: Findings) -> Network | None:
    if study.network is None:
        if any(breaker.protection for breaker in study.breakers):
            findings.warning(
                Place(),
                "Fault trees act on the ranking through the network, and the study has none.",
            )
        return None
    return _with_protection(study.network, study, findings)


def _with_protection(network: Network, study: Study, findings: Findings) -> Network:
    """A breaker's fault tree takes the place of its stuck probability."""
    tops, settings = {b.id: b.protection for b in study.breakers if b.protection}, study.settings
    if not tops or study.trees is None:
        return network
    figures, uncovered = {}, []
    for top in sorted(set(tops.values())):
        events = study.trees.under(top).events.values()
        if study.trees.gates[top].false_trip or any(event.instant for event in events):
            raise NoAnswerError(
                f"The gate {quoted(top)} gives a rate, not a chance of being stuck. Name "
                "another as protection, or give its events a down time."
            )
        uncovered += [top] * (not any(event.covered for event in events))
        with refusing_large_trees():
            figures[top] = stuck_probabilities(
                study.trees,
                top,
                settings.monitored_rate_factor,
                settings.worst_rate_factor,
                limits_of(settings),
            )
    if uncovered:
        findings.warning(
            Place(),
            f"Monitoring covers no event of {listed(uncovered, 5)}, and so does not change "
            "those breakers' chance of being stuck. Mark the events as covered.",
        )

    def protected(component: Component) -> Component:
        now, monitored, worst = figures[tops[component.id]]
        return component._replace(
            stuck_probability=now,
            monitored_stuck_probability=monitored,
            worst_stuck_probability=worst,
        )

    return replace(
        network, components=[protected(c) if c.id in tops else c for c in network.components]
    )
