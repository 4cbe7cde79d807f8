"""Analyses that work on their own and store nothing, and the API's documentation."""

from fnmatch import fnmatch

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from questionnaires import InputFile
from questionnaires.examples import all_examples
from service.decision.panel.weights import weights_for_review
from service.jobs.analyses import ANALYSES, Tool
from service.reports.document import Table
from service.reports.exports import render_page
from service.web.access import needs
from service.web.api import openapi
from service.web.downloads import download
from service.web.intake import subject_of, uploaded_call
from service.web.pages.forms import form_page, hold_uploads
from service.web.uploads import form_settings
from service.web.workload import offload

blueprint = Blueprint("tools", __name__)
_TOOLS = {analysis.name: (analysis, analysis.tool) for analysis in ANALYSES if analysis.tool}


def _example(tool: Tool) -> list[list[InputFile]]:
    files = all_examples()
    return [[file for file in files if fnmatch(file.name, names)] for names in tool.example]


@blueprint.route("/tools", defaults={"name": "rank"}, methods=["GET", "POST"])
@blueprint.route("/tools/<name>", methods=["GET", "POST"])
@needs("viewer")
def tool(name: str) -> ResponseReturnValue:
    analysis, chosen = _TOOLS.get(name) or abort(404)
    context = {"analyses": ANALYSES, "analysis": analysis}
    # A page shows an inconsistent panel's weights, marked as such, where the API refuses them.
    function = weights_for_review if name == "weights" else analysis.function

    def act() -> str:
        if "example" in request.form:
            call = function, (*_example(chosen), form_settings())
        else:
            call = uploaded_call(function, analysis.inputs)
        shown = offload(render_page, *call, analysis.document, subject_of(call[1]))
        # Another of several fault trees can be drawn without choosing the files again.
        schemes = shown.document.blocks[0] if name == "faulttree" else None
        tops = [row[0] for row in schemes.rows] if isinstance(schemes, Table) else []
        files = hold_uploads() if len(tops) > 1 and "example" not in request.form else None
        return render_template("result.html", shown=shown, tops=tops, files=files, **context)

    return form_page("tool.html", act, lambda: context)


@blueprint.get("/tools/<name>/example.xlsx")
@needs("viewer")
def example_file(name: str) -> Response:
    _, chosen = _TOOLS.get(name) or abort(404)
    file = _example(chosen)[0][0]
    return download(file.data, file.name)


@blueprint.get("/api-docs")
@needs("viewer")
def api_docs() -> str:
    return render_template("api.html", spec=openapi.document())
