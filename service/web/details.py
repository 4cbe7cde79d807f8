"""A run's explanations and diagrams, worked out on demand unless an earlier release stored them."""

import threading
from collections.abc import Callable
from typing import TypeVar

from service.decision.network.results import Schematic
from service.decision.ranking import recompute
from service.decision.ranking.results import Explanation
from service.jobs.ranking_job import affinity_of
from service.store import runs
from service.store.memory import cached
from service.store.results import Result
from service.web.access import database
from service.web.workload import offload

T = TypeVar("T")
_AT_ONCE, _TURN_S = 20, 2
_turn = threading.Lock()


def explanation(study_id: int, result: Result, breaker: str) -> Explanation:
    place = result.positions[breaker]
    stored = result.stored_item(Explanation, "explanations", place)
    return stored or _explanations(study_id, result, place - place % _AT_ONCE)[breaker]


@cached(16)
def _explanations(study_id: int, result: Result, first: int) -> dict[str, Explanation]:
    rows = result.ranking.breakers[first : first + _AT_ONCE]
    return _worked_out(recompute.explanations, study_id, result, rows)


@cached(16)
def schematic(study_id: int, result: Result, substation: str | None) -> Schematic | None:
    if substation is None or substation not in result.drawn:
        return None
    stored = result.stored_item(Schematic, "schematics", [*result.drawn].index(substation))
    return stored or _worked_out(recompute.schematic, study_id, result, substation)


def _worked_out(function: Callable[..., T], study_id: int, result: Result, which: object) -> T:
    """Requests take turns for a moment, so that a program that sends many is not refused."""
    case = runs.case_of(database(), runs.get_run(database(), study_id, result.run_id))
    affinity = study_id if result.early else affinity_of(study_id)
    in_turn = _turn.acquire(timeout=_TURN_S)
    try:
        return offload(function, case, which, affinity=affinity)
    finally:
        if in_turn:
            _turn.release()
