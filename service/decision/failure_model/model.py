"""The failure model: the experts' law, corrected by the records."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from questionnaires import InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from questionnaires.words import counted, listed
from reliability.ageing.rates import Rates
from service.decision.failure_model import evidence, results
from service.decision.failure_model.rates import rates_of, type_figure
from service.decision.failure_model.results import YOUNG_FAIL_MORE, BreakerRate, FailureModel
from service.decision.inputs import Case, Overrides, read_inputs
from service.decision.panel.weights import weigh_panel

_FIGURES = ("level", "condition_ratio", "ageing_per_yr")


def failures(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    *,
    registers: Sequence[InputFile] = (),
) -> FailureModel:
    """How often each breaker fails by the risk method, whichever method the study names."""
    return failures_of(Case(study, questionnaires, settings or {}, registers=registers))


def failures_of(case: Case) -> FailureModel:
    inputs = read_inputs(case.with_settings({"method": "risk"}))
    study, diagnostics = inputs.study, inputs.diagnostics
    rates = rates_of(study, weights := weigh_panel(inputs.panel, study.settings, diagnostics))
    report_type(study, diagnostics)
    model, records = model_of(study, rates, diagnostics), study.failures
    failed = (records.exposures[f.exposure].breaker for f in records.failures) if records else ()
    own = Counter((breaker.id, breaker.retired) for breaker in failed)
    measured = measured_rates(study, study.breakers, diagnostics)
    breakers = []
    for b, factor in zip(study.breakers, rates.factors.tolist(), strict=True):
        rate = measured.get(b.id, factor * type_figure(study))
        age, count = b.age.years if b.age else None, own[b.id, b.retired]
        breakers.append(BreakerRate(b.id, b.substation, factor, rate, age, count, b.id in measured))
    breakers.sort(key=lambda breaker: -breaker.failure_rate_per_yr)
    warnings = diagnostics.remarks()
    return replace(model, consistent=weights.consistent, breakers=breakers, warnings=warnings)


def measured_rates(
    study: Study, among: Sequence[Breaker], diagnostics: Diagnostics
) -> dict[str, float]:
    """The rates on these breakers' own rows of Components, which condition leaves alone."""
    network = study.network
    found = {
        b.id: network.components[network.rows[b.id]].failure_rate_per_yr
        for b in among
        if network and b.id in network.rows and study.has_own_rate(b.id)
    }
    if found:
        (diagnostics.warning if len(found) == len(among) else diagnostics.notice)(
            Place(),
            "A failure rate on a breaker's own row of Components is taken as measured, so "
            f"condition does not change that of {counted(len(found), 'breaker')} "
            f"({listed(found, 5)}). Clear it to let condition count.",
        )
    return found


def report_type(study: Study, diagnostics: Diagnostics) -> None:
    assert study.breaker_type
    used = ("failure_rate_per_yr", "repair_time_h")
    study.breaker_type.report("the type breaker", diagnostics, used)


def model_of(study: Study, rates: Rates, diagnostics: Diagnostics) -> FailureModel:
    records, history, fit, experts = study.failures, rates.history, rates.fit, rates.experts
    if records:
        evidence.check_period(records, diagnostics)
        if fit.told[2] and fit.interval(2)[1] < 0:
            diagnostics.warning(records.place, YOUNG_FAIL_MORE)

    def ratio(figure: int) -> results.Interval:
        low, high = (math.exp(min(end, 700)) for end in fit.interval(figure))
        return low, high

    expected = history.expected(experts) if history else 0.0
    condition_ratio = study.settings.condition_rate_ratio
    return FailureModel(
        results.FittedHazard(
            math.exp(fit.law.log_level),
            math.exp(fit.law.log_ratio),
            fit.law.ageing_per_yr,
            len(history.failed) if history else 0,
            float(history.years.sum()) if history else 0.0,
            ratio(0),
            ratio(1),
            fit.interval(2),
            [name for name, told in zip(_FIGURES, fit.told, strict=True) if not told],
        ),
        results.ExpertsHazard(1.0, condition_ratio, experts.ageing_per_yr, expected),
        type_figure(study),
        records.start if records else None,
        records.end if records else None,
        *evidence.verdict(history, rates),
        evidence.by_age(history, rates) if history else [],
        evidence.by_condition(history, rates) if history else [],
    )
