"""Commands for feeders."""

from pathlib import Path

import click

from service.cli.files import read_case
from service.cli.options import PATH, Files, Options, analysis, with_registers
from service.cli.terminal import NO_ANSWER, progress_bar


@click.command()
@click.argument("study", type=PATH)
@analysis
@with_registers
def feeder(options: Options, registers: Files, study: Path) -> None:
    """SAIFI, SAIDI and the other indices, for each node and feeder and in all."""
    from service import decision
    from service.reports.documents.feeders import feeder_document

    options.emit(
        decision.feeder(read_case(study)[0], options.settings, registers=registers), feeder_document
    )


@click.command()
@click.argument("study", type=PATH)
@click.option(
    "--minimize",
    type=click.Choice(["saifi", "asifi", "cost"]),
    help="cost needs max_saifi or max_asifi. Default: saifi.",
)
@analysis
@with_registers
def place(options: Options, registers: Files, study: Path, minimize: str | None) -> None:
    """Choose the best reclosers, fuses and other devices."""
    from service import decision
    from service.reports.documents.feeders import placement_document

    settings = options.settings | ({"minimize": minimize} if minimize else {})
    with progress_bar() as progress:
        result = decision.place(read_case(study)[0], settings, progress, registers=registers)
    options.emit(result, placement_document)
    if not result.target_met:
        raise SystemExit(NO_ANSWER)


@click.command()
@click.argument("study", type=PATH)
@analysis
@with_registers
def sags(options: Options, registers: Files, study: Path) -> None:
    """Voltage sags at every node, by depth and duration."""
    from service import decision
    from service.reports.documents.feeders import sags_document

    options.emit(
        decision.sags(read_case(study)[0], options.settings, registers=registers), sags_document
    )


COMMANDS = (feeder, place, sags)
