"""Commands that run the service and look after its data."""

import getpass
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from service.cli.terminal import BAD_INPUT, NO_ANSWER, say

if TYPE_CHECKING:
    from service.store.audit import Actor
    from service.store.database import Database


@contextmanager
def opened() -> Iterator[tuple["Database", "Actor"]]:
    """The service's database, and the person at the command line for its audit log."""
    from service.config import Config, SetupError
    from service.store.audit import Actor
    from service.store.database import ConflictError, Database, NotFoundError

    try:
        name = getpass.getuser()
    except (KeyError, OSError):
        name = "unknown"
    try:
        with closing(Database.open(Config.from_environment())) as database:
            yield database, Actor(f"command line:{name}")
    except (SetupError, ConflictError, NotFoundError, OSError) as error:
        say(f"error: {error}")
        raise SystemExit(BAD_INPUT) from None


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="0 takes any free port.",
)
@click.option("--demo", is_flag=True, help="Add the example studies, and link straight to them.")
def serve(host: str, port: int, demo: bool) -> None:
    """Serve the pages and the HTTP API.

    Data are kept under BREAKERRANK_HOME, or in the database at BREAKERRANK_DATABASE_URL.
    """
    from service.jobs.example_studies import load_examples
    from service.jobs.workers import Workers
    from service.store import sessions
    from service.web import create_app
    from service.web.server import listen

    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    with opened() as (database, _):
        config = database.config
        try:
            server, address = listen(create_app(database), host, port, config.trusted_proxy)
        except (OSError, ValueError) as error:
            advice = "Choose another --port, or check --host."
            raise click.UsageError(f"Cannot listen on {host}:{port} ({error}). {advice}") from None
        start = f"/studies/{load_examples(database)}" if demo else "/"
        Workers(database)
        public = config.url.rstrip("/") or address
        if secret := sessions.setup_link(database):
            query = f"?demo=1&next={start}" if demo else ""
            click.echo(
                f"Open this one-time link to become the first admin: {public}/setup/{secret}{query}"
            )
        elif demo:
            click.echo(f"The example is at {public}{start}")
        click.echo(f"Serving on {address}")
        say(
            f"The data are in {config.folder if database.sqlite else 'PostgreSQL'}. Ctrl+C "
            "stops the service."
        )
        server.run()


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Overwrite FILE if it exists.")
def backup(file: Path, force: bool) -> None:
    """Save all the service's data in one .zip. The service may keep running."""
    from service.store.backup import back_up

    if file.exists() and not force:
        raise click.UsageError(f"{file} exists already. Choose another name, or add --force.")
    with opened() as (database, _):
        back_up(database, file)
    say(f"Wrote {file}")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace existing data, after backing them up.")
def restore(file: Path, force: bool) -> None:
    """Load a backup. Stop the service first."""
    from service.store import backup

    with opened() as (database, actor):
        if saved := backup.restore(database, actor, file, force):
            say(f"The data that were here are saved in {saved}")
    say(f"Restored {file}")


@click.group()
def reports() -> None:
    """Scheduled reports."""


@reports.command("run-due")
def run_due() -> None:
    """Make and deliver the reports that are due, then stop.

    `serve` does this by itself. Where no service runs, call this from cron or Task Scheduler.
    """
    from service.jobs import delivery_job, report_job, schedules
    from service.store import archive

    with opened() as (database, _):
        schedules.queue_due(database)
        made = list(iter(lambda: report_job.make_next(database), None))
        while delivery_job.deliver_next(database):
            pass
        found = [archive.get_report(database, study_id, number) for study_id, number in made]
    for report in found:
        click.echo(
            f"Study {report.study_id}, report {report.id}: {report.status}. {report.message}"
        )
        for delivery in report.deliveries:
            if delivery.error:
                say(f"warning: not delivered to {delivery.target}: {delivery.error}")
    if any(report.status == "failed" for report in found):
        raise SystemExit(NO_ANSWER)


COMMANDS = (serve, backup, restore, reports)
