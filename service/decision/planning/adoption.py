"""An adopted plan against today's study: what is fitted, what is left, and with how much money."""

import math
from typing import NamedTuple

from questionnaires.names import place_of
from questionnaires.problems import Diagnostics
from questionnaires.register.schema import MONITOR
from questionnaires.study import Study
from reliability.budget.problem import SelectionProblem
from service.decision.assessment.base import Assessment
from service.decision.planning.candidates import constraints_of, fees_of, problem_for
from service.decision.planning.results import Adoption
from service.study.content import Adopted, Commitment
from service.study.work_done import one_off_cost, price_of


class Remainder(NamedTuple):
    """`costs` has the monitors that are still to be bought, at the prices of then. The one-off
    cost is spent in the substations that are `begun`."""

    adoption: Adoption
    costs: dict[int, float]
    budget: float
    begun: set[str]


def remainder_of(assessment: Assessment, adopted: Adopted) -> Remainder:
    study = assessment.inputs.study
    by_place = {place_of(b.substation, b.id): b.key for b in study.listed}
    by_id = {breaker.id: breaker.key for breaker in study.listed}
    planned = {
        own.key or by_place.get(place_of(own.substation, own.id)) or by_id.get(own.id, own.id): own
        for own in adopted.monitors
    }
    spent, estimated, begun = _spending(study, adopted, planned)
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


def _spending(
    study: Study, adopted: Adopted, planned: dict[str, Commitment]
) -> tuple[dict[str, float], list[str], set[str]]:
    """What each monitor has cost since the plan was adopted; those for which that is only a price;
    and the substations that have had a monitor. One of the plan counts whatever its day."""
    since, had = min(adopted.on, study.known_on), set(adopted.monitored or ())
    work = [own for own in study.work if own.action == MONITOR and own.date <= study.known_on]
    spent: dict[str, float] = {}
    estimated = []
    for own in work:
        recent = own.date >= since and own.breaker not in had
        if own.cost is not None and (recent or own.breaker in planned):
            spent[own.breaker] = spent.get(own.breaker, 0) + own.cost
            estimated += [own.breaker] * own.estimated
    monitored = [breaker for breaker in study.listed if breaker.monitored]
    unrecorded = [
        b
        for b in monitored
        if b.key not in spent and b.key not in had
        if b.key in planned
        or (b.monitored_since.last >= since if b.monitored_since else adopted.monitored is not None)
    ]
    keys = {breaker.key for breaker in unrecorded}
    begun = {b.substation for b in monitored if b.key not in keys}
    begun |= {own.substation for key, own in planned.items() if key in spent}
    for b in unrecorded:
        price = price_of(b, study.settings)
        spent[b.key] = (
            price if price is not None else planned[b.key].cost if b.key in planned else 0
        )
        spent[b.key] += one_off_cost(b.substation, study.settings) * (b.substation not in begun)
        begun.add(b.substation)
    return spent, estimated + [breaker.key for breaker in unrecorded], begun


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
