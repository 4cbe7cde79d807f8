"""Work that a request waits for. It runs in other processes, and only so much of it may wait."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from flask import Response, g, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable, TooManyRequests

from service.jobs import child_processes
from service.jobs.slots import Claim, Lane, working_for
from service.reports.document import Document
from service.reports.exports import Subject, render_analysis
from service.web.downloads import checked_format, deliver

T = TypeVar("T")
LIMIT_S = 600
# How many requests of all users, and of one. Together they are fewer than the server's threads, so
# that light requests always get through.
_ROOMS = {Lane.ANALYSIS: (24, 8), Lane.CHANGE: (32, 24)}
_admitted: dict[Lane, Counter[str]] = {lane: Counter() for lane in _ROOMS}
_lock = threading.Lock()


class AbandonedError(HTTPException):
    """Nobody reads this answer. The code is the one that nginx logs."""

    code, description = 499, "The caller has gone."


@contextmanager
def _admitted_to(lane: Lane) -> Iterator[None]:
    user = g.caller.name if g.caller else f"link:{request.path}"
    gone = request.environ.get("waitress.client_disconnected", bool)

    def check() -> None:
        # Whoever saves a change and moves on still wants it saved.
        if lane == Lane.ANALYSIS and gone():
            raise AbandonedError

    (for_all, for_one), present = _ROOMS[lane], _admitted[lane]
    with _lock:
        if present[user] >= for_one:
            advice = f"You have {for_one} such requests under way. Wait for one to end."
            raise TooManyRequests(advice, retry_after=10)
        if present.total() >= for_all:
            advice = "The service is busy with other work. Try again shortly."
            raise ServiceUnavailable(advice, retry_after=10)
        present[user] += 1
    try:
        with working_for(Claim(lane, user, check)):
            yield
    finally:
        with _lock:
            present -= Counter([user])


def changing() -> AbstractContextManager[None]:
    """For a change to a study, which analyses cannot crowd out."""
    return _admitted_to(Lane.CHANGE)


def prepare(function: Callable[..., T], *arguments: object, affinity: Hashable = None) -> T:
    """What a change needs beforehand, such as the values in its form."""
    with changing():
        return child_processes.call(function, *arguments, limit_s=LIMIT_S, affinity=affinity)


def offload(function: Callable[..., T], *arguments: object, affinity: Hashable = None) -> T:
    """An analysis. It is stopped if its caller goes away."""
    with _admitted_to(Lane.ANALYSIS):
        return child_processes.call(function, *arguments, limit_s=LIMIT_S, affinity=affinity)


def analysis_response(
    analyse: Callable[..., T],
    arguments: tuple[Any, ...],
    document: Callable[[T], Document],
    format: str,
    stem: str,
    subject: Subject,
) -> Response:
    data = offload(render_analysis, analyse, arguments, document, subject, checked_format(format))
    return deliver(data, format, stem)
