"""What is worked out for a stored study on request, and not saved."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from service.decision.failure_model.model import failures_of
from service.decision.ranking.what_if import what_if as try_out
from service.reports.document import Document
from service.reports.documents.by_method import layout_of
from service.reports.documents.failures import failures_document
from service.reports.documents.robustness import what_if_document
from service.reports.exports import Shown, Subject, render_page
from service.store import analysis_jobs, results, runs
from service.store.database import Database
from service.store.memory import cached
from service.web.access import database, needs
from service.web.errors import REFUSALS, describe
from service.web.pages.saved_analyses import terms_in_form, typed_terms
from service.web.pages.viewed_run import ViewedRun
from service.web.workload import offload

blueprint = Blueprint("previews", __name__, url_prefix="/studies/<id:study_id>")
_FAILURES = ("records_from", "records_to", "outside_records", "condition_rate_ratio")
Analysis = Callable[..., Any]


@cached(8)
def _worked_out(
    store: Database,
    run: runs.Run,
    name: str,
    analyse: Analysis,
    document: Callable[..., Document],
    given: tuple[tuple[str, str], ...],
) -> Shown:
    settings, day, extra = dict(given), date.fromisoformat(run.as_of), []
    if analyse is try_out:
        extra = [settings.pop("monitored")]
        document = partial(document, results.result(store, run.id).ranking)
    case = analysis_jobs.case_for(store, run, settings)
    return offload(render_page, analyse, (case, *extra), document, Subject(name, day))


def preview_page(
    template: str,
    viewed: ViewedRun,
    context: Mapping[str, object],
    analyse: Analysis,
    document: Callable[..., Document],
    terms: Mapping[str, str],
    run: runs.Run | None = None,
) -> ResponseReturnValue:
    """From the viewed run, unless another is given."""
    try:
        given, run = tuple(typed_terms(viewed, terms).items()), run or viewed.run
        shown = _worked_out(database(), run, viewed.study.name, analyse, document, given)
    except REFUSALS as error:
        problem = describe(error)
        return render_template(template, problem=problem, **context), problem.status
    return render_template(template, shown=shown, **context)


@blueprint.get("/what-if")
@needs("viewer")
def what_if(study_id: int) -> ResponseReturnValue:
    viewed = ViewedRun.ranked(study_id)
    if not viewed.result:
        return viewed.without_result()
    layout = layout_of(viewed.result.ranking)
    terms = terms_in_form(layout.ranking, (*layout.what_if_settings, "monitored"))
    context = {**viewed.context, "values": terms, "layout": layout}
    if "monitored" not in request.args:
        return render_template("what_if.html", **context)
    return preview_page("what_if.html", viewed, context, try_out, what_if_document, terms)


@blueprint.get("/failures")
@needs("viewer")
def failures(study_id: int) -> ResponseReturnValue:
    viewed = ViewedRun.ranked(study_id)
    if not viewed.result:
        return viewed.without_result()
    terms = terms_in_form(ranking := viewed.result.ranking, _FAILURES)
    context = {**viewed.context, "values": terms, "ranking": ranking}
    return preview_page("failures.html", viewed, context, failures_of, failures_document, terms)
