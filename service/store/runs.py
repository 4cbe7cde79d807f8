"""Runs: a version of a study ranked as of a day, and what came of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import sqlalchemy as sa

from questionnaires import Problem
from service.decision.inputs import Case
from service.decision.panel.results import Weights
from service.store import audit, clock, studies
from service.store.audit import Actor
from service.store.database import Database, NotFoundError, insert, update
from service.store.tables import runs
from service.store.tables import studies as studies_table

PENDING = ("queued", "running")
PATIENCE_S = 6


@dataclass(frozen=True)
class Job:
    """Work in the background on one version of a study, as of one day."""

    id: int
    study_id: int
    version: int
    as_of: str
    created_at: str
    created_by: str
    status: str
    step: str
    progress: float

    @property
    def pending(self) -> bool:
        return self.status in PENDING


@dataclass(frozen=True)
class Run(Job):
    """`status` is queued, running, done, failed, pruned, or skipped (a newer run came first)."""

    finished_at: str | None
    product_version: str | None
    reproduces: int | None
    outcome: str | None


@dataclass(frozen=True)
class Failure:
    """Why a run gave no ranking. `weights` is there if the cause is an inconsistent panel."""

    message: str
    problems: list[Problem]
    weights: Weights | None = None


_RUNS = sa.select(*(runs.c[field.name] for field in fields(Run)))
_RUN = _RUNS.where(runs.c.id == sa.bindparam("run"), runs.c.study_id == sa.bindparam("study"))


def queued(actor: Actor, study_id: int, version: int, as_of: str) -> dict[str, Any]:
    """The values of a new Job."""
    basis = {"study_id": study_id, "version": version, "as_of": as_of}
    state = {"status": "queued", "step": "Waiting to start", "progress": 0.0}
    return {"created_at": clock.now(), "created_by": actor.name, **basis, **state}


def enqueue(
    connection: sa.Connection,
    actor: Actor,
    study_id: int,
    version: int,
    day: date,
    current: bool,
    reproduces: int | None = None,
) -> int:
    """A `current` run gives the study's ranking from now on."""
    values = queued(actor, study_id, version, day.isoformat())
    run_id = insert(connection, runs, reproduces=reproduces, **values)
    if current:
        before = connection.scalar(sa.select(studies_table.c.run_id).filter_by(id=study_id))
        outdated = runs.update().where(runs.c.id == before, runs.c.status == "queued")
        connection.execute(outdated.values(status="skipped", outcome="A newer run came first."))
        update(connection, studies_table, study_id, run_id=run_id)
    return run_id


def start(database: Database, actor: Actor, study_id: int, reproduces: int | None = None) -> Run:
    """Rank the newest version as of today, or repeat an earlier run from its stored inputs."""
    if reproduces is not None:
        original = get_run(database, study_id, reproduces)
        version, day = original.version, date.fromisoformat(original.as_of)
    else:
        version = studies.get_open_study(database, study_id).version
        day = studies.get_version(database, study_id, version).content.fixed_day or date.today()
    with database.write() as connection:
        current = reproduces is None and is_newest(connection, study_id, version)
        run_id = enqueue(connection, actor, study_id, version, day, current, reproduces)
        audit.record(connection, actor, "run started", f"study {study_id}, run {run_id}")
    database.work_waiting.set()
    return get_run(database, study_id, run_id)


def is_newest(connection: sa.Connection, study_id: int, version: int) -> bool:
    newest = sa.select(studies_table.c.version).where(studies_table.c.id == study_id)
    return bool(connection.scalar(newest) == version)


def get_run(database: Database, study_id: int, run_id: int) -> Run:
    if row := database.row(_RUN, run=run_id, study=study_id):
        return Run(**row._mapping)
    raise NotFoundError(f"Study {study_id} has no run {run_id}.")


def case_of(database: Database, job: Job) -> Case:
    return studies.case_of(database, job.study_id, job.version).on(date.fromisoformat(job.as_of))


def await_run(
    database: Database, study_id: int, run_id: int, enough: Callable[[], bool] = bool
) -> Run:
    """Wait a moment for a run that has just begun, as most end within it, or until `enough`."""
    deadline = time.monotonic() + PATIENCE_S
    while (run := get_run(database, study_id, run_id)).pending and not enough():
        if run.created_at < clock.now(-PATIENCE_S) or time.monotonic() > deadline:
            break
        time.sleep(0.02)
    return run


def list_runs(database: Database, study_id: int, limit: int, offset: int = 0) -> list[Run]:
    """The newest first."""
    query = _RUNS.where(runs.c.study_id == study_id).order_by(runs.c.id.desc())
    return [Run(**row._mapping) for row in database.rows(query.limit(limit).offset(offset))]


def ranked_around(database: Database, run: Run, count: int) -> list[Run]:
    """The study's other rankings that are nearest to it, the newest first."""
    query = _RUNS.where(runs.c.study_id == run.study_id, runs.c.id != run.id)
    query = query.where(runs.c.status == "done").order_by(sa.func.abs(runs.c.id - run.id))
    rows = sorted(database.rows(query.limit(count)), key=lambda row: -row.id)
    return [Run(**row._mapping) for row in rows]


def previous_run(database: Database, run: Run) -> int | None:
    """The run to compare one with: the one that it repeats, or the last with a ranking."""
    earlier = (runs.c.study_id == run.study_id) & (runs.c.id < run.id) & (runs.c.status == "done")
    query = sa.select(sa.func.max(runs.c.id)).where(earlier, runs.c.reproduces.is_(None))
    return run.reproduces or database.row(query)[0]


def last_ranked(database: Database, study_id: int, up_to_version: int) -> Run | None:
    """The newest run that gave a ranking, of that version or an earlier one."""
    query = _RUNS.filter_by(study_id=study_id, status="done", reproduces=None)
    query = query.where(runs.c.version <= up_to_version)
    row = database.row(query.order_by(runs.c.version.desc(), runs.c.id.desc()).limit(1))
    return Run(**row._mapping) if row else None
