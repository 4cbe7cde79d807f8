"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

import logging
import shutil
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from service.config import PREFIX, Config, SetupError
from service.store import tables
from service.store.outages import DISK_FULL, Outage, UnavailableError, cause_of

_log = logging.getLogger("service.events")
_WRITE_LOCK = 0x62726B72
_LEAST_FREE = 50_000_000


class NotFoundError(Exception):
    """There is no such study, run, breaker or account."""


class ConflictError(Exception):
    """The request does not fit the present state. The message says what to do."""


class Bell:
    """It counts its rings, so that one is not missed by a thread that was busy then."""

    def __init__(self) -> None:
        self.rings, self._rung = 0, threading.Condition()

    def set(self) -> None:
        with self._rung:
            self.rings += 1
            self._rung.notify_all()

    def wait(self, heard: int, seconds: float) -> None:
        with self._rung:
            self._rung.wait_for(lambda: self.rings != heard, seconds)


class Database:
    def __init__(self, config: Config, create: bool = True) -> None:
        self.config = config
        self.work_waiting, self.outage = Bell(), Outage()
        try:
            self.engine = _engine(config, create)
        except (sa.exc.ArgumentError, ValueError):
            fault = "BREAKERRANK_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME."
            raise SetupError(fault) from None
        except ImportError:
            fault = 'PostgreSQL needs its driver. Run: pip install ".[postgres]"'
            raise SetupError(fault) from None
        except OSError as error:
            fault = f"Cannot use the data folder ({error}). Set BREAKERRANK_HOME."
            raise SetupError(fault) from None
        self.sqlite = self.engine.dialect.name == "sqlite"

    @property
    def place(self) -> str:
        """For people, and so without the password."""
        url = self.engine.url
        if self.sqlite:
            return str(url.database)
        return f"PostgreSQL, {url.host or 'this host'}:{url.port or 5432}/{url.database}"

    @classmethod
    def open(cls, config: Config, create: bool = True) -> "Database":
        """The database, upgraded as need be. Without `create`, one that has no data is refused."""
        database = cls(config, create)
        try:
            with database.opening():
                if not create and not database.has_data():
                    raise SetupError(
                        f"There are no data in {database.place}. Run this under the service's "
                        f"account, or give it the service's {PREFIX}HOME or {PREFIX}DATABASE_URL."
                    )
                database.check_fit()
                with database.write() as connection:
                    migrate(connection)
        except SetupError:
            database.close()
            raise
        return database

    @contextmanager
    def opening(self) -> Iterator[None]:
        """At the start, any fault of the database is one of the setup."""
        try:
            yield
        except (sa.exc.DBAPIError, UnavailableError) as error:
            fault = error.__cause__ if isinstance(error, UnavailableError) else error
            said = " ".join(str(getattr(fault, "orig", fault)).split())
            said += f". {DISK_FULL}; make room first" * (str(error) == DISK_FULL)
            raise SetupError(f"Cannot open the database ({self.place}): {said}") from None

    def check_fit(self) -> None:
        """Of a PostgreSQL database that is still empty; one that has data must always open."""
        if self.sqlite or self.has_data():
            return
        may_create = "has_schema_privilege(current_schema(), 'CREATE')"
        query = f"SELECT current_setting('server_encoding') = 'UTF8' AND {may_create}"
        if not self.row(sa.text(query))[0]:
            raise SetupError(
                f"The database ({self.place}) must be in UTF-8, and its user must be allowed to "
                "make tables. Make it with: CREATE DATABASE name OWNER user ENCODING 'UTF8' "
                "TEMPLATE template0"
            )

    def has_data(self) -> bool:
        if self.sqlite and not Path(self.place).is_file():
            return False
        with self.snapshot() as connection:
            return sa.inspect(connection).has_table("studies") and any(
                connection.scalar(sa.select(table.c.id).limit(1))
                for table in (tables.studies, tables.users, tables.tokens)
            )

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def waiting_out(self) -> Iterator[None]:
        """Faults that pass become UnavailableError."""
        try:
            yield
        except sa.exc.SQLAlchemyError as error:
            if not (cause := cause_of(error)):
                raise
            self.outage.note(cause, error)
            raise UnavailableError(cause) from error

    def disks(self) -> list[Any]:
        """The usage of those that this server writes to."""
        folders = [Path(self.place).parent] * self.sqlite
        with suppress(OSError):
            folders.append(Path(tempfile.gettempdir()))
        return list(map(shutil.disk_usage, folders))

    def try_writing(self) -> None:
        """A small write may find room in the database's file though the disk has none."""
        for disk in self.disks():
            if disk.free < min(_LEAST_FREE, disk.total / 20):
                self.outage.note(DISK_FULL, OSError(f"{disk.free / 1e6:.1f} MB are free"))
                raise UnavailableError(DISK_FULL)
        with self.write() as connection:
            _mark(connection, "written", time.time_ns())

    def rows(self, query: sa.Executable, **values: Any) -> list[Any]:
        with self.waiting_out(), self.engine.connect() as connection:
            return list(connection.execute(query, values))

    def row(self, query: sa.Executable, **values: Any) -> Any:
        rows = self.rows(query, **values)
        return rows[0] if rows else None

    def snapshot(self) -> AbstractContextManager[Connection]:
        """Reads that all see one moment, while others go on writing."""
        begin = "BEGIN" if self.sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ"
        return self._transaction(begin)

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """All or nothing, and one writer at a time across all processes.

        Writes are few and short, so this costs little, and it makes every check that precedes a
        write hold on both databases.
        """
        with self._transaction("BEGIN IMMEDIATE" if self.sqlite else "BEGIN") as connection:
            if not self.sqlite:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
            yield connection

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        # The drivers run in autocommit, so that a single read needs no transaction around it.
        with self.waiting_out(), self.engine.connect() as connection:
            connection.exec_driver_sql(begin)
            events = connection.info["events"] = []
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                try:
                    connection.exec_driver_sql("ROLLBACK")
                except sa.exc.SQLAlchemyError:
                    connection.invalidate()
                raise
        for event in events:
            _log.info("%s", event)


def log_on_commit(connection: Connection, event: str) -> None:
    connection.info["events"].append(event)


def insert(connection: Connection, table: sa.Table, **values: Any) -> int:
    """Add a row and return its id, which no row has had before: links and caches rely on that."""
    connection.execute(table.insert().values(id=(new := _last_id(connection, table) + 1), **values))
    return new


def update(connection: Connection, table: sa.Table, row_id: int, **values: Any) -> None:
    connection.execute(table.update().where(table.c.id == row_id).values(values))


def delete(connection: Connection, table: sa.Table, which: sa.ColumnElement[bool]) -> None:
    """Their ids stay spent."""
    if "id" in table.c:
        _mark(connection, table.name, _last_id(connection, table))
    connection.execute(table.delete().where(which))


def _last_id(connection: Connection, table: sa.Table) -> int:
    spent = sa.select(tables.marks.c.value).where(tables.marks.c.name == table.name)
    return max(connection.scalar(q) or 0 for q in (spent, sa.select(sa.func.max(table.c.id))))


def _mark(connection: Connection, name: str, value: int) -> None:
    connection.execute(tables.marks.delete().where(tables.marks.c.name == name))
    connection.execute(tables.marks.insert().values(name=name, value=value))


def migrate(connection: Connection, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config as AlembicConfig
    from alembic.util import CommandError

    config = AlembicConfig(attributes={"connection": connection})
    folder = str(Path(__file__).parent / "migrations")
    config.set_main_option("script_location", folder.replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except CommandError:
        fault = "The data were written by a newer breakerrank, and are left untouched."
        raise SetupError(f"{fault} Install that version.") from None


def _engine(config: Config, create: bool) -> sa.Engine:
    if config.database_url:
        url = sa.make_url(config.database_url)
    else:
        if create:
            config.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        url = sa.URL.create("sqlite", database=str(config.folder / "breakerrank.sqlite"))
    options: dict[str, Any] = {"isolation_level": "AUTOCOMMIT", "pool_size": 10, "max_overflow": 30}
    options["hide_parameters"] = True
    if url.get_backend_name() in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
        # Without these, a server that vanishes from the network is waited for a quarter of an hour.
        patience = {"connect_timeout": 10, "tcp_user_timeout": 20_000, "keepalives_idle": 20}
        return sa.create_engine(url, pool_pre_ping=True, connect_args=patience, **options)
    if url.get_backend_name() != "sqlite" or not url.database:
        raise ValueError(url.get_backend_name())
    patience = {"timeout": 60}
    engine = sa.create_engine(url, connect_args=patience, pool_reset_on_return=None, **options)
    sa.event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    for tries_left in range(50, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # This one statement does not wait for another process that creates the same file.
            if not tries_left or error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
            time.sleep(0.1)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA journal_size_limit = 4000000")
