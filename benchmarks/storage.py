"""What each further run and report of 12,000 breakers adds to the database."""

from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from benchmarks.fleet import fleet, to_xlsx, with_all_modes, with_failures
from benchmarks.harness import row
from questionnaires import InputFile
from service.config import Config
from service.jobs import schedules
from service.jobs.ranking_job import run_next
from service.jobs.report_job import report_next
from service.jobs.study_changes import Change, change_study, create_study
from service.store import health
from service.store.audit import Actor
from service.store.database import Database

RUNS, ACTOR = 3, Actor("benchmark")


def run(folder: Path) -> None:
    risk = with_failures(with_all_modes(fleet(1000)), 500)
    for method, tables in (("paper", fleet(1000)), ("risk", risk)):
        with closing(Database.open(Config(home=str(folder / method)))) as database:
            files = [InputFile("fleet.xlsx", to_xlsx(tables))]
            create_study(database, ACTOR, "Fleet", Change(files, settings={"method": method}))
            assert run_next(database)
            first = megabytes(database)
            for number in range(RUNS):
                settings = {"monitored_rate_factor": f"0.{number + 1}"}
                change_study(database, ACTOR, 1, Change(settings=settings))
                assert run_next(database)
            last = megabytes(database)
            schedules.run_now(database, ACTOR, 1, None)
            assert report_next(database)
            assert health.standing(database).jobs["run", "done"] == RUNS + 2
            each = (last - first) / RUNS
            row(f"A run, {method} method", each, "The goal", 1, 1, "MB")
            row("A report in three formats", megabytes(database) - last, "A run", each, None, "MB")


def megabytes(database: Database) -> float:
    """Of the file, less the pages that are free for what comes next."""
    names = ("page_count", "freelist_count", "page_size")
    pages, free, size = (database.row(sa.text(f"PRAGMA {name}"))[0] for name in names)
    return float((pages - free) * size / 1e6)
