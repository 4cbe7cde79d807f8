"""Bringing finished reports, and word of failed ones, to their recipients and to the folder."""

import hashlib
from pathlib import Path

from service.config import PREFIX, SetupError
from service.jobs import mail
from service.jobs.leases import Lease
from service.jobs.report_job import FOLDER
from service.store import archive, clock, studies
from service.store.archive import Report
from service.store.database import Database
from service.store.tables import deliveries, reports

RETRY_AFTER_S = (60, 300, 900, 3600, 4 * 3600, 12 * 3600, 24 * 3600)


def deliver_next(database: Database) -> bool:
    if not (lease := Lease.claim(database, deliveries, deliveries.c.not_before <= clock.now())):
        return False
    job = lease.job
    study_id = database.row(reports.select().where(reports.c.id == job.report_id)).study_id
    try:
        with lease.kept():
            _deliver(database, archive.get_report(database, study_id, job.report_id), job.target)
    except (OSError, SetupError, ValueError) as error:
        text = "".join(filter(str.isprintable, str(error)[:500])) or type(error).__name__
        if job.attempts > len(RETRY_AFTER_S):
            lease.renew(status="failed", error=text, finished_at=clock.now())
        else:
            lease.renew(
                status="queued", error=text, not_before=clock.now(RETRY_AFTER_S[job.attempts - 1])
            )
    else:
        lease.renew(status="done", error="", finished_at=clock.now())
    return True


def _deliver(database: Database, report: Report, target: str) -> None:
    config, name = database.config, studies.get_study(database, report.study_id).name
    files = {
        archive.file_name(name, report, f.format): studies.get_blob(database, f.sha256)
        for f in report.files
    }
    failed = report.status == "failed"
    subject = f"{'No ranking' if failed else 'Breaker ranking'}: {name}, {report.as_of}"
    body = f"{subject}\n\n{'The study could not be ranked. ' * failed}{report.message}\n"
    if config.url:
        body += f"\n{config.url.rstrip('/')}/studies/{report.study_id}/reports\n"
    if target != FOLDER:
        key = hashlib.sha256(f"{report.id} {report.due_at} {name} {target}".encode()).hexdigest()[
            :32
        ]
        mail.send(config, mail.compose(config, target, key, subject, body, files))
        return
    if not config.report_folder:
        raise SetupError(
            f"No report folder is set up. An administrator must set {PREFIX}REPORT_FOLDER."
        )
    for file_name, data in (
        files or {archive.file_name(name, report, "failed.txt"): body.encode()}
    ).items():
        # Programs that watch the folder must never see half a file.
        draft = Path(config.report_folder) / f".{file_name}.tmp"
        draft.write_bytes(data)
        draft.replace(draft.with_name(file_name))
