"""The path that both methods share: weights, network, each breaker's benefit and tort, scores."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

import fahp
from questionnaires.problems import Place
from questionnaires.settings import Settings
from questionnaires.words import counted, listed
from reliability.substation import Monitoring, Network, breaker_impact
from reliability.substation.monitoring import InterruptionCosts
from service.decision.assessment.cash_flows import CashFlows
from service.decision.assessment.results import Assumptions, Intervals
from service.decision.errors import NoAnswerError
from service.decision.inputs import Inputs, Progress
from service.decision.network.load_points import analyse_network
from service.decision.panel.weights import weigh_panel
from service.decision.scores import Effects, Floats, combine

Fields = dict[str, Any]
Variation = tuple[str, Floats]
"""A change of input in words, and the merits that it gives."""


class Sampled(NamedTuple):
    """Some samples, each a column, of every breaker monitored alone. NaN is not known.

    `direct` is the yearly cost of failures avoided, less upkeep.
    """

    merit: Floats
    saving: Floats
    direct: Floats


def sample_count(samples: int, breakers: int) -> int:
    """Ranges come with every ranking, so a large fleet's take fewer samples."""
    return min(samples, max(200, 2_000_000 // breakers))


class Assessment(ABC):
    """A ranking with all that lies behind it. Arrays follow `breakers`, which are by id.

    A method says how often breakers fail, what a monitor is worth, and what may be in error.
    """

    def __init__(self, inputs: Inputs, progress: Progress, fitted: Collection[str]) -> None:
        study, diagnostics = inputs.study, inputs.diagnostics
        self.inputs, self.settings, self.fitted = inputs, study.settings, fitted
        progress("Weighing the criteria", 0.35)
        self.weights = weigh_panel(inputs.panel, self.settings, diagnostics)
        self.breakers = [b for b in study.breakers if not b.monitored and b.id not in fitted]
        if not self.breakers:
            raise NoAnswerError(
                "Every breaker is monitored already, so there is none left to rank."
            )
        if monitored := [breaker.id for breaker in study.breakers if breaker.monitored]:
            count = counted(len(monitored), "breaker")
            diagnostics.notice(
                Place(), f"Monitored already and not ranked: {count} ({listed(monitored, 5)})."
            )
        by_id = {criterion.id: criterion.weight for criterion in self.weights.criteria}
        self.criterion_weights = np.array(list(by_id.values()))
        levels = [breaker.levels for breaker in self.breakers]
        self.contributions = fahp.contributions(study.criteria, by_id, levels)
        self.monitoring = monitoring_of(self.settings)
        network = self._network()
        self.analysis = (
            analyse_network(network, self.settings, diagnostics, progress) if network else None
        )
        progress("Scoring the breakers", 0.8)
        place = {c.id: i for i, c in enumerate(network.components)} if network else {}
        self.rows = np.array([place.get(b.id, -1) for b in self.breakers], dtype=np.int64)
        """Each breaker's place among the network's components; -1 for one that is not there."""
        self.outage_costs = (
            InterruptionCosts.of(network, self.settings.horizon_yr) if network else None
        )
        self.effects, self.priced = self._effects()
        self.scores = combine(self.contributions.sum(axis=1), self.effects, self.settings)
        self._report()

    def network_effects(self, monitoring: Monitoring) -> Effects:
        if self.analysis is None:
            return Effects(*np.full((len(Effects._fields), len(self.breakers)), np.nan))
        impact = breaker_impact(self.analysis, monitoring, self.settings.horizon_yr)
        return Effects(*(np.append(getattr(impact, n), np.nan)[self.rows] for n in Effects._fields))

    def mask(self, breakers: Collection[int]) -> np.ndarray:
        """Which of the network's components they are."""
        assert self.analysis
        mask = np.zeros(len(self.analysis.network.components) + 1, dtype=bool)
        mask[self.rows[list(breakers)]] = True
        return mask[:-1]

    @cached_property
    def experts(self) -> list[fahp.Expert]:
        pairs = zip(self.inputs.panel.members, self.weights.experts, strict=True)
        return [member.expert for member, result in pairs if result.included]

    @property
    def estimated_savings(self) -> np.ndarray:
        """Which breakers are valued though they are outside the network."""
        return np.asarray((self.rows < 0) & ~np.isnan(self.effects.cost_benefit))

    @property
    def assumptions(self) -> Assumptions:
        settings, trees = self.settings, self.inputs.study.trees
        events = trees.events.values() if trees and self.analysis else ()
        return Assumptions(
            1 - settings.monitored_rate_factor,
            settings.monitored_repair_factor,
            settings.monitoring_life_yr,
            settings.discount_rate,
            quicker_detection=any(event.monitored_probability is not None for event in events),
        )

    @abstractmethod
    def _network(self) -> Network | None:
        """With the failure data that the method believes. The `fitted` breakers have a monitor."""

    @abstractmethod
    def _effects(self) -> tuple[Effects, bool]:
        """And whether their costs are money."""

    @abstractmethod
    def _report(self) -> None:
        """Warn of what the ranking lacks."""

    @property
    @abstractmethod
    def merit(self) -> Floats:
        """What the breakers are ranked by."""

    @property
    @abstractmethod
    def ranked_by(self) -> str:
        """The merit's name."""

    @property
    @abstractmethod
    def cash_flows(self) -> CashFlows: ...

    @property
    @abstractmethod
    def fallback_goal(self) -> tuple[str, Floats]:
        """What a plan buys where no saving is known: its name, and each breaker's part."""

    @abstractmethod
    def ranking_fields(self) -> Fields:
        """Those of the Ranking that depend on the method."""

    @cached_property
    def breaker_fields(self) -> Sequence[Fields]:
        """The same for each RankedBreaker. They take no sampling."""
        return [{}] * len(self.breakers)

    @cached_property
    def breaker_intervals(self) -> Sequence[Intervals | None]:
        """For each breaker monitored alone, if the method samples its savings."""
        return [None] * len(self.breakers)

    def explanation_fields(self, breaker: int) -> Fields:
        return {}

    def outlook(self, chosen: Collection[int], cost: float) -> Intervals | None:
        """For a set of monitors, if the method samples its savings."""
        return None

    @abstractmethod
    def sampled(self) -> Iterator[Sampled]:
        """As many as `sample_count` says."""

    @abstractmethod
    def variations(self) -> "Variations": ...


class Variations(ABC):
    """The merits under other inputs, without a new analysis."""

    share_of: str
    share: float
    """What `with_share` varies from 0 to 1, and its value in use."""

    @abstractmethod
    def samples(self) -> Iterator[Floats]: ...

    @abstractmethod
    def with_share(self, share: float) -> Floats: ...

    @abstractmethod
    def with_weights(self, weights: Floats) -> Floats: ...

    @abstractmethod
    def with_rate(self, breaker: int, factor: float) -> Floats | None:
        """None if its rate plays no part."""

    @abstractmethod
    def other_changes(self) -> Iterator[Variation]: ...


def monitoring_of(settings: Settings) -> Monitoring:
    return Monitoring(
        settings.monitored_rate_factor, settings.monitored_repair_factor, settings.worst_rate_factor
    )
