"""Why a breaker has its rank: the criteria, loads and events behind its two scores."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from reliability.substation.attribution import attribute
from reliability.substation.events import Form, Mode
from service.decision.assessment.base import Assessment
from service.decision.ranking.results import (
    Contribution,
    EventEffect,
    Explanation,
    LoadEffect,
    ModeEffect,
    Protection,
)


def explain(assessment: Assessment, only: Collection[str] | None = None) -> dict[str, Explanation]:
    chosen = [i for i, b in enumerate(assessment.breakers) if only is None or b.id in only]
    criteria, weights = assessment.inputs.study.criteria, assessment.weights.criteria
    means = assessment.contributions.mean(axis=0).tolist()
    explanations, protections = {}, _protections(assessment, chosen)
    for row, impact in zip(chosen, _impacts(assessment, chosen), strict=True):
        breaker, shares = assessment.breakers[row], assessment.contributions[row].tolist()
        contributions = [
            Contribution(
                c.id,
                c.name,
                level,
                c.score(level),
                w.weight,
                share,
                mean,
                breaker.assumed_levels.get(c.id),
            )
            for c, w, level, share, mean in zip(
                criteria, weights, breaker.levels, shares, means, strict=True
            )
        ]
        explanations[breaker.id] = Explanation(
            breaker.id,
            contributions,
            protections.get(breaker.id),
            **impact,
            **assessment.explanation_fields(row),
        )
    return explanations


def _protections(assessment: Assessment, chosen: list[int]) -> dict[str, Protection]:
    trees, analysis = assessment.inputs.study.trees, assessment.analysis
    if not trees or not analysis:
        return {}
    tops = {b.id: b.protection for row in chosen if (b := assessment.breakers[row]).protection}
    covered = {
        top: [e.id for e in trees.under(top).events.values() if e.covered][:10]
        for top in set(tops.values())
        if top
    }
    return {
        c.id: Protection(
            top,
            c.stuck_probability,
            c.monitored_stuck_probability,
            c.worst_stuck_probability,
            covered[top],
        )
        for c in analysis.network.components
        if (top := tops.get(c.id))
    }


def _impacts(assessment: Assessment, chosen: list[int]) -> Iterator[dict[str, Any]]:
    analysis, settings = assessment.analysis, assessment.inputs.study.settings
    if analysis is None:
        yield from ({} for _ in chosen)
        return
    network = analysis.network
    rows = assessment.rows[chosen]
    found = attribute(analysis, assessment.network.monitoring, settings.horizon_yr, rows[rows >= 0])
    loads_at: defaultdict[int, list[str]] = defaultdict(list)
    numbers_at: defaultdict[int, list[int]] = defaultdict(list)
    for number, portion, point in network.graph.portions:
        load = network.loads[number]
        loads_at[point].append(load.id + f" ({portion.name})" * (len(load.portions) > 1))
        numbers_at[point].append(number)
    ids = [component.id for component in network.components]
    for row in rows.tolist():
        own = found.get(row)
        yield (
            {}
            if own is None
            else {
                "load_count": len({load for point, *_ in own.points for load in numbers_at[point]}),
                "loads": [LoadEffect(loads_at[point], *saved) for point, *saved in own.points[:10]],
                "modes": [ModeEffect(mode, *saved) for mode, saved in own.modes.items()],
                "event_count": own.event_count,
                "events": [
                    EventEffect(
                        e.form.mode,
                        _described(e.form, [ids[m] for m in e.members]),
                        loads_at[e.point],
                        sorted(ids[m] for m in e.members),
                        *e.figures,
                    )
                    for e in own.events
                ],
            }
        )


def _described(form: Form, ids: list[str]) -> str:
    if form.mode == Mode.STUCK:
        return f"Short circuit in {ids[0]}, and {ids[1]} sticks"
    if form.mode == Mode.NOT_CLOSING:
        out, stay = (
            " + ".join(sorted(own)) for own in (ids[: -form.switches], ids[-form.switches :])
        )
        return f"{out} out, and {stay} fail{'s' * (form.switches == 1)} to close"
    if form.mode == Mode.SHORT_CIRCUIT:
        state = "in maintenance" if form.planned else "out"
        return f"Short circuit in {ids[0]}" + "".join(
            f" while {other} is {state}" for other in ids[1:]
        )
    out = " + ".join(sorted(ids[form.planned :])) + " out"
    return (
        out
        + f" while {ids[0]} is in maintenance" * form.planned
        + ", until switched" * (form.tie_h is not None and form.triggers != 0)
    )
