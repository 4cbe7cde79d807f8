"""Schedules and the archive of reports."""

from dataclasses import dataclass
from typing import Literal

from flask import Response
from pydantic import Field

from service.jobs import schedules
from service.jobs.schedules import Schedule, Terms
from service.store import archive
from service.store.archive import Report
from service.web.access import actor, database
from service.web.api.endpoints import Paging, Strict, endpoint
from service.web.api.studies import STUDY
from service.web.downloads import download

_SCHEDULE = f"{STUDY}/schedules/<id:schedule_id>"
_REPORT = f"{STUDY}/reports/<id:report_id>"


@dataclass(frozen=True)
class Schedules:
    schedules: list[Schedule]


@dataclass(frozen=True)
class Reports:
    reports: list[Report]


class ScheduleTerms(Strict):
    cron: str = Field(
        description="Minute, hour, day of month, month, weekday.", examples=["0 6 * * 1"]
    )
    timezone: str = Field("UTC", examples=["Europe/Warsaw"])
    formats: list[Literal["pdf", "xlsx", "html"]] = Field(["pdf"])
    recipients: list[str] = Field([], description="Mail addresses.")
    to_folder: bool = Field(False, description="Also copy to the administrator's report folder.")
    only_if_top_changed: int | None = Field(
        None, description="Report only if this many first breakers, or their order, have changed."
    )


@endpoint("GET", f"{STUDY}/schedules", "viewer", {200: Schedules})
def list_schedules(study_id: int) -> Schedules:
    """A study's schedules."""
    return Schedules(schedules.list_schedules(database(), study_id))


@endpoint("POST", f"{STUDY}/schedules", "editor", {201: Schedule}, body=ScheduleTerms)
def create_schedule(study_id: int, body: ScheduleTerms) -> Schedule:
    """Schedule a report."""
    return schedules.save(database(), actor(), study_id, Terms(**body.model_dump()))


@endpoint("PUT", _SCHEDULE, "editor", {200: Schedule}, body=ScheduleTerms)
def replace_schedule(study_id: int, schedule_id: int, body: ScheduleTerms) -> Schedule:
    """Change a schedule."""
    return schedules.save(database(), actor(), study_id, Terms(**body.model_dump()), schedule_id)


@endpoint("DELETE", _SCHEDULE, "editor", {204: None})
def remove_schedule(study_id: int, schedule_id: int) -> Response:
    """End a schedule. Its reports stay."""
    schedules.remove(database(), actor(), study_id, schedule_id)
    return Response(status=204)


@endpoint("POST", f"{_SCHEDULE}/run", "editor", {202: Report})
def run_schedule_now(study_id: int, schedule_id: int) -> Report:
    """Make and deliver a schedule's report now, whether or not anything has changed."""
    number = schedules.run_now(database(), actor(), study_id, schedule_id)
    return archive.get_report(database(), study_id, number)


@endpoint("POST", f"{STUDY}/reports", "editor", {202: Report})
def create_report(study_id: int) -> Report:
    """Make a report now, in all formats, for the archive only."""
    number = schedules.run_now(database(), actor(), study_id, None)
    return archive.get_report(database(), study_id, number)


@endpoint("GET", f"{STUDY}/reports", "viewer", {200: Reports}, query=Paging)
def list_reports(study_id: int, query: Paging) -> Reports:
    """A study's reports, the newest first."""
    return Reports(archive.list_reports(database(), study_id, query.limit, query.offset))


@endpoint("GET", _REPORT, "viewer", {200: Report})
def get_report(study_id: int, report_id: int) -> Report:
    """One report, with the state of its deliveries."""
    return archive.get_report(database(), study_id, report_id)


@endpoint("GET", f"{_REPORT}/files/<format>", "viewer", {200: bytes})
def get_report_file(study_id: int, report_id: int, format: str) -> Response:
    """A report's file."""
    return download(*archive.report_file(database(), study_id, report_id, format))
