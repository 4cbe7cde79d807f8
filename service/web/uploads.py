"""Files and settings that arrive with a request."""

import re

from flask import g, request

from questionnaires import InputError, InputFile, limits
from questionnaires.problems import Diagnostics, Place
from questionnaires.words import quoted
from service.web import held_uploads

NEW_LEVEL = "+new"
"""The pick that makes a word a level of its own, and so is no setting."""


def uploads(*fields: str) -> list[list[InputFile]]:
    """The files of each field. A name that ends in ! is required."""
    diagnostics, groups = Diagnostics(), []
    held = held_uploads.fetch(request.form.get("held", ""))
    names = [field.rstrip("!") for field in fields]
    for name, field in zip(names, fields, strict=True):
        before = diagnostics.error_count
        groups.append(files := _files(name, diagnostics) or held.get(name, []))
        if any(request.form.getlist(name)):
            message = f"{name} holds text. Send a file (in curl: -F {name}=@FILE)."
            diagnostics.error(Place(), message)
        elif name != field and not files and diagnostics.error_count == before:
            diagnostics.error(Place(), f"No file was sent as {name}. Choose one.")
    # Without this, a questionnaire under a misspelt field would silently not count.
    for stray in set(request.files) - set(names):
        message = f"There is no file field {quoted(stray)}. Use {' or '.join(names)}."
        diagnostics.error(Place(), message)
    diagnostics.raise_errors()
    g.uploads = dict(zip(names, groups, strict=True))
    return groups


def _files(field: str, diagnostics: Diagnostics) -> list[InputFile]:
    files = []
    for upload in request.files.getlist(field):
        data = upload.stream.read(limits.FILE_MB * limits.MB + 1)
        if upload.filename or data:
            # Some browsers send the whole path.
            name = re.split(r"[\\/]", upload.filename or "")[-1][-limits.NAME_LENGTH :]
            try:
                files.append(InputFile("".join(filter(str.isprintable, name)) or field, data))
            except InputError as error:
                diagnostics.absorb(error)
    return files


def form_settings() -> dict[str, str]:
    """Settings given in `set` fields, a KEY=VALUE to a line, and those picked from lists."""
    typed = "\n".join(request.form.getlist("set"))
    lines = [line for line in typed.splitlines() if line.strip()]
    if bad := next((line for line in lines if "=" not in line), None):
        raise InputError.at(Place(), f"The setting {quoted(bad)} has no value. Write KEY=VALUE.")
    picks = {  # A malformed part of a form has no name.
        name[5:]: value
        for name, value in request.form.items()
        if name and name.startswith("pick:") and value not in ("", NEW_LEVEL)
    }
    picks |= {"budget": request.form["budget"]} if request.form.get("budget") else {}
    pairs = (line.rpartition("=") for line in lines)
    return {name.strip(): value for name, _, value in pairs} | picks
