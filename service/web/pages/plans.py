"""Plans: making and keeping them, comparing them, and adopting one."""

from collections import Counter
from dataclasses import replace
from functools import partial

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from service.decision.planning.planner import plan_of
from service.decision.ranking.results import Ranking
from service.reports.documents.overview import to_buy
from service.reports.documents.plan import plan_document
from service.reports.documents.plans_compared import plans_compared
from service.store import analysis_jobs, studies
from service.store.analysis_jobs import PLAN, AnalysisJob
from service.store.database import ConflictError
from service.web.access import actor, database, needs
from service.web.api.endpoints import json_response
from service.web.api.plans import Terms, adopted_in, name_for, set_adopted
from service.web.pages import saved_analyses
from service.web.pages.forms import done, form_page
from service.web.pages.paging import Page
from service.web.pages.previews import preview_page
from service.web.pages.viewed_run import ViewedRun
from service.web.server import LARGEST_ID

blueprint = Blueprint("plans", __name__, url_prefix="/studies/<id:study_id>")
_MOST_COMPARED = 6


@blueprint.route("/plan", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    """With a budget in its address, a plan is tried and not kept."""
    viewed = ViewedRun.ranked(study_id)
    if not viewed.result:
        return viewed.without_result()
    ranking = viewed.result.ranking
    terms = saved_analyses.terms_in_form(ranking, Terms.model_fields)

    def context() -> dict[str, object]:
        return {
            **viewed.context,
            "values": terms,
            "ranking": ranking,
            "plans": Page(partial(analysis_jobs.newest, database(), study_id, PLAN)),
            "adopted": adopted_in(study_id),
            "lacks_prices": any(breaker.monitoring_cost is None for breaker in ranking.breakers),
        }

    def act() -> ResponseReturnValue:
        if not terms["budget"]:
            raise BadRequest("Enter a budget.")
        name = request.form.get("name", "").strip() or name_for(terms)
        number = saved_analyses.start(viewed, PLAN, name, terms)
        return redirect(url_for(".one", study_id=study_id, number=number), 303)

    if request.method == "GET" and request.args.get("budget") and "again" not in request.args:
        # As for a plan that is kept, a version counts even while it is still being ranked.
        run = None if viewed.failure else viewed.newest
        return preview_page("plans.html", viewed, context(), plan_of, plan_document, terms, run)
    return form_page("plans.html", act, context)


def _as_it_stands(viewed: ViewedRun, job: AnalysisJob) -> Ranking | None:
    """The newest ranking, if that plan is adopted in it."""
    result = viewed.result
    adoption = result and to_buy(result.ranking).adoption
    return result.ranking if result and adoption and adoption.plan_id == job.id else None


@blueprint.route("/plans/<id:number>", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def one(study_id: int, number: int) -> ResponseReturnValue:
    study = studies.get_study(database(), study_id)
    job = analysis_jobs.get(database(), study_id, number, PLAN)
    if format := request.args.get("format"):
        return saved_analyses.export(study, job, format)
    adopted = adopted_in(study_id)
    is_adopted = bool(adopted and adopted.plan_id == number)

    def act() -> ResponseReturnValue | None:
        action, seen = request.form.get("action"), request.form.get("seen", type=int)
        if action == "rename":
            analysis_jobs.rename(database(), actor(), job, request.form.get("name", ""))
            return None
        if action == "remove":
            if is_adopted:
                raise ConflictError("This plan is adopted. Withdraw it first.")
            analysis_jobs.remove(database(), actor(), job)
            done(f"The plan {job.name} is removed.")
            return redirect(url_for(".page", study_id=study_id), 303)
        done(set_adopted(job, action == "adopt", seen).summary)
        return redirect(url_for("overview.page", study_id=study_id), 303)

    shown = {"study": study, "adopted": adopted, "is_adopted": is_adopted, "again": job.terms}
    today = _as_it_stands(ViewedRun.ranked(study_id), job)
    if today and (adoption := to_buy(today).adoption):
        shown["again"] = job.terms | {"budget": f"{max(adoption.budget - adoption.spent, 0):.15g}"}
    return form_page("plan.html", act, lambda: shown | saved_analyses.context_of(study, job))


@blueprint.get("/plans/compared")
@needs("viewer")
def compared(study_id: int) -> str:
    listed = request.args.getlist("plans")
    numbers = {int(text) for text in listed if text.isascii() and text.isdigit() and len(text) < 11}
    if not 2 <= len(numbers) <= _MOST_COMPARED or max(numbers) > LARGEST_ID:
        raise BadRequest(f"Tick 2 to {_MOST_COMPARED} plans to compare.")
    chosen = [analysis_jobs.get(database(), study_id, number, PLAN) for number in sorted(numbers)]
    uses = Counter(job.name for job in chosen)
    names = [own.name + f" ({own.id})" * (uses[own.name] > 1) for own in chosen]
    viewed, plans, versions = ViewedRun.ranked(study_id), {}, set()
    for name, own in zip(names, chosen, strict=True):
        if (today := _as_it_stands(viewed, own)) and today.plan:
            plans[f"{name}: what is left to buy"] = replace(today.plan, to_buy=today.to_buy)
        else:
            plans[name] = analysis_jobs.plan(database(), own)
        versions.add(viewed.study.version if today else own.version)
    return render_template(
        "plans_compared.html",
        study=viewed.study,
        outdated=len(versions) > 1,
        plans=dict(zip(names, chosen, strict=True)),
        tables=plans_compared(plans),
    )


@blueprint.get("/calculations/<id:number>")
@needs("viewer")
def progress(study_id: int, number: int) -> Response:
    return json_response(analysis_jobs.get(database(), study_id, number), 200)
