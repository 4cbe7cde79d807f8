"""Keeping a restore and any other use of the data apart, by a lock that ends with its process."""

import sqlite3
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from service.config import SetupError
from service.store import memory
from service.store.database import ConflictError, Database

_KEY, _RETURN_S = 0x62726B73, 5
_IN_USE = "A service or another command is using these data. Stop it first. Nothing was changed."
_RESTORING = "A backup is being restored. Try again when that has ended."


class RestoreLock:
    """Any number of processes may be present, or one `alone`."""

    def __init__(self, database: Database, alone: bool = False) -> None:
        self._database, self._alone = database, alone
        self._holder: Any = None
        self._take()

    def _take(self) -> None:
        if not (self._lock_file() if self._database.sqlite else self._lock_session()):
            self.close()
            raise ConflictError(_IN_USE if self._alone else _RESTORING)

    def _lock_file(self) -> bool:
        """An empty database beside ours lends its locks, which work alike on every system."""
        path = f"{self._database.engine.url.database}.lock"
        try:
            self._holder = sqlite3.connect(
                path, timeout=1, isolation_level=None, check_same_thread=False
            )
            self._holder.execute("PRAGMA journal_mode = OFF")
            self._holder.execute("BEGIN EXCLUSIVE" if self._alone else "BEGIN")
            self._holder.execute("SELECT * FROM sqlite_master").fetchall()
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                self.close()
                raise SetupError(f"Cannot lock {path} ({error}). Check who owns it.") from None
            return False
        return True

    def _lock_session(self) -> bool:
        with self._database.waiting_out():
            self._holder = self._database.engine.connect()
            self._holder.detach()
            if self._alone:  # After a restart, a service needs a moment to take its lock again.
                up = "extract(epoch FROM now() - pg_postmaster_start_time())"
                self._holder.exec_driver_sql(f"SELECT pg_sleep({_RETURN_S} - {up})")
            function = "pg_try_advisory_lock" + "_shared" * (not self._alone)
            return bool(self._holder.exec_driver_sql(f"SELECT {function}({_KEY})").scalar())

    def renew(self) -> None:
        """A restart of PostgreSQL ends the lock, and anything may have happened since."""
        if self._database.sqlite:
            return
        with suppress(sa.exc.SQLAlchemyError):
            if self._holder and self._holder.exec_driver_sql("SELECT 1").scalar():
                return
        self.close()
        self._take()
        memory.forget_all()

    def close(self) -> None:
        if self._holder:
            with suppress(sa.exc.SQLAlchemyError):
                if not self._database.sqlite:  # The session's end would free it a moment later.
                    self._holder.exec_driver_sql("SELECT pg_advisory_unlock_all()")
            with suppress(sa.exc.SQLAlchemyError):
                self._holder.close()
        self._holder = None
