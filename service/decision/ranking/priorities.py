"""The ranking: breakers in order of priority for online monitoring."""

import math
from collections.abc import Sequence
from dataclasses import replace

from questionnaires import InputError, InputFile
from questionnaires.problems import Place
from questionnaires.words import show, tidy
from reliability.valuation.intervals import where_known
from reliability.valuation.priority import ranks
from service import __version__
from service.decision.assessment.base import Assessment
from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, Progress, no_progress
from service.decision.network.schematics import schematics
from service.decision.planning.adoption import remainder_of
from service.decision.planning.planner import adopted_plan, plan_for
from service.decision.planning.purchase_list import top_of
from service.decision.planning.results import NO_PLAN, UNPRICED, Plan, PurchaseList
from service.decision.ranking.explanation import explain
from service.decision.ranking.reasons import reason
from service.decision.ranking.results import Columns, RankedBreaker, Ranking

_MOST_REASONS = 100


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
    case = Case(study, questionnaires, settings or {}, registers=registers)
    return ranking_of(assess_case(case, progress))


def ranking_of(assessment: Assessment) -> Ranking:
    columns = {**columns_of(assessment), "outlook": assessment.breaker_intervals}
    rows, study = RankedBreaker.from_columns(columns), assessment.inputs.study
    planned, advice = _plan_and_advice(assessment)
    named = {*(row.id for row in rows[:10]), *(pick.id for pick in advice.picks[:_MOST_REASONS])}
    why, share = explain(assessment, named), assessment.scores.qualitative_share
    leading = {row.id for row in rows[:3]}
    return replace(
        summary_of(assessment),
        breakers=rows,
        reasons={b.id: reason(b, why[b.id], share, len(rows)) for b in rows if b.id in named},
        plan=planned,
        to_buy=advice,
        schematics=schematics(study.network, study.breakers, leading) if study.network else [],
    )


def summary_of(assessment: Assessment) -> Ranking:
    """All that takes no time: it lacks the breakers, their reasons, diagrams, and what to buy."""
    inputs, analysis, settings = assessment.inputs, assessment.analysis, assessment.settings
    own = assessment.ranking_fields()  # It may add a remark.
    return Ranking(
        **vars(replace(assessment.weights, warnings=inputs.diagnostics.remarks())),
        breakers=[],
        total=len(assessment.breakers),
        reasons={},
        monitored=[breaker.id for breaker in inputs.study.breakers if breaker.monitored],
        qualitative_share=assessment.scores.qualitative_share,
        priced=assessment.priced,
        cost_unit="money" if assessment.priced else UNPRICED,
        as_of=settings.day,
        settings=settings.as_text(),
        inputs=inputs.records,
        version=__version__,
        out_of_service=[breaker.id for breaker in inputs.study.former],
        ranked_by=assessment.ranked_by,
        join=inputs.diagnostics.join,
        highest_order_share=analysis.highest_order_share if analysis else None,
        failure_modes=list(analysis.by_mode) if analysis else [],
        method=settings.method,
        currency=settings.currency,
        assumptions=assessment.assumptions,
        **own,
    )


def _plan_and_advice(assessment: Assessment) -> tuple[Plan | None, PurchaseList]:
    """An adopted plan comes before the budget. One that cannot be made costs no ranking."""
    adopted, plan = assessment.inputs.adopted, None
    left = remainder_of(assessment, adopted) if adopted else None
    try:
        if adopted and left and left.costs:
            plan = adopted_plan(assessment, adopted, left)
        elif not adopted and assessment.settings.budget is not None:
            plan = plan_for(assessment)
    except (InputError, NoAnswerError) as error:
        assessment.inputs.diagnostics.warning(Place(), f"{NO_PLAN} {tidy(str(error))}")
    if plan and plan.to_buy:
        return replace(plan, warnings=[], to_buy=None), plan.to_buy
    return None, replace(top_of(assessment), adoption=left.adoption if left else None)


def columns_of(assessment: Assessment) -> Columns:
    """The fields of every RankedBreaker, but for the ranges, which take sampling."""
    scores, effects, breakers = assessment.scores, assessment.effects, assessment.breakers
    criteria = [criterion.id for criterion in assessment.inputs.study.criteria]
    customers = _customers(assessment)
    customer_hours = effects.customer_hours_benefit * (1 if customers else math.nan)
    guessed = assessment.estimated_savings | (assessment.rows < 0) & (scores.qualitative_share < 1)
    return {
        "rank": ranks(assessment.merit).tolist(),
        "id": [b.id for b in breakers],
        "substation": [b.substation for b in breakers],
        "priority": scores.priority.tolist(),
        "qualitative": scores.qualitative.tolist(),
        "quantitative": scores.quantitative.tolist(),
        "benefit": scores.benefit.tolist(),
        "tort": scores.tort.tolist(),
        "relative_priority": (scores.priority * len(breakers)).tolist(),
        "saving_per_yr": where_known(effects.cost_benefit),
        "risk_per_yr": where_known(effects.cost_tort),
        "interruptions_saved_per_yr": where_known(effects.frequency_benefit),
        "interruptions_risked_per_yr": where_known(effects.frequency_tort),
        "monitoring_cost": [b.monitoring_cost for b in breakers],
        "estimated": [
            [c for c, level in zip(criteria, b.levels, strict=True) if level is None]
            + ["impact"] * is_guessed
            for b, is_guessed in zip(breakers, guessed.tolist(), strict=True)
        ],
        "customer_minutes_saved_per_yr": where_known(60 * customer_hours),
        "saidi_saved_h": where_known(customer_hours / (customers or 1)),
        "assumed": [[*b.assumed_levels, *["breaker"] * bool(b.assumed)] for b in breakers],
        "attributes": [dict(b.attributes) for b in breakers],
        "levels": [list(b.levels) for b in breakers],
        "commissioned": [show(b.cell("commissioned")) or None for b in breakers],
        **assessment.breaker_columns(),
    }


def _customers(assessment: Assessment) -> float:
    loads = assessment.analysis.network.loads if assessment.analysis else ()
    in_network = math.fsum(load.customers or 0 for load in loads)
    pairs = list(zip(assessment.breakers, (assessment.rows < 0).tolist(), strict=True))
    # The customers of a substation that is in the network are among those of its loads.
    modelled = {b.substation for b, outside in pairs if in_network and not outside} - {""}
    return in_network + math.fsum(
        b.customers or 0
        for b, outside in pairs
        if outside and b.load_kw is not None and b.substation not in modelled
    )
