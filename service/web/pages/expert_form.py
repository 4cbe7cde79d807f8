"""The questionnaire behind an expert's personal link. It shows nothing else of the study."""

from dataclasses import replace
from itertools import combinations

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from fahp.hierarchy import tables_to_ask
from fahp.scale import SCALE
from questionnaires.judgments.wording import QUESTION, in_words
from service.decision.panel.feedback import feedback
from service.jobs import expert_links
from service.store import invitations
from service.web.access import PUBLIC, database, needs
from service.web.api.endpoints import json_response
from service.web.pages.forms import done, form_page
from service.web.workload import changing

blueprint = Blueprint("answering", __name__)
_STEPS = {str(number): value for number, value in enumerate(SCALE[::-1])}


@blueprint.route("/answer/<secret>", methods=["GET", "POST"])
@needs(PUBLIC)
def page(secret: str) -> ResponseReturnValue:
    invitation = invitations.find(database(), secret)
    form = invitation.form
    tables = tables_to_ask(form.criteria)
    pairs = [(group, a, b) for group, own in tables.items() for a, b in combinations(own, 2)]
    if request.method == "POST":
        given = {n: _STEPS.get(request.form.get(f"pair{n}", "")) for n in range(len(pairs))}
        form = replace(form, answers={number: value for number, value in given.items() if value})
    verdict = feedback(form.criteria, form.by_pair, form.limit)

    def act() -> ResponseReturnValue | None:
        if "check" in request.form:
            return json_response(verdict, 200)
        if not verdict.usable:
            advice = "Answer more pairs first, so that every criterion is compared with the rest."
            raise BadRequest(advice)
        with changing():
            if expert_links.save(database(), invitation, form, request.remote_addr or ""):
                done("Thank you. Your answers are saved. You can change them until the link ends.")
        return None

    shown = {"invitation": invitation, "form": form, "pairs": pairs, "verdict": verdict}
    wording = {"steps": _STEPS, "question": QUESTION, "in_words": in_words}
    return form_page("answer.html", act, lambda: {**shown, **wording})
