"""One error, rendered as a page or as an RFC 9457 problem document."""

import errno
from collections.abc import Sequence
from dataclasses import dataclass, field
from http.client import responses

from flask import Flask, Response, g, make_response, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from questionnaires import InputError, Problem, limits
from questionnaires.words import counted
from service.decision import NoAnswerError
from service.jobs.child_processes import DISK_FAULTS
from service.json_text import to_json
from service.store.database import ConflictError, NotFoundError
from service.store.outages import DISK_FULL, UnavailableError
from service.store.runs import Failure
from service.store.sessions import TooManyAttemptsError
from service.web.access import database, is_api
from service.web.server import MAX_REQUEST_MB
from service.web.spooling import LOST_BODY


@dataclass(frozen=True)
class ProblemDocument:
    """`type` ends in bad-input or no-answer for status 422, and is about:blank otherwise."""

    type: str
    title: str
    status: int
    detail: str
    problems: Sequence[Problem] = field(default_factory=list)


_STATUS = {NotFoundError: 404, ConflictError: 409, TooManyAttemptsError: 429}
_DESCRIBED = (InputError, NoAnswerError, HTTPException, UnavailableError)
REFUSALS: tuple[type[Exception], ...] = (*_DESCRIBED, *_STATUS)


def refusal_of(failure: Failure) -> Exception:
    """The error that made a run fail, to be raised again for whoever asks for its ranking."""
    if failure.problems:
        return InputError(failure.problems)
    return NoAnswerError(failure.message, failure.weights.advice() if failure.weights else ())


def describe(error: Exception) -> ProblemDocument:
    if isinstance(error, InputError):
        count = counted(sum(p.severity == "error" for p in error.problems), "error")
        detail = f"The input has {count}. Nothing was changed."
        return ProblemDocument(
            "urn:breakerrank:bad-input", "Bad input", 422, detail, error.problems
        )
    if isinstance(error, NoAnswerError):
        problems = [Problem(None, None, None, str(error))]
        problems += [Problem(None, None, None, line, "warning") for line in error.details]
        return ProblemDocument("urn:breakerrank:no-answer", "No answer", 422, str(error), problems)
    if isinstance(error, UnavailableError):
        return ProblemDocument("about:blank", "Service Unavailable", 503, error.advice)
    if isinstance(error, HTTPException):
        status, detail = error.code or 500, error.description or ""
    else:
        status, detail = _STATUS[type(error)], str(error)
    if isinstance(error, CSRFError):
        detail = (
            "The form has expired, or cookies are off. Load the page again and repeat the step."
        )
    if isinstance(error, RequestEntityTooLarge):
        detail = (
            f"A request may hold {MAX_REQUEST_MB} MB in {limits.FILES:,} files, each of up to "
            f"{limits.FILE_MB} MB. Send fewer or smaller files."
        )
    return ProblemDocument("about:blank", responses.get(status, "Error"), status, detail)


def _respond(error: Exception) -> Response:
    problem = describe(error)
    g.result = None  # This page must not need the database, even for its links.
    if is_api():
        response = Response(to_json(problem), problem.status, mimetype="application/problem+json")
    else:
        response = make_response(render_template("error.html", problem=problem), problem.status)
    if isinstance(error, HTTPException):
        response.headers.extend([h for h in error.get_headers() if h[0] != "Content-Type"])
    if isinstance(error, UnavailableError):
        response.headers["Retry-After"] = "10"
    return response


def _respond_to_full_disk(error: OSError) -> Response:
    if error.errno not in DISK_FAULTS:
        raise error
    database().outage.note(DISK_FULL, error)
    return _respond(UnavailableError(DISK_FULL))


def _refuse_lost_body() -> None:
    if LOST_BODY in request.environ:
        raise OSError(errno.ENOSPC, request.environ[LOST_BODY])


def register(app: Flask) -> None:
    app.before_request(_refuse_lost_body)
    for kind in REFUSALS:
        app.register_error_handler(kind, _respond)
    app.register_error_handler(OSError, _respond_to_full_disk)
