"""The list of a study's breakers, and changing them: singly, or a selection at once."""

from collections.abc import Mapping, Sequence
from datetime import date

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from questionnaires.amendments import Amendments, Row
from questionnaires.register.edits import Edits
from questionnaires.register.status import IN_SERVICE, is_status
from questionnaires.words import quoted
from service.decision.editing.inventory import MONITORED, RETIRED, Inventory, Listed
from service.jobs.change_drafts import Change
from service.reports.documents.overview import to_buy
from service.store import studies
from service.store.database import NotFoundError
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.pages.editing import Editing, inventory, typed_cell, typed_day
from service.web.pages.forms import done, form_page, link
from service.web.pages.paging import paged
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("breakers", __name__, url_prefix="/studies/<id:study_id>/breakers")
_SHOWN = {"": "All", "list": "On the list to buy"}
_SHOWN |= {IN_SERVICE: "Without a monitor", MONITORED: "Monitored", RETIRED: "Not in service"}


def _matching(study_id: int, listed: Inventory) -> list[Listed]:
    found, shown = listed.breakers, request.args.get("show", "")
    if shown == "list":
        result = ViewedRun.ranked(study_id).result
        picks = to_buy(result.ranking).picks if result else []
        found = [listed.by_id[pick.id] for pick in picks if pick.id in listed.by_id]
    elif shown in (IN_SERVICE, MONITORED):
        found = [breaker for breaker in found if breaker.state == shown]
    elif shown:
        found = [breaker for breaker in found if breaker.state not in (IN_SERVICE, MONITORED)]
    if (name := request.args.get("substation")) is not None:
        found = [breaker for breaker in found if breaker.substation == name]
    if words := request.args.get("search", "")[:200].casefold().split():
        texts = ((b, " ".join((b.called, *b.cells.values())).casefold()) for b in found)
        found = [breaker for breaker, text in texts if all(word in text for word in words)]
    return found


def _selected(study_id: int, listed: Inventory) -> list[Listed]:
    if "all" in request.form:
        found = [b for b in _matching(study_id, listed) if listed.by_id[b.id] is b]
    else:
        names = dict.fromkeys(request.form.getlist("chosen") or request.args.getlist("id"))
        if lacking := [name for name in names if name not in listed.by_id]:
            raise NotFoundError(f"The study has no breaker {quoted(lacking[0])}.")
        found = [listed.by_id[name] for name in names]
    if not found:
        raise BadRequest("Tick one or more breakers first.")
    return found


@blueprint.route("", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study = studies.get_study(database(), study_id)
    editing = Editing(study, lambda version: {})

    def act() -> ResponseReturnValue:
        listed = inventory(study_id, editing.seen)
        day = typed_day("The day", request.form.get("day", "") or str(date.today()), ahead=True)
        chosen = _selected(study_id, listed)
        values: Row
        if (action := request.form.get("action")) == "retire":
            values = {"retired": day, **_status_on(day, listed)}
        elif action == "return":
            values = {"retired": None, **dict.fromkeys(_status_on("", listed), IN_SERVICE)}
        elif action == "unfit":
            values = {"monitored": "no", "monitored_since": None}
        else:
            values = {"monitored": "yes", "monitored_since": day}
            chosen = [breaker for breaker in chosen if breaker.state != MONITORED]
        done(
            apply(study_id, Change(edits={b.id: values for b in chosen}, seen=editing.seen)).summary
        )
        if "id" in request.args:
            return redirect(
                url_for("ranking.breaker", study_id=study_id, id=request.args["id"]), 303
            )
        if request.args.get("show") == "list":
            return redirect(url_for("overview.page", study_id=study_id), 303)
        return redirect(link(), 303)

    def context() -> dict[str, object]:
        listed = inventory(study_id, study.version)
        found = _matching(study_id, listed)
        page = paged(found)
        return {
            **editing.context,
            "breakers": page,
            "count": len(found),
            "columns": [
                column
                for column in listed.columns[2:]
                if column.name not in ("monitored", "status")
                if any(column.name in breaker.cells for breaker in page)
            ],
            "filters": _SHOWN,
            "today": date.today(),
        }

    return form_page("breakers.html", act, context)


def _status_on(day: str, listed: Inventory) -> dict[str, str]:
    """A status that says otherwise would contradict a day that has come."""
    has_status = any(map(is_status, listed.columns))
    return {"status": "decommissioned"} if has_status and day <= str(date.today()) else {}


def _in_common(breakers: Sequence[Listed], listed: Inventory) -> dict[str, str | None]:
    """None where they differ."""
    texts = {c.name: {b.cells.get(c.name, "") for b in breakers} for c in listed.columns[1:]}
    return {name: own.pop() if len(own) == 1 else None for name, own in texts.items()}


def _cells(listed: Inventory, typed: Mapping[str, str]) -> Row:
    return {c.name: typed_cell(c, typed[c.name]) for c in listed.columns if c.name in typed}


def _edits(breakers: Sequence[Listed], values: Row, listed: Inventory) -> Edits:
    """Cells that would contradict the new ones go with them."""
    implied: Row = {}
    if values.get("monitored", "yes") != "yes":
        values["monitored"], implied["monitored_since"] = "no", None
    if values.get("monitored_since"):
        implied["monitored"] = "yes"
    if "retired" in values and any(map(is_status, listed.columns)):
        implied |= _status_on(str(values["retired"] or "9999"), listed) or {"status": IN_SERVICE}
    if values.get("status") == IN_SERVICE and all(b.state == RETIRED for b in breakers):
        implied["retired"] = None
    return {breaker.id: implied | values for breaker in breakers} if values else {}


@blueprint.route("/edit", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def edit(study_id: int) -> ResponseReturnValue:
    """A selection arrives by POST, as it may not fit into an address."""
    study = studies.get_study(database(), study_id)

    def common(version: int) -> dict[str, str | None]:
        listed = inventory(study_id, version)
        return _in_common(_selected(study_id, listed), listed)

    editing = Editing(study, lambda v: {name: text or "" for name, text in common(v).items()})
    listed = inventory(study_id, editing.seen)
    chosen = _selected(study_id, listed)

    def context() -> dict[str, object]:
        differing = [name for name, text in common(editing.seen).items() if text is None]
        return {
            **editing.context,
            "chosen": chosen,
            "columns": listed.columns[1:],
            "differing": differing,
        }

    def act() -> ResponseReturnValue:
        if "save" not in request.form:
            return render_template("edit_breakers.html", **context())
        edits = _edits(chosen, _cells(listed, editing.changed()), listed)
        done(apply(study_id, Change(edits=edits, seen=editing.seen)).summary)
        if len(chosen) > 1:
            return redirect(url_for(".page", study_id=study_id), 303)
        return redirect(url_for("ranking.breaker", study_id=study_id, id=chosen[0].id), 303)

    return form_page("edit_breakers.html", act, context)


@blueprint.route("/new", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def add(study_id: int) -> ResponseReturnValue:
    study = studies.get_study(database(), study_id)
    listed = inventory(study_id, study.version)
    editing = Editing(study, lambda version: dict.fromkeys((c.name for c in listed.columns), ""))

    def act() -> ResponseReturnValue:
        row = _cells(listed, editing.changed())
        name, station = str(row.get("id") or ""), listed.spelt(str(row.get("substation") or ""))
        if not name:
            raise BadRequest("Give the breaker an ID.")
        if found := listed.at(station, name):
            raise BadRequest(
                f"The study has {found.id} already ({found.state}). Edit that one, or give the new "
                "one another ID."
            )
        row |= {"id": listed.id_for(station, name), "substation": station}
        change = Change(amendments=Amendments({"Breakers": [row]}), seen=editing.seen)
        done(apply(study_id, change).summary)
        return redirect(url_for("ranking.breaker", study_id=study_id, id=row["id"]), 303)

    shown = {"chosen": [], "columns": listed.columns, "differing": []}
    return form_page("edit_breakers.html", act, lambda: editing.context | shown)
