"""A study's files, and the study as one workbook."""

from datetime import date

from flask import Blueprint, Response, redirect, request
from flask.typing import ResponseReturnValue

from questionnaires.amendments import Row
from questionnaires.sheets import SAVED_STUDY
from questionnaires.study_files import criteria_of
from questionnaires.templates.questionnaire import questionnaire_template
from questionnaires.words import assigned
from service.decision.check import Check
from service.decision.editing.workbook import workbook_of
from service.reports.document import BREAKER, Field, Table
from service.reports.documents.check import join_blocks, reading_blocks
from service.store import results, studies
from service.study.content import Content
from service.study.experts import experts_of
from service.study.updates import Change
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.downloads import download
from service.web.pages.forms import done, form_page, link
from service.web.pages.paging import paged
from service.web.pages.upload import upload_page
from service.web.pages.viewed_run import ViewedRun
from service.web.workload import offload

blueprint = Blueprint("inputs", __name__, url_prefix="/studies/<id:study_id>")


@blueprint.route("/files", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def files(study_id: int) -> ResponseReturnValue:
    def store(change: Change) -> ResponseReturnValue:
        done(apply(study_id, change).summary)
        return redirect(link(), 303)

    def act() -> ResponseReturnValue:
        if "remove" in request.form:
            return store(Change(remove_expert=request.form["remove"]))
        if "remove_registers" in request.form:
            return store(Change(registers=()))
        return upload_page(studies.get_open_study(database(), study_id), store)

    def context() -> dict[str, object]:
        viewed = ViewedRun.of(study_id)
        content = studies.get_version(database(), study_id, viewed.run.version).content
        check, warnings = Check(True, [], [], []), []
        if viewed.result:
            check = results.check(database(), viewed.run.id)
            warnings = viewed.result.ranking.warnings
        return {
            **viewed.context,
            "content": content,
            "answers": paged(experts_of(content)),
            "understood": [
                *_entered(content),
                Table("Warnings and assumptions", [Field("text", "Note")], [[w] for w in warnings]),
                *join_blocks(check.join),
                *reading_blocks(check.understood),
            ],
            "open_questions": check.problems or (viewed.failure.problems if viewed.failure else []),
        }

    return form_page("files.html", act, context)


def _entered(content: Content) -> list[Table]:
    def told(values: Row) -> str:
        return "; ".join(assigned(name, value) for name, value in values.items())

    rows = [
        (sheet, told({name: value for name, value in row.items() if value is not None}))
        for sheet, own in content.amendments.rows.items()
        for row in own
    ]
    rows += [
        (f"{own.file}, {own.cell}", "The row is left out." if own.text is None else own.text)
        for own in content.amendments.corrections
    ]
    note = "These override the files, until a newer file takes them over."
    values = Field("values", "Values")
    edits = [(breaker, told(own)) for breaker, own in content.edits.items()]
    return [
        Table("Breakers updated since", (BREAKER, values), edits, note),
        Table("Entered in the browser", (Field("where", "Where"), values), rows, note),
    ]


@blueprint.get("/study.xlsx")
@needs("viewer")
def workbook(study_id: int) -> Response:
    viewed = ViewedRun.of(study_id)
    name, version = viewed.study.name, viewed.run.version
    note = f"{name}, version {version}, saved on {date.today()} {SAVED_STUDY}"
    data = offload(workbook_of, studies.case_of(database(), study_id, version), note)
    return download(data, f"{name[:80]} version {version}.xlsx")


@blueprint.get("/questionnaire.xlsx")
@needs("viewer")
def questionnaire(study_id: int) -> Response:
    """A blank questionnaire on this study's own criteria."""
    case = studies.case_of(database(), study_id, studies.get_study(database(), study_id).version)
    criteria = offload(criteria_of, case.study)
    return download(questionnaire_template(criteria), "questionnaire.xlsx")
