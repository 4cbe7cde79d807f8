"""The paper's method: condition and impact, each scaled to sum 1, are added."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from questionnaires.problems import Place
from reliability.ageing.fit import Z90
from reliability.substation import Network
from reliability.substation.interactions import ImpactSampler
from service.decision.assessment.base import (
    Assessment,
    Fields,
    Sampled,
    Variation,
    Variations,
    monitoring_of,
    sample_count,
)
from service.decision.assessment.cash_flows import CashFlows, costs_of
from service.decision.network.protected_network import coupled_network
from service.decision.scores import Effects, Floats, combine

_BATCH = 10


class PaperAssessment(Assessment):
    def _network(self) -> Network | None:
        network = coupled_network(self.inputs.study, self.inputs.diagnostics)
        return self.monitoring.fitted(network, self.fitted) if network else None

    def _effects(self) -> tuple[Effects, bool]:
        return self.network_effects(self.monitoring), bool(
            self.outage_costs and self.outage_costs.priced
        )

    def _report(self) -> None:
        if not self.scores.quantitative.any():
            cause = (
                "No ranked breaker affects any load"
                if self.analysis
                else "The study has no network"
            )
            message = f"{cause}, so the ranking rests on condition alone."
            self.inputs.diagnostics.warning(Place(), message)

    @property
    def merit(self) -> Floats:
        return self.scores.priority

    @property
    def ranked_by(self) -> str:
        return "priority"

    @cached_property
    def cash_flows(self) -> CashFlows:
        settings, none = self.settings, np.zeros(len(self.breakers))
        return CashFlows(
            costs_of(self.breakers, settings, "monitoring_cost"),
            none + settings.monitoring_life_yr,
            settings.discount_rate,
            np.where(self.rows < 0, np.nan, 0),
            none,
            none,
        )

    @property
    def fallback_goal(self) -> tuple[str, Floats]:
        return "priority", self.scores.priority

    def ranking_fields(self) -> Fields:
        scores, share = self.scores, self.scores.qualitative_share
        condition = float(np.var(share * scores.qualitative))
        whole = condition + float(np.var((1 - share) * scores.quantitative))
        made = condition / whole if whole > 1e-24 else None
        if made is not None and made < 0.1 and share:
            self.inputs.diagnostics.notice(
                Place(),
                f"Condition has {100 * share:.3g} % of the priority, but makes only "
                f"{100 * made:.2g} % of its variation, so the experts hardly count. With "
                "method=risk, condition sets how often each breaker fails.",
            )
        return {"condition_share_of_variation": made}

    def sampled(self) -> Iterator[Sampled]:
        return _Variations(self).batches(sample_count(self.settings.samples, len(self.breakers)))

    def variations(self) -> Variations:
        return _Variations(self)


class _Variations(Variations):
    share_of = "condition"

    def __init__(self, assessment: PaperAssessment) -> None:
        self._assessment, self._settings = assessment, assessment.settings
        self.share = self._settings.qualitative_share
        self._scores, self._sampler = assessment.contributions / assessment.criterion_weights, None
        if assessment.analysis and assessment.outage_costs:
            self._sampler = ImpactSampler(
                assessment.analysis,
                assessment.monitoring,
                assessment.outage_costs,
                assessment.rows,
            )

    def _priority(
        self, weights: Floats | None = None, impacts: Floats | None = None, **settings: float
    ) -> Floats:
        """With weights and impacts for each of several samples, a row for each."""
        assessment = self._assessment
        condition = (assessment.criterion_weights if weights is None else weights) @ self._scores.T
        effects = assessment.effects
        if impacts is not None:
            known = np.where(np.isnan(effects.cost_benefit), np.nan, impacts).swapaxes(0, -2)
            effects = Effects(
                known[0], known[1], known[2], known[3], effects.customer_hours_benefit
            )
        chosen = replace(self._settings, **settings) if settings else self._settings  # type: ignore[arg-type]
        return combine(condition / condition.sum(axis=-1, keepdims=True), effects, chosen).priority

    def samples(self) -> Iterator[Floats]:
        for batch in self.batches(self._settings.samples):
            yield from batch.merit.T

    def batches(self, count: int) -> Iterator[Sampled]:
        settings, sampler, assessment = self._settings, self._sampler, self._assessment
        rng, ids = np.random.default_rng(settings.seed), [c.id for c in assessment.weights.criteria]
        weights = assessment.inputs.panel.hierarchy.sample(ids, assessment.experts, count, rng)
        sigma = np.log(settings.rate_error_factor) / Z90
        unknown = np.where(np.isnan(assessment.effects.cost_benefit), np.nan, 0)[:, None]
        for start in range(0, count, _BATCH):
            own, impacts = weights[start : start + _BATCH], None
            if sampler:
                # Each factor has the mean 1, so that the given rates stay the expected ones.
                factors = rng.lognormal(-(sigma**2) / 2, sigma, (sampler.size, _BATCH))
                impacts = sampler.impacts(factors)[: len(own)]
            merit = self._priority(own, impacts).T
            none = np.zeros_like(merit)
            saving = none if impacts is None else impacts[:, 2].T
            yield Sampled(merit, saving + unknown, none)

    def with_share(self, share: float) -> Floats:
        return self._priority(qualitative_share=share)

    def with_weights(self, weights: Floats) -> Floats:
        return self._priority(weights)

    def with_rate(self, breaker: int, factor: float) -> Floats | None:
        if not self._sampler or (row := self._assessment.rows[breaker]) < 0:
            return None
        factors = np.where(np.arange(self._sampler.size) == row, factor, 1.0)[:, None]
        return self._priority(None, self._sampler.impacts(factors)[0])

    def other_changes(self) -> Iterator[Variation]:
        settings, assessment = self._settings, self._assessment
        if not self._sampler:
            return
        for what, share in (("frequency", 0.0), ("cost", 1.0)):
            yield (
                f"Judging impact by {what} alone",
                self._priority(None, None, benefit_cost_share=share, tort_cost_share=share),
            )
        for name, most in (
            ("monitored_rate_factor", 1),
            ("monitored_repair_factor", 1),
            ("worst_rate_factor", 1000),
        ):
            chosen = replace(settings, **{name: min(2 * getattr(settings, name), most)})
            effects = assessment.network_effects(monitoring_of(chosen))
            yield (
                f"Doubling {name}",
                combine(assessment.scores.qualitative, effects, chosen).priority,
            )
