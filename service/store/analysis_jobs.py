"""Plans and checks of certainty: worked out in the background from one version, and kept."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import sqlalchemy as sa

from service.decision.inputs import Case
from service.decision.planning.results import Plan
from service.decision.ranking.results import Robustness
from service.json_text import to_json
from service.store import audit, clock, studies
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError, insert, update
from service.store.names import checked_name
from service.store.runs import PENDING, Failure, Job, Run, case_of, queued
from service.store.stored_json import parse, unpack
from service.store.tables import analysis_jobs

PLAN, CERTAINTY = "plan", "certainty"
MOST_PENDING = 10
_PATIENCE_S = 5


@dataclass(frozen=True)
class AnalysisJob(Job):
    """`terms` are the settings that it was given. `status` is as for a run."""

    kind: str
    name: str
    terms: dict[str, str] = field(hash=False)
    outcome: str | None


_JOBS = sa.select(*(analysis_jobs.c[own.name] for own in fields(AnalysisJob)))


def _of(row: Any) -> AnalysisJob:
    return AnalysisJob(**{**row._mapping, "terms": parse(dict[str, str], row.terms)})


def case_for(database: Database, source: Job, terms: Mapping[str, str]) -> Case:
    """What every plan of a stored study is made from: that version, on that day, with the terms.

    A term is a setting as text. One that is left out is the study's, and a blank is the default.
    """
    return case_of(database, source).with_settings(terms)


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
        values = queued(actor, run.study_id, run.version, run.as_of)
        values |= {"kind": kind, "name": name, "terms": to_json(terms), "result": b""}
        number = insert(connection, analysis_jobs, **values)
        audit.record(connection, actor, f"{kind} started", f"study {run.study_id}: {name}")
    database.work_waiting.set()
    return number


def get(database: Database, study_id: int, number: int, kind: str | None = None) -> AnalysisJob:
    row = database.row(_JOBS.filter_by(id=number, study_id=study_id))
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
    query = _JOBS.filter_by(study_id=study_id, kind=kind, removed_at=None)
    rows = database.rows(query.order_by(analysis_jobs.c.id.desc()).limit(limit).offset(offset))
    return list(map(_of, rows))


def rename(database: Database, actor: Actor, job: AnalysisJob, name: str) -> None:
    _change(database, actor, job, "renamed", name=checked_name(name, job.kind))


def remove(database: Database, actor: Actor, job: AnalysisJob) -> None:
    """It leaves the list. Versions that adopted it can still open it."""
    _change(database, actor, job, "removed", removed_at=clock.now())


def _change(database: Database, actor: Actor, job: AnalysisJob, what: str, **values: str) -> None:
    studies.get_open_study(database, job.study_id)
    with database.write() as connection:
        update(connection, analysis_jobs, job.id, **values)
        audit.record(connection, actor, f"{job.kind} {what}", f"study {job.study_id}: {job.name}")


def _result(database: Database, job: AnalysisJob, status: str) -> bytes:
    if job.pending:
        raise ConflictError(f"The {job.kind} {job.name} is still being worked out. Wait for it.")
    if job.status != status:
        raise ConflictError(f"The {job.kind} {job.name} has no result. Make it again.")
    return bytes(database.row(sa.select(analysis_jobs.c.result).filter_by(id=job.id)).result)


def plan(database: Database, job: AnalysisJob) -> Plan:
    return unpack(Plan, _result(database, job, "done"))


def certainty(database: Database, job: AnalysisJob) -> Robustness:
    return unpack(Robustness, _result(database, job, "done"))


def failure(database: Database, job: AnalysisJob) -> Failure:
    return unpack(Failure, _result(database, job, "failed"))
