"""Carrying out a queued run."""

from collections.abc import Hashable
from dataclasses import dataclass

import sqlalchemy as sa

from service import __version__
from service.decision.assessment.base import Assessment
from service.decision.check import Check
from service.decision.inputs import Case
from service.decision.network.schematics import stations_of
from service.decision.ranking.priorities import ranking_of
from service.decision.ranking.recompute import Assessed
from service.decision.ranking.results import Ranking
from service.jobs import child_processes
from service.jobs.attempts import attempt
from service.jobs.leases import Lease
from service.store import clock, ranking_file
from service.store.database import Database, update
from service.store.runs import Failure, case_of
from service.store.stored_json import pack
from service.store.tables import run_parts, runs


@dataclass(frozen=True)
class Computed:
    status: str
    outcome: str
    parts: dict[str, bytes]

    @classmethod
    def failed(cls, failure: Failure) -> "Computed":
        return cls("failed", failure.message, {"failure": pack(failure)})

    @classmethod
    def done(cls, assessment: Assessment, ranking: Ranking) -> "Computed":
        study, check = assessment.inputs.study, Check.of(assessment.inputs.diagnostics)
        parts = {"ranking": ranking_file.pack(ranking), "check": pack(check)}
        parts["total"] = b"%d" % ranking.total
        if network := study.network:
            drawn: dict[str, list[str]] = {}
            stations = stations_of(network, study.breakers)
            for part, station in zip(network.components, stations, strict=True):
                drawn.setdefault(station, []).extend([part.id] * (part.type == "breaker"))
            parts["substations"] = pack(drawn)
        top = ", ".join(breaker.id for breaker in ranking.breakers[:3])
        mark = "" if ranking.consistent else " (inconsistent panel)"
        return cls("done", f"{top} first of {ranking.total:,}{mark}", parts)

    def store(self, connection: sa.Connection, run_id: int) -> None:
        values = {"status": self.status, "outcome": self.outcome, "product_version": __version__}
        update(connection, runs, run_id, step="", progress=1.0, finished_at=clock.now(), **values)
        rows = [{"run_id": run_id, "name": name, "data": data} for name, data in self.parts.items()]
        connection.execute(run_parts.insert(), rows)


def affinity_of(study_id: int) -> Hashable:
    """Runs have a process of their own, so that the study's is free for the next change."""
    return study_id, "runs"


def compute(case: Case) -> Computed:
    assessment = Assessed(case, child_processes.report_progress).assessment
    child_processes.report_progress("Finding ranges, and what to buy", 0.85)
    return Computed.done(assessment, ranking_of(assessment))


def run_next(database: Database) -> bool:
    """Carry out one run, if any is waiting. A study has one run under way at a time."""
    other = runs.alias()
    busy = sa.select(other.c.study_id).where(
        other.c.status == "running",
        other.c.lease_owner.is_not(None),
        other.c.lease_until >= clock.now(),
    )
    if not (lease := Lease.claim(database, runs, runs.c.study_id.not_in(busy))):
        return False
    job = lease.job

    def work() -> Computed:
        case, own = case_of(database, job), affinity_of(job.study_id)
        return child_processes.call(compute, case, on_progress=lease.advance, affinity=own)

    def store(outcome: Computed | Failure) -> None:
        computed = Computed.failed(outcome) if isinstance(outcome, Failure) else outcome
        with lease.holding() as connection:
            computed.store(connection, job.id)

    attempt(lease, work, store)
    return True
