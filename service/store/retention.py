"""Deleting: results that are past the administrator's time, and a whole study. No input of a
study that stays is ever deleted."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa

from questionnaires.words import counted, quoted, tidy
from service.config import Config
from service.store import audit, clock, memory, studies, tables
from service.store.analysis_jobs import CERTAINTY
from service.store.audit import Actor
from service.store.database import ConflictError, Database, delete
from service.store.outages import UnavailableError
from service.store.runs import PENDING
from service.store.stored_json import parse
from service.store.tables import analysis_jobs, blobs, deliveries, report_files, reports, runs
from service.study.content import Content

_PRUNED = "Its results were pruned. Reproduce it to see them again."


@dataclass(frozen=True)
class Pruned:
    runs: int
    reports: int
    calculations: int
    bytes: int

    def __str__(self) -> str:
        return (
            f"the results of {counted(self.runs, 'run')}, {counted(self.reports, 'report')} and "
            f"{counted(self.calculations, 'calculation')} ({self.bytes / 1e6:,.1f} MB)"
        )


def rules(config: Config) -> str:
    runs_for, reports_for = (
        f"for {counted(int(days), 'day')}" if days else "for ever"
        for days in (config.keep_runs_days, config.keep_reports_days)
    )
    return f"Results are kept {runs_for}, and reports {reports_for}."


def prune(database: Database, actor: Actor, dry_run: bool = False) -> Pruned:
    with database.snapshot() if dry_run else database.write() as connection:
        config, adopted = database.config, _adopted(connection)
        old_reports = _old_reports(connection, _before(config.keep_reports_days))
        before = _before(config.keep_runs_days)
        old = sa.select(runs.c.id).where(runs.c.status == "done", runs.c.finished_at < before)
        old_runs = set(connection.scalars(old)) - _needed_runs(connection, old_reports, adopted)
        old_analysis_jobs = _old_analysis_jobs(connection, before) - adopted
        bulky = {
            tables.run_parts.c.data: _among(tables.run_parts.c.run_id, old_runs),
            analysis_jobs.c.result: _among(analysis_jobs.c.id, old_analysis_jobs),
            blobs.c.data: _unused_blobs(connection, old_reports),
        }
        size = sum(
            connection.scalar(sa.select(sa.func.sum(sa.func.length(data))).where(which)) or 0
            for data, which in bulky.items()
        )
        found = Pruned(len(old_runs), len(old_reports), len(old_analysis_jobs), int(size))
        if dry_run:
            return found
        for key in (deliveries.c.report_id, report_files.c.report_id, reports.c.id):
            delete(connection, key.table, _among(key, old_reports))
        for data, which in bulky.items():
            delete(connection, data.table, which)
        pruned = runs.update().values(status="pruned", outcome=runs.c.outcome + f". {_PRUNED}")
        connection.execute(pruned.where(_among(runs.c.id, old_runs)))
        if old_runs or old_reports or old_analysis_jobs:
            audit.record(connection, actor, "pruned", str(found))
    _give_room_back(database)
    return found


def delete_study(database: Database, actor: Actor, study_id: int, name: str) -> None:
    """It must be archived, and `name` must be its name. Only the audit log keeps word of it."""
    study = studies.get_study(database, study_id)
    if not study.archived_at:
        raise ConflictError("Only an archived study can be deleted. Archive it first.")
    if tidy(name) != study.name:
        raise ConflictError(f"To delete it for good, give its name: {quoted(study.name)}.")
    own_reports, own_runs = (
        sa.select(table.c.id).where(table.c.study_id == study_id) for table in (reports, runs)
    )
    with database.write() as connection:
        if database.sqlite:
            connection.exec_driver_sql("PRAGMA secure_delete = ON")
        for table in reversed(tables.metadata.sorted_tables):
            if "study_id" in table.c:
                delete(connection, table, table.c.study_id == study_id)
            elif "report_id" in table.c:
                delete(connection, table, table.c.report_id.in_(own_reports))
            elif table is tables.run_parts:
                delete(connection, table, table.c.run_id.in_(own_runs))
        delete(connection, tables.studies, tables.studies.c.id == study_id)
        delete(connection, blobs, _unused_blobs(connection, set()))
        audit.record(connection, actor, "study deleted", f"study {study_id}: {study.name}")
    memory.forget_all()


def _before(days: str) -> str:
    """Without a rule, a time that nothing is older than."""
    return clock.now(-int(days) * 86400 + 1) if days else ""


def _among(key: sa.Column[object], chosen: Iterable[object]) -> sa.ColumnElement[bool]:
    """The values are written into the statement, which can take only so many parameters."""
    return key.in_(sa.bindparam(None, list(chosen), expanding=True, literal_execute=True))


def _adopted(connection: sa.Connection) -> set[int]:
    """The plans that any version has adopted."""
    contents = tables.versions.c.content
    having = sa.select(contents).where(contents.contains('"plan_id"'))
    plans = (parse(Content, text).adopted for text in connection.scalars(having))
    return {plan.plan_id for plan in plans if plan}


def _old_reports(connection: sa.Connection, before: str) -> set[int]:
    """Not each schedule's last, which the next is compared with, nor one that is on its way."""
    last = sa.select(sa.func.max(reports.c.id)).where(reports.c.status == "done")
    last = last.group_by(reports.c.study_id, reports.c.schedule_id)
    unsent = sa.select(deliveries.c.report_id).where(deliveries.c.status.in_(PENDING))
    old = sa.select(reports.c.id).where(reports.c.finished_at < before)
    return set(connection.scalars(old.except_(last, unsent)))


def _needed_runs(connection: sa.Connection, old_reports: set[int], adopted: set[int]) -> set[int]:
    needed = set(connection.scalars(sa.select(tables.studies.c.run_id)))
    reported = connection.execute(sa.select(reports.c.id, reports.c.run_id))
    needed |= {run_id for report_id, run_id in reported if report_id not in old_reports}
    plans = connection.execute(sa.select(*analysis_jobs.c["id", "study_id", "version", "as_of"]))
    bases = {tuple(basis) for number, *basis in plans if number in adopted}
    ranked = sa.select(*runs.c["id", "study_id", "version", "as_of"])
    ranked = ranked.where(runs.c.status == "done", runs.c.reproduces.is_(None))
    newest: dict[int, dict[int, int]] = {}
    for run in connection.execute(ranked.order_by(runs.c.version, runs.c.id)):
        newest.setdefault(run.study_id, {})[run.version] = run.id
        if (run.study_id, run.version, run.as_of) in bases:
            needed.add(run.id)
    # The overview shows a study's last ranking, and what changed since the version before.
    return needed.union(*([*own.values()][-2:] for own in newest.values()))


def _old_analysis_jobs(connection: sa.Connection, before: str) -> set[int]:
    """Plans that were removed, and checks of certainty other than a study's last."""
    job = analysis_jobs.c
    checks = job.kind == CERTAINTY
    last = sa.select(sa.func.max(job.id)).where(checks).group_by(job.study_id)
    old = sa.select(job.id).where(job.finished_at < before, checks | (job.removed_at < before))
    return set(connection.scalars(old.except_(last)))


def _unused_blobs(connection: sa.Connection, old_reports: set[int]) -> sa.ColumnElement[bool]:
    """Studies that have the same file share it."""
    files = connection.execute(sa.select(report_files.c.report_id, report_files.c.sha256))
    used = {sha256 for report_id, sha256 in files if report_id not in old_reports}
    for content in connection.scalars(sa.select(tables.versions.c.content)):
        used.update(re.findall(r'"([0-9a-f]{64})"', content))
    return _among(blobs.c.sha256, set(connection.scalars(sa.select(blobs.c.sha256))) - used)


def _give_room_back(database: Database) -> None:
    """SQLite uses freed room again, but shrinks only when told, and needs room for a copy then."""
    if database.sqlite:
        free, pages = (database.row(sa.text(f"PRAGMA {n}_count"))[0] for n in ("freelist", "page"))
        with suppress(UnavailableError), database.waiting_out(), database.engine.connect() as own:
            if free > pages / 4:
                own.exec_driver_sql("VACUUM")
                own.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
