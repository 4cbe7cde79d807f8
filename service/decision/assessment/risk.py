"""The risk method: condition sets how often a breaker fails, and the network what that costs."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from reliability.ageing.rates import Rates
from reliability.substation.failure_data import Floats
from reliability.valuation.intervals import Intervals, Sampled, if_known, sample_count, where_known
from reliability.valuation.monitors import Prices, Valuation, value_monitors
from reliability.valuation.network import BreakersInNetwork, with_condition
from reliability.valuation.sampling import ValueSampler
from reliability.valuation.uncertainty import Draws, Errors, Parts, Uncertainty, prevented_range
from reliability.valuation.unmodelled import Loads
from service.decision.assessment import base
from service.decision.assessment.base import Assessment, Fields, Variation, Variations
from service.decision.assessment.results import Account, Assumptions, RateParts
from service.decision.assessment.risk_warnings import report_valuation
from service.decision.failure_model.model import measured_rates, model_of, report_type
from service.decision.failure_model.rates import fitted_to, rates_of, type_figure
from service.decision.failure_model.results import FailureModel
from service.decision.inputs import Inputs, Progress
from service.decision.network.protected_network import coupled_network, monitored_stuck_at_ends
from service.decision.panel.results import Weights

_SCALED = (
    "failure_rate_per_yr",
    "active_failure_rate_per_yr",
    "stuck_probability",
    "close_failure_probability",
)
"""The figures that follow a breaker's condition."""


def assess_by_risk(
    inputs: Inputs, weights: Weights, fitted: Collection[str], progress: Progress
) -> Assessment:
    study, diagnostics = inputs.study, inputs.diagnostics
    breakers, rates = base.breakers_to_rank(inputs, fitted), rates_of(study, weights)
    model = model_of(study, rates, diagnostics)
    whole = coupled_network(study, diagnostics, rates.factors) or base.NO_NETWORK
    number = {breaker.id: n for n, breaker in enumerate(study.breakers)}
    ranked = np.array([number[breaker.id] for breaker in breakers])
    listed = np.array([number.get(name, -1) for name in whole.rows], dtype=np.int64)
    own = [study.own_data.get(name, ()) for name in whole.rows]
    measured = np.array([[name in given for given in own] for name in _SCALED], dtype=bool)
    data = with_condition(whole, rates.with_unlisted[listed], measured)
    has_monitor = whole.mask({*fitted, *(b.id for b in study.breakers if b.monitored)})
    network = base.in_network(inputs, breakers, whole, data, has_monitor, progress)
    valuation = _valued(study, breakers, network, rates.factors[ranked])
    if rates.history or (network.rows < 0).any():
        report_type(study, diagnostics)
    own_rates = measured_rates(study, breakers, diagnostics)
    report_valuation(valuation, breakers, study.settings, diagnostics)
    money = valuation.effects, valuation.priced, valuation.cash_flows
    parts = Parts(ranked, listed, measured, data, has_monitor)
    return _RiskAssessment(
        inputs, weights, breakers, network, *money, valuation, model, rates, own_rates, parts
    )


def _valued(
    study: Study, breakers: Sequence[Breaker], network: BreakersInNetwork, factors: Floats
) -> Valuation:
    settings, day = study.settings, study.settings.day
    duty = next((n for n, c in enumerate(study.criteria) if c.id == "switching_current"), None)
    loads = Loads(
        np.array([b.load_kw for b in breakers], dtype=float),
        np.array([b.customers for b in breakers], dtype=float),
        np.array([(duty is not None and b.levels[duty]) or "" for b in breakers]),
        type_figure(study, "repair_time_h"),
    )
    prices = Prices(
        base.costs_of(breakers, settings, "monitoring_cost"),
        base.costs_of(breakers, settings, "monitoring_cost_per_yr"),
        base.costs_of(breakers, settings, "failure_cost"),
        settings.cost_per_kwh,
        settings.discount_rate,
    )
    left = [_whole_years(day, b.retired.first) if b.retired else math.inf for b in breakers]
    life_yr = np.minimum(left, settings.monitoring_life_yr)
    return value_monitors(network, type_figure(study) * factors, loads, prices, life_yr)


def _whole_years(start: date, end: date) -> int:
    return end.year - start.year - ((end.month, end.day) < (start.month, start.day))


@dataclass(frozen=True, eq=False)
class _RiskAssessment(Assessment):
    valuation: Valuation
    model: FailureModel
    rates: Rates
    own_rates: Collection[str]
    parts: Parts

    @property
    def merit(self) -> Floats:
        return self.valuation.merit(self.valuation.figures, self.valuation.rate_per_yr)

    @property
    def ranked_by(self) -> str:
        return self.valuation.ranked_by

    @property
    def fallback_goal(self) -> tuple[str, Floats]:
        return "failure rate", self.valuation.rate_per_yr

    @property
    def assumptions(self) -> Assumptions:
        settings, left = self.settings, self.settings.monitored_rate_factor
        return replace(
            super().assumptions,
            samples=sample_count(settings.samples, len(self.breakers)),
            prevented_range=prevented_range(left, settings.monitored_rate_spread),
            until_retired=bool((self.cash_flows.life_yr < settings.monitoring_life_yr).any()),
        )

    def ranking_fields(self) -> Fields:
        return {"failure_model": self.model, "measured_rates": len(self.own_rates)}

    def breaker_columns(self) -> dict[str, list[Any]]:
        _, net_saving, net_value = self.valuation.figures
        return {
            "rate_factor": self.rates.factors[self.parts.ranked].tolist(),
            "failure_rate_per_yr": self.valuation.rate_per_yr.tolist(),
            "net_saving_per_yr": where_known(net_saving),
            "net_value": where_known(net_value),
            "rate_is_measured": [b.id in self.own_rates for b in self.breakers],
            "monitoring_cost": where_known(self.cash_flows.cost),
            "life_yr": self.cash_flows.life_yr.tolist(),
        }

    def explanation_fields(self, breaker: int) -> Fields:
        own, row, flows = self.breakers[breaker], self.rows[breaker], self.cash_flows
        ids = (criterion.id for criterion in self.weights.criteria)
        multipliers = self.rates.multipliers(self.parts.ranked[breaker]).tolist()
        source = "its load" if self.valuation.unmodelled.loaded[breaker] else "the median breaker"
        return {
            "rate": RateParts(
                self.model.type_rate_per_yr,
                self.model.fit.level,
                dict(zip(ids, multipliers, strict=True)),
                own.age.years if own.age else None,
                list(compress(_SCALED, self.parts.measured[:, row])) if row >= 0 else [],
            ),
            "account": Account(
                "the network" if row >= 0 else source,
                own.load_kw,
                if_known(self.valuation.impact_per_failure[breaker]),
                float(self.valuation.failure_cost[breaker]),
                float(flows.failure_cost_saved[breaker]),
                float(flows.upkeep[breaker]),
                str(own.retired) if own.retired else None,
                float(flows.annuity[breaker]),
            ),
        }

    @cached_property
    def _sampler(self) -> ValueSampler:
        settings, assumed, network = self.settings, self.assumptions, self.network.analysis.network
        assert assumed.samples and assumed.prevented_range
        factors = [getattr(settings, f"{of}_error_factor") for of in ("rate", "type", "duration")]
        errors = Errors(factors, assumed.prevented_range, self.sample_weights, settings.seed)
        uncertainty = Uncertainty(self.valuation, self.rates, self.parts, errors)
        stuck = monitored_stuck_at_ends(self.inputs.study, network, self.rates.factors)
        return ValueSampler(self.valuation, self.parts, uncertainty, assumed.samples, stuck)

    @cached_property
    def breaker_intervals(self) -> Sequence[Intervals | None]:
        return self._sampler.intervals()

    def outlook(self, chosen: Collection[int], cost: float) -> Intervals | None:
        return self._sampler.intervals_of(chosen, cost) if chosen else None

    def sampled(self) -> Iterator[Sampled]:
        return self._sampler.sampled()

    def variations(self) -> Variations:
        uncertainty = self._sampler.uncertainty
        return Variations(
            "failures prevented",
            round(1 - self.settings.monitored_rate_factor, 12),
            lambda share: self._merit(Draws.without_error(1 - share)),
            lambda weights: self._with_evidence(weights=weights),
            lambda breaker, factor: self._merit(uncertainty.with_rate(breaker, factor)),
            self._other_changes(),
            map(self._sampler.merits, uncertainty.sampled(self.settings.samples)),
        )

    def _merit(self, draws: Draws, **prices: float) -> Floats:
        return self._sampler.merits(draws, **prices)[:, 0]

    def _with_evidence(self, **changes: Any) -> Floats:
        rates = fitted_to(self.rates.evidence._replace(**changes))
        return self._merit(self._sampler.uncertainty.with_rates(rates))

    def _other_changes(self) -> Iterator[Variation]:
        plain = Draws.without_error(self.settings.monitored_rate_factor)
        if self.rates.history:
            yield "Leaving out the failure records", self._with_evidence(records=None)
        for verb, factor in (("Halving", 0.5), ("Doubling", 2)):
            ratio = max(factor * self.settings.condition_rate_ratio, 1)
            yield f"{verb} condition_rate_ratio", self._with_evidence(condition_ratio=ratio)
            if np.nan_to_num(self.effects.cost_benefit).any():
                slower = plain._replace(durations=np.array([factor]))
                yield f"{verb} all repair and switching times", self._merit(slower)
                yield f"{verb} the price of lost supply", self._merit(plain, supply=factor)
            if self.priced and self.valuation.failure_cost.any():
                yield f"{verb} the cost of a failure", self._merit(plain, failure=factor)
