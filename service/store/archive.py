"""The archive of reports."""

import re
from dataclasses import dataclass, fields

import sqlalchemy as sa

from service.store import studies
from service.store.database import Database, NotFoundError
from service.store.tables import deliveries, report_files, reports


@dataclass(frozen=True)
class ReportFile:
    format: str
    sha256: str
    url: str


@dataclass(frozen=True)
class Delivery:
    """`target` is a mail address or "folder". A queued one is tried at `not_before`.

    One that failed is `dismissed` once an admin has taken note of it.
    """

    target: str
    status: str
    attempts: int
    not_before: str
    error: str


@dataclass(frozen=True)
class Report:
    """`status` is queued, running, done, failed, or skipped (the first N had not changed)."""

    id: int
    study_id: int
    schedule_id: int | None
    run_id: int | None
    due_at: str
    as_of: str
    created_by: str
    status: str
    message: str
    files: list[ReportFile]
    deliveries: list[Delivery]


_COLUMNS = [own.name for own in fields(Report) if own.name in reports.c]


def list_reports(database: Database, study_id: int, limit: int, offset: int = 0) -> list[Report]:
    """The newest first."""
    studies.get_study(database, study_id)
    query = reports.select().where(reports.c.study_id == study_id).order_by(reports.c.id.desc())
    return _reports(database, query.limit(limit).offset(offset))


def get_report(database: Database, study_id: int, number: int) -> Report:
    if found := _reports(database, reports.select().filter_by(study_id=study_id, id=number)):
        return found[0]
    raise NotFoundError(f"Study {study_id} has no report {number}.")


def report_by_id(database: Database, number: int) -> Report:
    if found := _reports(database, reports.select().where(reports.c.id == number)):
        return found[0]
    raise NotFoundError(f"There is no report {number}.")


def _reports(database: Database, query: sa.Executable) -> list[Report]:
    found = {
        row.id: Report(**{name: getattr(row, name) for name in _COLUMNS}, files=[], deliveries=[])
        for row in database.rows(query)
    }
    files = report_files.select().where(report_files.c.report_id.in_(found))
    for row in database.rows(files.order_by(report_files.c.format)):
        report = found[row.report_id]
        url = f"/api/v1/studies/{report.study_id}/reports/{report.id}/files/{row.format}"
        report.files.append(ReportFile(row.format, row.sha256, url))
    sent = deliveries.select().where(deliveries.c.report_id.in_(found))
    for row in database.rows(sent.order_by(deliveries.c.id)):
        delivery = Delivery(row.target, row.status, row.attempts, row.not_before, row.error)
        found[row.report_id].deliveries.append(delivery)
    return list(found.values())


def file_name(study_name: str, report: Report, format: str) -> str:
    """A name that is safe on every system, and unique to the report."""
    words = re.sub(r"\W+", "-", study_name)[:50].strip("-") or "study"
    return f"{words}-{report.as_of}-report-{report.id}.{format}"


def report_file(database: Database, study_id: int, number: int, format: str) -> tuple[bytes, str]:
    report = get_report(database, study_id, number)
    for file in report.files:
        if file.format == format:
            name = file_name(studies.get_study(database, study_id).name, report, format)
            return studies.get_blob(database, file.sha256), name
    raise NotFoundError(f"Report {number} has no file of that format.")
