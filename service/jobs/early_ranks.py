"""The ranks of a run that is under way, for a page that waits for it. They are not stored.

Most of a large run's time goes into ranges and the list to buy. The study's own process, which has
just checked the change, can meanwhile give the ranks alone.
"""

import threading
from collections import defaultdict
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from service.decision.ranking.recompute import bare_ranks
from service.decision.ranking.results import RankedBreaker
from service.jobs import child_processes
from service.jobs.slots import Claim, Lane, working_for
from service.store import results, runs, studies
from service.store.database import Database
from service.store.memory import cached
from service.store.results import Result
from service.store.runs import Run

FLEETS = range(1_000, 50_001)
"""A smaller fleet's run is quick anyway, and a larger one is too much to hold twice."""
_turns: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)


@cached(4)
def early_ranks(database: Database, study_id: int, run_id: int) -> Future[Result]:
    """It stays undone where there are none to give."""
    run, ranks = runs.get_run(database, study_id, run_id), Future[Result]()
    last = runs.last_ranked(database, study_id, run.version)
    if last and results.total(database, last.id) in FLEETS:
        threading.Thread(target=_work_out, args=(database, run, ranks), daemon=True).start()
    return ranks


def _work_out(database: Database, run: Run, ranks: Future[Result]) -> None:
    # The run meets the same faults, and reports them.
    with suppress(Exception), _turns[run.study_id], working_for(Claim(Lane.CHANGE)):
        study = studies.get_study(database, run.study_id)
        if study.run_id == run.id and study.status in runs.PENDING:
            case = runs.case_of(database, run)
            summary, columns = child_processes.call(bare_ranks, case, affinity=study.id)
            ranking = replace(summary, breakers=RankedBreaker.from_columns(columns))
            ranks.set_result(Result(database, run.id, ranking, digest=None))
