"""The work done on a study's breakers."""

from datetime import date

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from questionnaires.register.schema import WORK
from questionnaires.register.work import Work
from questionnaires.words import tidy
from service.decision.editing.inventory import work_of
from service.store import studies
from service.study.updates import Change
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.pages.editing import Editing, looked_up, typed_cell, typed_date
from service.web.pages.forms import done, form_page
from service.web.pages.paging import paged

blueprint = Blueprint("work", __name__, url_prefix="/studies/<id:study_id>")


@blueprint.route("/work", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study, columns, form = studies.get_study(database(), study_id), WORK.columns[:4], request.form
    blank = {"breaker": "", "action": "monitor", "date": str(date.today()), "cost": ""}
    editing = Editing(study, lambda version: blank)

    def act() -> None:
        if (number := form.get("remove", type=int)) is not None:
            change = Change(
                undone=[own for _, own in looked_up(work_of, study_id, editing.seen)[number:][:1]]
            )
        else:
            typed = blank | editing.changed()
            action = typed["action"] if typed["action"] in WORK["action"].options else "monitor"
            cost = typed_cell(WORK["cost"], typed["cost"])
            work = Work(tidy(typed["breaker"]), action, typed_date(typed["date"]), cost)  # type: ignore[arg-type]
            change = Change(work=[work], seen=editing.seen)
        done(apply(study_id, change).summary)

    def context() -> dict[str, object]:
        found = [own for own, _ in looked_up(work_of, study_id, editing.seen)]
        return editing.context | {
            "columns": columns,
            "work": paged([*enumerate(found)]),
            "total": sum(own.cost or 0 for own in found),
        }

    return form_page("work.html", act, context)
