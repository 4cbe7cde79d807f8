"""An adopted plan against today's study: what is fitted, what is left, and with how much money."""

import math
from typing import NamedTuple

from questionnaires.problems import Diagnostics
from reliability.budget.problem import SelectionProblem
from service.decision.assessment.base import Assessment
from service.decision.planning.candidates import constraints_of, fees_of, problem_for
from service.decision.planning.results import Adoption
from service.study.content import Adopted
from service.study.spending import planned_in, spending


class Remainder(NamedTuple):
    """`costs` has the monitors that are still to be bought, at the prices of then. The one-off
    cost is spent in the substations that are `begun`."""

    adoption: Adoption
    costs: dict[int, float]
    budget: float
    begun: set[str]


def remainder_of(assessment: Assessment, adopted: Adopted) -> Remainder:
    study = assessment.inputs.study
    planned = planned_in(study, adopted)
    spent, estimated, begun = spending(study, adopted)
    place = {breaker.key: i for i, breaker in enumerate(assessment.breakers)}
    ids = {key: breaker.id for key, breaker in study.by_key.items()}
    others = [key for key in planned if key not in place]
    # A what-if takes a breaker out of the ranking as if it were fitted.
    fitted = [k for k in others if k in spent or (k in ids and study.by_key[k].in_service)]
    adoption = Adoption(
        *(adopted.plan_id, adopted.name, adopted.by, adopted.on),
        fitted=[ids.get(key, planned[key].id) for key in fitted],
        gone=[planned[key].id for key in others if key not in fitted],
        budget=adopted.budget,
        spent=sum(spent.values()),
        unplanned=[ids.get(key, key) for key in spent if key not in planned],
        estimated=[ids.get(key, key) for key in estimated],
    )
    costs = {place[key]: own.cost for key, own in planned.items() if key in place}
    return Remainder(adoption, costs, adopted.budget - adoption.spent, begun)


def problem_around(assessment: Assessment, adopted: Adopted, left: Remainder) -> SelectionProblem:
    """Nothing is refused: breakers without a price, and names that are gone, are passed over."""
    forced, barred = constraints_of(
        assessment, adopted.must_include, adopted.must_exclude, Diagnostics()
    )
    today = enumerate(assessment.cash_flows.cost.tolist())
    costs = left.costs | {
        i: cost
        for i, cost in today
        if not math.isnan(cost) and (i in left.costs or i not in barred)
    }
    fees = fees_of(assessment, Diagnostics()) | dict.fromkeys(left.begun, 0.0)
    return problem_for(assessment, dict(sorted(costs.items())), fees, forced & left.costs.keys())
