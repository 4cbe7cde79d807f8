"""Why ranks moved between two rankings: data, experts, settings or ageing.

The changes are applied one after another, in that order, and each move is put down to the steps
at which it happened.
"""

from collections.abc import Iterator
from dataclasses import replace

from questionnaires import InputError
from reliability.valuation.priority import ranks
from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case
from service.decision.ranking.comparison import compare
from service.decision.ranking.results import Changes, Ranking

Ranks = dict[str, int]


def trace_changes(
    old_case: Case, before: Ranking, new_case: Case, after: Ranking, top: int
) -> Changes:
    moves = compare(before, after).moves
    steps: list[tuple[str, Ranks, Ranks]] = []
    previous = {breaker.id: breaker.rank for breaker in before.breakers}
    for cause, reached in _steps(old_case, before, new_case, after) if moves else ():
        if reached != previous:
            steps.append((cause, previous, reached))
        previous = reached

    def cause_of(name: str) -> str:
        shifts = [(abs(a.get(name, -1e9) - b.get(name, -1e9)), cause) for cause, a, b in steps]
        return ", ".join(cause for shift, cause in sorted(shifts, key=lambda s: -s[0]) if shift)

    leading = [m for m in moves if min(filter(None, (m.rank, m.rank_before))) <= top]
    causes = [cause for cause, _, _ in steps]
    return Changes(before.as_of, len(moves), causes, [(m, cause_of(m.id)) for m in leading])


def _steps(old: Case, before: Ranking, new: Case, after: Ranking) -> Iterator[tuple[str, Ranks]]:
    # The settings that were in force are spelt out, wherever they were given.
    then = dict.fromkeys(after.settings, "") | before.settings
    now = dict.fromkeys(before.settings, "") | after.settings
    start = replace(old, settings=then)
    # Failure records that have grown since are data, and no effect of ageing.
    records = after.failure_model and after.failure_model.records_to
    grown = {"records_to": str(records)} if records and not then.get("records_to") else {}
    now |= grown
    data = replace(start, study=new.study, registers=new.registers, updates=new.updates)
    data = data.with_settings(grown)
    experts = replace(data, questionnaires=new.questionnaires)
    settings = replace(experts, settings=now | {"as_of": then["as_of"]})
    cases = [start, data, experts, settings, replace(settings, settings=now)]
    names = ("data", "experts", "settings", "ageing")
    changed = [(n, b) for n, a, b in zip(names, cases, cases[1:], strict=False) if a != b]
    if before.version != after.version:
        changed.insert(0, ("a newer breakerrank", start))
    pending: list[str] = []
    for name, case in changed[:-1]:
        pending.append(name)
        try:
            assessment = assess_case(case.with_settings({"allow_inconsistent": "yes"}))
        except (InputError, NoAnswerError):
            continue  # New criteria, say, need their new questionnaires: the two are one step.
        places = zip(assessment.breakers, ranks(assessment.merit).tolist(), strict=True)
        yield " and ".join(pending), {breaker.id: rank for breaker, rank in places}
        pending = []
    pending += [name for name, _ in changed[-1:]]
    yield " and ".join(pending) or "not known", {b.id: b.rank for b in after.breakers}
