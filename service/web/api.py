"""The HTTP API."""

from flask import Blueprint, Response, request

from service import decision
from service.reports.documents.ranking import ranking_document
from service.web.transfer import deliver, form_settings, uploads

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")


@blueprint.post("/rank")
def rank() -> Response:
    ranking = decision.rank(uploads("study", True), uploads("questionnaires"), form_settings())
    format = request.args.get("format", "json")
    return deliver(ranking, lambda: ranking_document(ranking), format, "ranking")
