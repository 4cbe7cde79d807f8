"""The ranking: breakers in order of priority for online monitoring."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from questionnaires import InputError, InputFile
from questionnaires.problems import Place
from questionnaires.words import tidy
from service import __version__
from service.decision.assessment import Assessment, assess
from service.decision.errors import NoAnswerError
from service.decision.explanation import explain
from service.decision.inputs import Case, Overrides, Progress, no_progress, read_inputs
from service.decision.planning import plan_for
from service.decision.reasons import reason
from service.decision.results import UNPRICED, Plan, RankedBreaker, Ranking
from service.decision.schematics import schematics
from service.decision.scores import ranks


def rank(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Ranking:
    """Rank the breakers of a study: one workbook, or its CSV files. `registers` add attributes.

    Raises InputError for bad input, and NoAnswerError when no ranking can be given.
    """
    return ranking_of(
        assess_case(Case(study, questionnaires, settings or {}, registers=registers), progress)
    )


def plan(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Plan:
    """The breakers that save most within the setting `budget`."""
    return plan_of(Case(study, questionnaires, settings or {}, registers=registers), progress)


def plan_of(case: Case, progress: Progress = no_progress) -> Plan:
    return plan_for(assess_case(case, progress), progress)


def assess_case(case: Case, progress: Progress = no_progress) -> Assessment:
    progress("Reading the files", 0.02)
    return assess(read_inputs(case), progress)


def ranking_of(assessment: Assessment) -> Ranking:
    inputs, share = assessment.inputs, assessment.scores.qualitative_share
    rows = sorted(_rows(assessment), key=lambda row: row.rank)
    analysis = assessment.analysis
    planned = _plan_if_asked(assessment)
    why = explain(assessment, {row.id for row in rows[:10]})
    return Ranking(
        **vars(replace(assessment.weights, warnings=inputs.findings.remarks())),
        breakers=rows,
        total=len(rows),
        reasons={row.id: reason(row, why[row.id], share, len(rows)) for row in rows[:10]},
        monitored=[breaker.id for breaker in inputs.study.breakers if breaker.monitored],
        qualitative_share=share,
        priced=assessment.priced,
        cost_unit="money" if assessment.priced else UNPRICED,
        as_of=inputs.study.settings.day,
        settings=inputs.study.settings.as_text(),
        inputs=inputs.records,
        version=__version__,
        plan=planned,
        join=inputs.findings.join,
        highest_order_share=analysis.highest_order_share if analysis else None,
        failure_modes=list(analysis.by_mode) if analysis else [],
        schematics=schematics(analysis.network, inputs.study.breakers, {r.id for r in rows[:3]})
        if analysis
        else [],
    )


def _plan_if_asked(assessment: Assessment) -> Plan | None:
    """A plan that cannot be made does not cost the user the ranking."""
    if assessment.inputs.study.settings.budget is None:
        return None
    try:
        return replace(plan_for(assessment), warnings=[])
    except (InputError, NoAnswerError) as error:
        assessment.inputs.findings.warning(Place(), f"There is no plan. {tidy(str(error))}")
        return None


def _rows(assessment: Assessment) -> Iterator[RankedBreaker]:
    scores, effects, criteria = (
        assessment.scores,
        assessment.effects,
        assessment.inputs.study.criteria,
    )
    relative = scores.priority * len(scores.priority)
    loads = assessment.analysis.network.loads if assessment.analysis else ()
    customers = math.fsum(load.customers or 0 for load in loads)
    for breaker, place, scaled, per_year, hours in zip(
        assessment.breakers,
        ranks(scores.priority).tolist(),
        np.column_stack((*scores[:5], relative)).tolist(),
        np.column_stack((effects.cost_benefit, effects.cost_tort, *effects[:2])).tolist(),
        effects.customer_hours_benefit.tolist(),
        strict=True,
    ):
        estimated = [
            c.id for c, level in zip(criteria, breaker.levels, strict=True) if level is None
        ]
        if math.isnan(per_year[0]):
            per_year = [None] * 4
            estimated += ["impact"] * (scores.qualitative_share < 1)
        fields: tuple[Any, ...] = (*scaled, *per_year, breaker.monitoring_cost, estimated)
        if customers and not math.isnan(hours):
            fields += (60 * hours, hours / customers)
        assumed = [*breaker.assumed_levels, *["breaker"] * breaker.assumed]
        more: dict[str, Any] = {"assumed": assumed, "attributes": dict(breaker.attributes)}
        yield RankedBreaker(place, breaker.id, breaker.substation, *fields, **more)
