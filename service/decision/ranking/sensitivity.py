"""Which single expert or input would change the first breakers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fahp import Expert
from fahp.sampling import weights_without_each
from reliability.substation.interactions import ImpactSampler
from reliability.substation.monitoring import Stakes
from service.decision.assessment import Assessment, component_rows, effects_of, monitoring_of
from service.decision.ranking.results import Upset
from service.decision.scores import Effects, Floats, combine

_NEAR_THE_EDGE = 5


class Variations:
    """The priorities under other weights, failure rates and settings, without a new analysis."""

    def __init__(self, assessment: Assessment, top: int) -> None:
        self.assessment, self.top, self.settings = assessment, top, assessment.inputs.study.settings
        self.criteria = [criterion.id for criterion in assessment.weights.criteria]
        self.weights = np.array([criterion.weight for criterion in assessment.weights.criteria])
        pairs = zip(assessment.inputs.panel.members, assessment.weights.experts, strict=True)
        self.experts: list[Expert] = [member.expert for member, result in pairs if result.included]
        self.sampler, self._scores = None, assessment.contributions / self.weights
        if analysis := assessment.analysis:
            self.rows = component_rows(analysis, assessment.breakers)
            stakes = Stakes.of(analysis.network, self.settings.horizon_yr)
            self.sampler = ImpactSampler(analysis, monitoring_of(self.settings), stakes, self.rows)
        self.first = self.top_of(assessment.scores.priority)

    def priority(
        self, weights: Floats | None = None, impacts: Floats | None = None, **settings: float
    ) -> Floats:
        condition, effects = (
            self._scores @ (self.weights if weights is None else weights),
            self.assessment.effects,
        )
        if impacts is not None:
            known = np.where(np.isnan(effects.cost_benefit), np.nan, impacts)
            effects = Effects(
                known[0], known[1], known[2], known[3], effects.customer_hours_benefit
            )
        chosen = replace(self.settings, **settings) if settings else self.settings  # type: ignore[arg-type]
        return combine(condition / condition.sum(), effects, chosen).priority

    def top_of(self, priority: Floats) -> list[int]:
        """Ties are settled by id, as in the ranking's list."""
        return list(
            np.argsort(-(priority / priority.max()).round(11), kind="stable")[: self.top].tolist()
        )

    def upset(self, change: str, priority: Floats, before: list[int] | None = None) -> Upset | None:
        breakers, before, after = (
            self.assessment.breakers,
            before or self.first,
            self.top_of(priority),
        )
        enters, leaves = (
            [breakers[i].id for i in one if i not in other]
            for one, other in ((after, set(before)), (before, set(after)))
        )
        return Upset(change, enters, leaves) if enters else None

    def single_changes(self) -> Iterator[tuple[str, Floats]]:
        settings, assessment = self.settings, self.assessment
        if len(self.experts) > 1:
            without = weights_without_each(self.criteria, self.experts, settings.defuzzification)
            for expert, weights in zip(self.experts, without, strict=True):
                yield f"Leaving out {expert.name}", self.priority(weights)
        for column, criterion in enumerate(assessment.weights.criteria):
            for verb, factor in (("Halving", 0.5), ("Doubling", 2)):
                factors = np.where(np.arange(len(self.weights)) == column, factor, 1)
                yield (
                    f"{verb} the weight of {criterion.name}",
                    self.priority(self.weights * factors),
                )
        if self.sampler:
            yield from self._network_changes(self.sampler)

    def _network_changes(self, sampler: ImpactSampler) -> Iterator[tuple[str, Floats]]:
        settings, assessment = self.settings, self.assessment
        for what, share in (("frequency", 0.0), ("cost", 1.0)):
            yield (
                f"Judging impact by {what} alone",
                self.priority(None, None, benefit_cost_share=share, tort_cost_share=share),
            )
        for name, most in (
            ("monitored_rate_factor", 1),
            ("monitored_repair_factor", 1),
            ("worst_rate_factor", 1000),
        ):
            chosen = replace(settings, **{name: min(2 * getattr(settings, name), most)})
            effects = effects_of(assessment.analysis, assessment.breakers, chosen)[0]
            yield (
                f"Doubling {name}",
                combine(assessment.scores.qualitative, effects, chosen).priority,
            )
        order = np.argsort(-assessment.scores.priority, kind="stable")
        for place in range(
            max(0, self.top - _NEAR_THE_EDGE), min(len(order), self.top + _NEAR_THE_EDGE)
        ):
            verb, factor = ("Halving", 0.5) if place < self.top else ("Doubling", 2)
            if (row := self.rows[order[place]]) >= 0:
                factors = np.where(np.arange(sampler.size) == row, factor, 1.0)[:, None]
                yield (
                    f"{verb} the failure rate of {assessment.breakers[order[place]].id}",
                    self.priority(None, sampler.impacts(factors)[0]),
                )
