"""How the background work and the stored data stand, for the administrator."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import sqlalchemy as sa

from service.store import audit, clock
from service.store.audit import Actor
from service.store.database import ConflictError, Database
from service.store.runs import PENDING
from service.store.tables import analysis_jobs, deliveries, reports, runs, studies

JOBS = {"run": runs, "calculation": analysis_jobs, "report": reports, "delivery": deliveries}
_UNDELIVERED = (deliveries.c.error != "") & deliveries.c.status.not_in(("done", "dismissed"))


@dataclass(frozen=True)
class ServiceState:
    """`jobs` are counted by kind and status."""

    jobs: dict[tuple[str, str], int]
    waiting_since: str | None
    undelivered: int
    bytes: int
    free_bytes: int


def standing(database: Database) -> ServiceState:
    jobs = dict.fromkeys(product(JOBS, ("queued", "running", "done", "failed")), 0)
    for kind, table in JOBS.items():
        counts = database.rows(sa.select(table.c.status, sa.func.count()).group_by(table.c.status))
        jobs |= {(kind, status): count for status, count in counts}
    oldest = (
        database.row(sa.select(sa.func.min(time)).where(time.table.c.status.in_(PENDING)))[0]
        for time in (runs.c.created_at, analysis_jobs.c.created_at, reports.c.due_at)
    )
    since = min(filter(None, oldest), default=None)
    size = "SELECT pg_database_size(current_database())"
    if database.sqlite:
        size = "SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()"
    used = database.row(sa.text(size))[0]
    free = min((disk.free for disk in database.disks()), default=0)
    return ServiceState(jobs, since, count_undelivered(database), used, free)


def count_undelivered(database: Database) -> int:
    return int(database.row(sa.select(sa.func.count()).where(_UNDELIVERED))[0])


def undelivered(database: Database, limit: int, offset: int = 0) -> list[Any]:
    """Those whose last try failed, the newest first."""
    query = sa.select(deliveries, reports.c.study_id, reports.c.due_at, studies.c.name)
    query = query.select_from(deliveries.join(reports).join(studies)).where(_UNDELIVERED)
    return database.rows(query.order_by(deliveries.c.id.desc()).limit(limit).offset(offset))


def settle_delivery(database: Database, actor: Actor, number: int, again: bool) -> None:
    """Try it again now, or give it up and take it off the list."""
    queued = {"status": "queued", "not_before": clock.now(), "faults": 0, "finished_at": None}
    values = queued if again else {"status": "dismissed", "finished_at": clock.now()}
    own = deliveries.c.id == number, deliveries.c.status.in_(("queued", "failed"))
    with database.write() as connection:
        if not connection.execute(deliveries.update().where(*own).values(values)).rowcount:
            raise ConflictError("That delivery is under way or settled. Look again.")
        action = "delivery queued again" if again else "delivery dismissed"
        audit.record(connection, actor, action, f"delivery {number}")
    database.work_waiting.set()
