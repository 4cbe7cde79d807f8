"""What every method gives, and the steps that they share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

import fahp
from questionnaires.problems import Place
from questionnaires.register.breakers import Breaker
from questionnaires.settings import Settings
from questionnaires.words import counted, listed
from reliability.substation import Analysis, Monitoring, Network
from reliability.substation.failure_data import FailureData, Floats, Mask
from reliability.valuation.intervals import Intervals, Sampled
from reliability.valuation.monitors import CashFlows
from reliability.valuation.network import BreakersInNetwork, Effects
from reliability.valuation.priority import Scores, Shares, combine
from service.decision.assessment.results import Assumptions
from service.decision.errors import NoAnswerError
from service.decision.inputs import Inputs, Progress
from service.decision.network.load_points import analyse_network
from service.decision.panel.results import Weights

Fields = dict[str, Any]
Variation = tuple[str, Floats]
"""A change of input in words, and the merits that it gives."""
NO_NETWORK = Network((), (), ())


@dataclass(frozen=True, eq=False)
class Assessment(ABC):
    """A ranking with all that lies behind it. Arrays follow `breakers`, which are by id.

    A method says how often breakers fail, what a monitor is worth, and what may be in error.
    """

    inputs: Inputs
    weights: Weights
    breakers: Sequence[Breaker]
    network: BreakersInNetwork
    effects: Effects
    priced: bool
    """Whether the costs among the effects are money."""
    cash_flows: CashFlows

    @property
    def settings(self) -> Settings:
        return self.inputs.study.settings

    @property
    def analysis(self) -> Analysis | None:
        return self.network.analysis if self.network.size else None

    @property
    def rows(self) -> np.ndarray:
        return self.network.rows

    @cached_property
    def criterion_weights(self) -> Floats:
        return np.array([criterion.weight for criterion in self.weights.criteria])

    @cached_property
    def contributions(self) -> Floats:
        by_id = {criterion.id: criterion.weight for criterion in self.weights.criteria}
        levels = [breaker.levels for breaker in self.breakers]
        return fahp.contributions(self.inputs.study.criteria, by_id, levels)

    @property
    def shares(self) -> Shares:
        return Shares(*(getattr(self.settings, f"{name}_share") for name in Shares._fields))

    @cached_property
    def scores(self) -> Scores:
        return combine(self.contributions.sum(axis=1), self.effects, self.shares)

    @cached_property
    def experts(self) -> list[fahp.Expert]:
        pairs = zip(self.inputs.panel.members, self.weights.experts, strict=True)
        return [member.expert for member, result in pairs if result.included]

    @property
    def sample_weights(self) -> Callable[[int, np.random.Generator], Floats]:
        """Not a method: a sampler that held the assessment would keep both in memory for long."""
        ids = [criterion.id for criterion in self.weights.criteria]
        return partial(self.inputs.panel.hierarchy.sample, ids, self.experts)

    @property
    def estimated_savings(self) -> Mask:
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

    @property
    @abstractmethod
    def merit(self) -> Floats:
        """What the breakers are ranked by."""

    @property
    @abstractmethod
    def ranked_by(self) -> str:
        """The merit's name."""

    @property
    def fallback_goal(self) -> tuple[str, Floats]:
        """What a plan buys where no saving is known: its name, and each breaker's part."""
        return "priority", self.scores.priority

    @abstractmethod
    def ranking_fields(self) -> Fields:
        """Those of the Ranking that depend on the method."""

    def breaker_columns(self) -> dict[str, list[Any]]:
        """The same for the RankedBreakers, a list for each field. They take no sampling."""
        return {}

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


@dataclass(frozen=True)
class Variations:
    """The merits under other inputs, without a new analysis.

    `with_share` varies the share of `share_of` from 0 to 1, which in use is `share`. `with_rate`
    takes a breaker and a factor, and gives None if its rate plays no part. `samples` has a column
    for each sample.
    """

    share_of: str
    share: float
    with_share: Callable[[float], Floats]
    with_weights: Callable[[Floats], Floats]
    with_rate: Callable[[int, float], Floats | None]
    other_changes: Iterator[Variation]
    samples: Iterator[Floats]


def breakers_to_rank(inputs: Inputs, fitted: Collection[str]) -> list[Breaker]:
    study = inputs.study
    if not (breakers := [b for b in study.breakers if not b.monitored and b.id not in fitted]):
        raise NoAnswerError("Every breaker is monitored already, so there is none left to rank.")
    if monitored := [breaker.id for breaker in study.breakers if breaker.monitored]:
        count = counted(len(monitored), "breaker")
        message = f"Monitored already and not ranked: {count} ({listed(monitored, 5)})."
        inputs.diagnostics.notice(Place(), message)
    return breakers


def in_network(
    inputs: Inputs,
    breakers: Sequence[Breaker],
    network: Network,
    data: FailureData,
    has_monitor: Mask,
    progress: Progress,
) -> BreakersInNetwork:
    """The network under these failure data, and with the monitors that there are."""
    settings = inputs.study.settings
    monitoring = Monitoring(
        settings.monitored_rate_factor, settings.monitored_repair_factor, settings.worst_rate_factor
    )
    data = monitoring.on(data, has_monitor)
    analysis = analyse_network(network, settings, inputs.diagnostics, progress, data)
    progress("Scoring the breakers", 0.8)
    rows = np.array([network.rows.get(breaker.id, -1) for breaker in breakers], dtype=np.int64)
    return BreakersInNetwork(analysis, rows, monitoring, settings.horizon_yr)


def costs_of(breakers: Sequence[Breaker], settings: Settings, column: str) -> Floats:
    """A column of Breakers, whose blanks the setting of the same name fills."""
    blank, given = getattr(settings, column), (getattr(breaker, column) for breaker in breakers)
    return np.array([blank if cost is None else cost for cost in given], dtype=float)
