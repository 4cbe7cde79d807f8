"""What the pages of kept plans and of kept checks of certainty share."""

from collections.abc import Iterable, Mapping

from flask import Response, g, request

from service.decision.ranking.results import Ranking
from service.store import analysis_jobs, results, runs
from service.store.analysis_jobs import AnalysisJob
from service.store.database import ConflictError
from service.store.studies import StoredStudy
from service.web.access import actor, database
from service.web.downloads import deliver
from service.web.pages.editing import typed_settings
from service.web.pages.viewed_run import ViewedRun
from service.web.saved_results import document_of, rendered


def terms_in_form(ranking: Ranking, names: Iterable[str]) -> dict[str, str]:
    return {n: request.values.get(n, ranking.settings.get(n, "")).strip() for n in names}


def typed_terms(viewed: ViewedRun, terms: Mapping[str, str]) -> dict[str, str]:
    """Those that the form has sent. Where it repeats the study's own text, that is not in doubt."""
    own = viewed.result.ranking.settings if viewed.result else {}
    sent = {name: text for name, text in terms.items() if name in request.values}
    return sent | typed_settings({n: text for n, text in sent.items() if text != own.get(n)})


def start(viewed: ViewedRun, kind: str, name: str, terms: dict[str, str]) -> int:
    if viewed.failure or not viewed.result:
        raise ConflictError("The study cannot be ranked as it is. Mend that first.")
    run = viewed.newest or viewed.run
    return analysis_jobs.start(database(), actor(), run, kind, name, typed_terms(viewed, terms))


def context_of(study: StoredStudy, job: AnalysisJob) -> dict[str, object]:
    """Once the study has changed, its breakers lead to the ranking that it was made from."""
    outdated = job.version != study.version
    if outdated and (then := runs.last_ranked(database(), study.id, job.version)):
        g.run, g.result = then.id, results.result(database(), then.id)
    return {
        "working": job,
        "document": job.status == "done" and document_of(database(), job),
        "refused": job.status == "failed" and analysis_jobs.failure(database(), job),
    }


def export(study: StoredStudy, job: AnalysisJob, format: str) -> Response:
    return deliver(rendered(job, format), format, f"{study.name[:60]} {job.name[:60]}")
