"""Why a breaker has its rank: the criteria, loads and events behind its two scores."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from reliability.substation.attribution import Event, attribute
from reliability.substation.events import Form, Mode
from service.decision.assessment.base import Assessment, Fields
from service.decision.ranking import results
from service.decision.ranking.results import Contribution, EventEffect, Explanation, Protection


def explain(assessment: Assessment, only: Collection[str] | None = None) -> dict[str, Explanation]:
    breakers, rows = assessment.breakers, assessment.rows.tolist()
    chosen = [i for i, breaker in enumerate(breakers) if only is None or breaker.id in only]
    means = assessment.contributions.mean(axis=0).tolist()
    impacts = _impacts(assessment, [rows[i] for i in chosen if rows[i] >= 0])
    return {
        breakers[i].id: Explanation(
            breakers[i].id,
            list(_contributions(assessment, i, means)),
            _protection(assessment, breakers[i].protection, rows[i]),
            **impacts.get(rows[i], {}),
            **assessment.explanation_fields(i),
        )
        for i in chosen
    }


def _contributions(assessment: Assessment, i: int, means: list[float]) -> Iterator[Contribution]:
    breaker, shares = assessment.breakers[i], assessment.contributions[i].tolist()
    criteria, weights = assessment.inputs.study.criteria, assessment.criterion_weights.tolist()
    parts = zip(criteria, breaker.levels, weights, shares, means, strict=True)
    for c, level, weight, share, mean in parts:
        assumed_for = breaker.assumed_levels.get(c.id)
        yield Contribution(c.id, c.name, level, c.score(level), weight, share, mean, assumed_for)


def _protection(assessment: Assessment, top: str | None, row: int) -> Protection | None:
    trees, analysis = assessment.inputs.study.trees, assessment.analysis
    if not (top and trees and analysis and row >= 0):
        return None
    c = analysis.network.components[row]
    chances = c.stuck_probability, c.monitored_stuck_probability, c.worst_stuck_probability
    covered = [event.id for event in trees.under(top).events.values() if event.covered]
    return Protection(top, *chances, covered[:10])


def _impacts(assessment: Assessment, rows: list[int]) -> dict[int, Fields]:
    """By the breakers' places among the network's components."""
    if not (analysis := assessment.analysis):
        return {}
    network, horizon_yr = analysis.network, assessment.settings.horizon_yr
    found = attribute(analysis, assessment.network.monitoring, horizon_yr, np.array(rows, int))
    loads_at: defaultdict[int, list[str]] = defaultdict(list)
    numbers_at: defaultdict[int, list[int]] = defaultdict(list)
    for number, portion, point in network.graph.portions:
        load = network.loads[number]
        loads_at[point].append(load.id + f" ({portion.name})" * (len(load.portions) > 1))
        numbers_at[point].append(number)

    def effect(e: Event) -> EventEffect:
        ids, loads = [network.components[member].id for member in e.members], loads_at[e.point]
        return EventEffect(e.form.mode, _described(e.form, ids), loads, sorted(ids), *e.figures)

    return {
        row: {
            "load_count": len({load for point, *_ in own.points for load in numbers_at[point]}),
            "loads": [results.LoadEffect(loads_at[at], *saved) for at, *saved in own.points[:10]],
            "modes": [results.ModeEffect(mode, *saved) for mode, saved in own.modes.items()],
            "event_count": own.event_count,
            "events": list(map(effect, own.events)),
        }
        for row, own in found.items()
    }


def _described(form: Form, ids: list[str]) -> str:
    if form.mode == Mode.STUCK:
        return f"Short circuit in {ids[0]}, and {ids[1]} sticks"
    if form.mode == Mode.NOT_CLOSING:
        out = " + ".join(sorted(ids[: -form.switches]))
        stay = " + ".join(sorted(ids[-form.switches :]))
        return f"{out} out, and {stay} fail{'s' * (form.switches == 1)} to close"
    if form.mode == Mode.SHORT_CIRCUIT:
        state = "in maintenance" if form.planned else "out"
        meanwhile = "".join(f" while {other} is {state}" for other in ids[1:])
        return f"Short circuit in {ids[0]}{meanwhile}"
    out = " + ".join(sorted(ids[form.planned :]))
    meanwhile = f" while {ids[0]} is in maintenance" * form.planned
    until = ", until switched" * (form.tie_h is not None and form.triggers != 0)
    return f"{out} out{meanwhile}{until}"
