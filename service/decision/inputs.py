"""Reading everything that an analysis rests on, with all problems reported at once."""

import json
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from questionnaires import InputFile, limits
from questionnaires.files import Value
from questionnaires.judgments.panel import Panel, Questionnaire, paper_panel
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.updates import Updates
from questionnaires.settings import SPECS
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.study import Study, read_study
from service.study.content import Adopted, Blobs, Content

Overrides = Mapping[str, Value]
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of all work that is behind."""
_panels: deque[tuple[object, tuple[Panel, Diagnostics]]] = deque(maxlen=limits.CACHED_STUDIES)


def no_progress(step: str, share: float) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Case:
    """All that a ranking rests on.

    The files of a `stored` study are read once in each process, and answers that are saved in its
    workbook do not stand in for questionnaires.
    """

    study: Sequence[InputFile]
    questionnaires: Sequence[InputFile] = ()
    settings: Overrides = field(default_factory=dict)
    updates: Updates = field(default_factory=Updates)
    registers: Sequence[InputFile] = ()
    adopted: Adopted | None = None
    stored: bool = False

    @classmethod
    def of(cls, content: Content, blobs: Blobs, known_on: date | None = None) -> "Case":
        return cls(
            [file.load(blobs) for file in content.study],
            [file.questionnaire(blobs) for file in content.questionnaires],
            content.settings,
            content.updates(known_on),
            [file.load(blobs) for file in content.registers],
            content.adopted,
            stored=True,
        )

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
        case.registers,
        case.updates,
        case.stored,
    )


def with_saved_answers(study: Study, files: Sequence[InputFile]) -> list[InputFile]:
    return [file for file in files if any(map(file.holds, study.tables.saved_answers))]


def gather_inputs(case: Case, needs_panel: bool = True) -> Inputs:
    """They are sound only if their diagnostics hold no error."""
    diagnostics = Diagnostics()
    misplaced, files = _sorted_out(case, diagnostics)
    registers = [*case.registers, *misplaced]
    study = study_of(replace(case, registers=registers), diagnostics)
    _check_misplaced(misplaced, diagnostics)
    saved = with_saved_answers(study, case.study) * (not case.stored)
    if saved and files and not set(saved) & set(files):
        diagnostics.warning(
            study.tables.saved_answers[0],
            "These answers do not count, since questionnaires are given. To count them too, name "
            "this file among the questionnaires as well.",
        )
    if (files := files or saved) or len(misplaced) < len(case.questionnaires) or not needs_panel:
        panel = _panel(files, study, diagnostics, cached=case.stored)
    else:
        panel = paper_panel(study.criteria, diagnostics)
    roles = (("study", case.study), ("register", registers), ("questionnaire", files))
    records = [
        InputRecord(role, file.name, file.sha256, len(file.data))
        for role, group in roles
        for file in group
    ]
    for name, own in (
        ("updates of breakers", case.updates.edits),
        ("added rows and cells", case.updates.amendments),
        ("work done", case.updates.work),
    ):
        if own:
            file = InputFile(name, json.dumps(own, default=_fields, sort_keys=True).encode())
            records.append(InputRecord("updates", name, file.sha256, len(file.data)))
    return Inputs(study, panel, diagnostics, records, misplaced, case.adopted)


def _fields(value: object) -> object:
    """A correction is the same input, whether or not it has learnt its row's identity."""
    if isinstance(value, date):
        return str(value)
    return {name: own for name, own in vars(value).items() if name != "identity"}


def _panel(files: list[InputFile], study: Study, diagnostics: Diagnostics, cached: bool) -> Panel:
    from questionnaires.judgments.reader import read_panel

    names = (name for name, spec in SPECS.items() if spec.group in ("Files", "Panel"))
    key = files, study.criteria, [getattr(study.settings, name) for name in names]
    if not (found := next((own for known, own in _panels if known == key), None)):
        own = Diagnostics()
        found = read_panel(files, study.settings, own, study.criteria), own
        if cached and files:
            _panels.append((key, found))
    diagnostics.include(found[1])
    return found[0]


def _sorted_out(case: Case, diagnostics: Diagnostics) -> tuple[list[InputFile], list[InputFile]]:
    """What was given as questionnaires: the registers, and the real ones."""
    settings = read_settings(entries_of(case.settings), Diagnostics())
    registers, questionnaires = [], []
    for file in case.questionnaires:
        from questionnaires.roles import role_of  # It loads every finder of judgments.

        known = Questionnaire.of(file).has_answers
        if known or (role := role_of(file, settings, "questionnaire")).kind == "questionnaire":
            questionnaires.append(file)
        elif role.kind in ("register", "log"):
            registers.append(InputFile(file.name, file.data))
        else:
            role.refuse(diagnostics)
    return registers, questionnaires


def _check_misplaced(files: Sequence[InputFile], diagnostics: Diagnostics) -> None:
    """A list of respondents with their ages must not pass for a list of breakers."""
    joined = diagnostics.join.registers if diagnostics.join else []
    for file in files:
        own = [register for register in joined if file.holds(Place(register.file))]
        if any(register.matched for register in own):
            message = "This lists breakers and compares nothing, so it was read as a register."
            diagnostics.notice(Place(file.name), message)
        elif own:
            diagnostics.error(
                Place(file.name),
                "This holds no pairwise comparisons. It most resembles a register, but names none "
                "of the study's breakers. If it is one, give it as a register (--register).",
            )
