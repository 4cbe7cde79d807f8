"""The outages that a substation network hands on to the feeders that it supplies."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from questionnaires.problems import Diagnostics, Place
from questionnaires.study import Study
from reliability.coupling import Coupled
from reliability.feeder import Feeders
from reliability.feeder.model import Floats
from reliability.feeder.protection import Calls, calls_on_heads
from reliability.substation import Analysis
from service.decision.inputs import no_progress
from service.decision.network.load_points import analyse_network
from service.decision.network.protected_network import protected_network, with_feeders

Outages = dict[str, tuple[float, float]]
"""The interruptions and outage hours a year that the network gives each node of a feeder."""


class SupplyOutages:
    """The outages of the substations that feed the feeders.

    They depend on the feeders' devices: a breaker that is called on less sticks less, and a tie
    takes over whole zones.
    """

    def __init__(self, study: Study, diagnostics: Diagnostics) -> None:
        assert study.feeders
        self._study, self._sheets, self._diagnostics = study, study.feeders, diagnostics
        self._network = protected_network(study, diagnostics) if study.connections else None
        if study.connections:
            message = "The figures include the outages of the substations that supply the feeders."
            diagnostics.notice(Place(), message)

    def _analysed(self, feeders: Feeders, calls: Mapping[int, Calls]) -> tuple[Coupled, Analysis]:
        assert self._network
        # A load point is lost to a stuck outgoing breaker, but that feeder was out anyway.
        study, settings = self._study, self._study.settings
        connections = {h: own._replace(outgoing=False) for h, own in study.connections.items()}
        coupled = with_feeders(self._network, feeders, connections, calls)
        return coupled, analyse_network(coupled.network, settings, self._diagnostics, no_progress)

    @cached_property
    def _with_one_call(self) -> tuple[Coupled, Analysis]:
        feeders = self._sheets.feeders
        return self._analysed(feeders, dict.fromkeys(feeders.heads, Calls(1, 1)))

    def outages(self, feeders: Feeders) -> Outages:
        """For the study's feeders, with these devices."""
        if not self._network:
            return {}
        coupled, found = self._analysed(feeders, calls_on_heads(feeders, self._sheets.practice))
        names = {number: name for name, number in feeders.node.items()}
        return {
            names[number]: found.at(node)
            for node, numbers in coupled.nodes_at.items()
            for number in numbers.tolist()
            if number in names
        }

    def per_call(self, weights: Floats) -> dict[int, Calls]:
        """For each feeder, the share of the nodes' `weights` that one call on its breaker
        interrupts, on average, at the supplies."""
        if not self._network:
            return {}
        coupled, found = self._with_one_call
        graph, components = found.network.graph, found.network.components
        at_point, caused = np.zeros(len(graph.kinds)), np.zeros(len(components))
        for node, numbers in coupled.nodes_at.items():
            at_point[graph.nodes[node]] = weights[numbers].sum() / (weights.sum() or 1)
        for events in (chunk for table in found.events for chunk in table.chunks()):
            frequency = events.indices(events.data(found.data))[0]
            np.add.at(caused, events.members[:, 0], frequency * at_point[events.points])
        rows = {component.id: row for row, component in enumerate(components)}
        return {
            head: Calls(*(float(caused[rows[name]]) for name in names))
            for head, names in coupled.faults.items()
        }
