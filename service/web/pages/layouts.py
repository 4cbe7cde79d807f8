"""A substation's standard layout and its bays, with the diagram as a preview."""

from itertools import islice

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from questionnaires import InputError
from questionnaires.network.schema import BAYS
from questionnaires.words import show, tidy
from service.decision.editing.drawing import schematic_of
from service.decision.editing.inventory import layout_of
from service.reports.figures.single_line import diagram
from service.store import studies
from service.study.updates import Change, Rows
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.errors import describe
from service.web.pages.editing import Editing, looked_up, typed_cell
from service.web.pages.forms import done, form_page
from service.web.workload import prepare

blueprint = Blueprint("layouts", __name__, url_prefix="/studies/<id:study_id>")
_FIELDS = ("bay", "kind", "breaker", "second_breaker", "bus", "branch", "to", "normally_open")
_COLUMNS = [BAYS[name] for name in (*_FIELDS, "load_kw", "customers", "cost_per_kwh")]
MOST_BAYS, _SPARE_ROWS = 100, 3


def _typed_bays() -> list[dict[str, str]]:
    columns = (request.form.getlist(column.name) for column in _COLUMNS)
    rows = [
        {column.name: tidy(text) for column, text in zip(_COLUMNS, texts, strict=True)}
        for texts in zip(*columns, strict=False)
    ]
    return [row for row in rows if any(row.values())]


@blueprint.route("/layout", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study, opened = studies.get_study(database(), study_id), request.args.get("name", "")
    editing, name = (
        Editing(study, lambda version: {}),
        tidy(opened or request.form.get("substation", "")),
    )
    stored, known = looked_up(layout_of, study_id, editing.seen, name)
    layouts = (str(bay["layout"]) for bay in stored if "layout" in bay)
    layout = request.form.get("layout", next(layouts, "single bus"))

    def context() -> dict[str, object]:
        if request.method == "POST":
            rows = _typed_bays()
        else:
            rows = [{key: show(value) for key, value in row.items()} for row in stored]
            rows = rows or [{"breaker": breaker} for breaker in islice(known, MOST_BAYS)]
        return editing.context | {
            "name": name,
            "layout": layout,
            "sheet": BAYS,
            "columns": _COLUMNS,
            "rows": [*rows, *[{}] * (_SPARE_ROWS if rows else 2 * _SPARE_ROWS)],
            "known": dict(islice(known.items(), 500)),
            "stored": bool(stored and opened),
        }

    def act() -> ResponseReturnValue:
        if not name:
            raise BadRequest("Give the substation a name.")
        if stored and not opened:
            raise BadRequest(f"The network has {name} already. Choose another name.")
        if "remove" in request.form:
            done(apply(study_id, Change(rows=[Rows(BAYS.name, name)], seen=editing.seen)).summary)
            return redirect(url_for("substations.page", study_id=study_id), 303)
        if not 0 < len(typed := _typed_bays()) <= MOST_BAYS:
            raise BadRequest(f"List 1 to {MOST_BAYS} bays.")
        bays = [
            {"layout": layout, **{c.name: typed_cell(c, own[c.name]) for c in _COLUMNS}}
            for own in typed
        ]
        change = Change(rows=[Rows(BAYS.name, name, bays)], seen=editing.seen)
        if "save" in request.form:
            receipt = apply(study_id, change)
            done(receipt.summary)
            spelt = looked_up(layout_of, study_id, receipt.version, name)[0][0]["substation"]
            return redirect(url_for("substations.one", study_id=study_id, name=spelt), 303)
        content = studies.get_version(database(), study_id, study.version).content
        try:
            blobs = studies.blobs_of(database(), content)
            schematic = prepare(schematic_of, content, change, blobs, name, affinity=study_id)
        except InputError as error:
            return render_template("layout.html", problem=describe(error), **context())
        return render_template("layout.html", diagram=diagram(schematic, ()), **context())

    return form_page("layout.html", act, context)
