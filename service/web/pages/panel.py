"""A study's panel: its weights, who counts how much, and links for experts."""

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from fahp.hierarchy import pairs_to_ask, tables_to_ask
from questionnaires.judgments.wording import in_words
from service.decision.panel.feedback import feedback
from service.decision.panel.marked_questionnaires import marked_questionnaires
from service.decision.panel.results import Feedback
from service.jobs import expert_links
from service.reports.documents.panel import weights_document
from service.store import invitations, studies
from service.store.database import ConflictError
from service.store.invitations import Form
from service.study.content import Expert
from service.study.experts import experts_of
from service.study.updates import Change
from service.web.access import actor, database, needs
from service.web.api.studies import apply, invite
from service.web.downloads import download
from service.web.pages.forms import done, form_page
from service.web.pages.paging import paged
from service.web.pages.viewed_run import ViewedRun
from service.web.workload import changing, offload

blueprint = Blueprint("panel", __name__, url_prefix="/studies/<id:study_id>/panel")


@blueprint.route("", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    def context() -> dict[str, object]:
        viewed = ViewedRun.ranked(study_id)
        return {
            **viewed.context,
            "weights": viewed.weights,
            "document": viewed.weights and weights_document(viewed.weights),
            "waiting": paged(invitations.list_held(database(), study_id), "waiting"),
            "keys": {own.name: own.key for own in _experts(study_id, viewed.run.version)},
            "held_answers": held_answers,
            "invitations": paged(invitations.list_open(database(), study_id), "links"),
        }

    def act() -> str | None:
        form = request.form
        if "invite" in form:
            days, same_name = form.get("days", 0, type=int), form.get("same_name", "ask")
            try:
                made = invite(study_id, form["invite"], days, same_name)
            except expert_links.HasAnsweredError as error:
                return render_template("panel.html", has_answered=str(error), **context())
            return render_template("panel.html", made=made, **context())
        if "revoke" in form:
            invitations.revoke(database(), actor(), study_id, form["revoke"])
            done("The link has ended.")
        elif "remove" in form:
            done(apply(study_id, Change(remove_expert=form["remove"])).summary)
        elif chosen := form.get("accept") or form.get("discard"):
            _settle(study_id, chosen, "accept" in form)
        else:
            now = _experts(study_id, studies.get_study(database(), study_id).version)
            name = {own.key: own.name for own in now}.get(form.get("key", ""))
            if form.get("key") and not name:
                raise ConflictError(f"{form['expert']} has been removed meanwhile.")
            weight = {f"expert_weight.{name or form['expert']}": form["weight"]}
            done(apply(study_id, Change(settings=weight)).summary)
        return None

    return form_page("panel.html", act, context)


def _experts(study_id: int, version: int) -> list[Expert]:
    content = studies.get_version(database(), study_id, version).content
    return [expert for expert, _ in experts_of(content)]


def held_answers(form: Form) -> tuple[Feedback, list[str]]:
    """What is wrong with them, and the answers that most need a second look."""
    verdict, pairs = feedback(form.criteria, form.by_pair, form.limit), pairs_to_ask(form.criteria)
    names = {own.id: own.name for table in tables_to_ask(form.criteria).values() for own in table}
    said = (
        f"Answered that {in_words(names[pairs[n][0]], names[pairs[n][1]], form.answers[n])}, but "
        + hint.replace("Look again: your", "the")
        for n, hint in verdict.hints.items()
    )
    return verdict, list(said)


def _settle(study_id: int, chosen: str, accepted: bool) -> None:
    """`chosen` has the number of saves in it, so that newer answers are not taken unseen."""
    waiting = {f"{own.id} {own.saves}": own for own in invitations.list_held(database(), study_id)}
    if chosen not in waiting:
        raise ConflictError("These answers have changed, or wait no longer. Look again.")
    if accepted:
        with changing():
            done(expert_links.accept(database(), actor(), waiting[chosen]))
    else:
        invitations.release(database(), actor(), waiting[chosen], "discarded")
        done(f"The answers of {waiting[chosen].expert} are discarded.")


@blueprint.get("/marked")
@needs("viewer")
def marked(study_id: int) -> Response:
    viewed = ViewedRun.of(study_id)
    experts = viewed.weights.experts if viewed.weights else []
    case = studies.case_of(database(), study_id, viewed.run.version)
    chosen = [expert for expert in experts if expert.name == request.args.get("expert")]
    files = offload(marked_questionnaires, case.questionnaires, chosen, case.settings)
    if not files:
        abort(404, "That expert has no judgment to look at again.")
    return download(files[0].data, files[0].name)
