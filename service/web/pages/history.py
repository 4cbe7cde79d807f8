"""A study's runs and versions, and what each run rested on."""

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from service.decision.ranking.comparison import compare
from service.jobs import study_changes
from service.reports.documents.comparison import comparison_blocks
from service.reports.documents.ranking import record_blocks
from service.store import runs, studies
from service.web.access import actor, database, needs
from service.web.pages.forms import PAGE_SIZE, Pager, done, form_page, number_argument

blueprint = Blueprint("history", __name__, url_prefix="/studies/<id:study_id>")


@blueprint.route("/history", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        run = runs.start(database(), actor(), study_id)
        return redirect(url_for(".run", study_id=study_id, run_id=run.id), 303)

    def context() -> dict[str, object]:
        found = runs.list_runs(database(), study_id, PAGE_SIZE + 1, Pager.offset())
        return {
            "study": studies.get_study(database(), study_id),
            "runs": found[:PAGE_SIZE],
            "summaries": studies.summaries(database(), study_id, {run.version for run in found}),
            "pager": Pager.of(len(found) > PAGE_SIZE),
        }

    return form_page("history.html", act, context)


@blueprint.route("/runs/<id:run_id>", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def run(study_id: int, run_id: int) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        if request.form.get("action") == "revert":
            version = runs.get_run(database(), study_id, run_id).version
            done(study_changes.revert(database(), actor(), study_id, version).summary)
            return redirect(url_for(".page", study_id=study_id), 303)
        again = runs.start(database(), actor(), study_id, reproduces=run_id)
        return redirect(url_for(".run", study_id=study_id, run_id=again.id), 303)

    def context() -> dict[str, object]:
        this = runs.await_run(database(), study_id, run_id)
        found: dict[str, object] = {
            "study": studies.get_study(database(), study_id),
            "run": this,
            "version": studies.get_version(database(), study_id, this.version),
        }
        if this.status == "done":
            ranking = runs.result(database(), run_id).ranking
            others = runs.list_runs(database(), study_id, 500)
            found["others"] = [
                other for other in others if other.status == "done" and other.id != run_id
            ]
            found["record"] = record_blocks(ranking)
            before = number_argument("before") or runs.previous_run(database(), this)
            if before and runs.get_run(database(), study_id, before).status == "done":
                comparison = compare(runs.result(database(), before).ranking, ranking)
                found |= {
                    "before": before,
                    "comparison": comparison,
                    "changes": comparison_blocks(comparison),
                }
        return found

    return form_page("run.html", act, context)
