"""A study's runs and versions, and what each run rested on."""

from functools import partial

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from service.decision.ranking.comparison import compare
from service.jobs import study_changes
from service.reports.documents.comparison import comparison_blocks
from service.reports.documents.ranking import record_blocks
from service.store import results, runs, studies
from service.study.content import KINDS
from service.web.access import actor, database, needs
from service.web.pages.forms import done, form_page, number_argument
from service.web.pages.paging import Page

blueprint = Blueprint("history", __name__, url_prefix="/studies/<id:study_id>")
_MOST_OFFERED = 100


@blueprint.route("/history", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        run = runs.start(database(), actor(), study_id)
        return redirect(url_for(".run", study_id=study_id, run_id=run.id), 303)

    def context() -> dict[str, object]:
        found = Page(partial(runs.list_runs, database(), study_id))
        return {
            "study": studies.get_study(database(), study_id),
            "runs": found,
            "summaries": studies.summaries(database(), study_id, {run.version for run in found}),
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
            "kinds": KINDS,
            "version": studies.get_version(database(), study_id, this.version),
        }
        if this.status == "done":
            ranking = results.result(database(), run_id).ranking
            found["others"] = runs.ranked_around(database(), this, _MOST_OFFERED)
            found["record"] = record_blocks(ranking)
            before = number_argument("before") or runs.previous_run(database(), this)
            if before and runs.get_run(database(), study_id, before).status == "done":
                comparison = compare(results.result(database(), before).ranking, ranking)
                changes = comparison_blocks(comparison)
                found |= {"before": before, "comparison": comparison, "changes": changes}
        return found

    return form_page("run.html", act, context)
