"""What monitors have cost since a plan was adopted."""

from collections.abc import Iterable

from questionnaires.names import place_of
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR
from questionnaires.settings import Settings
from questionnaires.study import Study
from service.study.content import Adopted, Commitment


def price_of(breaker: Breaker, settings: Settings) -> float | None:
    return settings.monitoring_cost if breaker.monitoring_cost is None else breaker.monitoring_cost


def one_off_costs(substations: Iterable[str], settings: Settings) -> dict[str, float]:
    own = {name.casefold(): cost for name, cost in settings.substation_cost_at.items()}
    return {name: own.get(name.casefold(), settings.substation_cost) for name in substations}


def planned_in(study: Study, adopted: Adopted) -> dict[str, Commitment]:
    """By the breakers' keys. A plan from before there were keys has only their places and ids."""
    keyless = study.listed if not all(own.key for own in adopted.monitors) else ()
    keys = {name: b.key for b in keyless for name in (b.id, place_of(b.substation, b.id))}
    return {
        own.key or keys.get(place_of(own.substation, own.id)) or keys.get(own.id, own.id): own
        for own in adopted.monitors
    }


def spending(study: Study, adopted: Adopted) -> tuple[dict[str, float], list[str], set[str]]:
    """What each monitor has cost since the plan was adopted; those for which that is only a price;
    and the substations that have had a monitor. One of the plan counts whatever its day."""
    since, had = min(adopted.on, study.known_on), set(adopted.monitored or ())
    planned = planned_in(study, adopted)
    work = [own for own in study.work if own.action == MONITOR and own.date <= study.known_on]
    spent: dict[str, float] = {}
    estimated = []
    for own in work:
        recent = own.date >= since and own.breaker not in had
        if own.total is not None and (recent or own.breaker in planned):
            spent[own.breaker] = spent.get(own.breaker, 0) + own.total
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
    fees = one_off_costs((b.substation for b in unrecorded), study.settings)
    for b in unrecorded:
        price = price_of(b, study.settings)
        spent[b.key] = (
            price if price is not None else planned[b.key].cost if b.key in planned else 0
        )
        spent[b.key] += fees[b.substation] * (b.substation not in begun)
        begun.add(b.substation)
    return spent, estimated + [breaker.key for breaker in unrecorded], begun
