"""A study's panel: its weights, who counts how much, and links for experts."""

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from service.decision.panel.marked_questionnaires import marked_questionnaires
from service.jobs.study_changes import Change
from service.reports.documents.panel import weights_document
from service.store import invitations, studies
from service.web.access import actor, database, needs
from service.web.api.studies import apply, invite
from service.web.downloads import download
from service.web.pages.forms import done, form_page
from service.web.pages.viewed_run import ViewedRun
from service.web.workload import offload

blueprint = Blueprint("panel", __name__, url_prefix="/studies/<id:study_id>/panel")


@blueprint.route("", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    def context() -> dict[str, object]:
        viewed = ViewedRun.of(study_id)
        return {
            **viewed.context,
            "weights": viewed.weights,
            "document": viewed.weights and weights_document(viewed.weights),
            "invitations": invitations.list_open(database(), study_id),
        }

    def act() -> str | None:
        form = request.form
        if "invite" in form:
            url = invite(study_id, form["invite"], form.get("days", 0, type=int))
            return render_template("panel.html", invitation_url=url, **context())
        if "revoke" in form:
            invitations.revoke(database(), actor(), study_id, form["revoke"])
            done("The link has ended.")
        else:
            done(
                apply(
                    study_id, Change(settings={f"expert_weight.{form['expert']}": form["weight"]})
                ).summary
            )
        return None

    return form_page("panel.html", act, context)


@blueprint.get("/marked")
@needs("viewer")
def marked(study_id: int) -> Response:
    viewed = ViewedRun.of(study_id)
    experts = viewed.weights.experts if viewed.weights else []
    case = studies.case_of(database(), study_id, viewed.run.version)
    chosen = [expert for expert in experts if expert.name == request.args.get("expert")]
    # Where answers were replaced under the same file name, the later file is the one that counts.
    files = offload(marked_questionnaires, case.questionnaires[::-1], chosen, case.settings)
    return (
        download(files[0].data, files[0].name)
        if files
        else abort(404, "That expert has no judgment to look at again.")
    )
