"""Reading the files that a command is given, and writing those that it makes."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from service.cli.terminal import say

if TYPE_CHECKING:
    from questionnaires import InputFile


def write(path: Path, data: bytes, overwrite: bool = True, make_folder: bool = False) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    if not overwrite and path.exists():
        raise click.UsageError(f"{path} exists already. Choose another name, or add --force.")
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        advice = "Check that the folder exists, and close the file if it is open in Excel."
        raise click.UsageError(f"Cannot write {path} ({error.strerror}). {advice}") from None
    say(f"Wrote {path}")


def write_into(folder: Path, files: Sequence["InputFile"]) -> None:
    if taken := next((folder / f.name for f in files if (folder / f.name).exists()), None):
        raise click.UsageError(f"{taken} exists already. Choose another folder.")
    for file in files:
        write(folder / file.name, file.data, make_folder=True)


def read_case(
    studies: Iterable[Path], others: Iterable[Path] = ()
) -> tuple[list["InputFile"], list["InputFile"]]:
    """The files at both. A folder means its CSV files for a study, else all workbooks too."""
    from questionnaires import InputError, files_at
    from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
    from questionnaires.problems import Diagnostics

    def read(paths: Iterable[Path], suffixes: tuple[str, ...]) -> Iterator["InputFile"]:
        for path in paths:
            try:
                yield from files_at(path, suffixes)
            except InputError as error:
                diagnostics.absorb(error)

    diagnostics = Diagnostics()
    found = [*read(studies, TEXT_SUFFIXES)], [*read(others, TEXT_SUFFIXES + WORKBOOK_SUFFIXES)]
    diagnostics.raise_errors()
    return found
