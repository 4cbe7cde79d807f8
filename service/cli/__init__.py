"""The `breakerrank` command. Commands import what they need as they run, so help is instant."""

import atexit
import gc
import os
from pathlib import Path

import click

from service import __version__
from service.cli import accounts, analyses, data, server, workbooks
from service.cli.terminal import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="breakerrank")
@click.option(
    "--config",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A file that sets the service's BREAKERRANK_ variables, one to a line.",
)
def main(config: Path | None) -> None:
    """Rank circuit breakers for online monitoring, by condition and by system impact.

    Start with `breakerrank demo`, or `breakerrank serve --demo` for the pages.

    Exit codes: 0 done; 2 bad input or usage; 3 valid input with no acceptable answer.
    """
    # A fleet is millions of small objects that all stay alive; looking for garbage among them
    # at the usual pace would take a third of the time.
    gc.set_threshold(200_000, 20, 100)
    # Nor is any worth looking for on the way out.
    atexit.register(gc.freeze)
    # Our matrices are small, and idle threads would spin on the cores that other work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if config:
        from service.config import SetupError, variables_in

        try:
            os.environ.update(variables_in(config))
        except SetupError as error:
            raise click.UsageError(str(error)) from None
        except UnicodeEncodeError:
            advice = "Use a locale with UTF-8, such as LANG=C.UTF-8."
            raise click.UsageError(f"{config} has letters beyond ASCII. {advice}") from None


for _module in (workbooks, analyses, server, data, accounts):
    for _command in _module.COMMANDS:
        main.add_command(_command)
