"""The command for fault trees."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from service.cli.files import read_paths, write
from service.cli.options import PATH, Options, analysis

if TYPE_CHECKING:
    from service.decision.protection.results import TreeResult
    from service.reports.document import Document


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option(
    "--top",
    "tops",
    multiple=True,
    metavar="GATE",
    help="The top gate. Repeat it to compare schemes.",
)
@click.option(
    "--export",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the tree as Open-PSA XML, to a new file.",
)
@analysis
def faulttree(
    options: Options, files: tuple[Path, ...], tops: tuple[str, ...], export: Path | None
) -> None:
    """Solve fault trees: probability, minimal cut sets and importance.

    FILES are Open-PSA XML files, or a study with the sheets Events and Gates.
    """
    from service.decision.protection import fault_trees

    inputs = [file for path in files for file in read_paths(path)[0]]
    settings = options.settings | ({"top": ";".join(tops)} if tops else {})
    if export:
        if export.exists():
            raise click.UsageError(f"{export} exists already. Choose another name.")
        write(export, fault_trees.export_tree(inputs, settings))
    options.emit(fault_trees.fault_tree(inputs, settings), _document)


def _document(result: "TreeResult") -> "Document":
    from service.reports.documents.protection import tree_document

    return tree_document(result)


COMMANDS = (faulttree,)
