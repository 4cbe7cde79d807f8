"""The list of what to buy, with savings that add up, their range, and how sure each choice is."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from questionnaires.problems import Diagnostics
from reliability.budget.problem import SelectionProblem
from reliability.substation.failure_data import Floats
from reliability.valuation.intervals import Intervals, Sampled, if_known, ranges_of
from reliability.valuation.priority import ranks
from service.decision.assessment.base import Assessment
from service.decision.planning.candidates import fees_of, problem_for, with_direct_sums
from service.decision.planning.results import Pick, PurchaseList

Selections = Callable[[Sampled], np.ndarray]
"""For each breaker, in how many of these samples it would be on the list."""


def top_size(assessment: Assessment) -> int:
    count = len(assessment.breakers)
    return min(assessment.settings.top_n or max(1, min(10, count // 2)), count)


def top_of(assessment: Assessment) -> PurchaseList:
    """Without a budget: the first breakers, but none whose monitor is known not to pay."""
    merit, size = assessment.merit, top_size(assessment)
    least = 0 if assessment.ranked_by == "net value" else -math.inf
    first = np.argsort(ranks(merit), kind="stable")[:size].tolist()
    chosen = [i for i in first if merit[i] > least]

    def listing(sampled: Sampled) -> np.ndarray:
        edge = np.partition(sampled.merit, -size, axis=0)[-size]
        return np.asarray(((sampled.merit >= edge) & (sampled.merit > least)).sum(axis=1))

    costs = {i: float(assessment.cash_flows.cost[i]) for i in chosen}
    problem = problem_for(assessment, costs, fees_of(assessment, Diagnostics()))
    return advice_on(assessment, "ranking", chosen, problem, listing)


def advice_on(
    assessment: Assessment,
    basis: str,
    chosen: Sequence[int],
    savings: SelectionProblem,
    listing: Selections | None,
) -> PurchaseList:
    cash_flows, saving, own = assessment.cash_flows, assessment.effects.cost_benefit, set(chosen)
    shares = _shared_out(savings, chosen)
    direct = cash_flows.direct[chosen]
    known = ~np.isnan(saving[chosen])
    netted = (known | (direct != 0)) & assessment.priced
    counts, factors = np.zeros(len(assessment.breakers)), []
    for sampled in assessment.sampled() if chosen else ():
        counts += listing(sampled) if listing else 0
        factors.append(over(sampled.saving[chosen], saving[chosen, None]))
    samples = sum(batch.shape[1] for batch in factors)
    cost, net_value = if_known(savings.cost(own)), None
    if netted.any() and cost is not None:
        annuities = dict(enumerate(cash_flows.annuity.tolist()))
        net_value = with_direct_sums(savings, cash_flows).less_costs(annuities).value(own)
    outlook = assessment.outlook(chosen, math.nan if cost is None else cost)
    if not outlook and known.any():
        totals = shares @ np.hstack(factors)
        values = (totals - shares.sum()) * cash_flows.annuity[chosen[0]] + (net_value or math.nan)
        spread, value = ranges_of(np.array([totals, values]))
        outlook = Intervals(spread, spread if netted.any() else None, value, None, None)
    places, estimated = ranks(assessment.merit), assessment.estimated_savings
    picks = [
        Pick(
            assessment.breakers[i].id,
            assessment.breakers[i].substation,
            int(places[i]),
            if_known(savings.costs[i]),
            float(shares[n]) if known[n] else None,
            float(shares[n] + direct[n]) if netted[n] else None,
            float(counts[i] / samples) if listing else None,
            bool(estimated[i]),
            dict(assessment.breakers[i].attributes),
        )
        for n, i in enumerate(chosen)
    ]
    return PurchaseList(
        basis,
        picks,
        {site: fee for i in chosen if (fee := savings.fees[site := savings.sites[i]])},
        cost,
        float(shares.sum()) if known.any() else None,
        float((shares + direct).sum()) if netted.any() else None,
        net_value,
        outlook,
        samples,
    )


def over(figures: Floats, usual: Floats) -> Floats:
    """1 where the usual figure is 0 or not known."""
    return np.asarray(np.divide(figures, usual, out=np.ones(figures.shape), where=abs(usual) > 0))


def _shared_out(problem: SelectionProblem, chosen: Sequence[int]) -> Floats:
    """Each term in even parts to its members, which is their Shapley value."""
    shares = dict.fromkeys(chosen, 0.0)
    for members, value in problem.terms.items():
        if all(i in shares for i in members):
            for i in members:
                shares[i] += value / len(members)
    return np.array([*shares.values()])
