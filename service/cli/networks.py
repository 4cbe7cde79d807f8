"""Commands for a substation network by itself."""

from pathlib import Path

import click

from service.cli.running import PATH, Options, analysis, progress_bar, read_case, say, write


@click.command()
@click.argument("study", type=PATH)
@analysis
def cutsets(options: Options, study: Path) -> None:
    """Minimal cut sets, interruptions and outage time of each load."""
    from service import decision
    from service.reports.documents.load_points import load_points_document

    with progress_bar() as progress:
        result = decision.cut_sets(read_case(study)[0], options.settings, progress)
    options.emit(result, load_points_document)


@click.command()
@click.argument("study", type=PATH)
@analysis
def simulate(options: Options, study: Path) -> None:
    """Check each load's figures by a seeded Monte Carlo simulation."""
    from service import decision
    from service.reports.documents.simulation import simulation_document

    with progress_bar() as progress:
        result = decision.simulate(read_case(study)[0], options.settings, progress)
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
@click.option("--force", is_flag=True, help="Overwrite it if it exists.")
def import_grid(grid_file: Path, output: Path, force: bool) -> None:
    """Make a study workbook from pandapower JSON, CGMES or XIIDM."""
    from questionnaires import grids
    from questionnaires.templates.study import study_template

    if output.suffix.lower() != ".xlsx":
        raise click.BadParameter("End the name with .xlsx.", param_hint="-o")
    draft = grids.import_grid(grid_file)
    for remark in draft.remarks():
        say(f"warning: {remark}")
    note = f"Imported from {draft.file}. The Notes sheet lists all that was dropped or assumed."
    write(output, study_template(draft.rows(), note, draft.remarks(most=1000)), overwrite=force)


COMMANDS = (cutsets, simulate, import_grid)
