"""The paper's method: condition and impact, each scaled to sum 1, are added."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from questionnaires.problems import Place
from reliability.substation.failure_data import Floats
from reliability.valuation.intervals import Sampled, sample_count
from reliability.valuation.monitors import CashFlows
from reliability.valuation.priority import PrioritySampler, combine
from service.decision.assessment import base
from service.decision.assessment.base import Assessment, Fields, Variation, Variations
from service.decision.inputs import Inputs, Progress
from service.decision.network.protected_network import coupled_network
from service.decision.panel.results import Weights

_LARGEST = {"monitored_rate_factor": 1, "monitored_repair_factor": 1, "worst_rate_factor": 1000}


def assess_by_paper(
    inputs: Inputs, weights: Weights, fitted: Collection[str], progress: Progress
) -> Assessment:
    breakers, settings = base.breakers_to_rank(inputs, fitted), inputs.study.settings
    whole = coupled_network(inputs.study, inputs.diagnostics) or base.NO_NETWORK
    network = base.in_network(inputs, breakers, whole, whole.data, whole.mask(fitted), progress)
    none = np.zeros(len(breakers))
    flows = CashFlows(
        base.costs_of(breakers, settings, "monitoring_cost"),
        none + settings.monitoring_life_yr,
        settings.discount_rate,
        np.where(network.rows < 0, np.nan, 0),
        none,
        none,
    )
    effects, priced = network.effects(), whole.priced
    assessment = _PaperAssessment(inputs, weights, breakers, network, effects, priced, flows)
    if not assessment.scores.quantitative.any():
        cause = "No ranked breaker affects any load" if network.size else "The study has no network"
        inputs.diagnostics.warning(Place(), f"{cause}, so the ranking rests on condition alone.")
    return assessment


class _PaperAssessment(Assessment):
    ranked_by = "priority"

    @property
    def merit(self) -> Floats:
        return self.scores.priority

    def ranking_fields(self) -> Fields:
        made, share = self.scores.condition_share_of_variation, self.scores.qualitative_share
        if made is not None and made < 0.1 and share:
            self.inputs.diagnostics.notice(
                Place(),
                f"Condition has {100 * share:.3g} % of the priority, but makes only "
                f"{100 * made:.2g} % of its variation, so the experts hardly count. With "
                "method=risk, condition sets how often each breaker fails.",
            )
        return {"condition_share_of_variation": made}

    @cached_property
    def _sampler(self) -> PrioritySampler:
        levels = self.contributions / self.criterion_weights
        return PrioritySampler(self.network, levels, self.effects, self.shares)

    def _samples(self, count: int) -> Iterator[Sampled]:
        rng, error = np.random.default_rng(self.settings.seed), self.settings.rate_error_factor
        return self._sampler.sampled(self.sample_weights(count, rng), error, rng)

    def sampled(self) -> Iterator[Sampled]:
        return self._samples(sample_count(self.settings.samples, len(self.breakers)))

    def variations(self) -> Variations:
        sampler, weights = self._sampler, self.criterion_weights
        return Variations(
            "condition",
            self.shares.qualitative,
            lambda share: self._with_shares(qualitative=share),
            sampler.priority,
            lambda breaker, factor: sampler.with_rate(weights, breaker, factor),
            self._other_changes() if self.analysis else iter(()),
            (batch.merit for batch in self._samples(self.settings.samples)),
        )

    def _with_shares(self, **shares: float) -> Floats:
        chosen = self.shares._replace(**shares)
        return combine(self.scores.qualitative, self.effects, chosen).priority

    def _other_changes(self) -> Iterator[Variation]:
        for what, share in (("frequency", 0.0), ("cost", 1.0)):
            priority = self._with_shares(benefit_cost=share, tort_cost=share)
            yield f"Judging impact by {what} alone", priority
        for name, most in _LARGEST.items():
            doubled = {name.removeprefix("monitored_"): min(2 * getattr(self.settings, name), most)}
            other = replace(self.network, monitoring=replace(self.network.monitoring, **doubled))
            scores = combine(self.scores.qualitative, other.effects(), self.shares)
            yield f"Doubling {name}", scores.priority
