"""A saved plan or check of certainty, as a document and as a file."""

from collections.abc import Callable
from datetime import date
from typing import Any

from service.reports.document import Document
from service.reports.documents.plan import plan_document
from service.reports.documents.robustness import robustness_document
from service.reports.exports import Subject, render_result, with_pictures
from service.store import analysis_jobs, studies
from service.store.analysis_jobs import CERTAINTY, PLAN, AnalysisJob
from service.store.database import Database
from service.store.memory import cached
from service.web.access import database
from service.web.downloads import checked_format
from service.web.workload import offload

_KINDS: dict[str, tuple[Callable[[Database, AnalysisJob], Any], Callable[[Any], Document]]] = {
    PLAN: (analysis_jobs.plan, plan_document),
    CERTAINTY: (analysis_jobs.certainty, robustness_document),
}


@cached(16)
def document_of(store: Database, job: AnalysisJob) -> Document:
    load, document = _KINDS[job.kind]
    return with_pictures(document(load(store, job)))


def rendered(job: AnalysisJob, format: str) -> bytes:
    (load, document), study = _KINDS[job.kind], studies.get_study(database(), job.study_id)
    subject = Subject(f"{study.name}: {job.name}", date.fromisoformat(job.as_of))
    return offload(render_result, load(database(), job), document, subject, checked_format(format))
