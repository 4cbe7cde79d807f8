"""Reading everything that a ranking rests on, with all problems reported at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from questionnaires import InputFile
from questionnaires.files.sheet import Value
from questionnaires.judgments.reader import Panel, paper_panel, read_panel
from questionnaires.problems import Findings
from questionnaires.study.reader import Study, read_study
from service.decision.results import InputRecord

Overrides = Mapping[str, Value]
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of all work that is behind."""


def no_progress(step: str, share: float) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Inputs:
    study: Study
    panel: Panel
    findings: Findings
    records: list[InputRecord]


def read_inputs(
    study_files: Sequence[InputFile],
    questionnaires: Sequence[InputFile],
    overrides: Overrides | None,
) -> Inputs:
    """Raises InputError with every problem of every file."""
    findings = Findings()
    study = read_study(study_files, overrides, findings)
    if questionnaires:
        panel = read_panel(questionnaires, study.settings, findings, study.criteria)
    else:
        panel = paper_panel(study.criteria, findings)
    findings.raise_errors()
    records = [
        InputRecord(role, file.name, file.sha256, len(file.data))
        for role, files in (("study", study_files), ("questionnaire", questionnaires))
        for file in files
    ]
    return Inputs(study, panel, findings, records)
