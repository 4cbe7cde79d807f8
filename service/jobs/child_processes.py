"""Running an analysis in a process of its own.

There it cannot hold up other users' requests, can be stopped, and can run out of memory or crash
without taking the service down. Processes are kept for reuse, with what they have in memory of
a study, and end when their parent does. There are never more of them than `slots`.
"""

import atexit
import errno
import gc
import mmap
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from service.config import USUAL_PROCESSES
from service.decision.errors import NoAnswerError
from service.jobs.slots import Slots

T = TypeVar("T")
Progress = Callable[[str, float], None]
slots = Slots(USUAL_PROCESSES)
DISK_FAULTS = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
KEPT_BYTES = 2**30
"""A process that holds more after its work is ended."""
_OUT_OF_MEMORY = 12
_BRIEF_S, _LONG_S = 3, 60
_processes: list["_Process"] = []
"""The one that has been idle longest comes first."""
_freed = threading.Condition()
_send: Callable[[str, object], None] | None = None


class ProcessDiedError(NoAnswerError):
    """The process ended without an answer. Memory is blamed only where it was the cause."""

    def __init__(self, code: int | None) -> None:
        self.killed = code in (-9, -15, -1)
        if code == _OUT_OF_MEMORY:
            why = "It ran out of memory. Split the input, or run it on a larger machine."
        elif self.killed:
            why = "Its process was killed. The server's system log may say by what."
        else:
            why = f"Its process crashed with the code {code}. The service's output may say why."
        super().__init__(f"The analysis was cut short. {why}")


def call(
    function: Callable[..., T],
    *arguments: object,
    on_progress: Progress = lambda step, share: None,
    limit_s: float = 3600,
    affinity: Hashable = None,
) -> T:
    """Call a module-level function elsewhere, when one of the `slots` is free.

    `on_progress` is called here every moment with what the function last passed to
    `report_progress`. An exception from it stops the work. Calls with the same `affinity`, such as
    a study's id, go to the same process where they can; nothing but speed may depend on that.
    """
    with slots.taken() as claim:
        process, fit = _take(affinity), False

        def on_tick(step: str, share: float) -> None:
            # Brief work that nobody wants costs less than the loss of a process that knows a study.
            if affinity is None or process.busy_s > _BRIEF_S:
                claim.check()
            on_progress(step, share)

        try:
            succeeded, value = process.run((function, arguments), on_tick, limit_s)
            # A failing system leaves a process behind that may be lame.
            fit = not (process.spent or isinstance(value, OSError) or process.too_large())
        finally:
            if not fit:
                process.stop()
            with _freed:
                process.busy = False
                _processes.remove(process)
                _processes.extend([process] * fit)
                _freed.notify_all()
    if not succeeded:
        raise value
    return value  # type: ignore[no-any-return]


def _take(affinity: Hashable) -> "_Process":
    """One with that affinity, else one with none, else a new one, else the longest idle."""

    def worth_waiting() -> bool:
        own = [p for p in _processes if affinity is not None and p.affinity == affinity]
        return all(p.busy for p in own) and any(p.busy_s < _BRIEF_S for p in own)

    with _freed:
        while worth_waiting():
            _freed.wait(0.25)
        _stop_idle(lambda process: not process.alive())
        idle = [process for process in _processes if not process.busy]
        fitting = [p for wanted in (None, affinity) for p in idle if p.affinity == wanted]
        if fitting or (idle and len(_processes) >= slots.count):
            process = fitting[-1] if fitting else idle[0]
        else:
            _processes.append(process := _Process())
        process.affinity, process.busy, process.taken_at = affinity, True, time.monotonic()
        return process


def report_progress(step: str, share: float) -> None:
    """For the function that is being called; it does nothing in the parent."""
    if _send:
        _send("progress", (step, share))


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-c", f"import {__name__} as m; m._serve()"]
        self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.affinity: Hashable = None
        self.spent, self.busy, self.taken_at = False, False, 0.0
        self._messages: SimpleQueue[Any] = SimpleQueue()
        _forward(self._child.stdout, self._messages, lambda: self._messages.put(("died", None)))

    def alive(self) -> bool:
        return self._child.poll() is None

    @property
    def busy_s(self) -> float:
        return time.monotonic() - self.taken_at

    def too_large(self) -> bool:
        """Where the system does not tell a process's memory, long work is taken to leave much."""
        try:
            pages = int(Path(f"/proc/{self._child.pid}/statm").read_text().split()[1])
        except OSError:
            return self.busy_s > _LONG_S
        return pages * mmap.PAGESIZE > KEPT_BYTES

    def run(self, work: object, on_progress: Progress, limit_s: float) -> tuple[bool, Any]:
        assert self._child.stdin
        with suppress(OSError):  # A child that is gone is noticed below.
            pickle.dump(work, self._child.stdin)
            self._child.stdin.flush()
        progress = ("Starting", 0.0)
        while True:
            with suppress(Empty):
                kind, value = self._messages.get(timeout=0.25)
                if kind == "died":
                    with suppress(subprocess.TimeoutExpired):
                        self._child.wait(5)
                    raise ProcessDiedError(self._child.returncode)
                if kind == "spent":
                    self.spent = True
                elif kind == "progress":
                    progress = value
                else:
                    return kind == "result", value
            if self.busy_s > limit_s:
                raise NoAnswerError(
                    f"The analysis was stopped after {limit_s:g} seconds. Simplify the input, or "
                    "allow more time where a setting does so, or use the command line."
                )
            on_progress(*progress)

    def stop(self) -> None:
        self._child.kill()
        self._child.wait()
        assert self._child.stdin
        with suppress(OSError):
            self._child.stdin.close()


def _forward(stream: IO[bytes] | None, to: SimpleQueue[Any], ended: Callable[[], None]) -> None:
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
    with suppress(OSError):  # When memory runs out, Linux is to kill this and not the service.
        Path("/proc/self/oom_score_adj").write_text("800")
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
    work: SimpleQueue[Any] = SimpleQueue()
    _forward(incoming, work, lambda: os._exit(0))
    usual = set(threading.enumerate())
    while True:
        function, arguments = work.get()
        try:
            kind, value = "result", function(*arguments)
        except MemoryError:
            os._exit(_OUT_OF_MEMORY)
        except Exception as error:
            kind, value = "error", _portable(error)
        # Work that was given up on, as a fault tree past its time, may still be running.
        for thread in set(threading.enumerate()) - usual:
            thread.join(0.1)
            if thread.is_alive():
                send("spent", None)
        send(kind, value)


def _portable(error: Exception) -> Exception:
    """The error as the parent can take it. A full disk is that, whatever a library made of it."""
    cause: BaseException | None = error
    while cause:
        # lxml, which openpyxl uses if it is there, has an error of its own.
        if getattr(cause, "errno", None) in DISK_FAULTS or cause.args == ("IO_ENOSPC",):
            return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        cause = cause.__cause__ or cause.__context__
    error.add_note(trace := traceback.format_exc())
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(trace)
    return error


@atexit.register
def _stop_idle(which: Callable[[_Process], bool] = lambda process: True) -> None:
    with _freed:
        for process in [p for p in _processes if not p.busy and which(p)]:
            _processes.remove(process)
            process.stop()
