"""Failure data by type of component."""

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from questionnaires import limits
from questionnaires.amendments import Row
from questionnaires.network.schema import TYPES
from questionnaires.words import listed, show
from service.decision.editing.inventory import types_of
from service.store import studies
from service.study.updates import Change, Rows
from service.web.access import actor, database, needs
from service.web.api.studies import apply
from service.web.pages.editing import Editing, looked_up, typed_cell
from service.web.pages.forms import done, form_page

blueprint = Blueprint("failure_data", __name__, url_prefix="/studies/<id:study_id>")


@blueprint.route("/types", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study, kind = studies.get_study(database(), study_id), request.args.get("type", "")
    kind = kind if kind in TYPES["type"].options else "breaker"
    columns = [c for c in TYPES.columns[1:] if kind == "breaker" or c.name != "stuck_probability"]

    def values_in(version: int) -> dict[str, str]:
        data = looked_up(types_of, study_id, version)[kind]
        source = "" if data.is_built_in else data.source
        return {c.name: show(data.values.get(c.name)) for c in columns} | {"source": source}

    editing = Editing(study, values_in)

    def act() -> ResponseReturnValue:
        changed, old = editing.changed(), looked_up(types_of, study_id, editing.seen)[kind]
        typed = {c.name: typed_cell(c, changed[c.name]) for c in columns if c.name in changed}
        figures = [
            name for name in typed if typed[name] != old.values.get(name) and name != "source"
        ]
        # The figures that stay are not the user's.
        told = f"{listed(figures)} entered by {actor().name}; otherwise {old.source}"
        source = typed.get("source") or told[: limits.NAME_LENGTH]
        row: Row = {"type": kind, **old.values, **typed, "source": source}
        rows = [Rows(TYPES.name, kind, [row])] if figures or typed.get("source") else []
        rows = [Rows(TYPES.name, kind)] if "undo" in request.form else rows
        done(apply(study_id, Change(rows=rows, seen=editing.seen)).summary)
        return redirect(url_for(".page", study_id=study_id), 303)

    def context() -> dict[str, object]:
        types = looked_up(types_of, study_id, study.version)
        return editing.context | {"types": types, "kind": kind, "columns": columns, "sheet": TYPES}

    return form_page("failure_data.html", act, context)
