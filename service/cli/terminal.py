"""Messages, progress and exit codes."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from service.decision.inputs import Progress

BAD_INPUT, NO_ANSWER = 2, 3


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
                    pick = None if pick and f"{pick.setting}=" in problem.message else pick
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


def warn(text: str) -> None:
    say(f"warning: {text}")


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
