"""Checking files without analysing them: what is wrong with them, and how they were understood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from questionnaires import InputError, InputFile, Problem, files_at
from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from questionnaires.judgments.reader import read_panel
from questionnaires.problems import Diagnostics, Join, Matched, Place, Reading
from questionnaires.roles import role_of
from questionnaires.settings import Settings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.study import read_study
from questionnaires.tree_files import is_xml, read_tree_files
from service.decision.inputs import Case, Overrides, read_inputs, with_saved_answers
from service.decision.panel.weights import InconsistentPanelError, weigh_panel


@dataclass(frozen=True)
class Check:
    """`problems` holds errors and warnings; `ok` means that none of them is an error."""

    ok: bool
    problems: list[Problem]
    notices: list[Problem]
    understood: list[Reading]
    join: Join | None = None
    matches: list[Matched] = field(default_factory=list)

    @classmethod
    def of(cls, diagnostics: Diagnostics) -> "Check":
        problems, notices = diagnostics.of("error", "warning"), diagnostics.of("notice")
        return cls(
            not diagnostics.error_count,
            problems,
            notices,
            diagnostics.readings,
            diagnostics.join,
            diagnostics.matches,
        )


@dataclass(frozen=True)
class Validated:
    """`experts` holds the names in each questionnaire; `fixed_day` is as_of where it is set."""

    check: Check
    experts: list[list[str]]
    fixed_day: date | None
    misplaced: list[InputFile]
    """Registers that came among the questionnaires. `experts` leaves them out."""
    with_answers: list[InputFile]
    """The study's files that have saved answers in them."""


def validate(case: Case) -> Validated:
    """Check a study that is to be stored. It may still wait for its questionnaires."""
    inputs = read_inputs(case, needs_panel=False)
    experts: list[list[str]] = [[] for _ in case.questionnaires[len(inputs.misplaced) :]]
    for number, name in inputs.panel.signatures:
        experts[number].append(name)
    saved = with_saved_answers(inputs.study, case.study)
    return Validated(
        Check.of(inputs.diagnostics), experts, inputs.study.fixed_day, inputs.misplaced, saved
    )


def registers_after(old: Sequence[InputFile], new: Sequence[InputFile]) -> list[InputFile]:
    """New lists of breakers replace the old lists, and new failure logs the old logs."""
    is_log = {file: role_of(file, Settings()).kind == "log" for file in (*old, *new)}
    return [*(file for file in old if is_log[file] not in map(is_log.get, new)), *new]


def check_paths(
    paths: Sequence[Path], settings: Overrides | None = None, registers: Sequence[InputFile] = ()
) -> Check:
    """A folder's CSV files belong together; each workbook stands alone."""
    diagnostics = Diagnostics()
    groups: list[list[InputFile]] = []
    for path in paths:
        try:
            files = files_at(path, TEXT_SUFFIXES + WORKBOOK_SUFFIXES)
        except InputError as error:
            diagnostics.absorb(error)
            continue
        texts = [file for file in files if _is_text(file)]
        groups += [texts] * bool(texts) + [[file] for file in files if file not in texts]
    return _check(groups, list(registers), settings, diagnostics)


def _check(
    groups: list[list[InputFile]],
    registers: list[InputFile],
    settings: Overrides | None,
    diagnostics: Diagnostics,
) -> Check:
    given = read_settings(entries_of(settings), Diagnostics())
    studies: list[list[InputFile]] = []
    models: list[InputFile] = []
    loose: list[InputFile] = []
    lists: list[InputFile] = []
    questionnaires: list[InputFile] = []
    for group in groups:
        if any(map(is_xml, group)):
            models += group
            continue
        roles = [role_of(file, given) for file in group]
        kinds = {role.kind for role in roles}
        if len(group) == 1 and kinds == {"register"}:
            lists += group
        elif kinds == {"log"}:
            registers = [*registers, *group]
        elif len(group) == 1 and kinds == {"study"} and _is_text(group[0]):
            loose += group
        elif kinds & {"study", "register"}:
            studies.append(group)
        else:
            for file, role in zip(group, roles, strict=True):
                if role.kind == "stray":
                    role.refuse(diagnostics)
                else:
                    questionnaires.append(file)
    # Without a whole study, the first list of breakers is the study's own.
    if lists and not studies:
        own = lists.pop(0)
        studies += [[own]] * (not loose)
        loose += [own] * bool(loose)
    read = [
        read_study(files, settings, diagnostics, "anything", registers=[*registers, *lists])
        for files in (*studies, loose)
        if files
    ]
    if registers and not read:
        diagnostics.error(Place(registers[0].name), "A register needs its study. Name that too.")
    if models:
        read_tree_files(models, settings, diagnostics)
    study = read[0] if len(read) == 1 else None
    chosen = study.settings if study else read_settings(entries_of(settings), diagnostics)
    before = diagnostics.error_count
    if questionnaires:
        panel = read_panel(questionnaires, chosen, diagnostics, study.criteria if study else None)
        if diagnostics.error_count == before:
            try:
                weigh_panel(panel, chosen, diagnostics)
            except InconsistentPanelError as error:
                diagnostics.warning(panel.members[0].place, str(error))
    return Check.of(diagnostics)


def _is_text(file: InputFile) -> bool:
    return file.name.lower().endswith(TEXT_SUFFIXES)
