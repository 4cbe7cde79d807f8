"""Checking files without analysing them: what is wrong with them, and how they were understood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from questionnaires import InputError, InputFile, Problem, files_at
from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from questionnaires.judgments.reader import read_panel
from questionnaires.problems import Diagnostics, Join, Matched, Place, Reading
from questionnaires.roles import role_of
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.study import read_study
from questionnaires.tree_files import is_xml, read_tree_files
from service.decision.inputs import Overrides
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
