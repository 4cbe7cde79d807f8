"""What a plan may buy: each candidate's cost, and what they save alone and together."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from questionnaires.problems import Diagnostics, Place
from questionnaires.words import did_you_mean, listed, quoted
from reliability.budget.problem import SelectionProblem, Set
from reliability.valuation.monitors import CashFlows
from service.decision.assessment.base import Assessment
from service.study.spending import one_off_costs


def breakers_named(
    text: str, ids: Sequence[str], setting: str, diagnostics: Diagnostics
) -> set[int]:
    """The places among `ids` of those in a list that is separated by ; or by commas."""
    place, found = {name: i for i, name in enumerate(ids)}, set()
    for part in filter(None, (part.strip() for part in text.split(";"))):
        for name in [part] if part in place else filter(None, re.split(r"\s*,\s*", part)):
            if name in place:
                found.add(place[name])
            else:
                message = f"{setting} names {quoted(name)}, which is not among the breakers ranked."
                advice = f"{did_you_mean(name, ids)} Correct or remove it."
                diagnostics.error(Place(), message + advice)
    return found


def constraints_of(
    assessment: Assessment, included: str, excluded: str, diagnostics: Diagnostics
) -> tuple[set[int], set[int]]:
    """Those that must be bought, and those that must not. One that is monitored is neither."""
    ids = [breaker.id for breaker in assessment.breakers]
    done = [breaker.id for breaker in assessment.inputs.study.breakers if breaker.monitored]
    forced, barred = (
        {i for i in breakers_named(text, ids + done, name, diagnostics) if i < len(ids)}
        for text, name in ((included, "must_include"), (excluded, "must_exclude"))
    )
    if both := forced & barred:
        diagnostics.error(
            Place(),
            f"{listed(ids[i] for i in both)} cannot be both included and excluded. Choose one.",
        )
    # No monitor is bought for a breaker in its last year.
    return forced, barred | set(np.flatnonzero(assessment.cash_flows.life_yr < 1).tolist()) - forced


def problem_of(assessment: Assessment) -> SelectionProblem:
    """Its values are the yearly savings. Raises InputError for what a plan lacks."""
    settings, diagnostics, breakers = assessment.settings, Diagnostics(), assessment.breakers
    forced, barred = constraints_of(
        assessment, settings.must_include, settings.must_exclude, diagnostics
    )
    if settings.budget is None:
        diagnostics.error(Place(), "A plan needs a budget. Give --budget, or set budget.")
    prices = assessment.cash_flows.cost.tolist()
    costs = {i: cost for i, cost in enumerate(prices) if i not in barred}
    if unpriced := [breakers[i].id for i, cost in costs.items() if math.isnan(cost)]:
        message = (
            f"A plan needs the monitoring cost of {listed(unpriced, 5)}. Fill in "
            "monitoring_cost, or give the setting of that name for all blanks."
        )
        diagnostics.error(assessment.inputs.study.cell_of(unpriced[0], "monitoring_cost"), message)
    fees = fees_of(assessment, diagnostics)
    diagnostics.raise_errors()
    return problem_for(assessment, costs, fees, forced)


def problem_for(
    assessment: Assessment,
    costs: dict[int, float],
    fees: dict[str, float],
    forced: Iterable[int] = (),
) -> SelectionProblem:
    sites = {i: assessment.breakers[i].substation for i in costs}
    outside = np.nan_to_num(assessment.cash_flows.outside_saving).tolist()
    terms: dict[Set, float] = {(i,): outside[i] for i in costs if outside[i]}
    terms |= assessment.network.saving_terms(list(costs))
    return SelectionProblem(terms, costs, sites, fees, frozenset(forced))


def paid_for(assessment: Assessment) -> set[str]:
    """The one-off cost has been paid where a breaker is monitored already."""
    return {b.substation for b in assessment.inputs.study.breakers if b.monitored}


def fees_of(assessment: Assessment, diagnostics: Diagnostics) -> dict[str, float]:
    settings, breakers, study = assessment.settings, assessment.breakers, assessment.inputs.study
    paid, stations = paid_for(assessment), {b.substation for b in breakers}
    fees = {s: fee * (s not in paid) for s, fee in one_off_costs(stations, settings).items()}
    ranked = {name.casefold() for name in stations}
    for name in (
        n for n in settings.substation_cost_at.keys() - paid if n.casefold() not in ranked
    ):
        message = f"substation_cost_at names {quoted(name)}, where no breaker is ranked."
        diagnostics.error(Place(), f"{message}{did_you_mean(name, stations)} Correct it.")
    if "" in stations and any(fees.values()) and len(stations) > 1:
        blank = [b.id for b in breakers if not b.substation]
        assessment.inputs.diagnostics.warning(
            study.cell_of(blank[0], "substation"),
            f"No substation is given for {listed(blank, 5)}, so they share one one-off cost. "
            "Fill it in.",
        )
    return fees


def with_direct_sums(savings: SelectionProblem, cash_flows: CashFlows) -> SelectionProblem:
    """With the failure costs avoided, and less upkeep."""
    terms, direct = dict(savings.terms), cash_flows.direct.tolist()
    for i in (i for i in savings.costs if direct[i]):
        terms[i,] = terms.get((i,), 0.0) + direct[i]
    return replace(savings, terms=terms)
