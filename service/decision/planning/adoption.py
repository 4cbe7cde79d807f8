"""An adopted plan against today's study: what is fitted, what is left, and with how much money."""

import math
from typing import NamedTuple

from questionnaires.names import own_name
from questionnaires.problems import Diagnostics
from reliability.budget.problem import SelectionProblem
from service.decision.assessment.base import Assessment
from service.decision.inputs import Adopted
from service.decision.planning.candidates import constraints_of, fees_of, problem_for
from service.decision.planning.results import Adoption


class Remainder(NamedTuple):
    """`costs` has the monitors that are still to be bought, at the prices of then."""

    adoption: Adoption
    costs: dict[int, float]
    budget: float


def remainder_of(assessment: Assessment, adopted: Adopted) -> Remainder:
    """An id may since have gained or lost its substation."""
    breakers = assessment.inputs.study.breakers
    by_place = {(b.substation.casefold(), own_name(b.substation, b.id)): b for b in breakers}
    by_id = {breaker.id: breaker for breaker in breakers}
    place = {breaker.id: i for i, breaker in enumerate(assessment.breakers)}
    costs, fitted, gone, spent, begun = {}, [], [], 0.0, set()
    for own in adopted.monitors:
        name = own.substation.casefold(), own_name(own.substation, own.id)
        if not (breaker := by_place.get(name) or by_id.get(own.id)):
            gone.append(own.id)
        elif breaker.id in place:
            costs[place[breaker.id]] = own.cost
        else:
            fitted.append(breaker.id)
            spent += own.cost
            begun.add(own.substation)
    spent += sum(adopted.substation_costs.get(name, 0) for name in begun)
    adoption = Adoption(
        adopted.plan_id, adopted.name, adopted.by, adopted.on, fitted, gone, adopted.budget, spent
    )
    return Remainder(adoption, costs, adopted.budget - spent)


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
    fees = fees_of(assessment, Diagnostics())
    return problem_for(assessment, dict(sorted(costs.items())), fees, forced & left.costs.keys())
