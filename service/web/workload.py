"""Work that a request waits for. It runs in other processes, and only so much of it may wait."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from flask import Response, g, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable, TooManyRequests

from service.jobs import child_processes
from service.jobs.slots import Claim, Lane, working_for
from service.reports.document import Document
from service.reports.exports import Subject, render_analysis
from service.web.downloads import checked_format, deliver

T = TypeVar("T")
LIMIT_S = 600


class _Room(NamedTuple):
    for_all: int
    for_one: int


# Together these are fewer than the server's threads, so that light requests always get through.
_ROOMS = {Lane.ANALYSIS: _Room(24, 8), Lane.CHANGE: _Room(32, 24)}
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

    room, present = _ROOMS[lane], _admitted[lane]
    with _lock:
        if present[user] >= room.for_one:
            raise TooManyRequests(
                f"You have {room.for_one} such requests under way. Wait for one to end.",
                retry_after=10,
            )
        if present.total() >= room.for_all:
            raise ServiceUnavailable(
                "The service is busy with other work. Try again shortly.", retry_after=10
            )
        present[user] += 1
    try:
        with working_for(Claim(lane, user, check)):
            yield
    finally:
        with _lock:
            present -= Counter([user])


@contextmanager
def changing() -> Iterator[None]:
    """For a change to a study, which analyses cannot crowd out."""
    with _admitted_to(Lane.CHANGE):
        yield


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
