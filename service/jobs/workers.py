"""The threads that do background work inside the service."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary, ref

from service.jobs.analysis_job import work_out_next
from service.jobs.delivery_job import deliver_next
from service.jobs.ranking_job import run_next
from service.jobs.report_job import report_next
from service.jobs.schedules import queue_due
from service.store.database import ConflictError, Database
from service.store.outages import UnavailableError
from service.store.restore_lock import RestoreLock

_log = logging.getLogger(__name__)
Task = Callable[[Database], object]
"""Does one piece of work, and returns something true if there was any."""

_TASKS: tuple[Task, ...] = (
    *[run_next] * 3,
    *[work_out_next] * 2,
    queue_due,
    report_next,
    partial(deliver_next, to_folder=True),
    partial(deliver_next, to_folder=False),
)
_TOLD_AGAIN_AFTER_S, _QUIET_S = 600, 3
_serving: "WeakKeyDictionary[Database, ref[Workers]]" = WeakKeyDictionary()


class Workers:
    def __init__(self, database: Database) -> None:
        self._database, self._stopping = database, threading.Event()
        self._restore_lock = RestoreLock(database)
        self._told: dict[type, float] = {}
        self._threads = [
            threading.Thread(target=self._loop, args=(task,), daemon=True)
            for task in (*_TASKS, self._watch)
        ]
        for thread in self._threads:
            thread.start()
        _serving[database] = ref(self)

    @staticmethod
    def live(database: Database) -> bool:
        own = database in _serving and _serving[database]()
        return bool(own and all(thread.is_alive() for thread in own._threads))

    def _watch(self, database: Database) -> bool:
        self._restore_lock.renew()
        if database.outage.cause:
            database.try_writing()
            if database.outage.quiet_s > _QUIET_S:
                database.outage.end()
        return False

    def _loop(self, task: Task) -> None:
        bell = self._database.work_waiting
        while not self._stopping.is_set():
            heard = bell.rings
            try:
                if task(self._database):
                    continue
            except UnavailableError:
                pass  # The log has been told.
            except ConflictError as error:
                _log.warning("%s", error)
            except Exception as error:
                if time.monotonic() >= self._told.get(type(error), 0):
                    self._told[type(error)] = time.monotonic() + _TOLD_AGAIN_AFTER_S
                    _log.exception("Background work was interrupted, and will be tried again")
            # Other servers cannot wake us, so look again every second.
            bell.wait(heard, 1)

    def stop(self) -> None:
        """Wait for the work in hand. A service that just exits leaves it to the next start."""
        self._stopping.set()
        self._database.work_waiting.set()
        for thread in self._threads:
            thread.join()
        self._restore_lock.close()
