"""Reading everything that a ranking rests on, with all problems reported at once."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from questionnaires import InputFile
from questionnaires.files.sheet import Value
from questionnaires.judgments.reader import Panel, paper_panel, read_panel
from questionnaires.problems import Findings
from questionnaires.study.edits import Edits
from questionnaires.study.reader import Study, read_study
from service.decision.results import InputRecord

Overrides = Mapping[str, Value]
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of all work that is behind."""


def no_progress(step: str, share: float) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Case:
    """All that a ranking rests on.

    `edits` gives breakers other attributes than the study's file does. `withdrawn` names, for a
    questionnaire's place in the list, the experts in it who no longer count.
    """

    study: Sequence[InputFile]
    questionnaires: Sequence[InputFile] = ()
    settings: Overrides = field(default_factory=dict)
    edits: Edits = field(default_factory=dict)
    withdrawn: Mapping[int, Collection[str]] = field(default_factory=dict)

    def with_settings(self, settings: Overrides) -> "Case":
        return replace(self, settings={**self.settings, **settings})

    def on(self, day: date) -> "Case":
        return self.with_settings({"as_of": day})


@dataclass(frozen=True)
class Inputs:
    study: Study
    panel: Panel
    findings: Findings
    records: list[InputRecord]


def read_inputs(case: Case, needs_panel: bool = True) -> Inputs:
    """Raises InputError with every problem of every file."""
    findings = Findings()
    study = read_study(case.study, case.settings, findings, edits=case.edits)
    if case.questionnaires or not needs_panel:
        files, withdrawn = case.questionnaires, case.withdrawn
        panel = read_panel(files, study.settings, findings, study.criteria, withdrawn)
    else:
        panel = paper_panel(study.criteria, findings)
    findings.raise_errors()
    records = [
        InputRecord(role, file.name, file.sha256, len(file.data))
        for role, files in (("study", case.study), ("questionnaire", case.questionnaires))
        for file in files
    ]
    if case.edits:
        edits = InputFile(
            "updates through the API", json.dumps(case.edits, sort_keys=True).encode()
        )
        records.append(InputRecord("updates", edits.name, edits.sha256, len(edits.data)))
    return Inputs(study, panel, findings, records)
