"""One attempt at a claimed job. Only a fault of the job's own can make it fail; others delay it."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

import sqlalchemy as sa

from questionnaires import InputError
from service.decision import NoAnswerError
from service.decision.panel.weights import InconsistentPanelError
from service.jobs.child_processes import ProcessDiedError
from service.jobs.leases import Lease, LeaseLostError
from service.store.database import NotFoundError
from service.store.outages import UnavailableError
from service.store.runs import Failure

T = TypeVar("T")
_log = logging.getLogger(__name__)
# A kill mostly comes from outside, but the system also kills when memory runs out.
MOST_CRASHES, MOST_KILLS = 3, 10


def attempt(lease: Lease, work: Callable[[], T], store: Callable[[T | Failure], None]) -> None:
    """`store` gets the work's result, or why there can be none."""
    job, started = lease.job, time.monotonic()
    name = f"{lease.table.name.removesuffix('s').title()} {job.id} of study {job.study_id}"
    delay_s = min(2 * job.attempts, 60)
    try:
        with lease.kept():
            store(outcome := _outcome(work, job.faults))
    except LeaseLostError:
        _log.info("%s was taken over or deleted.", name)
    except ProcessDiedError as error:
        _log.warning("%s will be tried again. %s", name, error)
        lease.put_off(0, "Starting again", faults=job.faults + 1)
    except UnavailableError as error:
        lease.put_off(delay_s, f"Waiting. {error}.")
    except OSError as error:
        _log.error("%s waits: %s", name, error)
        lease.put_off(delay_s, f"Waiting. The server reports: {error.strerror}.")
    else:
        if isinstance(outcome, Failure):
            _log.warning("%s failed. %s", name, outcome.message)
        else:
            _log.info("%s is done, after %.1f s.", name, time.monotonic() - started)


def _outcome(work: Callable[[], T], faults: int) -> T | Failure:
    try:
        return work()
    except ProcessDiedError as error:
        if faults + 1 < (MOST_KILLS if error.killed else MOST_CRASHES):
            raise
        return Failure(f"{error} It was tried {faults + 1} times.", [])
    except InputError as error:
        return Failure(f"The input cannot be ranked. {error.problems[0]}", error.problems)
    except NoAnswerError as error:
        weights = error.weights if isinstance(error, InconsistentPanelError) else None
        return Failure(str(error), [], weights)
    except NotFoundError:
        raise LeaseLostError from None
    except (LeaseLostError, UnavailableError, sa.exc.SQLAlchemyError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise
        _log.exception("An analysis failed")
        message = "A fault in breakerrank stopped the work. The service's log has the details."
        return Failure(message, [])
