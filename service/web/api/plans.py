"""The plans of stored studies: tried, saved and adopted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from flask import Response, url_for
from pydantic import Field

from questionnaires.words import show
from service.decision.planning.planner import plan_of, settings_of
from service.decision.planning.results import Plan
from service.jobs.study_changes import Receipt
from service.reports.documents.plan import plan_document
from service.reports.exports import Subject
from service.store import analysis_jobs, runs, studies
from service.store.analysis_jobs import PLAN, AnalysisJob
from service.store.database import ConflictError
from service.store.names import checked_name
from service.study.content import Adopted, Commitment
from service.study.updates import Change
from service.web.access import actor, database
from service.web.api.endpoints import Formatted, Paging, Strict, endpoint, json_response
from service.web.api.rankings import OfRun
from service.web.api.studies import STUDY, apply
from service.web.downloads import deliver
from service.web.errors import refusal_of
from service.web.saved_results import rendered
from service.web.workload import analysis_response, prepare

_PLAN = f"{STUDY}/plans/<id:plan_id>"
_PRICES = ("monitoring_cost", "substation_cost")


class Terms(Strict):
    """The settings that a plan may have of its own."""

    budget: float | None = Field(None, description="Default: the study's setting, as for the rest.")
    plan_objective: Literal["saving", "priority", "value"] | None = None
    monitoring_cost: float | None = Field(None, description="Where a breaker has none.")
    substation_cost: float | None = None
    must_include: str | None = Field(None, description="Ids, separated by ;.")
    must_exclude: str | None = None

    def given(self) -> dict[str, str]:
        values = self.model_dump(include=set(Terms.model_fields), exclude_none=True)
        return {name: show(value) for name, value in values.items()}


class Budgeted(Terms, OfRun, Formatted):
    pass


class NewPlan(Terms):
    name: str | None = Field(None, description="Default: the budget.")


class PlanPatch(Strict):
    name: str | None = None
    adopted: bool | None = Field(None, description="true adopts the plan, and false withdraws it.")


@dataclass(frozen=True)
class ListedPlan(AnalysisJob):
    """`terms` are the settings that it was given; the others are those of its version."""

    adopted: bool


@dataclass(frozen=True)
class SavedPlan(ListedPlan):
    """`plan` is null unless the `status` is done. If that is failed, `outcome` says why."""

    plan: Plan | None


@dataclass(frozen=True)
class SavedPlans:
    plans: list[ListedPlan]


def name_for(terms: Mapping[str, str]) -> str:
    return f"Budget {terms.get('budget', 'of the study')}"


def adopted_in(study_id: int) -> Adopted | None:
    newest = studies.get_study(database(), study_id).version
    return studies.get_version(database(), study_id, newest).content.adopted


def _adopted_id(study_id: int) -> int | None:
    return adopted.plan_id if (adopted := adopted_in(study_id)) else None


def set_adopted(job: AnalysisJob, wanted: bool, seen: int | None = None) -> Receipt:
    """Asking again changes nothing, so an adopted plan keeps its day."""
    if wanted == (_adopted_id(job.study_id) == job.id):
        return apply(job.study_id, Change())
    change = _adoption(job) if wanted else Change(end_adoption=True)
    return apply(job.study_id, replace(change, seen=seen))


def _adoption(job: AnalysisJob) -> Change:
    """The prices that were given for the plan become the study's, so that both value it alike."""
    plan = analysis_jobs.plan(database(), job)
    if not plan.items or not plan.to_buy:
        raise ConflictError("This plan buys nothing, so there is nothing to adopt.")
    then = prepare(settings_of, analysis_jobs.case_for(database(), job, {}))
    terms = then | job.terms
    adopted = Adopted(
        job.id,
        job.name,
        actor().name,
        date.today(),
        plan.budget,
        terms["plan_objective"] or plan.objective,
        [Commitment(item.id, item.substation, item.cost) for item in plan.items],
        plan.to_buy.substation_costs,
        terms["must_include"],
        terms["must_exclude"],
    )
    prices = {name: terms[name] for name in _PRICES if terms[name] != then[name]}
    return Change(settings=prices, adopt=adopted)


def _saved(job: AnalysisJob) -> SavedPlan:
    plan = analysis_jobs.plan(database(), job) if job.status == "done" else None
    return SavedPlan(**vars(job), adopted=_adopted_id(job.study_id) == job.id, plan=plan)


def _answer(job: AnalysisJob, status: int) -> Response:
    response = json_response(_saved(job), 202 if job.pending else status)
    response.location = url_for("api.get_saved_plan", study_id=job.study_id, plan_id=job.id)
    if job.pending:
        response.headers["Retry-After"] = "1"
    return response


@endpoint("GET", f"{STUDY}/plan", "viewer", {200: Plan}, query=Budgeted)
def get_plan(study_id: int, query: Budgeted) -> Response:
    """The best plan for a stored study. It is worked out on request, and not saved."""
    study = studies.get_study(database(), study_id)
    run = runs.get_run(database(), study_id, query.run or study.run_id)
    case = analysis_jobs.case_for(database(), run, query.given())
    subject = Subject(study.name, date.fromisoformat(run.as_of))
    return analysis_response(plan_of, (case,), plan_document, query.format, "plan", subject)


@endpoint("GET", f"{STUDY}/plans", "viewer", {200: SavedPlans}, query=Paging)
def list_plans(study_id: int, query: Paging) -> SavedPlans:
    """A study's saved plans, the newest first."""
    adopted = _adopted_id(study_id)
    jobs = analysis_jobs.newest(database(), study_id, PLAN, query.limit, query.offset)
    return SavedPlans([ListedPlan(**vars(job), adopted=job.id == adopted) for job in jobs])


@endpoint("POST", f"{STUDY}/plans", "editor", {201: SavedPlan, 202: SavedPlan}, body=NewPlan)
def save_plan(study_id: int, body: NewPlan) -> Response:
    """Make a plan from the newest version, and save it.

    If it takes more than a few seconds, the answer is 202: ask again at its Location.
    """
    run = runs.get_run(database(), study_id, studies.get_study(database(), study_id).run_id)
    name = name_for(body.given()) if body.name is None else body.name
    number = analysis_jobs.start(database(), actor(), run, PLAN, name, body.given())
    if (job := analysis_jobs.await_job(database(), study_id, number)).status == "failed":
        analysis_jobs.remove(database(), actor(), job)
        raise refusal_of(analysis_jobs.failure(database(), job))
    return _answer(job, 201)


@endpoint("GET", _PLAN, "viewer", {200: SavedPlan, 202: SavedPlan}, query=Formatted)
def get_saved_plan(study_id: int, plan_id: int, query: Formatted) -> Response:
    """One saved plan, as it was made.

    While it is being worked out the answer is 202, with progress.
    """
    job = analysis_jobs.get(database(), study_id, plan_id, PLAN)
    if query.format == "json" or job.pending:
        return _answer(job, 200)
    return deliver(rendered(job, query.format), query.format, "plan")


@endpoint("PATCH", _PLAN, "editor", {200: SavedPlan}, body=PlanPatch)
def update_plan(study_id: int, plan_id: int, body: PlanPatch) -> SavedPlan:
    """Rename a plan, adopt it in place of any other, or withdraw it.

    The prices among an adopted plan's terms become the study's settings.
    """
    job = analysis_jobs.get(database(), study_id, plan_id, PLAN)
    renamed = job if body.name is None else replace(job, name=checked_name(body.name, PLAN))
    if body.adopted is not None:
        set_adopted(renamed, body.adopted)
    if renamed != job:
        analysis_jobs.rename(database(), actor(), job, renamed.name)
    return _saved(renamed)
