"""The list of a study's breakers, and changing them: singly, or a selection at once."""

import hashlib
from collections.abc import Mapping
from datetime import date

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from questionnaires.amendments import Row
from questionnaires.register.breakers import MONITORED, RETIRED
from questionnaires.register.schema import MONITOR
from questionnaires.register.status import IN_SERVICE, is_status
from questionnaires.register.work import Work
from questionnaires.words import quoted
from service.decision.editing.inventory import Inventory, Listed, inventory_of
from service.reports.documents.overview import to_buy
from service.store import studies
from service.store.database import ConflictError, NotFoundError
from service.study.updates import Change, Rows, updates_of
from service.web.access import database, needs
from service.web.api.studies import apply
from service.web.pages.editing import Editing, looked_up, typed_cell, typed_date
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


def _digest(breakers: list[Listed]) -> str:
    return hashlib.sha256(repr(sorted(b.key for b in breakers)).encode()).hexdigest()[:16]


def _selected(study_id: int, version: int) -> Inventory:
    if "all" in request.form:
        every = looked_up(inventory_of, study_id, version)
        listed = Inventory(_matching(study_id, every), every.columns)
        # The list to buy follows the newest ranking, and may no longer be the one that was shown.
        if request.form["all"] not in ("on", _digest(listed.breakers)):
            raise ConflictError("The list has changed since it was shown. Look at it again.")
    else:
        names = tuple(dict.fromkeys(request.form.getlist("chosen") or request.args.getlist("id")))
        listed = looked_up(inventory_of, study_id, version, names)
        if len(listed.breakers) < len(names):
            lacking = next(name for name in names if name not in listed.by_id)
            raise NotFoundError(f"The study has no breaker {quoted(lacking)}.")
    if not listed.breakers:
        raise BadRequest("Tick one or more breakers first.")
    return listed


def _action(listed: Inventory, seen: int) -> Change:
    action, day = request.form.get("action"), typed_date(request.form.get("day", ""))
    returning: Row = {"status": IN_SERVICE} if any(map(is_status, listed.columns)) else {}
    cells: dict[str | None, Row] = {
        "retire": {"retired": str(day)},
        "return": {"retired": None, **returning},
        "unfit": {"monitored": "no"},
    }
    if action in cells:
        return Change(updates=updates_of(dict.fromkeys(listed.by_id, cells[action])), seen=seen)
    if action == "delete":
        return Change(rows=[Rows("Breakers", name) for name in listed.by_id], seen=seen)
    work = [Work(b.id, MONITOR, day) for b in listed.breakers if b.state != MONITORED]
    return Change(work=work, seen=seen)


@blueprint.route("", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    study = studies.get_study(database(), study_id)
    editing = Editing(study, lambda version: {})

    def act() -> ResponseReturnValue:
        done(apply(study_id, _action(_selected(study_id, editing.seen), editing.seen)).summary)
        if request.form.get("action") == "delete":
            return redirect(url_for(".page", study_id=study_id), 303)
        if "id" in request.args:
            return redirect(
                url_for("ranking.breaker", study_id=study_id, id=request.args["id"]), 303
            )
        if request.args.get("show") == "list":
            return redirect(url_for("overview.page", study_id=study_id), 303)
        return redirect(link(), 303)

    def context() -> dict[str, object]:
        listed = looked_up(inventory_of, study_id, study.version)
        found = _matching(study_id, listed)
        page = paged(found)
        return {
            **editing.context,
            "breakers": page,
            "count": len(found),
            "digest": _digest(found),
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


def _in_common(listed: Inventory) -> dict[str, str | None]:
    """None where they differ. One that no file lists can be renamed."""
    [first, *others] = listed.breakers
    columns = listed.columns[bool(others or first.in_files) :]
    texts = {c.name: {b.cells.get(c.name, "") for b in listed.breakers} for c in columns}
    return {name: own.pop() if len(own) == 1 else None for name, own in texts.items()}


def _cells(listed: Inventory, typed: Mapping[str, str]) -> Row:
    return {c.name: typed_cell(c, typed[c.name]) for c in listed.columns if c.name in typed}


@blueprint.route("/edit", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def edit(study_id: int) -> ResponseReturnValue:
    """A selection arrives by POST, as it may not fit into an address."""

    def in_version(version: int) -> Inventory:
        """After a clash the form moves on to the newest, where they may have other ids."""
        keys = tuple(breaker.key for breaker in listed.breakers)
        same = version == editing.seen
        return listed if same else looked_up(inventory_of, study_id, version, keys, True)

    def values_in(version: int) -> dict[str, str]:
        return {name: text or "" for name, text in _in_common(in_version(version)).items()}

    editing = Editing(studies.get_study(database(), study_id), values_in)
    listed = _selected(study_id, editing.seen)

    def context() -> dict[str, object]:
        common = _in_common(shown := in_version(editing.shown))
        return editing.context | {
            "chosen": shown.breakers,
            "columns": [column for column in shown.columns if column.name in common],
            "differing": [name for name, text in common.items() if text is None],
        }

    def act() -> ResponseReturnValue:
        if "save" not in request.form:
            return render_template("edit_breakers.html", **context())
        updates = updates_of(dict.fromkeys(listed.by_id, _cells(listed, editing.changed())))
        receipt = apply(study_id, Change(updates=updates, seen=editing.seen))
        done(receipt.summary)
        if len(listed.breakers) > 1:
            return redirect(url_for(".page", study_id=study_id), 303)
        name = receipt.differences[0].subject if receipt.differences else listed.breakers[0].id
        return redirect(url_for("ranking.breaker", study_id=study_id, id=name), 303)

    return form_page("edit_breakers.html", act, context)


@blueprint.route("/new", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def add(study_id: int) -> ResponseReturnValue:
    study = studies.get_study(database(), study_id)
    listed = looked_up(inventory_of, study_id, study.version, ())
    editing = Editing(study, lambda version: dict.fromkeys((c.name for c in listed.columns), ""))

    def act() -> ResponseReturnValue:
        rows = Rows("Breakers", "", [_cells(listed, editing.changed())])
        receipt = apply(study_id, Change(rows=[rows], seen=editing.seen))
        done(receipt.summary)
        name = receipt.differences[0].subject
        return redirect(url_for("ranking.breaker", study_id=study_id, id=name), 303)

    shown = {"chosen": [], "columns": listed.columns, "differing": []}
    return form_page("edit_breakers.html", act, lambda: editing.context | shown)
