"""Storing a version of a study: whole, with its files and its queued run, or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from questionnaires import InputFile
from service.json_text import to_json
from service.store import audit, clock, invitations, runs, studies, tables
from service.store.audit import Actor
from service.store.database import Database, insert, update
from service.study.content import Content, Expert


@dataclass(frozen=True)
class NewVersion:
    """`files` are those of its content that may not be stored yet. The link of an expert who is
    `dismissed` ends with it."""

    content: Content
    summary: str
    files: Sequence[InputFile] = ()
    dismissed: Expert | None = None


def add_study(
    database: Database, actor: Actor, name: str, first: NewVersion, example: str | None
) -> tuple[int, int]:
    """Returns the ids of the study and of its run."""
    values = {"created_at": clock.now(), "created_by": actor.name, "example": example}
    with database.write() as connection:
        study_id = insert(connection, tables.studies, name=name, version=0, **values)
        audit.record(connection, actor, "study created", f"study {study_id}: {name}")
        run_id = _store(connection, actor, study_id, 1, first)
    database.work_waiting.set()
    return study_id, run_id


def add_version(
    database: Database, actor: Actor, study_id: int, number: int, version: NewVersion
) -> int | None:
    """Returns the id of its run; None if another version has taken that number."""
    with database.write() as connection:
        if not runs.is_newest(connection, study_id, number - 1):
            return None
        run_id = _store(connection, actor, study_id, number, version)
    database.work_waiting.set()
    return run_id


def _store(
    connection: sa.Connection, actor: Actor, study_id: int, number: int, version: NewVersion
) -> int:
    for file in version.files:
        studies.put_blob(connection, file.sha256, file.data)
    row = {"study_id": study_id, "number": number, "summary": version.summary}
    row |= {"content": to_json(version.content), "created_by": actor.name}
    connection.execute(tables.versions.insert().values(created_at=clock.now(), **row))
    update(connection, tables.studies, study_id, version=number)
    if version.dismissed is not None:
        invitations.dismiss(connection, study_id, version.dismissed, version.content)
    day = version.content.fixed_day or date.today()
    run_id = runs.enqueue(connection, actor, study_id, number, day, current=True)
    detail = f"study {study_id}, version {number}: {version.summary}"
    audit.record(connection, actor, "study changed", detail)
    return run_id
