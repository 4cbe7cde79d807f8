"""Working out a queued plan or check of certainty."""

from service.decision.inputs import Case
from service.decision.planning.planner import plan_of
from service.decision.ranking.robustness import robustness_of
from service.jobs import child_processes
from service.jobs.attempts import attempt
from service.jobs.leases import Lease
from service.reports.documents.plan import plan_in_brief
from service.store import clock
from service.store.analysis_jobs import PLAN, case_for
from service.store.database import Database
from service.store.runs import Failure
from service.store.stored_json import pack, parse
from service.store.tables import analysis_jobs


def _work_out(kind: str, case: Case) -> tuple[str, bytes]:
    if kind == PLAN:
        plan = plan_of(case, child_processes.report_progress)
        return plan_in_brief(plan), pack(plan)
    return "", pack(robustness_of(case, child_processes.report_progress))


def work_out_next(database: Database) -> bool:
    if not (lease := Lease.claim(database, analysis_jobs)):
        return False
    job = lease.job

    def work() -> tuple[str, bytes]:
        case = case_for(database, job, parse(dict[str, str], job.terms))
        return child_processes.call(_work_out, job.kind, case, on_progress=lease.advance)

    def store(found: tuple[str, bytes] | Failure) -> None:
        status = "failed" if isinstance(found, Failure) else "done"
        outcome, result = (found.message, pack(found)) if isinstance(found, Failure) else found
        lease.renew(status=status, outcome=outcome, result=result, step="", finished_at=clock.now())

    attempt(lease, work, store)
    return True
