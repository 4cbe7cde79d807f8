"""The list of studies, making one, and the blank templates."""

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue

from questionnaires.examples import paper_example
from questionnaires.templates.questionnaire import questionnaire_template
from questionnaires.templates.study import study_template
from service.jobs import study_changes
from service.store import studies
from service.study.updates import Change
from service.web.access import actor, database, needs
from service.web.downloads import download
from service.web.pages.forms import form_page, link
from service.web.pages.paging import paged
from service.web.pages.upload import upload_page
from service.web.workload import changing

blueprint = Blueprint("studies", __name__)
blueprint.add_app_template_global(link)
blueprint.add_app_template_global(paged)


@blueprint.route("/", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def index() -> ResponseReturnValue:
    def store(change: Change) -> ResponseReturnValue:
        name = request.form.get("name", "").strip() or change.study[0].name.rsplit(".", 1)[0]
        with changing():
            receipt = study_changes.create_study(database(), actor(), name, change)
        return redirect(url_for("overview.page", study_id=receipt.id), 303)

    def context() -> dict[str, object]:
        archived = studies.list_studies(database(), archived=True)
        return {"studies": studies.list_studies(database()), "archived": archived}

    return form_page("studies.html", lambda: upload_page(None, store), context)


@blueprint.get("/templates/<any(study, questionnaire, example):kind>.xlsx")
@needs("viewer")
def template(kind: str) -> Response:
    makers = {
        "study": study_template,
        "questionnaire": questionnaire_template,
        "example": lambda: paper_example()[0][0].data,
    }
    return download(makers[kind](), f"{kind}.xlsx")  # type: ignore[operator]
