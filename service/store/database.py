"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from service.config import Config, SetupError

_WRITE_LOCK = 0x62726B72


class NotFoundError(Exception):
    """There is no such study, run, breaker or account."""


class ConflictError(Exception):
    """The request does not fit the present state. The message says what to do."""


class Database:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.work_waiting = threading.Event()
        try:
            self.engine = _engine(config)
        except (sa.exc.ArgumentError, ValueError):
            raise SetupError(
                "BREAKERRANK_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME."
            ) from None
        except ImportError:
            raise SetupError(
                'PostgreSQL needs its driver. Run: pip install ".[postgres]"'
            ) from None
        except OSError as error:
            raise SetupError(
                f"Cannot use the data folder ({error}). Set BREAKERRANK_HOME."
            ) from None
        self.sqlite = self.engine.dialect.name == "sqlite"

    @classmethod
    def open(cls, config: Config) -> "Database":
        """The database, created or upgraded as need be."""
        database = cls(config)
        try:
            with database.write() as connection:
                migrate(connection)
        except sa.exc.DBAPIError as error:
            database.close()
            where = database.engine.url.render_as_string(hide_password=True)
            raise SetupError(f"Cannot open the database {where}: {error.orig}") from None
        except SetupError:
            database.close()
            raise
        return database

    def close(self) -> None:
        self.engine.dispose()

    def rows(self, query: sa.Executable, **values: Any) -> list[Any]:
        with self.engine.connect() as connection:
            return list(connection.execute(query, values))

    def row(self, query: sa.Executable, **values: Any) -> Any:
        rows = self.rows(query, **values)
        return rows[0] if rows else None

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Reads that all see one moment, while others go on writing."""
        with self._transaction(
            "BEGIN" if self.sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ"
        ) as connection:
            yield connection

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
        with self.engine.connect() as connection:
            connection.exec_driver_sql(begin)
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                try:
                    connection.exec_driver_sql("ROLLBACK")
                except sa.exc.SQLAlchemyError:
                    connection.invalidate()
                raise


def insert(connection: Connection, table: sa.Table, **values: Any) -> int:
    """Add a row and return its id."""
    return int(connection.execute(table.insert().values(values).returning(table.c.id)).scalar_one())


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
        raise SetupError(
            "The data were written by a newer breakerrank, and are left untouched. Install "
            "that version."
        ) from None


def _engine(config: Config) -> sa.Engine:
    if config.database_url:
        url = sa.make_url(config.database_url)
    else:
        config.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        url = sa.URL.create("sqlite", database=str(config.folder / "breakerrank.sqlite"))
    options: dict[str, Any] = {"isolation_level": "AUTOCOMMIT", "pool_size": 10, "max_overflow": 30}
    if url.get_backend_name() in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
        return sa.create_engine(
            url, pool_pre_ping=True, connect_args={"connect_timeout": 10}, **options
        )
    if url.get_backend_name() != "sqlite" or not url.database:
        raise ValueError(url.get_backend_name())
    engine = sa.create_engine(
        url, connect_args={"timeout": 60}, pool_reset_on_return=None, **options
    )
    sa.event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    for tries_left in range(50, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError:
            # This one statement does not wait for another process that creates the same file.
            if not tries_left:
                raise
            time.sleep(0.1)
    connection.execute("PRAGMA synchronous = FULL")
