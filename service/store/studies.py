"""Studies and their versions. A version never changes, and goes only with its study."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from questionnaires import InputFile
from service.decision.inputs import Case
from service.store import audit, clock
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError, update
from service.store.names import checked_name
from service.store.stored_json import parse
from service.store.tables import blobs, runs, studies, versions
from service.study.content import Content


@dataclass(frozen=True)
class Version:
    number: int
    created_at: str
    created_by: str
    summary: str
    content: Content


@dataclass(frozen=True)
class StoredStudy:
    """`run_id` is the run that gives the current ranking; `status` and `outcome` are its."""

    id: int
    name: str
    created_at: str
    created_by: str
    archived_at: str | None
    version: int
    run_id: int
    status: str
    outcome: str | None


_STUDIES = sa.select(
    *(column for column in studies.c if column.name != "example"), runs.c.status, runs.c.outcome
).join_from(studies, runs, runs.c.id == studies.c.run_id)
_STUDY = _STUDIES.where(studies.c.id == sa.bindparam("study_id"))


def get_study(database: Database, study_id: int) -> StoredStudy:
    if row := database.row(_STUDY, study_id=study_id):
        return StoredStudy(**row._mapping)
    raise NotFoundError(f"There is no study {study_id}.")


def get_open_study(database: Database, study_id: int) -> StoredStudy:
    if (study := get_study(database, study_id)).archived_at:
        raise ConflictError("The study is archived. Take it from the archive first.")
    return study


def list_studies(database: Database, archived: bool = False) -> list[StoredStudy]:
    is_open = studies.c.archived_at.is_(None)
    query = _STUDIES.where(~is_open if archived else is_open).order_by(studies.c.id)
    return [StoredStudy(**row._mapping) for row in database.rows(query)]


def rename(database: Database, actor: Actor, study_id: int, name: str) -> None:
    old, name = get_study(database, study_id).name, checked_name(name, "study")
    with database.write() as connection:
        update(connection, studies, study_id, name=name)
        audit.record(connection, actor, "study renamed", f"study {study_id}: {old} to {name}")


def set_archived(database: Database, actor: Actor, study_id: int, archived: bool) -> None:
    """An archived study can be read but not changed, and its schedules rest."""
    if bool(get_study(database, study_id).archived_at) != archived:
        with database.write() as connection:
            update(connection, studies, study_id, archived_at=clock.now() if archived else None)
            action = "study archived" if archived else "study taken from the archive"
            audit.record(connection, actor, action, f"study {study_id}")


def list_versions(database: Database, study_id: int, limit: int, offset: int = 0) -> list[Version]:
    """The newest first. Numbers have no gaps."""
    newest = get_study(database, study_id).version - offset
    return _versions(database, study_id, newest - limit + 1, newest)


def get_version(database: Database, study_id: int, number: int) -> Version:
    if found := _versions(database, study_id, number, number):
        return found[0]
    raise NotFoundError(f"Study {study_id} has no version {number}.")


def _versions(database: Database, study_id: int, first: int, last: int) -> list[Version]:
    query = versions.select().filter_by(study_id=study_id)
    query = query.where(versions.c.number.between(max(first, 0), last))
    return [
        Version(r.number, r.created_at, r.created_by, r.summary, parse(Content, r.content))
        for r in database.rows(query.order_by(versions.c.number.desc()))
    ]


def summaries(database: Database, study_id: int, numbers: Iterable[int]) -> dict[int, str]:
    wanted = (versions.c.study_id == study_id) & versions.c.number.in_(list(numbers))
    return dict(database.rows(sa.select(versions.c.number, versions.c.summary).where(wanted)))


def put_blob(connection: sa.Connection, sha256: str, data: bytes) -> None:
    if not connection.scalar(sa.select(blobs.c.sha256).where(blobs.c.sha256 == sha256)):
        connection.execute(blobs.insert().values(sha256=sha256, data=data))


def get_blob(database: Database, sha256: str) -> bytes:
    if row := database.row(sa.select(blobs.c.data).where(blobs.c.sha256 == sha256)):
        return bytes(row.data)
    raise NotFoundError("That file has been deleted.")


def blobs_of(
    database: Database, *contents: Content, having: Iterable[str] = ()
) -> dict[str, bytes]:
    digests = {file.sha256 for content in contents for file in content.files}.difference(having)
    return {sha256: get_blob(database, sha256) for sha256 in digests}


def uploaded_file(database: Database, study_id: int, number: int, sha256: str) -> InputFile:
    for file in get_version(database, study_id, number).content.files:
        if file.sha256 == sha256:
            return InputFile(file.name, get_blob(database, sha256))
    raise NotFoundError(f"Version {number} of study {study_id} holds no such file.")


def case_of(database: Database, study_id: int, number: int) -> Case:
    version = get_version(database, study_id, number)
    day = datetime.fromisoformat(version.created_at).astimezone().date()
    return Case.of(version.content, blobs_of(database, version.content), day)
