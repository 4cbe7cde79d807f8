"""Commands that lead to a study: the example, blank workbooks, a grid's import, and the check."""

from pathlib import Path

import click

from service.cli.files import read_case, write, write_into
from service.cli.options import FILE, FOLDER, PATH, Files, Options, with_output, with_registers
from service.cli.terminal import BAD_INPUT, say, warn


@click.command()
@click.option(
    "--copy", "folder", type=FOLDER, help="Also save the workbooks of all examples in this folder."
)
@with_output
def demo(options: Options, folder: Path | None) -> None:
    """Rank the example: the substation of the paper behind the method."""
    from questionnaires.examples import all_examples, paper_example
    from service import decision
    from service.reports.documents.ranking import ranking_document

    study, questionnaires = paper_example()
    if folder:
        write_into(folder, all_examples())
    options.emit(decision.rank(study, questionnaires, options.settings), ranking_document)


@click.command()
@click.argument("kind", type=click.Choice(["questionnaire", "study"]))
@click.argument("file", type=FILE)
@click.option("--study", type=PATH, help="Take the criteria from this study's Criteria sheet.")
@click.option("--force", is_flag=True, help="Overwrite FILE if it exists.")
def template(kind: str, file: Path, study: Path | None, force: bool) -> None:
    """Write a blank Excel workbook to fill in."""
    from fahp import DEFAULT_CRITERIA
    from questionnaires.study_files import criteria_of
    from questionnaires.templates.questionnaire import questionnaire_template
    from questionnaires.templates.study import study_template

    if file.suffix.lower() != ".xlsx":
        raise click.BadParameter("End the name with .xlsx.", param_hint="FILE")
    if study and kind == "study":
        raise click.UsageError("--study is for questionnaires. Copy the study to start another.")
    criteria = criteria_of(read_case([study])[0]) if study else DEFAULT_CRITERIA
    data = questionnaire_template(criteria) if kind == "questionnaire" else study_template()
    write(file, data, overwrite=force)


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@with_output
@with_registers
def check(options: Options, registers: Files, files: tuple[Path, ...]) -> None:
    """List all problems in studies and questionnaires, and how they were read."""
    from service.decision import check
    from service.reports.documents.check import check_document

    result = check.check_paths(files, options.settings, registers)
    options.emit(result, check_document)
    if not result.ok:
        raise SystemExit(BAD_INPUT)


@click.command("import")
@click.argument("grid_file", type=PATH)
@click.option(
    "-o", "--output", required=True, type=FILE, help="The study workbook to write (.xlsx)."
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
        warn(remark)
    write(output, imported.workbook(), overwrite=force)


COMMANDS = (demo, template, check, import_grid)
