"""The upload page."""

from flask import Blueprint, Response, render_template, request

from questionnaires import InputError
from questionnaires.examples import paper_example
from questionnaires.templates.questionnaire import questionnaire_template
from questionnaires.templates.study import study_template
from service import decision
from service.decision.results import Ranking
from service.reports.documents.ranking import ranking_document
from service.reports.formats import MEDIA_TYPES, render
from service.reports.html import data_url
from service.web.errors import describe
from service.web.transfer import download, form_settings, uploads

blueprint = Blueprint("pages", __name__)


@blueprint.route("/", methods=["GET", "POST"])
def upload() -> str | tuple[str, int]:
    if request.method != "POST":
        return render_template("upload.html")
    try:
        return _show(
            decision.rank(uploads("study", True), uploads("questionnaires"), form_settings())
        )
    except (InputError, decision.NoAnswerError) as error:
        return render_template("upload.html", problem=describe(error)), 422


@blueprint.get("/example")
def example() -> str:
    return _show(decision.rank(*paper_example()))


@blueprint.get("/templates/<any(study, questionnaire):kind>.xlsx")
def template(kind: str) -> Response:
    return download(
        study_template() if kind == "study" else questionnaire_template(), f"{kind}.xlsx"
    )


def _show(ranking: Ranking) -> str:
    document = ranking_document(ranking)
    exports = {
        f: data_url(render(ranking, lambda: document, f), MEDIA_TYPES[f]) for f in ("xlsx", "csv")
    }
    return render_template("result.html", document=document, exports=exports, stem="ranking")
