"""Questionnaires to send back to inconsistent experts."""

import re
from collections.abc import Sequence
from contextlib import suppress

from questionnaires import InputFile
from questionnaires.judgments.opening import Opener
from questionnaires.judgments.panel import Questionnaire
from questionnaires.problems import Diagnostics
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.templates.marked_questionnaire import marked_copy
from service.decision.inputs import Overrides
from service.decision.panel.results import ExpertResult


def _marked(file: Questionnaire, expert: ExpertResult, settings: Overrides) -> InputFile:
    """The expert's questionnaire with the judgments to look at again marked and commented."""
    criteria = ";".join(expert.weights)
    chosen = read_settings(entries_of({**settings, "criteria": criteria}), Diagnostics())
    found = Opener(chosen, Diagnostics()).open(file)
    people = [person for decided in found for person in decided.people]
    sheet = str(expert.sheet)
    notes = {(s.sheet or sheet, s.cell): s.message for s in expert.suggestions if s.cell}
    own = [
        person
        for person in people
        if person.tables[0].place[:2] == (expert.file, expert.sheet)
        and file.names.get(person.address, expert.name) == expert.name
        and (name := file.name_of(person))
        and expert.name.startswith((name, person.place_name))
        and set(notes) <= {(t.sheet.name, entry.cell) for t in person.tables for entry in t.entries}
    ]
    if not own:
        raise LookupError(expert.name)
    # Under this name the answers come back as the same expert's.
    name = re.sub(r'[\\/:*?"<>|]', "_", expert.name)
    return InputFile(f"{name}.xlsx", marked_copy(file, own[0], people, notes))


def marked_questionnaires(
    files: Sequence[InputFile], experts: Sequence[ExpertResult], settings: Overrides
) -> list[InputFile]:
    """One for each of the experts who has judgments to look at again."""
    marked = []
    for expert in (expert for expert in experts if expert.suggestions):
        for file in (f for f in files if f"{expert.file}/".startswith(f"{f.name}/")):
            with suppress(LookupError):
                marked.append(_marked(Questionnaire.of(file), expert, settings))
                break
    return marked
