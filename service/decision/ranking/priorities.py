"""The ranking: breakers in order of priority for online monitoring."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from questionnaires import InputError, InputFile
from questionnaires.problems import Place
from questionnaires.words import show, tidy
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
from service.decision.ranking.results import RankedBreaker, Ranking
from service.decision.scores import if_known, ranks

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
    return ranking_of(
        assess_case(Case(study, questionnaires, settings or {}, registers=registers), progress)
    )


def ranking_of(assessment: Assessment) -> Ranking:
    inputs, share = assessment.inputs, assessment.scores.qualitative_share
    rows = sorted(rows_of(assessment), key=lambda row: row.rank)
    analysis = assessment.analysis
    (planned, advice), own = _plan_and_advice(assessment), assessment.ranking_fields()
    named = {*(row.id for row in rows[:10]), *(pick.id for pick in advice.picks[:_MOST_REASONS])}
    why = explain(assessment, named)
    return Ranking(
        **vars(replace(assessment.weights, warnings=inputs.diagnostics.remarks())),
        breakers=rows,
        total=len(rows),
        reasons={
            row.id: reason(row, why[row.id], share, len(rows)) for row in rows if row.id in named
        },
        monitored=[breaker.id for breaker in inputs.study.breakers if breaker.monitored],
        qualitative_share=share,
        priced=assessment.priced,
        cost_unit="money" if assessment.priced else UNPRICED,
        as_of=inputs.study.settings.day,
        settings=inputs.study.settings.as_text(),
        inputs=inputs.records,
        version=__version__,
        plan=planned,
        to_buy=advice,
        out_of_service=[breaker.id for breaker in inputs.study.former],
        ranked_by=assessment.ranked_by,
        join=inputs.diagnostics.join,
        highest_order_share=analysis.highest_order_share if analysis else None,
        failure_modes=list(analysis.by_mode) if analysis else [],
        schematics=schematics(network, inputs.study.breakers, {r.id for r in rows[:3]})
        if (network := inputs.study.network)
        else [],
        method=assessment.settings.method,
        currency=assessment.settings.currency,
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


def rows_of(assessment: Assessment) -> Iterator[RankedBreaker]:
    scores, effects = assessment.scores, assessment.effects
    criteria = assessment.inputs.study.criteria
    places = ranks(assessment.merit)
    loads = assessment.analysis.network.loads if assessment.analysis else ()
    customers = math.fsum(load.customers or 0 for load in loads)
    outside = (assessment.rows < 0).tolist()
    # The customers of a substation that is in the network are among those of its loads.
    modelled = {
        b.substation for b, out in zip(assessment.breakers, outside, strict=True) if not out
    } - {""}
    customers += math.fsum(
        b.customers or 0
        for b, out in zip(assessment.breakers, outside, strict=True)
        if out and b.load_kw is not None and not (customers and b.substation in modelled)
    )
    for i, (breaker, own) in enumerate(
        zip(assessment.breakers, assessment.breaker_fields, strict=True)
    ):
        saving = if_known(effects.cost_benefit[i])
        customer_hours = if_known(effects.customer_hours_benefit[i]) if customers else None
        estimated = [
            c.id for c, level in zip(criteria, breaker.levels, strict=True) if level is None
        ]
        if outside[i] and (saving is not None or scores.qualitative_share < 1):
            estimated.append("impact")
        yield RankedBreaker(
            rank=int(places[i]),
            id=breaker.id,
            substation=breaker.substation,
            priority=float(scores.priority[i]),
            qualitative=float(scores.qualitative[i]),
            quantitative=float(scores.quantitative[i]),
            benefit=float(scores.benefit[i]),
            tort=float(scores.tort[i]),
            relative_priority=float(scores.priority[i]) * len(places),
            saving_per_yr=saving,
            risk_per_yr=if_known(effects.cost_tort[i]),
            interruptions_saved_per_yr=if_known(effects.frequency_benefit[i]),
            interruptions_risked_per_yr=if_known(effects.frequency_tort[i]),
            estimated=estimated,
            customer_minutes_saved_per_yr=None if customer_hours is None else 60 * customer_hours,
            saidi_saved_h=None if customer_hours is None else customer_hours / customers,
            assumed=[*breaker.assumed_levels, *(["breaker"] if breaker.assumed else [])],
            attributes=dict(breaker.attributes),
            levels=list(breaker.levels),
            commissioned=show(breaker.given.get("commissioned")) or None,
            outlook=assessment.breaker_intervals[i],
            **{"monitoring_cost": breaker.monitoring_cost, **own},
        )
