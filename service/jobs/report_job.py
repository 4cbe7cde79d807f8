"""Making a queued report: rank the study's newest version, trace what changed, render."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import sqlalchemy as sa

from questionnaires.problems import Place
from questionnaires.words import counted
from service.decision.assessment.methods import assess_case
from service.decision.inputs import Case
from service.decision.ranking.priorities import ranking_of
from service.decision.ranking.rank_changes import trace_changes
from service.decision.ranking.results import Ranking
from service.jobs import child_processes
from service.jobs.attempts import attempt
from service.jobs.leases import Lease
from service.jobs.ranking_job import Computed
from service.jobs.schedules import Terms
from service.reports.documents.comparison import changes_told, moves_table
from service.reports.documents.overview import list_changes
from service.reports.documents.ranking import ranking_document
from service.reports.formats import render
from service.store import clock, results, runs, studies
from service.store.audit import Actor
from service.store.database import Database, insert, update
from service.store.runs import Failure
from service.store.stored_json import parse
from service.store.studies import Version
from service.store.tables import deliveries, report_files, reports

FOLDER = "folder"


@dataclass(frozen=True)
class _Made:
    """Without `computed`, the first breakers had not changed and no report was made."""

    message: str
    computed: Computed | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    version: Version | None = None


def _make(name: str, terms: Terms, case: Case, last: tuple[Case, Ranking] | None) -> _Made:
    assessment = assess_case(case)
    if undated := sum(breaker.undated_age for breaker in assessment.breakers):
        message = f"Age is given in years for {counted(undated, 'breaker')}, and so stays the same."
        message += " Give Commissioned to let them age."
        assessment.inputs.diagnostics.notice(Place(), message)
    ranking, watched = ranking_of(assessment), terms.only_if_top_changed
    if last and watched and _first(last[1], watched) == _first(ranking, watched):
        return _Made(f"The first {watched} have not changed since {last[1].as_of}.")
    told, moves = ["This is the first report."], []
    if last:
        changes = trace_changes(*last, case, ranking, max(watched or 0, 10))
        since = f"Since the report of {changes.since}. {list_changes(last[1], ranking)}"
        told, moves = [since, changes_told(changes)], [moves_table(changes)]
    document = replace(ranking_document(ranking, None, told, moves), study=name)
    notes = [*document.alerts, document.lead]
    files = {f: render(ranking, lambda: document, f, notes.append) for f in terms.formats}
    return _Made(" ".join(notes), Computed.done(assessment, ranking), files)


def _first(ranking: Ranking, count: int) -> list[str]:
    return [breaker.id for breaker in ranking.breakers[:count]]


def _last_report(database: Database, job: Any) -> tuple[Case, Ranking] | None:
    """What these readers saw last: the schedule's previous report, or else the study's."""
    same = reports.c.schedule_id == job.schedule_id if job.schedule_id else sa.true()
    query = sa.select(reports.c.run_id).filter_by(study_id=job.study_id, status="done").where(same)
    if not (row := database.row(query.order_by(reports.c.id.desc()).limit(1))):
        return None
    run = runs.get_run(database, job.study_id, row.run_id)
    ranking = results.result(database, run.id).ranking
    return studies.case_of(database, job.study_id, run.version), ranking


def report_next(database: Database) -> tuple[int, int] | None:
    """Make one report, if any is waiting, and return the ids of its study and itself."""
    if not (lease := Lease.claim(database, reports)):
        return None
    job, terms = lease.job, parse(Terms, lease.job.terms)

    def work() -> _Made:
        study = studies.get_study(database, job.study_id)
        version = studies.get_version(database, study.id, study.version)
        case = studies.case_of(database, study.id, study.version).on(date.fromisoformat(job.as_of))
        arguments = study.name, terms, case, _last_report(database, job)
        made = child_processes.call(_make, *arguments, on_progress=lease.advance)
        return replace(made, version=version)

    def store(made: _Made | Failure) -> None:
        status = "failed" if isinstance(made, Failure) else "done" if made.computed else "skipped"
        ended = {"status": status, "message": made.message, "finished_at": clock.now()}
        with lease.holding(**ended) as connection:
            if isinstance(made, _Made) and made.computed:
                _archive(connection, job, made)
            for target in [*terms.recipients, *[FOLDER] * terms.to_folder] * (status != "skipped"):
                values = {"status": "queued", "not_before": clock.now(), "error": ""}
                insert(connection, deliveries, report_id=job.id, target=target, **values)
        database.work_waiting.set()

    attempt(lease, work, store)
    return job.study_id, job.id


def _archive(connection: sa.Connection, job: Any, made: _Made) -> None:
    assert made.version
    assert made.computed
    number, day = made.version.number, date.fromisoformat(job.as_of)
    follows_time = not made.version.content.fixed_day
    current = follows_time and runs.is_newest(connection, job.study_id, number)
    run_id = runs.enqueue(connection, Actor(job.created_by), job.study_id, number, day, current)
    made.computed.store(connection, run_id)
    update(connection, reports, job.id, run_id=run_id)
    for format, data in made.files.items():
        studies.put_blob(connection, digest := hashlib.sha256(data).hexdigest(), data)
        row = {"report_id": job.id, "format": format, "sha256": digest}
        connection.execute(report_files.insert(), row)
