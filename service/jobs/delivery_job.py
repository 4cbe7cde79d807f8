"""Bringing finished reports, and word of failed ones, to their recipients and to the folder."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from service.config import Config, SetupError
from service.jobs import mail
from service.jobs.leases import Lease, LeaseLostError
from service.jobs.mail import Mail, MailError, SilentServerError
from service.jobs.report_job import FOLDER
from service.jobs.schedules import NO_FOLDER
from service.store import archive, clock, studies
from service.store.archive import Report
from service.store.database import Database, NotFoundError, update
from service.store.tables import deliveries

RETRY_AFTER_S = (60, 300, 900, 3600, 4 * 3600, 12 * 3600, 24 * 3600)
_log = logging.getLogger(__name__)


def deliver_next(
    database: Database,
    to_folder: bool | None = None,
    on_failure: Callable[[str], None] = lambda text: None,
) -> bool:
    """Of one kind, or else the folder's first: a mail server may take long to fail."""
    if to_folder is None:
        return any(deliver_next(database, kind, on_failure) for kind in (True, False))
    kind = deliveries.c.target == FOLDER if to_folder else deliveries.c.target != FOLDER
    if not (lease := Lease.claim(database, deliveries, kind, _due())):
        return False
    job = lease.job
    with suppress(LeaseLostError, NotFoundError), lease.kept():
        try:
            _deliver(database, archive.report_by_id(database, job.report_id), job.target)
        except (MailError, OSError, SetupError, ValueError) as error:
            for text in _record_failure(lease, error):
                _log.error("%s", text)
                on_failure(text)
        else:
            lease.renew(status="done", error="", finished_at=clock.now())
            _log.info("Report %s was delivered to %s.", job.report_id, job.target)
    return True


def _due() -> Any:
    return deliveries.c.not_before <= clock.now()


def _record_failure(lease: Lease, error: Exception) -> list[str]:
    """A silent server is not waited for again for every other recipient."""
    text = "".join(filter(str.isprintable, str(error)[:500])) or type(error).__name__
    jobs, told = [lease.job], []
    with lease.holding() as connection:
        if isinstance(error, SilentServerError):
            mails = deliveries.select().where(_due(), deliveries.c.target != FOLDER)
            jobs += connection.execute(mails.filter_by(status="queued"))
        for job in jobs:
            values: dict[str, Any] = {"error": text, "faults": job.faults + 1}
            if job.faults >= len(RETRY_AFTER_S) or (isinstance(error, MailError) and error.final):
                values |= {"status": "failed", "finished_at": clock.now()}
                then = "given up"
            else:
                values |= {"status": "queued", "not_before": clock.now(RETRY_AFTER_S[job.faults])}
                then = f"next try at {clock.readable(values['not_before'])}"
            update(connection, deliveries, job.id, **values)
            undelivered = f"Report {job.report_id} was not delivered to {job.target}"
            told.append(f"{undelivered} ({then}): {text}")
    return told


def _deliver(database: Database, report: Report, target: str) -> None:
    config, name = database.config, studies.get_study(database, report.study_id).name
    files = {
        archive.file_name(name, report, f.format): studies.get_blob(database, f.sha256)
        for f in report.files
    }
    failed = report.status == "failed"
    subject = f"{'No ranking' if failed else 'Breaker ranking'}: {name}, {report.as_of}"
    body = f"{subject}\n\n{'The study could not be ranked. ' * failed}{report.message}\n"
    elsewhere = "on the study's Reports page."
    if config.url:
        page = f"{config.address}/studies/{report.study_id}/reports"
        body, elsewhere = f"{body}\n{page}\n", f"at {page}"
    if target == FOLDER:
        _copy(config, files or {archive.file_name(name, report, "failed.txt"): body.encode()})
    else:
        key = hashlib.sha256(f"{report.id} {report.due_at} {name} {target}".encode()).hexdigest()
        mail.send(config, Mail(target, key[:32], subject, body, files, elsewhere))


def _copy(config: Config, files: dict[str, bytes]) -> None:
    if not config.report_folder:
        raise SetupError(NO_FOLDER)
    for name, data in files.items():
        # Programs that watch the folder must never see half a file.
        draft = Path(config.report_folder) / f".{name}.tmp"
        try:
            draft.write_bytes(data)
            draft.replace(draft.with_name(name))
        finally:
            draft.unlink(missing_ok=True)
