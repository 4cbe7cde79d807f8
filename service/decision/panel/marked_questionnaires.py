"""Questionnaires to send back to inconsistent experts."""

import re
from collections.abc import Sequence
from contextlib import suppress

from questionnaires import InputFile
from questionnaires.judgments.discovery import find_responses
from questionnaires.problems import Findings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.templates.marked_questionnaire import marked_copy
from service.decision.inputs import Overrides
from service.decision.panel.results import ExpertResult


def _marked(file: InputFile, expert: ExpertResult, settings: Overrides) -> InputFile:
    """The expert's questionnaire with the judgments to look at again marked and commented."""
    found = find_responses(file, read_settings(entries_of(settings), Findings()), Findings())
    notes = {
        suggestion.cell: suggestion.message for suggestion in expert.suggestions if suggestion.cell
    }
    own = [
        response
        for response in found
        if (response.sheet.file, response.sheet.name) == (expert.file, expert.sheet)
        and expert.name.startswith(response.name)
        and set(notes) <= {answer.cell for answer in response.answers.values()}
    ]
    if not own:
        raise LookupError(expert.name)
    # Under this name the answers come back as the same expert's.
    name = re.sub(r'[\\/:*?"<>|]', "_", expert.name)
    return InputFile(f"{name}.xlsx", marked_copy(file, own[0], found, notes))


def marked_questionnaires(
    files: Sequence[InputFile], experts: Sequence[ExpertResult], settings: Overrides
) -> list[InputFile]:
    """One for each of the experts who has judgments to look at again."""
    marked = []
    for expert in (expert for expert in experts if expert.suggestions):
        for file in (f for f in files if f"{expert.file}/".startswith(f"{f.name}/")):
            with suppress(LookupError):
                marked.append(_marked(file, expert, settings))
                break
    return marked
