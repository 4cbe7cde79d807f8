"""The outages that a substation network hands on to the feeders that it supplies."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from questionnaires.feeders.coupling import heads_in, supplying_loads, with_calls
from questionnaires.problems import Findings, Place
from questionnaires.study import Study
from reliability.feeder import Feeders
from reliability.feeder.model import Floats
from reliability.feeder.protection import calls_on_heads
from reliability.substation import Analysis
from service.decision.inputs import no_progress
from service.decision.network.load_points import analyse_network
from service.decision.network.protected_network import coupled_network

Outages = dict[str, tuple[float, float]]
"""The interruptions and outage hours a year of each supply node that is a load point."""


class SupplyOutages:
    """The outages of the substations that feed the feeders.

    They depend on the feeders' devices, since a breaker that is called on less sticks less.
    """

    def __init__(self, study: Study, findings: Findings) -> None:
        assert study.feeders
        self._study, self._sheets, self._findings = study, study.feeders, findings
        loads = supplying_loads(study.network, study.feeders) if study.network else {}
        self._network = coupled_network(study, findings) if loads else None
        rows = {load.id: i for i, load in enumerate(self._network.loads if self._network else ())}
        self._rows = {node: rows[load.id] for node, load in loads.items()}
        if loads:
            message = "The figures include the outages of the substations that supply the feeders."
            findings.notice(Place(), message)

    def _analysis(self, calls: Mapping[int, float]) -> Analysis:
        assert self._network
        network = with_calls(self._network, self._sheets.feeders, calls)
        return analyse_network(network, self._study.settings, self._findings, no_progress)

    @cached_property
    def _with_one_call(self) -> Analysis:
        return self._analysis(dict.fromkeys(self._sheets.feeders.heads, 1.0))

    def outages(self, feeders: Feeders) -> Outages:
        """For the study's feeders, with these devices."""
        if not self._network:
            return {}
        found = self._analysis(calls_on_heads(feeders, self._sheets.practice))
        return {
            node: (float(found.frequency_per_yr[row]), float(found.outage_h_per_yr[row]))
            for node, row in self._rows.items()
        }

    def per_call(self, weights: Floats) -> dict[int, float]:
        """For each feeder, the share of the nodes' `weights` that one call on its breaker
        interrupts, on average, at the supplies."""
        if not self._network:
            return {}
        feeders, found = self._sheets.feeders, self._with_one_call
        graph, below = found.network.graph, feeders.below(weights) / (weights.sum() or 1)
        at_point, caused = np.zeros(len(graph.kinds)), np.zeros(len(found.network.components))
        for head in feeders.heads:
            if (row := self._rows.get(feeders.sections[head].from_node)) is not None:
                at_point[graph.load_vertices[row]] += below[head]
        for events in (chunk for table in found.events for chunk in table.chunks()):
            frequency = events.indices(events.data(found.data))[0]
            np.add.at(caused, events.members[:, 0], frequency * at_point[events.points])
        return {head: float(caused[i]) for head, i in heads_in(found.network, feeders).items()}
