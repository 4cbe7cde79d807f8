"""The options that all analyses share, and the output that they choose."""

import gc
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from service.cli.files import read_case, write
from service.cli.terminal import warn

if TYPE_CHECKING:
    from questionnaires import InputFile
    from service.reports.document import Document

SUFFIXES = (".xlsx", ".pdf", ".html", ".csv", ".json")
_TERMINAL_ROWS = 50
_FORMAT = click.Choice(["table", "json", "csv"])
PATH = click.Path(path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
Result = TypeVar("Result")
Files = Sequence["InputFile"]


@dataclass(frozen=True)
class Options:
    format: str
    output: Path | None
    settings: dict[str, str]
    study: str
    """What a saved document says that it is about."""

    def emit(self, result: Result, document: Callable[[Result], "Document"]) -> None:
        from service.reports.formats import render

        def named() -> "Document":
            return replace(document(result), study=self.study)

        for warning in getattr(result, "warnings", ()):
            warn(warning)
        if self.output:
            write(self.output, render(result, named, self.output.suffix.lower()[1:], warn))
        elif self.format == "json":
            click.echo(render(result, lambda: document(result), "json"))
        else:
            from service.reports.formats.text import to_csv, to_text

            whole, most = document(result), _TERMINAL_ROWS if sys.stdout.isatty() else None
            text = to_csv(whole.main) if self.format == "csv" else to_text(whole, most)
            click.echo(text, nl=False)


def with_output(command: Callable[..., None]) -> Callable[..., None]:
    """Add --format, -o and --set, and pass them on as `options`."""

    @click.option("--format", type=_FORMAT, default="table", help="What to print.")
    @click.option("-o", "--output", type=FILE, help=f"Write a file instead: {', '.join(SUFFIXES)}.")
    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help="Override a setting. May be repeated.",
    )
    @wraps(command)
    def run(format: str, output: Path | None, settings: Sequence[str], **arguments: Any) -> None:
        if output and output.suffix.lower() not in SUFFIXES:
            advice = f"End the name with one of {', '.join(SUFFIXES)}."
            raise click.BadParameter(advice, param_hint="-o")
        given = [p for v in arguments.values() for p in (v if isinstance(v, tuple) else [v])]
        if output and any(isinstance(p, Path) and _is_part_of(output, p) for p in given):
            advice = "That would overwrite an input. Choose another name."
            raise click.BadParameter(advice, param_hint="-o")
        named = [arguments.get("study"), *given]
        first = next((path.resolve().name for path in named if isinstance(path, Path)), "")
        options = Options(format, output, parse_settings(settings), first or "The paper's example")
        gc.set_threshold(2_000_000)  # It ends soon, and leaves hardly any garbage on the way.
        command(options=options, **arguments)

    return run


def with_registers(command: Callable[..., None]) -> Callable[..., None]:
    """Add --register, and pass its files on as `registers`. It goes below `with_output`."""

    @click.option(
        "--register",
        "register_paths",
        multiple=True,
        type=PATH,
        help="Breakers' attributes in a file of their own, to join to the study. May be repeated.",
    )
    @wraps(command)
    def run(register_paths: Sequence[Path], **arguments: Any) -> None:
        command(registers=read_case((), register_paths)[1], **arguments)

    return run


def _is_part_of(output: Path, given: Path) -> bool:
    from questionnaires.sheets import SHEETS

    if not output.exists() or not given.exists():
        return False
    sheet = output.suffix.lower() == ".csv" and SHEETS.named(output.stem) is not None
    return output.samefile(given) or (sheet and output.parent.samefile(given))


def parse_settings(settings: Sequence[str]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f"Write {setting}=VALUE.", param_hint="--set")
    return {name.strip(): value for name, _, value in (s.rpartition("=") for s in settings)}
