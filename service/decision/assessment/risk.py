"""The risk method: condition sets how often a breaker fails, and the network what that costs."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from questionnaires.problems import Place
from questionnaires.words import counted, listed
from reliability.ageing.hazard import TYPICAL_YR
from reliability.substation import Network
from reliability.substation.events import FailureData
from service.decision.assessment.base import Assessment, Fields, Sampled, Variations, sample_count
from service.decision.assessment.cash_flows import CashFlows, costs_of, whole_years
from service.decision.assessment.results import (
    MOSTLY_GUESSED,
    WITHOUT_LOADS,
    Account,
    Assumptions,
    Intervals,
    RateParts,
)
from service.decision.assessment.risk_variations import RiskVariations
from service.decision.assessment.uncertainty import Uncertainty, prevented_range
from service.decision.assessment.unmodelled import UnmodelledBreakers
from service.decision.assessment.valuation import Valuation
from service.decision.failure_model.model import measured_rates, model_of, report_type
from service.decision.failure_model.rates import FleetRates
from service.decision.network.protected_network import (
    SCALED,
    coupled_network,
    monitored_stuck_at_ends,
)
from service.decision.scores import Effects, Floats, if_known


class _Row(Fields):
    """A breaker's fields. Plans ask it for "outlook" too, which is sampled only then."""

    def __init__(self, assessment: Assessment, breaker: int, fields: Fields) -> None:
        super().__init__(fields)
        self._assessment, self._breaker = assessment, breaker

    def get(self, key: str, default: object = None, /) -> Any:
        if key == "outlook":
            return self._assessment.breaker_intervals[self._breaker]
        return super().get(key, default)


class RiskAssessment(Assessment):
    def _network(self) -> Network | None:
        study, diagnostics = self.inputs.study, self.inputs.diagnostics
        self._fleet = FleetRates(study)
        self._rates = self._fleet.rates(self.criterion_weights)
        self._model = model_of(study, self._fleet, self._rates, diagnostics)
        number = {breaker.id: n for n, breaker in enumerate(study.breakers)}
        self._numbers = np.array([number[breaker.id] for breaker in self.breakers])
        self._factors = self._rates.factors[self._numbers]
        # Of a breaker that only the network has, nothing is known, so only the level applies.
        unlisted = (
            (c.id for c in study.network.components if c.type == "breaker") if study.network else ()
        )
        self._factor_of = dict.fromkeys(unlisted, self._model.fit.level)
        self._factor_of |= zip(number, self._rates.factors.tolist(), strict=True)
        self._unmonitored = coupled_network(study, diagnostics, self._factor_of)
        self._monitored = {*self.fitted, *(b.id for b in study.breakers if b.monitored)}
        return self._unmonitored and self.monitoring.fitted(self._unmonitored, self._monitored)

    def _effects(self) -> tuple[Effects, bool]:
        settings, study = self.settings, self.inputs.study
        self._rate = self._fleet.type_rate_per_yr * self._factors
        if self.analysis:
            self._rate = np.where(
                self.rows < 0, self._rate, self.analysis.data.rate_per_yr[self.rows]
            )
        self._failure_cost = costs_of(self.breakers, settings, "failure_cost")
        if self.outage_costs:
            priced = self.outage_costs.priced
        elif any(breaker.load_kw is not None for breaker in self.breakers):
            priced = settings.cost_per_kwh is not None
        else:
            priced = bool(self._failure_cost.any())
        duty = next((n for n, c in enumerate(study.criteria) if c.id == "switching_current"), None)
        self._outside = UnmodelledBreakers(
            self.breakers,
            self.rows >= 0,
            [None if duty is None else breaker.levels[duty] for breaker in self.breakers],
            self._rate,
            self._fleet.repair_time_h,
            self._outside_prices() if priced else (0.0, 1.0),
        )
        return self._outside.effects(self.network_effects(self.monitoring), self.monitoring), priced

    def _outside_prices(self) -> tuple[float, float]:
        """The setting, or else the mean of the network's loads."""
        if self.settings.cost_per_kwh is not None or not self.analysis:
            return 0.0, self.settings.cost_per_kwh or 0.0
        loads = self.analysis.network.loads
        prices = [(load.cost_per_kw or 0, load.cost_per_kwh or 0) for load in loads]
        sizes = [load.load_kw for load in loads]
        per_kw, per_kwh = np.average(prices, axis=0, weights=sizes if any(sizes) else None).tolist()
        return per_kw, per_kwh

    @cached_property
    def cash_flows(self) -> CashFlows:
        settings, breakers = self.settings, self.breakers
        left = [
            whole_years(settings.day, b.retired.first) if b.retired else math.inf for b in breakers
        ]
        return CashFlows(
            costs_of(breakers, settings, "monitoring_cost"),
            np.minimum(left, settings.monitoring_life_yr),
            settings.discount_rate,
            np.where(self.rows < 0, self.effects.cost_benefit, 0),
            (1 - settings.monitored_rate_factor) * self._rate * self._failure_cost * self.priced,
            costs_of(breakers, settings, "monitoring_cost_per_yr") * self.priced,
        )

    @cached_property
    def _valuation(self) -> Valuation:
        return Valuation(
            self.analysis,
            self.outage_costs,
            self._states,
            self.rows,
            self._outside,
            self.cash_flows,
            self.effects.cost_benefit,
            self._rate,
            self._failure_cost * self.priced,
            self.priced,
            self.monitoring,
        )

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(
            self.inputs.study,
            self.analysis.network if self.analysis else None,
            self._fleet,
            self._rates,
            self.inputs.panel.hierarchy,
            self.experts,
            self._numbers,
            self.rows,
            self._outside.guessed * self._outside.spread(self.effects.cost_benefit),
        )

    @cached_property
    def _unmonitored_data(self) -> tuple[FailureData, np.ndarray, Floats]:
        """Also who is monitored, and the trees' chances if monitors prevent all and nothing."""
        assert self._unmonitored
        components = self._unmonitored.components
        ends = monitored_stuck_at_ends(self.inputs.study, self._factor_of)
        return (
            FailureData.of(self._unmonitored),
            np.array([c.id in self._monitored for c in components]),
            np.array([ends.get(c.id, (np.nan, np.nan)) for c in components]).T,
        )

    def _states(self, rate_factor: float) -> tuple[FailureData, FailureData]:
        data, has_monitor, (best, least) = self._unmonitored_data
        data = data._replace(monitored_stuck=best + rate_factor * (least - best))
        monitored = replace(self.monitoring, rate_factor=rate_factor).monitored(data)
        return data.where(has_monitor, monitored), monitored

    @property
    def merit(self) -> Floats:
        return self._valuation.merit

    @property
    def ranked_by(self) -> str:
        return self._valuation.ranked_by

    @property
    def fallback_goal(self) -> tuple[str, Floats]:
        return "failure rate", self._rate

    @property
    def assumptions(self) -> Assumptions:
        return replace(
            super().assumptions,
            samples=sample_count(self.settings.samples, len(self.breakers)),
            prevented_range=prevented_range(self.settings),
            until_retired=bool((self.cash_flows.life_yr < self.settings.monitoring_life_yr).any()),
        )

    def _measured(self, breaker: int) -> list[str]:
        own = self.inputs.study.own_data.get(self.breakers[breaker].id, ())
        return [name for name in SCALED if name in own] if self.rows[breaker] >= 0 else []

    def _report(self) -> None:
        diagnostics, outside, ranked_by = (
            self.inputs.diagnostics,
            self._outside,
            self._valuation.ranked_by,
        )

        def names(chosen: np.ndarray) -> str:
            ids = [self.breakers[i].id for i in np.flatnonzero(chosen)]
            return f"{counted(len(ids), 'breaker')} ({listed(ids, 5)})"

        def tell(when: object, message: str, warn: bool = True) -> None:
            if when:
                (diagnostics.warning if warn else diagnostics.notice)(Place(), message)

        if self._rates.history or (self.rows < 0).any():
            report_type(self.inputs.study, diagnostics)
        self._measured_rates = measured_rates(self.inputs.study, self.breakers, diagnostics)
        tell(
            outside.loaded.any(),
            "Outside the network, and taken as the only way to their load_kw: "
            f"{names(outside.loaded)}. That overstates the saving where the load can be fed "
            "another way.",
            warn=False,
        )
        tell(
            outside.loaded.any() and self.priced and self.settings.cost_per_kwh is None,
            "Loads outside the network have the mean prices of those in it. Set cost_per_kwh to "
            "give them their own.",
        )
        tell(
            outside.guessed.any() and outside.peers.any(),
            "With neither a place in the network nor a load_kw, and so taken to save like the "
            f"median breaker of their duty: {names(outside.guessed)}. Give load_kw.",
        )
        tell(
            0 < outside.peers.sum() < outside.guessed.sum(),
            f"{MOSTLY_GUESSED} Only {counted(int(outside.peers.sum()), 'breaker')} have a known "
            f"load, and the other {outside.guessed.sum():,} are taken to save like those. Give "
            "each its load in kW, or describe its substation, before you rely on the sums.",
        )
        tell(
            np.isnan(self.effects.cost_benefit).all(),
            f"{WITHOUT_LOADS} Give each its load in kW (load_kw), or describe its substation.",
        )
        tell(
            ranked_by == "saving",
            "Lost supply has no price, so the rank is by the energy saved, and no sum of money "
            "counts. Set cost_per_kwh.",
        )
        tell(
            ranked_by == "net saving",
            f"There is no monitoring_cost for {names(np.isnan(self.cash_flows.cost))}, so the "
            "rank is by saving, not by net value. Fill it in, or give the setting of that name.",
        )
        tell(ranked_by == "failure rate", "No saving is known, so the rank is by failure rate.")
        tell(
            (short := self.cash_flows.life_yr < self.settings.monitoring_life_yr).any(),
            f"Retired before a monitor's life is over, and so worth less: {names(short)}.",
            warn=False,
        )

    def ranking_fields(self) -> Fields:
        return {
            "failure_model": self._model,
            "measured_rates": len(self._measured_rates),
        }

    @cached_property
    def breaker_fields(self) -> Sequence[Fields]:
        worth = self._valuation
        columns = {
            "rate_factor": self._factors.tolist(),
            "failure_rate_per_yr": self._rate.tolist(),
            "net_saving_per_yr": list(map(if_known, worth.net_saving.tolist())),
            "net_value": list(map(if_known, worth.net_value.tolist())),
            "rate_is_measured": [b.id in self._measured_rates for b in self.breakers],
            "monitoring_cost": list(map(if_known, self.cash_flows.cost.tolist())),
            "life_yr": self.cash_flows.life_yr.tolist(),
        }
        rows = enumerate(zip(*columns.values(), strict=True))
        return [_Row(self, i, dict(zip(columns, row, strict=True))) for i, row in rows]

    @cached_property
    def breaker_intervals(self) -> Sequence[Intervals | None]:
        return self._valuation.outlooks(self._batches)

    @cached_property
    def _multipliers(self) -> Floats:
        covariates, law = self._fleet.covariates, self._rates.fit.law
        logs = law.log_ratio * covariates.deviations * covariates.scaled(self.criterion_weights)
        logs += np.outer(
            law.ageing_per_yr * np.nan_to_num(covariates.age_yr - TYPICAL_YR), covariates.is_age
        )
        return np.asarray(np.exp(logs[self._numbers]))

    @cached_property
    def _impact_per_failure(self) -> Floats:
        own = self.effects.cost_benefit / np.where(self._rate > 0, self._rate, np.nan)
        known = own[~np.isnan(own)]
        return np.asarray(own / ((np.median(known) if len(known) else 0) or np.nan))

    def explanation_fields(self, breaker: int) -> Fields:
        own, cash_flows, outside = self.breakers[breaker], self.cash_flows, self._outside
        ids = (criterion.id for criterion in self.weights.criteria)
        source = "its load" if outside.loaded[breaker] else "the median breaker"
        return {
            "rate": RateParts(
                self._fleet.type_rate_per_yr,
                self._model.fit.level,
                dict(zip(ids, self._multipliers[breaker].tolist(), strict=True)),
                own.age.years if own.age else None,
                self._measured(breaker),
            ),
            "account": Account(
                "the network" if self.rows[breaker] >= 0 else source,
                own.load_kw,
                if_known(self._impact_per_failure[breaker]),
                float(self._failure_cost[breaker]),
                float(cash_flows.failure_cost_saved[breaker]),
                float(cash_flows.upkeep[breaker]),
                str(own.retired) if own.retired else None,
                float(cash_flows.annuity[breaker]),
            ),
        }

    def outlook(self, chosen: Collection[int], cost: float) -> Intervals | None:
        return self._valuation.outlook_of(chosen, cost, self._uncertainty, self.settings.samples)

    @cached_property
    def _batches(self) -> list[Floats]:
        return self._valuation.sampled(self._uncertainty, self.settings.samples)

    def sampled(self) -> Iterator[Sampled]:
        return self._valuation.as_samples(self._batches, self._uncertainty)

    def variations(self) -> Variations:
        return RiskVariations(
            self._valuation, self._uncertainty, self._fleet, self._rates, self.settings
        )
