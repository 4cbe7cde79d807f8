"""Adding a substation: a standard layout and its bays, with the diagram as a preview."""

from itertools import count, islice

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from questionnaires import InputError
from questionnaires.amendments import Amendments, Key, Row, key_of
from questionnaires.network.layouts import needs_second_breaker
from questionnaires.network.schema import BAYS
from questionnaires.register.status import IN_SERVICE
from questionnaires.words import show, tidy
from service.decision.editing.drawing import schematic_of
from service.decision.editing.inventory import MONITORED, Inventory
from service.jobs.change_drafts import Change, case_after
from service.reports.figures.single_line import diagram
from service.store import studies
from service.store.studies import Content
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.errors import describe
from service.web.pages.editing import Editing, inventory, typed_cell
from service.web.pages.forms import done, form_page
from service.web.workload import prepare

blueprint = Blueprint("layouts", __name__, url_prefix="/studies/<id:study_id>")
_FIELDS = ("bay", "kind", "breaker", "second_breaker", "bus", "branch", "to", "normally_open")
_COLUMNS = [BAYS[name] for name in (*_FIELDS, "load_kw", "customers", "cost_per_kwh")]
_BREAKERS = ("breaker", "second_breaker")
MOST_BAYS, _SPARE_ROWS = 100, 3
Typed = dict[str, str]


def _stored_bays(content: Content, name: str) -> list[Row]:
    return content.amendments.keyed().get((BAYS.name, (name.casefold(),)), [])


def _typed_bays() -> list[Typed]:
    columns = (request.form.getlist(column.name) for column in _COLUMNS)
    rows = [
        {column.name: tidy(text) for column, text in zip(_COLUMNS, texts, strict=True)}
        for texts in zip(*columns, strict=False)
    ]
    return [row for row in rows if any(row.values())]


def _completed(typed: list[Typed], name: str, layout: str, listed: Inventory) -> list[Row]:
    """Bays and breakers that are left without a name get one."""
    if not 0 < len(typed) <= MOST_BAYS:
        raise BadRequest(f"List 1 to {MOST_BAYS} bays.")
    taken = {row[column] for row in typed for column in _BREAKERS}
    names = (f"{name}-Q{number}" for number in count(1))
    free = (text for text in names if text not in taken and not listed.at(name, text))
    rows, place = [], 0
    for number, own in enumerate(typed, 1):
        row: Row = {c.name: typed_cell(c, own[c.name]) for c in _COLUMNS}
        row |= {"substation": name, "layout": layout, "bay": own["bay"] or f"Bay {number}"}
        row["breaker"] = listed.id_for(name, own["breaker"] or next(free))
        if own["second_breaker"] or (
            own["kind"] != "coupler" and needs_second_breaker(layout, place)
        ):
            row["second_breaker"] = listed.id_for(name, own["second_breaker"] or next(free))
        place += own["kind"] != "coupler"
        rows.append(row)
    return rows


def _breakers_of(bays: list[Row]) -> dict[Key, Row]:
    rows: list[Row] = [
        {"id": bay[column], "substation": bay["substation"]}
        for bay in bays
        for column in _BREAKERS
        if bay.get(column)
    ]
    return {key_of("Breakers", row): row for row in rows}


def _change(old: list[Row], new: list[Row], listed: Inventory, seen: int) -> Change:
    """A breaker that no list has gets a row, which goes again with its bay."""
    before, after = _breakers_of(old), _breakers_of(new)
    added = [row for row in after.values() if row["id"] not in listed.by_id]
    gone = [("Breakers", key) for key in before.keys() - after.keys()]
    if old and not (new and key_of(BAYS.name, old[0]) == key_of(BAYS.name, new[0])):
        gone.append((BAYS.name, key_of(BAYS.name, old[0])))
    return Change(
        amendments=Amendments({BAYS.name: new, "Breakers": added}), remove_rows=gone, seen=seen
    )


@blueprint.route("/layout", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study, opened = studies.get_study(database(), study_id), request.args.get("name", "")
    content = studies.get_version(database(), study_id, study.version).content
    listed, stored = inventory(study_id, study.version), _stored_bays(content, opened)
    editing = Editing(study, lambda version: {})
    name = listed.spelt(tidy(opened or request.form.get("substation", "")))
    layout = request.form.get("layout", str(stored[0]["layout"]) if stored else "single bus")

    def context() -> dict[str, object]:
        live = (b for b in listed.by_id.values() if b.state in (IN_SERVICE, MONITORED))
        own = {
            b.id: b.called for b in islice((b for b in live if name and b.substation == name), 500)
        }
        if request.method == "POST":
            rows = _typed_bays()
        else:
            rows = [{key: show(value) for key, value in row.items()} for row in stored]
            rows = rows or [{"breaker": breaker} for breaker in islice(own, MOST_BAYS)]
        return editing.context | {
            "name": name,
            "layout": layout,
            "sheet": BAYS,
            "columns": _COLUMNS,
            "rows": [*rows, *[{}] * (_SPARE_ROWS if rows else 2 * _SPARE_ROWS)],
            "known": own,
            "stored": bool(stored),
        }

    def act() -> ResponseReturnValue:
        if "remove" in request.form:
            done(apply(study_id, _change(stored, [], listed, editing.seen)).summary)
            return redirect(url_for("substations.page", study_id=study_id), 303)
        if not name:
            raise BadRequest("Give the substation a name.")
        if name.casefold() in listed.in_network and not stored:
            raise BadRequest(f"The network has {name} already. Choose another name.")
        change = _change(
            stored, _completed(_typed_bays(), name, layout, listed), listed, editing.seen
        )
        if "save" in request.form:
            done(apply(study_id, change).summary)
            return redirect(url_for("substations.one", study_id=study_id, name=name), 303)
        try:
            schematic = prepare(schematic_of, case_after(database(), content, change), name)
        except InputError as error:
            return render_template("layout.html", problem=describe(error), **context())
        return render_template("layout.html", diagram=diagram(schematic, ()), **context())

    return form_page("layout.html", act, context)
