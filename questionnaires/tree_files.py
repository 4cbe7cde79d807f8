"""Fault trees from whichever files are given."""

from collections.abc import Mapping, Sequence

from questionnaires import InputFile
from questionnaires.files.sheet import Value
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.trees.mef_reader import read_mef
from reliability.faulttree import FaultTree


def is_xml(file: InputFile) -> bool:
    return file.name.lower().endswith(".xml") or b"<opsa-mef" in file.data[:5000]


def read_tree_files(
    files: Sequence[InputFile], overrides: Mapping[str, Value] | None, diagnostics: Diagnostics
) -> tuple[FaultTree, Settings]:
    """It is sound only if the reading found no error."""
    before = diagnostics.error_count
    if any(map(is_xml, files)):
        settings = read_settings(entries_of(overrides), diagnostics)
        tree: FaultTree | None = read_mef(files, settings.mission_time_h, diagnostics)
    else:
        tree, settings = _from_sheets(files, overrides, diagnostics)
    if not (tree and tree.gates) and diagnostics.error_count == before:
        message = "No gate is defined. Add the file that holds the tree."
        diagnostics.error(Place(files[0].name), message)
    return tree or FaultTree({}, {}), settings


def _from_sheets(
    files: Sequence[InputFile], overrides: Mapping[str, Value] | None, diagnostics: Diagnostics
) -> tuple[FaultTree | None, Settings]:
    # Importing the readers of all sheets takes longer than solving most trees.
    from questionnaires.book import Book
    from questionnaires.sheets import SHEETS
    from questionnaires.trees.schema import GATES
    from questionnaires.trees.sheets import read_trees

    book = Book(SHEETS, files, overrides, diagnostics)
    read_settings([*book.entries, *entries_of(overrides)], diagnostics)
    tree = read_trees(book)
    if not book.records(GATES):
        book.missing(GATES, "a fault tree needs it")
    return tree, book.settings
