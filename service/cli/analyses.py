"""A command for each analysis in the list, and what a few of them do besides."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli.files import read_case, write, write_into
from service.cli.options import FILE, FOLDER, PATH, Files, Options, with_output, with_registers
from service.cli.terminal import NO_ANSWER, progress_bar
from service.jobs.analyses import ANALYSES, Analysis

_INPUTS = {
    "study!": "STUDY is a workbook, or a folder or .zip of CSV files.",
    "questionnaires": "Without QUESTIONNAIRES, the paper's panel weighs the criteria.",
    "files!": "FILES are Open-PSA XML files, or a study with the sheets Events and Gates.",
}


@dataclass(frozen=True)
class _Call:
    analysis: Analysis
    files: tuple[Files, ...]
    options: Options
    keywords: dict[str, Any]

    def emit(self) -> Any:
        function, keywords = self.analysis.function, dict(self.keywords)
        with progress_bar() as progress:
            if "progress" in inspect.signature(function).parameters:
                keywords["progress"] = progress
            result = function(*self.files, self.options.settings, **keywords)
        self.options.emit(result, self.document)
        return result

    def document(self, result: object) -> Any:
        """JSON needs none, and so does not wait for its import."""
        return self.analysis.document(result)


@click.option(
    "--mark",
    type=FOLDER,
    help="Save each inconsistent expert's questionnaire here, with the worst judgments marked.",
)
def _weights(call: _Call, mark: Path | None) -> None:
    from service.decision import NoAnswerError
    from service.decision.panel.weights import InconsistentPanelError

    try:
        result, refusal = call.emit(), None
    except InconsistentPanelError as error:
        # The weights and suggestions are what one needs to mend the panel.
        result, refusal = error.weights, NoAnswerError(str(error))
        call.options.emit(result, call.document)
    if mark:
        from service.decision.panel.marked_questionnaires import marked_questionnaires

        marked = marked_questionnaires(call.files[0], result.experts, call.options.settings)
        write_into(mark, marked)
    if refusal:
        raise refusal


@click.option("--export", type=FILE, help="Also write the tree as Open-PSA XML, to a new file.")
def _faulttree(call: _Call, export: Path | None) -> None:
    from service.decision.protection.fault_trees import export_tree

    if export:
        if export.exists():
            raise click.UsageError(f"{export} exists already. Choose another name.")
        write(export, export_tree(call.files[0], call.options.settings))
    call.emit()


def _place(call: _Call) -> None:
    if not call.emit().target_met:
        raise SystemExit(NO_ANSWER)


_BESIDES: dict[str, Callable[..., Any]] = {
    "weights": _weights,
    "faulttree": _faulttree,
    "place": _place,
}


def _read(paths: dict[str, Any]) -> tuple[Files, ...]:
    studies = [paths["study"]] if "study" in paths else paths.get("files", ())
    study, questionnaires = read_case(studies, paths.get("questionnaires", ()))
    return tuple(questionnaires if name == "questionnaires" else study for name in paths)


def _command(analysis: Analysis) -> click.Command:
    act: Callable[..., Any] = _BESIDES.get(analysis.name, _Call.emit)
    names = [field.rstrip("!") for field in analysis.inputs]

    @wraps(act)
    def run(options: Options, **given: Any) -> None:
        files, settings = _read({name: given.pop(name) for name in names}), dict(options.settings)
        for flag in analysis.flags:
            typed = given.pop(flag.setting)
            if value := ";".join(typed) if flag.repeats else typed:
                settings[flag.setting] = value
        keywords = {"registers": given.pop("registers")} if "study" in names else {}
        act(_Call(analysis, files, replace(options, settings=settings), keywords), **given)

    params: list[click.Parameter] = [
        click.Argument([name], name != field, nargs=1 if name == "study" else -1, type=PATH)
        for name, field in zip(names, analysis.inputs, strict=True)
    ]
    for name, setting, help, takes, repeats in analysis.flags:
        kind: Any = {"metavar": takes} if isinstance(takes, str) else {"type": click.Choice(takes)}
        params.append(click.Option([name, setting], multiple=repeats, help=help, **kind))
    inputs = " ".join(_INPUTS.get(field, "") for field in analysis.inputs)
    declare = click.command(analysis.name, params=params, help=f"{analysis.help}\n\n{inputs}")
    return declare(with_output(with_registers(run) if "study" in names else run))


COMMANDS = tuple(map(_command, ANALYSES))
