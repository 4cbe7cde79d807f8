"""Commands that run the service, or its schedules alone."""

import logging
import signal
from contextlib import closing

import click

from service import __version__
from service.cli.session import configured, opened
from service.cli.terminal import NO_ANSWER, say

_PORT = click.IntRange(0, 65535)
_log = logging.getLogger(__name__)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8000, show_default=True, type=_PORT, help="0 takes any free port.")
@click.option("--demo", is_flag=True, help="Add the example studies, and link straight to them.")
def serve(host: str, port: int, demo: bool) -> None:
    """Serve the pages and the HTTP API.

    Data are kept under BREAKERRANK_HOME, or in the database at BREAKERRANK_DATABASE_URL.
    """
    from service.config import USUAL_PROCESSES
    from service.jobs import child_processes
    from service.jobs.example_studies import load_examples
    from service.jobs.workers import Workers
    from service.store import sessions
    from service.web import create_app
    from service.web.server import listen

    with opened(serving=True) as (database, _):
        config = database.config
        child_processes.slots.count = int(config.processes or USUAL_PROCESSES)
        try:
            server, address = listen(create_app(database), host, port, config.trusted_proxy)
        except (OSError, ValueError) as error:
            advice = "Choose another --port, or check --host."
            raise click.UsageError(f"Cannot listen on {host}:{port} ({error}). {advice}") from None
        Workers(database)
        start = f"/studies/{load_examples(database)}" if demo else "/"
        public = config.address or address
        if secret := sessions.setup_link(database):
            query = f"?demo=1&next={start}" if demo else ""
            link = f"{public}/setup/{secret}{query}"
            click.echo(f"Open this one-time link to become the first admin: {link}")
        elif demo:
            click.echo(f"The example is at {public}{start}")
        click.echo(f"Serving on {address}")
        say(f"The data are in {database.place}. Ctrl+C stops the service.")
        _log.info("breakerrank %s started on %s, with %s.", __version__, address, database.place)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server.run()
        _log.info("breakerrank stopped.")


@click.command("check-setup")
@click.option("--mail", metavar="ADDRESS", help="Also send a test mail there.")
def check_setup(mail: str | None) -> None:
    """Check the configuration, the database and the identity provider. It changes nothing."""
    from service.jobs import setup_check
    from service.store import retention
    from service.store.database import Database

    with configured() as config:
        setup_check.check_setup(config)
        click.echo("The folders, certificates and addresses are in order.")
        click.echo(retention.rules(config))
        logging.getLogger("service").addHandler(logging.NullHandler())
        with closing(Database(config, create=False)) as database, database.opening():
            database.check_fit()
            click.echo(f"There are {'' if database.has_data() else 'no '}data in {database.place}.")
        if config.oidc_issuer:
            from service.web.identity_provider import CALLBACK, Provider

            click.echo(f"The identity provider {Provider(config).discover()} answers.")
            click.echo("Only signing in tests the client's id and secret, and the groups.")
            click.echo(f"Its redirect address must be {config.address}{CALLBACK}")
        if mail:
            setup_check.send_test_mail(config, mail)
            click.echo(f"The mail server took a test mail for {mail}.")


@click.group()
def reports() -> None:
    """Scheduled reports."""


@reports.command("run-due")
def run_due() -> None:
    """Make and deliver the reports that are due, then stop.

    `serve` does this by itself. Where no service runs, call this from cron or Task Scheduler.
    It exits with 3 if a report could not be made or delivered.
    """
    from service.jobs import delivery_job, report_job, schedules
    from service.store import archive
    from service.store.restore_lock import RestoreLock

    undelivered: list[str] = []
    with opened(create=False) as (database, _), closing(RestoreLock(database)):
        schedules.queue_due(database)
        made = dict.fromkeys(iter(lambda: report_job.report_next(database), None))
        while delivery_job.deliver_next(database, on_failure=undelivered.append):
            pass
        found = [archive.get_report(database, study_id, number) for study_id, number in made]
    for report in found:
        click.echo(
            f"Study {report.study_id}, report {report.id}: {report.status}. {report.message}"
        )
    for text in undelivered:
        say(f"error: {text}")
    if undelivered or any(report.status not in ("done", "skipped") for report in found):
        raise SystemExit(NO_ANSWER)


COMMANDS = (serve, check_setup, reports)
