"""What all commands share: options, output, progress and exit codes."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from questionnaires import InputFile
    from service.decision.inputs import Progress
    from service.reports.document import Document

BAD_INPUT, NO_ANSWER = 2, 3
SUFFIXES = (".xlsx", ".pdf", ".html", ".csv", ".json")
_TERMINAL_ROWS = 50
PATH = click.Path(path_type=Path)
Result = TypeVar("Result")
Files = Sequence["InputFile"]


class Commands(click.Group):
    """Turns our two kinds of refusal into messages and exit codes."""

    def invoke(self, ctx: click.Context) -> Any:
        # On Windows a redirected stream would use a code page that lacks most letters.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
                stream.reconfigure(encoding="utf-8", errors="replace")
        try:
            return super().invoke(ctx)
        except Exception as error:
            from questionnaires import InputError
            from service.decision import NoAnswerError

            if isinstance(error, InputError):
                for problem in error.problems:
                    pick = problem.choice if problem.severity == "error" else None
                    hint = f' Or say what it means: --set "{pick.setting}=..."' if pick else ""
                    say(f"{problem.severity}: {problem}{hint}")
                ctx.exit(BAD_INPUT)
            if isinstance(error, NoAnswerError):
                for line in (*error.details, f"error: {error}"):
                    say(line)
                ctx.exit(NO_ANSWER)
            raise


def say(line: str) -> None:
    """Print on standard error, with no control character from a user's file left in."""
    click.echo("".join(c if c.isprintable() else " " for c in line), err=True)


@dataclass(frozen=True)
class Options:
    format: str
    output: Path | None
    settings: dict[str, str]

    def emit(self, result: Result, document: Callable[[Result], "Document"]) -> None:
        from service.reports.formats import render
        from service.reports.text import to_csv, to_text

        for warning in getattr(result, "warnings", ()):
            say(f"warning: {warning}")
        if self.output:
            suffix = self.output.suffix.lower()[1:]
            write(
                self.output,
                render(
                    result, lambda: document(result), suffix, lambda text: say(f"warning: {text}")
                ),
            )
        elif self.format == "json":
            click.echo(render(result, lambda: document(result), "json"))
        elif self.format == "csv":
            click.echo(to_csv(document(result).main), nl=False)
        else:
            most = _TERMINAL_ROWS if sys.stdout.isatty() else None
            click.echo(to_text(document(result), most), nl=False)


def analysis(command: Callable[..., None]) -> Callable[..., None]:
    """Add --format, -o and --set, and pass them on as `options`."""

    @click.option(
        "--format",
        type=click.Choice(["table", "json", "csv"]),
        default="table",
        help="What to print.",
    )
    @click.option(
        "-o",
        "--output",
        type=click.Path(dir_okay=False, path_type=Path),
        help=f"Write a file instead: {', '.join(SUFFIXES)}.",
    )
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
            raise click.BadParameter(
                f"End the name with one of {', '.join(SUFFIXES)}.", param_hint="-o"
            )
        given = [p for v in arguments.values() for p in (v if isinstance(v, tuple) else [v])]
        if output and any(isinstance(p, Path) and _is_part_of(output, p) for p in given):
            raise click.BadParameter(
                "That would overwrite an input. Choose another name.", param_hint="-o"
            )
        command(options=Options(format, output, parse_settings(settings)), **arguments)

    return run


def with_registers(command: Callable[..., None]) -> Callable[..., None]:
    """Add --register, and pass its files on as `registers`. It goes below `analysis`."""

    @click.option(
        "--register",
        "register_paths",
        multiple=True,
        type=PATH,
        help="Breakers' attributes in a file of their own, to join to the study. May be repeated.",
    )
    @wraps(command)
    def run(register_paths: Sequence[Path], **arguments: Any) -> None:
        files = [file for group in read_paths(None, register_paths) for file in group]
        command(registers=files, **arguments)

    return run


def _is_part_of(output: Path, given: Path) -> bool:
    from questionnaires.study.resemblance import table_named

    if not output.exists() or not given.exists():
        return False
    sheet = output.suffix.lower() == ".csv" and table_named(output.stem) is not None
    return output.samefile(given) or (sheet and output.parent.samefile(given))


def parse_settings(settings: Sequence[str]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f"Write {setting}=VALUE.", param_hint="--set")
    return {name.strip(): value for name, _, value in (s.rpartition("=") for s in settings)}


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


def read_paths(study: Path | None, others: Iterable[Path] = ()) -> list[list["InputFile"]]:
    """The files at each path. A folder means its CSV files for a study, else all workbooks too."""
    from questionnaires import InputError, files_at
    from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
    from questionnaires.problems import Findings

    findings, groups = Findings(), []
    wanted = [(study, TEXT_SUFFIXES)] if study else []
    for path, suffixes in [
        *wanted,
        *((path, TEXT_SUFFIXES + WORKBOOK_SUFFIXES) for path in others),
    ]:
        try:
            groups.append(files_at(path, suffixes))
        except InputError as error:
            findings.absorb(error)
    findings.raise_errors()
    return groups


def read_case(
    study: Path, others: Iterable[Path] = ()
) -> tuple[list["InputFile"], list["InputFile"]]:
    """A study's files and its questionnaires."""
    first, *rest = read_paths(study, others)
    return first, [file for group in rest for file in group]


@contextmanager
def progress_bar() -> Iterator["Progress"]:
    """A bar on standard error, if a person is watching."""
    if not sys.stderr.isatty():
        yield lambda step, share: None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda step, share: bar.update(task, description=step, completed=share)
