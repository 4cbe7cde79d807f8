"""Backups: one .zip of all tables at one moment, which restores to either kind of database."""

import hashlib
import json
import os
import zlib
from contextlib import closing
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

import sqlalchemy as sa

from questionnaires.words import counted
from service.config import SetupError
from service.store import audit, clock, memory, tables
from service.store.audit import Actor
from service.store.database import ConflictError, Database, migrate
from service.store.restore_lock import RestoreLock

_VERSION_TABLE = "alembic_version"
_BAD_FILE = (BadZipFile, KeyError, ValueError, zlib.error)


def contents(connection: sa.Connection) -> str:
    kinds = {"study": "studies", "version": "", "run": "", "report": "", "user": "", "token": ""}

    def count(name: str) -> int:
        rows = sa.select(sa.func.count()).select_from(tables.metadata.tables[name])
        return connection.scalar(rows) or 0

    return ", ".join(counted(count(many or f"{one}s"), one, many) for one, many in kinds.items())


def back_up(database: Database, path: Path) -> str:
    """Returns what it holds, in words. The file appears only when it is whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.touch(mode=0o600)
        with database.snapshot() as connection, ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            revision = connection.scalar(sa.text(f"SELECT version_num FROM {_VERSION_TABLE}"))
            manifest = {"product": "breakerrank", "revision": revision, "created_at": clock.now()}
            archive.writestr("manifest.json", json.dumps(manifest))
            written, held = set[str](), contents(connection)
            for table in tables.metadata.sorted_tables:
                _dump(connection, table, archive, written)
        with draft.open("r+b") as stream:
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise SetupError(f"Cannot write {path} ({error.strerror}). Nothing was saved.") from None
    finally:
        draft.unlink(missing_ok=True)
    return held


def _dump(connection: sa.Connection, table: sa.Table, archive: ZipFile, written: set[str]) -> None:
    """A line of JSON for each row. Binary values are members of their own, named by hash."""
    binary = [c for c in table.c if isinstance(c.type, sa.LargeBinary)]
    light = sa.select(*(c for c in table.c if not isinstance(c.type, sa.LargeBinary)))
    lines = []
    for found in connection.execute(light.order_by(*table.primary_key)).mappings().all():
        row, key = dict(found), {column.name: found[column.name] for column in table.primary_key}
        for column in binary:
            data = connection.execute(sa.select(column).filter_by(**key)).scalar_one()
            row[column.name] = name = f"data/{hashlib.sha256(data).hexdigest()}"
            if name not in written:
                written.add(name)
                archive.writestr(name, data, ZIP_STORED)
        lines.append(json.dumps(row))
    archive.writestr(f"{table.name}.jsonl", "\n".join(lines))


def restore(database: Database, actor: Actor, path: Path, force: bool = False) -> Path | None:
    """Replace all data, or nothing. Data that were there are backed up, to the path returned."""
    with closing(RestoreLock(database, alone=True)):
        saved, folder = None, database.config.folder
        if any(database.row(table.select().limit(1)) for table in (tables.studies, tables.users)):
            if not force:
                message = "There are studies or users here already. Add --force to replace them."
                raise ConflictError(message)
            folder.mkdir(parents=True, exist_ok=True)
            saved = folder / f"before-restore-{clock.now().replace(':', '')}.zip"
            back_up(database, saved)
        _replace_all(database, actor, path)
    memory.forget_all()
    return saved


def _replace_all(database: Database, actor: Actor, path: Path) -> None:
    try:
        with ZipFile(path) as archive, database.write() as connection:
            revision = json.loads(archive.read("manifest.json"))["revision"]
            for table in reversed(tables.metadata.sorted_tables):
                table.drop(connection)
            connection.execute(sa.text(f"DELETE FROM {_VERSION_TABLE}"))
            # The rows go into the tables as they were then, and are migrated from there.
            migrate(connection, revision)
            then = sa.MetaData()
            dumps = [name for name in archive.namelist() if name.endswith(".jsonl")]
            then.reflect(connection, only=[name.removesuffix(".jsonl") for name in dumps])
            for table in then.sorted_tables:
                _fill(connection, table, archive)
            migrate(connection)
            audit.record(connection, actor, "restored from a backup", path.name)
    except (*_BAD_FILE, sa.exc.IntegrityError, sa.exc.InvalidRequestError):
        fault = f"{path} is not a whole backup of breakerrank. Nothing was changed."
        raise SetupError(fault) from None


def _fill(connection: sa.Connection, table: sa.Table, archive: ZipFile) -> None:
    binary = [column.name for column in table.c if isinstance(column.type, sa.LargeBinary)]
    with archive.open(f"{table.name}.jsonl") as lines:
        for row in map(json.loads, lines):
            row |= {name: archive.read(row[name]) for name in binary}
            connection.execute(table.insert(), row)
    if connection.dialect.name == "postgresql" and "id" in table.c:
        sequence = sa.func.pg_get_serial_sequence(table.name, "id")
        connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.id))))
