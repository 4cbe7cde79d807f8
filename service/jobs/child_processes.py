"""Running an analysis in a process of its own.

There it cannot hold up other users' requests, can be stopped, and can run out of memory or crash
without taking the service down. Processes are kept for reuse, and end when their parent does.
"""

import atexit
import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from service.decision.errors import NoAnswerError

T = TypeVar("T")
_KEPT_IDLE = 3
_RETIRED_AFTER_S = 10
_idle: list["_Process"] = []
_lock = threading.Lock()
_send: Callable[[str, object], None] | None = None


class ProcessDiedError(NoAnswerError):
    """The process ended without an answer."""


def call(
    function: Callable[..., T],
    *arguments: object,
    on_progress: Callable[[str, float], None] = lambda step, share: None,
    limit_s: float = 3600,
) -> T:
    """Call a module-level function elsewhere.

    `on_progress` is called here about once a second with what the function last passed to
    `report_progress`. An exception from it stops the work.
    """
    with _lock:
        while _idle and not _idle[-1].alive():
            _idle.pop().stop()
        process = _idle.pop() if _idle else _Process()
    started = time.monotonic()
    try:
        succeeded, value = process.run(function, arguments, on_progress, limit_s)
    except BaseException:
        process.stop()
        raise
    with _lock:
        # A long analysis leaves a large process behind.
        if len(_idle) < _KEPT_IDLE and time.monotonic() - started < _RETIRED_AFTER_S:
            _idle.append(process)
        else:
            process.stop()
    if not succeeded:
        raise value
    return value  # type: ignore[no-any-return]


def report_progress(step: str, share: float) -> None:
    """For the function that is being called; it does nothing in the parent."""
    if _send:
        _send("progress", (step, share))


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", f"import {__name__} as m; m._serve()"]
        self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        ended = lambda: self._messages.put(("died", None))  # noqa: E731
        _forward(self._child.stdout, self._messages, ended)

    def alive(self) -> bool:
        return self._child.poll() is None

    def run(
        self,
        function: object,
        arguments: object,
        on_progress: Callable[[str, float], None],
        limit_s: float,
    ) -> tuple[bool, Any]:
        assert self._child.stdin
        with suppress(OSError):  # A child that is gone is noticed below.
            pickle.dump((function, arguments), self._child.stdin)
            self._child.stdin.flush()
        started = told = time.monotonic()
        progress = ("Starting", 0.0)
        while True:
            with suppress(queue.Empty):
                kind, value = self._messages.get(timeout=0.25)
                if kind == "died":
                    raise ProcessDiedError(
                        "The analysis was cut short, most likely for lack of memory. "
                        "Split the input, or run it on a larger machine."
                    )
                if kind != "progress":
                    return kind == "result", value
                progress = value
            if (now := time.monotonic()) - started > limit_s:
                raise NoAnswerError(
                    f"The analysis was stopped after {limit_s:g} seconds. Simplify the input, or "
                    "allow more time where a setting does so, or use the command line."
                )
            if now - told >= 1:
                on_progress(*progress)
                told = now

    def stop(self) -> None:
        self._child.kill()
        self._child.wait()
        assert self._child.stdin
        with suppress(OSError):
            self._child.stdin.close()


def _forward(
    stream: IO[bytes] | None, to: "queue.SimpleQueue[Any]", ended: Callable[[], None]
) -> None:
    def read() -> None:
        assert stream
        try:
            with stream, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    to.put(pickle.load(stream))
        finally:
            ended()

    threading.Thread(target=read, daemon=True).start()


def _serve() -> None:
    """The child's side: run what arrives on standard input, until the parent closes it."""
    global _send
    gc.set_threshold(200_000, 20, 100)  # As in the command line, and for the same reason.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Libraries must neither print into the answers nor wait on the pipe that brings the work.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def send(kind: str, value: object) -> None:
        data = pickle.dumps((kind, value))
        try:
            outgoing.write(data)
            outgoing.flush()
        except OSError:
            os._exit(0)

    _send = send
    work: queue.SimpleQueue[Any] = queue.SimpleQueue()
    _forward(incoming, work, lambda: os._exit(0))
    while True:
        function, arguments = work.get()
        try:
            send("result", function(*arguments))
        except MemoryError:
            os._exit(1)
        except Exception as error:
            error.add_note(traceback.format_exc())
            send("error", error)


@atexit.register
def _stop_idle() -> None:
    while _idle:
        _idle.pop().stop()
