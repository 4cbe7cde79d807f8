"""Commands that look after the service's data."""

from contextlib import closing
from pathlib import Path

import click

from service.cli.session import opened
from service.cli.terminal import say


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Overwrite FILE if it exists.")
def backup(file: Path, force: bool) -> None:
    """Save all the service's data in one .zip. The service may keep running."""
    from service.store.backup import back_up

    if file.exists() and not force:
        raise click.UsageError(f"{file} exists already. Choose another name, or add --force.")
    with opened(create=False) as (database, _):
        held = back_up(database, file)
    say(f"Wrote {file} ({file.stat().st_size / 1e6:,.1f} MB) from {database.place}: {held}.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace existing data, after backing them up.")
def restore(file: Path, force: bool) -> None:
    """Load a backup. Stop the service first."""
    from service.store import backup

    with opened() as (database, actor):
        if saved := backup.restore(database, actor, file, force):
            say(f"The data that were here are saved in {saved}")
        with database.snapshot() as connection:
            say(f"Restored {file} to {database.place}: {backup.contents(connection)}.")


@click.command()
@click.option("--dry-run", is_flag=True, help="Say what would be deleted, and delete nothing.")
def prune(dry_run: bool) -> None:
    """Delete results and reports that are past their time. The service may keep running.

    The times are BREAKERRANK_KEEP_RUNS_DAYS and BREAKERRANK_KEEP_REPORTS_DAYS. Without them,
    nothing is deleted. Inputs always stay.
    """
    from service.store import retention
    from service.store.restore_lock import RestoreLock

    with opened(create=False) as (database, actor), closing(RestoreLock(database)):
        click.echo(f"{retention.rules(database.config)} The data are in {database.place}.")
        found = retention.prune(database, actor, dry_run)
    click.echo(f"{'Would delete' if dry_run else 'Deleted'} {found}.")


COMMANDS = (backup, restore, prune)
