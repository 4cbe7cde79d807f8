"""Plans and checks of certainty: worked out in the background from one version, and kept."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

import sqlalchemy as sa

from service.decision.inputs import Case
from service.decision.planning.results import Plan
from service.decision.ranking.results import Robustness
from service.json_text import to_json
from service.store import audit, clock, studies
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError, insert
from service.store.names import checked_name
from service.store.runs import PENDING, Failure, Run
from service.store.stored_json import parse, unpack
from service.store.tables import analysis_jobs

PLAN, CERTAINTY = "plan", "certainty"
MOST_PENDING = 10
_PATIENCE_S = 5


@dataclass(frozen=True)
class AnalysisJob:
    """`terms` are the settings that it was given. `status` is as for a run."""

    id: int
    study_id: int
    kind: str
    name: str
    terms: dict[str, str] = field(hash=False)
    version: int
    as_of: str
    created_at: str
    created_by: str
    status: str
    step: str
    progress: float
    outcome: str | None

    @property
    def pending(self) -> bool:
        return self.status in PENDING


_JOBS = sa.select(*(analysis_jobs.c[own.name] for own in fields(AnalysisJob)))


def _of(row: Any) -> AnalysisJob:
    return AnalysisJob(**{**row._mapping, "terms": parse(dict[str, str], row.terms)})


def case_for(database: Database, source: Run | AnalysisJob, terms: Mapping[str, str]) -> Case:
    """What every plan of a stored study is made from: that version, on that day, with the terms.

    A term is a setting as text. One that is left out is the study's, and a blank is the default.
    """
    case = studies.case_of(database, source.study_id, source.version)
    return case.on(date.fromisoformat(source.as_of)).with_settings(terms)


def start(
    database: Database, actor: Actor, run: Run, kind: str, name: str, terms: Mapping[str, str]
) -> int:
    """From the version and the day of that run."""
    studies.get_open_study(database, run.study_id)
    name, own = checked_name(name, kind), analysis_jobs.c.study_id == run.study_id
    waiting = sa.select(sa.func.count()).where(own, analysis_jobs.c.status.in_(PENDING))
    with database.write() as connection:
        if (connection.scalar(waiting) or 0) >= MOST_PENDING:
            raise ConflictError(f"{MOST_PENDING} calculations are under way. Wait for one to end.")
        number = insert(
            connection,
            analysis_jobs,
            study_id=run.study_id,
            kind=kind,
            name=name,
            terms=to_json(terms),
            version=run.version,
            as_of=run.as_of,
            created_at=clock.now(),
            created_by=actor.name,
            status="queued",
            step="Waiting to start",
            progress=0.0,
            result=b"",
        )
        audit.record(connection, actor, f"{kind} started", f"study {run.study_id}: {name}")
    database.work_waiting.set()
    return number


def get(database: Database, study_id: int, number: int, kind: str | None = None) -> AnalysisJob:
    row = database.row(
        _JOBS.where(analysis_jobs.c.id == number, analysis_jobs.c.study_id == study_id)
    )
    if row and kind in (None, row.kind):
        return _of(row)
    raise NotFoundError(f"Study {study_id} has no {kind or 'calculation'} {number}.")


def await_job(database: Database, study_id: int, number: int) -> AnalysisJob:
    """Wait a few seconds for it, as most end within them."""
    deadline = time.monotonic() + _PATIENCE_S
    while (job := get(database, study_id, number)).pending and time.monotonic() < deadline:
        time.sleep(0.05)
    return job


def newest(
    database: Database, study_id: int, kind: str, limit: int, offset: int = 0
) -> list[AnalysisJob]:
    own = (
        analysis_jobs.c.study_id == study_id,
        analysis_jobs.c.kind == kind,
        analysis_jobs.c.removed_at.is_(None),
    )
    query = _JOBS.where(*own).order_by(analysis_jobs.c.id.desc()).limit(limit).offset(offset)
    return list(map(_of, database.rows(query)))


def rename(database: Database, actor: Actor, job: AnalysisJob, name: str) -> None:
    _change(database, actor, job, "renamed", name=checked_name(name, job.kind))


def remove(database: Database, actor: Actor, job: AnalysisJob) -> None:
    """It leaves the list. Versions that adopted it can still open it."""
    _change(database, actor, job, "removed", removed_at=clock.now())


def _change(database: Database, actor: Actor, job: AnalysisJob, what: str, **values: str) -> None:
    studies.get_open_study(database, job.study_id)
    with database.write() as connection:
        connection.execute(
            analysis_jobs.update().where(analysis_jobs.c.id == job.id).values(values)
        )
        detail = f"study {job.study_id}: {job.name}"
        audit.record(connection, actor, f"{job.kind} {what}", detail)


def _result(database: Database, job: AnalysisJob, status: str) -> bytes:
    if job.pending:
        raise ConflictError(f"The {job.kind} {job.name} is still being worked out. Wait for it.")
    if job.status != status:
        raise ConflictError(f"The {job.kind} {job.name} has no result. Make it again.")
    return bytes(
        database.row(sa.select(analysis_jobs.c.result).where(analysis_jobs.c.id == job.id))[0]
    )


def plan(database: Database, job: AnalysisJob) -> Plan:
    return unpack(Plan, _result(database, job, "done"))


def certainty(database: Database, job: AnalysisJob) -> Robustness:
    return unpack(Robustness, _result(database, job, "done"))


def failure(database: Database, job: AnalysisJob) -> Failure:
    return unpack(Failure, _result(database, job, "failed"))
