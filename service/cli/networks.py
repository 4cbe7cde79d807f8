"""Commands for a substation network by itself."""

from pathlib import Path

import click

from service.cli.files import read_case, write
from service.cli.options import PATH, Files, Options, analysis, with_registers
from service.cli.terminal import progress_bar, say


@click.command()
@click.argument("study", type=PATH)
@analysis
@with_registers
def cutsets(options: Options, registers: Files, study: Path) -> None:
    """Minimal cut sets, interruptions and outage time of each load."""
    from service import decision
    from service.reports.documents.load_points import load_points_document

    with progress_bar() as progress:
        result = decision.cut_sets(
            read_case(study)[0], options.settings, progress, registers=registers
        )
    options.emit(result, load_points_document)


@click.command()
@click.argument("study", type=PATH)
@analysis
@with_registers
def simulate(options: Options, registers: Files, study: Path) -> None:
    """Check each load's figures by a seeded Monte Carlo simulation."""
    from service import decision
    from service.reports.documents.simulation import simulation_document

    with progress_bar() as progress:
        result = decision.simulate(
            read_case(study)[0], options.settings, progress, registers=registers
        )
    options.emit(result, simulation_document)


@click.command("import")
@click.argument("grid_file", type=PATH)
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The study workbook to write (.xlsx).",
)
@click.option(
    "--assume-breakers",
    type=click.Choice(["bays", "all", "none"]),
    default="bays",
    help="Where the model lacks a breaker, assume one: in every bay (the default), also for "
    "loads and infeeds right at a bus, or nowhere.",
)
@click.option(
    "--min-source-mw",
    metavar="MW",
    help="The least generation at a node that counts as a source. Default: the mean load.",
)
@click.option(
    "--wind-and-solar",
    type=click.Choice(["drop", "count"]),
    help="Whether generation that the file marks as wind or solar can be a source. Default: drop.",
)
@click.option(
    "--length-unit",
    type=click.Choice(["km", "mi"]),
    help="The unit of lengths in a PSS/E file, which names none. Default: km.",
)
@click.option("--force", is_flag=True, help="Overwrite it if it exists.")
def import_grid(grid_file: Path, output: Path, force: bool, **policy: str | None) -> None:
    """Make a study workbook from another program's grid model.

    GRID_FILE is pandapower JSON, MATPOWER, PSS/E RAW, XIIDM, UCTE, a .zip or folder of CGMES
    profiles, or the master file of an OpenDSS feeder.
    """
    from questionnaires.grids.imports import import_path
    from questionnaires.grids.policy import Policy

    if output.suffix.lower() != ".xlsx":
        raise click.BadParameter("End the name with .xlsx.", param_hint="-o")
    imported = import_path(grid_file, Policy.typed(policy))
    say(imported.summary())
    for remark in imported.remarks():
        say(f"warning: {remark}")
    write(output, imported.workbook(), overwrite=force)


COMMANDS = (cutsets, simulate, import_grid)
