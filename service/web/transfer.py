"""Files and settings that arrive with a request, and files that leave with a response."""

import io
import re
from collections.abc import Callable

from flask import Response, request, send_file

from questionnaires import InputError, InputFile, limits
from questionnaires.problems import Findings, Place
from questionnaires.words import quoted
from service.reports.document import Document
from service.reports.formats import MEDIA_TYPES, render


def uploads(field: str, required: bool = False) -> list[InputFile]:
    findings, files = Findings(), []
    for upload in request.files.getlist(field):
        data = upload.stream.read(limits.FILE_MB * limits.MB + 1)
        if upload.filename or data:
            # Some browsers send the whole path.
            name = re.split(r"[\\/]", upload.filename or "")[-1][-limits.NAME_LENGTH :]
            name = "".join(c if c.isprintable() else "_" for c in name) or field
            try:
                files.append(InputFile(name, data))
            except InputError as error:
                findings.absorb(error)
    # Without this, a questionnaire under a misspelt field would silently not count.
    for stray in set(request.files) - {"study", "questionnaires", "files"}:
        findings.error(Place(), f"There is no file field {quoted(stray)}. Use {field}.")
    if any(request.form.getlist(field)):
        findings.error(
            Place(), f"The field {field} holds text. Send a file (in curl: -F {field}=@FILE)."
        )
    elif required and not files and not findings.error_count:
        findings.error(Place(), f"No file was sent as {field}. Choose one.")
    findings.raise_errors()
    return files


def form_settings() -> dict[str, str]:
    """Settings given as repeated `set` fields, or as lines of one, each KEY=VALUE."""
    lines = [
        line for text in request.form.getlist("set") for line in text.splitlines() if line.strip()
    ]
    if bad := next((line for line in lines if "=" not in line), None):
        raise InputError.at(Place(), f"The setting {quoted(bad)} has no value. Write KEY=VALUE.")
    return {name.strip(): value for name, _, value in (line.rpartition("=") for line in lines)}


def download(data: bytes, name: str) -> Response:
    name = re.sub(r'[\x00-\x1f\x7f\\/:*?"<>|]', "_", name)
    media_type = MEDIA_TYPES.get(name.rpartition(".")[2].lower(), "application/octet-stream")
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)


def deliver(result: object, document: Callable[[], Document], format: str, stem: str) -> Response:
    """JSON in the body; any other format as a file to save."""
    if format not in MEDIA_TYPES:
        options = ", ".join(MEDIA_TYPES)
        raise InputError.at(Place(), f"There is no format {quoted(format)}. Use one of {options}.")
    data = render(result, document, format)
    if format == "json":
        return Response(data, mimetype=MEDIA_TYPES[format])
    return download(data, f"{stem}.{format}")
