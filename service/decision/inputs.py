"""Reading everything that an analysis rests on, with all problems reported at once."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from questionnaires import InputFile
from questionnaires.amendments import Amendments
from questionnaires.files.sheet import Value
from questionnaires.judgments.reader import Panel, paper_panel, read_panel
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.edits import Edits
from questionnaires.roles import role_of
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.study import Study, read_study

Overrides = Mapping[str, Value]
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of all work that is behind."""


def no_progress(step: str, share: float) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Commitment:
    """A monitor of an adopted plan, and what it was to cost."""

    id: str
    substation: str
    cost: float


@dataclass(frozen=True)
class Adopted:
    """A plan that has been decided on. Its list stays, whatever later rankings say."""

    plan_id: int
    name: str
    by: str
    on: date
    budget: float
    objective: str
    monitors: list[Commitment]
    substation_costs: dict[str, float]
    must_include: str = ""
    must_exclude: str = ""


@dataclass(frozen=True)
class Case:
    """All that a ranking rests on.

    `edits` gives breakers other attributes than the study's file does. `withdrawn` names, for a
    questionnaire's place in the list, the experts in it who no longer count. Answers that are
    saved in the study's workbook stand in for questionnaires only `with_saved_answers`.
    """

    study: Sequence[InputFile]
    questionnaires: Sequence[InputFile] = ()
    settings: Overrides = field(default_factory=dict)
    edits: Edits = field(default_factory=dict)
    withdrawn: Mapping[int, Collection[str]] = field(default_factory=dict)
    registers: Sequence[InputFile] = ()
    amendments: Amendments = field(default_factory=Amendments)
    adopted: Adopted | None = None
    with_saved_answers: bool = True

    def with_settings(self, settings: Overrides) -> "Case":
        return replace(self, settings={**self.settings, **settings})

    def on(self, day: date) -> "Case":
        return self.with_settings({"as_of": day})


@dataclass(frozen=True)
class InputRecord:
    role: str
    name: str
    sha256: str
    bytes: int


@dataclass(frozen=True)
class Inputs:
    study: Study
    panel: Panel
    diagnostics: Diagnostics
    records: list[InputRecord]
    misplaced: list[InputFile]
    """Registers that came among the questionnaires."""
    adopted: Adopted | None = None


def read_inputs(case: Case, needs_panel: bool = True) -> Inputs:
    """Raises InputError with every problem of every file."""
    inputs = gather_inputs(case, needs_panel)
    inputs.diagnostics.raise_errors()
    return inputs


def study_of(case: Case, diagnostics: Diagnostics) -> Study:
    return read_study(
        case.study,
        case.settings,
        diagnostics,
        "breakers",
        case.edits,
        case.registers,
        case.amendments,
    )


def with_saved_answers(study: Study, files: Sequence[InputFile]) -> list[InputFile]:
    names = [sheet.file for sheet in study.book.saved_answers]
    return [f for f in files if any(n == f.name or n.startswith(f"{f.name}/") for n in names)]


def gather_inputs(case: Case, needs_panel: bool = True) -> Inputs:
    """They are sound only if their findings hold no error."""
    diagnostics = Diagnostics()
    misplaced, questionnaires = _sorted_out(case, diagnostics)
    registers = [*case.registers, *misplaced]
    study = study_of(replace(case, registers=registers), diagnostics)
    _check_misplaced(misplaced, diagnostics)
    files = list(questionnaires.values())
    saved = with_saved_answers(study, case.study) * case.with_saved_answers
    if saved and files and not set(saved) & set(files):
        diagnostics.warning(
            study.book.saved_answers[0].place,
            "These answers do not count, since questionnaires are given. To count them too, name "
            "this file among the questionnaires as well.",
        )
    if (files := files or saved) or len(misplaced) < len(case.questionnaires) or not needs_panel:
        withdrawn = {
            at: case.withdrawn[n] for at, n in enumerate(questionnaires) if case.withdrawn.get(n)
        }
        panel = read_panel(files, study.settings, diagnostics, study.criteria, withdrawn)
    else:
        panel = paper_panel(study.criteria, diagnostics)
    roles = (("study", case.study), ("register", registers), ("questionnaire", files))
    records = [
        InputRecord(role, file.name, file.sha256, len(file.data))
        for role, group in roles
        for file in group
    ]
    for name, own in (
        ("updates of breakers", case.edits),
        ("added rows and cells", case.amendments),
    ):
        if own:
            file = InputFile(name, json.dumps(own, default=vars, sort_keys=True).encode())
            records.append(InputRecord("updates", name, file.sha256, len(file.data)))
    return Inputs(study, panel, diagnostics, records, misplaced, case.adopted)


def _sorted_out(
    case: Case, diagnostics: Diagnostics
) -> tuple[list[InputFile], dict[int, InputFile]]:
    """What was given as questionnaires: the registers, and the real ones by their places."""
    settings = read_settings(entries_of(case.settings), Diagnostics())
    registers, questionnaires = [], {}
    for number, file in enumerate(case.questionnaires):
        role = role_of(file, settings, "questionnaire")
        if role.kind == "questionnaire":
            questionnaires[number] = file
        elif role.kind in ("register", "log"):
            registers.append(file)
        else:
            role.refuse(diagnostics)
    return registers, questionnaires


def _check_misplaced(files: Sequence[InputFile], diagnostics: Diagnostics) -> None:
    """A list of respondents with their ages must not pass for a list of breakers."""
    joined = diagnostics.join.registers if diagnostics.join else []
    for file in files:
        own = [r for r in joined if r.file == file.name or r.file.startswith(f"{file.name}/")]
        if any(register.matched for register in own):
            message = "This lists breakers and compares nothing, so it was read as a register."
            diagnostics.notice(Place(file.name), message)
        elif own:
            diagnostics.error(
                Place(file.name),
                "This holds no pairwise comparisons. It most resembles a register, but names none "
                "of the study's breakers. If it is one, give it as a register (--register).",
            )
