"""Bringing files is a step: how we read them, and what we must ask, before anything is stored."""

import re
from collections.abc import Callable
from dataclasses import replace

from flask import g, render_template, request
from flask.typing import ResponseReturnValue
from pydantic import ValidationError
from werkzeug.exceptions import BadRequest

from questionnaires import InputError
from questionnaires.amendments import Row
from questionnaires.corrections import Correction
from questionnaires.problems import Place
from questionnaires.words import quoted
from service.decision.editing.review import review
from service.json_text import to_json
from service.store import studies
from service.store.names import checked_name
from service.store.stored_json import parse
from service.store.studies import StoredStudy
from service.study.content import KINDS, Content
from service.study.updates import Change, Owner, Rows
from service.web.access import database
from service.web.errors import describe
from service.web.intake import uploaded_change
from service.web.pages.editing import typed_settings
from service.web.pages.forms import hold_uploads
from service.web.uploads import NEW_LEVEL
from service.web.workload import prepare


def upload_page(
    study: StoredStudy | None, store: Callable[[Change], ResponseReturnValue]
) -> ResponseReturnValue:
    """The form's `step` is review to look first, or else the files are stored if they can be."""
    change = uploaded_change("study")
    if not (study or change.study):
        if not change.registers:
            raise InputError.at(Place(), "No file was chosen. Choose your register or study.")
        change = replace(change, study=change.registers[:1], registers=change.registers[1:] or None)
    corrections, ticked = _corrections(), request.form.getlist("keep")
    keep = {name: name in ticked for name in (*request.form.getlist("offered"), *ticked)}
    seen = study.version if study else None
    change = replace(change, rows=_new_levels(), corrections=corrections, keep=keep, seen=seen)
    change = replace(change, owners=_owners() or change.owners, same_name=change.same_name or "ask")
    refusal, has_files = None, change.study or change.registers or change.questionnaires
    try:
        typed_settings({name: value or "" for name, value in change.settings.items()})
        if request.form.get("seen", seen, int) != seen:
            message = "The study has been changed meanwhile. Look again at what your files do."
            raise InputError.at(Place(), message)
        if request.form.get("step") != "review" or not has_files:
            return store(change)
    except InputError as error:
        refusal = describe(error)
    old = studies.get_version(database(), study.id, study.version).content if study else Content([])
    found = prepare(
        review, old, change, studies.blobs_of(database(), old), affinity=study and study.id
    )
    if not (change.study or change.registers):
        earlier = {None, *(file.name for file in (*old.study, *old.registers))}
        others = [p for p in found.others if p.severity == "error" or p.file not in earlier]
        found = replace(found, tables=[], words=[], others=others, breakers=0)
    asked = request.form.getlist("asked") or found.open_settings * (not study)
    page = render_template(
        "review.html",
        study=study,
        review=found,
        refusal=refusal,
        held=hold_uploads(),
        files=[file.name for group in g.uploads.values() for file in group],
        asked=asked,
        content=found.content,
        kinds=KINDS,
        answers=_answers() | found.assumed,
        corrections=corrections,
        as_json=to_json,
        new_level=NEW_LEVEL,
    )
    return page, 422 if refusal and "step" not in request.form else 200


def _answers() -> dict[str, str]:
    picks = ((name or "", value) for name, value in request.form.items())
    return {name[5:]: value for name, value in picks if name.startswith("pick:") and value}


def _owners() -> list[Owner]:
    owners = []
    for number, address in enumerate(request.form.getlist("address")):
        name = request.form.get(f"name{number}", "").strip()
        name *= name != request.form.get(f"read{number}")
        key = request.form.get(f"whose{number}", "")
        owners.append(Owner(name and checked_name(name, "expert"), key, address))
    return owners


def _new_levels() -> list[Rows]:
    rows = []
    for setting in (name for name, value in _answers().items() if value == NEW_LEVEL):
        if len(parts := setting.split(".", 2)) != 3:
            raise BadRequest(f"{quoted(setting)} is no level. Choose the files again.")
        score = request.form.get(f"score:{setting}", "").strip() or None
        row: Row = {"criterion": parts[1], "level": parts[2], "score": score}
        rows.append(Rows("Criteria", parts[2], [row]))
    return rows


def _corrections() -> list[Correction]:
    """Each `cell` holds a correction as it was shown. One that was made before is also `made`."""
    found = []
    for number, shown in enumerate(request.form.getlist("cell")):
        try:
            own = parse(Correction, shown)
        except ValidationError:
            own = None
        if not own or not re.fullmatch(r"[A-Z]{1,3}[1-9]\d{0,6}", own.cell):
            raise BadRequest("The form is damaged. Choose the files again.")
        text = None if f"drop{number}" in request.form else request.form.get(f"text{number}", "")
        if text != own.text or f"made{number}" in request.form:
            found.append(replace(own, text=text, identity=None))
    return found
