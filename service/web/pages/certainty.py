"""How sure the ranking is."""

from functools import partial

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from service.decision.ranking.robustness import robustness_of
from service.reports.documents.by_method import layout_of
from service.reports.documents.robustness import robustness_document
from service.store import analysis_jobs
from service.store.analysis_jobs import CERTAINTY
from service.web.access import database, needs
from service.web.pages import saved_analyses
from service.web.pages.forms import form_page, number_argument
from service.web.pages.paging import Page
from service.web.pages.previews import preview_page
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("certainty", __name__, url_prefix="/studies/<id:study_id>")


@blueprint.route("/certainty", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    """It shows the newest check. With samples in its address, one is tried and not kept."""
    viewed = ViewedRun.ranked(study_id)
    if not viewed.result:
        return viewed.without_result()
    layout = layout_of(viewed.result.ranking)
    names = ("top_n", "samples", *layout.certainty_settings)
    terms = saved_analyses.terms_in_form(layout.ranking, names)
    context = {**viewed.context, "values": terms, "layout": layout}
    if request.method == "GET" and "samples" in request.args:
        return preview_page(
            "certainty.html", viewed, context, robustness_of, robustness_document, terms
        )
    checks = Page(partial(analysis_jobs.newest, database(), study_id, CERTAINTY))
    job = next(iter(checks), None)
    if number := number_argument("check"):
        job = analysis_jobs.get(database(), study_id, number, CERTAINTY)
    if job and (format := request.args.get("format")):
        return saved_analyses.export(viewed.study, job, format)

    def act() -> ResponseReturnValue:
        saved_analyses.start(viewed, CERTAINTY, "How sure the ranking is", terms)
        return redirect(url_for(".page", study_id=study_id), 303)

    context |= {"checks": checks, **(saved_analyses.context_of(viewed.study, job) if job else {})}
    return form_page("certainty.html", act, lambda: context)
