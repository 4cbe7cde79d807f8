"""The plans of stored studies."""

from datetime import date
from typing import Literal

from flask import Response
from pydantic import Field

from service.decision.planning.planner import plan_of
from service.decision.planning.results import Plan
from service.reports.documents.plan import plan_document
from service.reports.exports import Subject
from service.store import runs, studies
from service.web.access import database
from service.web.api.endpoints import Formatted, endpoint
from service.web.api.rankings import OfRun
from service.web.api.studies import STUDY
from service.web.workload import analysis_response


class Budgeted(OfRun, Formatted):
    budget: float | None = Field(None, description="Default: the study's setting, as for the rest.")
    plan_objective: Literal["saving", "priority", "value"] | None = None
    monitoring_cost: float | None = Field(None, description="Where a breaker has none.")
    substation_cost: float | None = None
    must_include: str | None = Field(None, description="Ids, separated by ;.")
    must_exclude: str | None = None


@endpoint("GET", f"{STUDY}/plan", "viewer", {200: Plan}, query=Budgeted)
def get_plan(study_id: int, query: Budgeted) -> Response:
    """The best plan for a stored study. It is worked out on request, and not saved."""
    study = studies.get_study(database(), study_id)
    run = runs.get_run(database(), study_id, query.run or study.run_id)
    case = studies.case_of(database(), study_id, run.version).on(
        day := date.fromisoformat(run.as_of)
    )
    given = {
        name: value
        for name, value in query.model_dump(exclude={"run", "format"}).items()
        if value is not None
    }
    return analysis_response(
        plan_of,
        (case.with_settings(given),),
        plan_document,
        query.format,
        "plan",
        Subject(study.name, day),
    )
