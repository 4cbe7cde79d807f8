"""Schedules, and turning each slot that has come into exactly one queued report."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from questionnaires.problems import Diagnostics, InputError, Place
from questionnaires.words import listed, quoted
from service.config import PREFIX, Config
from service.jobs.mail import is_address
from service.jobs.timetable import Timetable
from service.json_text import to_json
from service.store import audit, clock, studies
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError, insert, update
from service.store.stored_json import parse
from service.store.tables import reports, schedules
from service.store.tables import studies as studies_table

FORMATS = ("pdf", "xlsx", "html")
MOST_RECIPIENTS, MOST_SCHEDULES = 100, 50
NO_FOLDER = f"No report folder is set up. An administrator must set {PREFIX}REPORT_FOLDER."


@dataclass(frozen=True)
class Terms:
    """With `only_if_top_changed` = N, a slot gives a report only if the first N have changed."""

    cron: str
    timezone: str = "UTC"
    formats: list[str] = field(default_factory=lambda: ["pdf"])
    recipients: list[str] = field(default_factory=list)
    to_folder: bool = False
    only_if_top_changed: int | None = None

    @property
    def timetable(self) -> Timetable:
        return Timetable(self.cron, self.timezone)

    def checked(self, config: Config) -> "Terms":
        diagnostics = Diagnostics()
        try:
            self.timetable.check()
        except InputError as error:
            diagnostics.absorb(error)
        for message in self._faults(config):
            diagnostics.error(Place(), message)
        diagnostics.raise_errors()
        cron, recipients = " ".join(self.cron.split()), list(dict.fromkeys(self.recipients))
        formats = [format for format in FORMATS if format in self.formats]
        return replace(self, cron=cron, formats=formats, recipients=recipients)

    def _faults(self, config: Config) -> Iterator[str]:
        if not self.formats or set(self.formats) - set(FORMATS):
            yield f"Choose one or more of the formats {listed(FORMATS)}."
        if len(self.recipients) > MOST_RECIPIENTS:
            yield f"A schedule can have {MOST_RECIPIENTS} recipients. Use a mailing list."
        if self.to_folder and not config.report_folder:
            yield NO_FOLDER
        if self.only_if_top_changed not in (None, *range(1, 1001)):
            yield "The number of breakers to watch must be 1 to 1,000."
        for address in (text for text in self.recipients[:200] if not is_address(text)):
            yield f"{quoted(address)} is no mail address. Write it as name@host."


@dataclass(frozen=True, kw_only=True)
class Schedule(Terms):
    """`next_times` are the next three slots, in the schedule's time zone."""

    id: int
    description: str
    next_times: list[str]
    warnings: list[str]


def describe(terms: Terms, config: Config, number: int = 0) -> Schedule:
    timetable = terms.timetable
    times = [timetable.local(slot).isoformat() for slot in timetable.upcoming(datetime.now(UTC))]
    unsent = ["No mail server is set up, so the recipients will get nothing until one is."]
    warnings = unsent if terms.recipients and not config.smtp_host else []
    return Schedule(
        **vars(terms), id=number, description=timetable.words(), next_times=times, warnings=warnings
    )


def _live(study_id: int) -> sa.ColumnElement[bool]:
    return (schedules.c.study_id == study_id) & schedules.c.removed_at.is_(None)


def list_schedules(database: Database, study_id: int) -> list[Schedule]:
    studies.get_study(database, study_id)
    rows = database.rows(schedules.select().where(_live(study_id)).order_by(schedules.c.id))
    return [describe(parse(Terms, row.terms), database.config, row.id) for row in rows]


def get_terms(database: Database, study_id: int, number: int) -> Terms:
    if row := database.row(schedules.select().where(_live(study_id), schedules.c.id == number)):
        return parse(Terms, row.terms)
    raise NotFoundError(f"Study {study_id} has no schedule {number}.")


def save(
    database: Database, actor: Actor, study_id: int, terms: Terms, number: int | None = None
) -> Schedule:
    """Add a schedule, or replace the terms of schedule `number`."""
    studies.get_open_study(database, study_id)
    terms = terms.checked(database.config)
    values = {"terms": to_json(terms), "next_due_at": _next(terms, datetime.now(UTC))}
    if number is not None:
        get_terms(database, study_id, number)
    others = schedules.select().where(_live(study_id))
    with database.write() as connection:
        if number is not None:
            update(connection, schedules, number, **values)
        elif len(connection.execute(others).all()) >= MOST_SCHEDULES:
            raise ConflictError(f"A study can have {MOST_SCHEDULES} schedules. Remove one first.")
        else:
            made = {"created_at": clock.now(), "created_by": actor.name}
            number = insert(connection, schedules, study_id=study_id, **made, **values)
        detail = f"study {study_id}, schedule {number}: {values['terms']}"
        audit.record(connection, actor, "schedule saved", detail)
    return describe(terms, database.config, number)


def remove(database: Database, actor: Actor, study_id: int, number: int) -> None:
    """Its reports stay in the archive."""
    get_terms(database, study_id, number)
    with database.write() as connection:
        update(connection, schedules, number, removed_at=clock.now(), next_due_at=None)
        audit.record(connection, actor, "schedule removed", f"study {study_id}, schedule {number}")


def run_now(database: Database, actor: Actor, study_id: int, number: int | None) -> int:
    """Queue a schedule's report out of turn; without a schedule, one for the archive only."""
    studies.get_open_study(database, study_id)
    terms, now = Terms("", formats=list(FORMATS)), datetime.now(UTC)
    if number is not None:
        terms = replace(get_terms(database, study_id, number), only_if_top_changed=None)
    with database.write() as connection:
        values = _queued(number, terms, now, now)
        report = insert(connection, reports, study_id=study_id, created_by=actor.name, **values)
        audit.record(connection, actor, "report started", f"study {study_id}, report {report}")
    database.work_waiting.set()
    return report


def queue_due(database: Database, now: datetime | None = None) -> bool:
    """Slots that were missed are passed over, and only the latest gets a report."""
    now = now or datetime.now(UTC)
    due = sa.select(schedules, studies_table.c.archived_at).join(studies_table)
    rows = database.rows(due.where(schedules.c.next_due_at <= clock.stamp(now)))
    for row in rows:
        terms = parse(Terms, row.terms)
        slot = terms.timetable.last_slot(datetime.fromisoformat(row.next_due_at), now)
        unclaimed = (schedules.c.id == row.id) & (schedules.c.next_due_at == row.next_due_at)
        waiting = reports.select().filter_by(schedule_id=row.id, status="queued")
        advance = schedules.update().where(unclaimed).values(next_due_at=_next(terms, now))
        with database.write() as connection:
            # Of several servers that saw this slot, only one changes the row.
            claim = connection.execute(advance)
            if claim.rowcount and not row.archived_at and not connection.execute(waiting).first():
                whose = {"study_id": row.study_id, "created_by": f"schedule:{row.id}"}
                insert(connection, reports, **whose, **_queued(row.id, terms, slot, now))
    return bool(rows)


def _next(terms: Terms, after: datetime) -> str | None:
    return next(map(clock.stamp, terms.timetable.upcoming(after, 1)), None)


def _queued(number: int | None, terms: Terms, slot: datetime, now: datetime) -> dict[str, Any]:
    """The values of a new report."""
    day = (now.astimezone() if number is None else terms.timetable.local(now)).date()
    when = {"due_at": clock.stamp(slot), "as_of": day.isoformat()}
    return {
        "schedule_id": number,
        "terms": to_json(terms),
        "status": "queued",
        "message": "",
    } | when
