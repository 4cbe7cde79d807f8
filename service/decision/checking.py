"""Checking files without ranking: what is wrong with them, and how they were understood."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from questionnaires import InputError, InputFile, Problem, files_at
from questionnaires.files import open_sheets
from questionnaires.files.inputs import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from questionnaires.files.sheet import Sheet
from questionnaires.judgments.discovery import tables_on
from questionnaires.judgments.reader import read_panel
from questionnaires.problems import Findings, Reading
from questionnaires.setting_values import entries_of, read_settings
from questionnaires.settings import Settings
from questionnaires.study.book import table_by_headers, table_named
from questionnaires.study.reader import read_study
from questionnaires.trees.reader import is_xml, read_tree_files
from questionnaires.words import key
from service.decision.inputs import Case, Overrides, read_inputs
from service.decision.panel import InconsistentPanelError, weigh_panel


@dataclass(frozen=True)
class Check:
    """`problems` holds errors and warnings; `ok` means that none of them is an error."""

    ok: bool
    problems: list[Problem]
    notices: list[Problem]
    understood: list[Reading]

    @classmethod
    def of(cls, findings: Findings) -> "Check":
        problems, notices = findings.of("error", "warning"), findings.of("notice")
        return cls(not findings.error_count, problems, notices, findings.readings)


@dataclass(frozen=True)
class Vetted:
    """`experts` holds the names in each questionnaire; `fixed_day` is as_of where it is set."""

    check: Check
    experts: list[list[str]]
    fixed_day: date | None


def vet(case: Case) -> Vetted:
    """Check a study that is to be stored. It may still wait for its questionnaires."""
    inputs = read_inputs(case, needs_panel=False)
    experts: list[list[str]] = [[] for _ in case.questionnaires]
    for number, name in inputs.panel.signatures:
        experts[number].append(name)
    return Vetted(Check.of(inputs.findings), experts, inputs.study.fixed_day)


def check_paths(paths: Sequence[Path], settings: Overrides | None = None) -> Check:
    """A folder's CSV files belong together; each workbook stands alone."""
    findings = Findings()
    groups: list[list[InputFile]] = []
    for path in paths:
        try:
            files = files_at(path, TEXT_SUFFIXES + WORKBOOK_SUFFIXES)
        except InputError as error:
            findings.absorb(error)
            continue
        texts = [file for file in files if file.name.lower().endswith(TEXT_SUFFIXES)]
        groups += [texts] * bool(texts) + [[file] for file in files if file not in texts]
    return _check(groups, settings, findings)


def _check(groups: list[list[InputFile]], settings: Overrides | None, findings: Findings) -> Check:
    picks = read_settings(entries_of(settings), Findings()).picks("sheet")
    studies: list[list[InputFile]] = []
    models: list[InputFile] = []
    loose: list[InputFile] = []
    questionnaires: list[InputFile] = []
    for group in groups:
        if any(map(is_xml, group)):
            models += group
            continue
        own = [file for file in group if _holds_study(file, picks)]
        if not own:
            questionnaires += group
        elif len(group) == 1 and own[0].name.lower().endswith(TEXT_SUFFIXES):
            loose += own
        else:
            studies.append(list(group))
    read = [
        read_study(files, settings, findings, "anything") for files in (*studies, loose) if files
    ]
    if models:
        read_tree_files(models, settings, findings)
    study = read[0] if len(read) == 1 else None
    chosen = study.settings if study else read_settings(entries_of(settings), findings)
    before = findings.error_count
    if questionnaires:
        panel = read_panel(questionnaires, chosen, findings, study.criteria if study else None)
        if findings.error_count == before:
            try:
                weigh_panel(panel, chosen, findings)
            except InconsistentPanelError as error:
                findings.warning(panel.members[0].place, str(error))
    return Check.of(findings)


def _holds_study(file: InputFile, picks: dict[str, str]) -> bool:
    sheets = open_sheets([file], Findings())
    named = {
        table.name
        for sheet in sheets
        if (table := table_named(picks.get(key(sheet.name), sheet.name)))
    }
    # Questionnaire workbooks, too, often have a sheet called Criteria or Settings.
    if named - {"Criteria", "Settings"} or (named and len(sheets) == 1):
        try:
            return len(sheets) > 1 or named != {"Criteria"} or bool(table_by_headers(sheets[0]))
        except InputError:
            return True
    try:
        return any(_is_register(sheet) for sheet in sheets[:5])
    except InputError:
        return False


def _is_register(sheet: Sheet) -> bool:
    return bool(table_by_headers(sheet)) and not tables_on(sheet, Settings())
