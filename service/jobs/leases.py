"""Claiming a job, so that one process works on it and another takes over if that one dies."""

import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from service.store import clock
from service.store.database import Database

LEASE_S = 10
MOST_ATTEMPTS = 3


class LeaseLostError(Exception):
    """Another process has taken the job over, and this one must drop it."""


@dataclass
class Lease:
    """`job` is the row as it was claimed."""

    database: Database
    table: sa.Table
    job: Any

    @classmethod
    def claim(
        cls, database: Database, table: sa.Table, *only: sa.ColumnElement[bool]
    ) -> "Lease | None":
        """The oldest job that is queued, or whose last owner has gone silent."""
        abandoned = (table.c.status == "running") & (table.c.lease_until < clock.now())
        free = sa.select(table.c.id).where((table.c.status == "queued") | abandoned, *only)
        free = free.order_by(table.c.id).limit(1)
        if not database.row(free):
            return None
        with database.write() as connection:
            take = table.update().where(table.c.id == connection.scalar(free)).returning(table)
            values = {"lease_owner": uuid.uuid4().hex, "lease_until": clock.now(LEASE_S)}
            take = take.values(status="running", attempts=table.c.attempts + 1, **values)
            job = connection.execute(take).first()
        return cls(database, table, job) if job else None

    @contextmanager
    def holding(self, **values: Any) -> Iterator[sa.Connection]:
        """A transaction that sets the job's `values`, and happens only if the job is still ours."""
        ours = (self.table.c.id == self.job.id) & (self.table.c.lease_owner == self.job.lease_owner)
        with self.database.write() as connection:
            change = (
                self.table.update()
                .where(ours)
                .values({"lease_until": clock.now(LEASE_S), **values})
            )
            if not connection.execute(change).rowcount:
                raise LeaseLostError
            yield connection

    def renew(self, **values: Any) -> None:
        with self.holding(**values):
            pass

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Renew the lease in the background while the caller waits on something slow."""
        over = threading.Event()

        def keep() -> None:
            with suppress(LeaseLostError):
                while not over.wait(LEASE_S / 5):
                    self.renew()

        keeper = threading.Thread(target=keep, daemon=True)
        keeper.start()
        try:
            yield
        finally:
            over.set()
            keeper.join()
