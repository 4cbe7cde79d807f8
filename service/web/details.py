"""A run's explanations and diagrams: as they are stored, or else worked out again."""

from datetime import date

from service.decision.network.results import Schematic
from service.decision.ranking.recompute import recompute
from service.decision.ranking.results import Explanation
from service.store import runs, studies
from service.store.memory import cached
from service.store.results import NotKeptError, Result
from service.web.access import database
from service.web.workload import offload


def explanation(study_id: int, result: Result, breaker: str) -> Explanation:
    try:
        return result.explanation(breaker)
    except NotKeptError:
        return _recomputed(study_id, result, result.drawn_in.get(breaker))[0][breaker]


def schematic(study_id: int, result: Result, substation: str | None) -> Schematic | None:
    if substation is None or substation not in result.drawn:
        return None
    try:
        return result.schematic(substation)
    except NotKeptError:
        return _recomputed(study_id, result, substation)[1]


@cached(8)
def _recomputed(
    study_id: int, result: Result, substation: str | None
) -> tuple[dict[str, Explanation], Schematic | None]:
    """A substation at a time; None stands for the breakers that are outside the network."""
    run = runs.get_run(database(), study_id, result.run_id)
    case = studies.case_of(database(), study_id, run.version).on(date.fromisoformat(run.as_of))
    stored = [row for row in result.ranking.breakers if result.drawn_in.get(row.id) == substation]
    return offload(recompute, case, stored, substation)
