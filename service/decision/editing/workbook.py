"""A study as one workbook, which is checked to give the same ranking before it is handed out."""

import numpy as np

from questionnaires import InputError, InputFile
from questionnaires.templates.whole_study import whole_study
from service.decision.assessment.methods import assess
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, read_inputs

_FIGURES = "the workbook would not give the same ranking"


def workbook_of(case: Case, note: str) -> bytes:
    inputs = read_inputs(case)
    data = whole_study(inputs.study, inputs.panel, note)
    today: Overrides = {"as_of": inputs.study.settings.day, "allow_inconsistent": "yes"}
    try:
        again = Case([InputFile("the workbook", data)], settings=today)
        if (fault := _difference(case.with_settings(today), again)) is None:
            return data
    except InputError as error:
        fault = str(error.problems[0])
    raise NoAnswerError(
        f"The study cannot be written as one workbook ({fault}). Its files can still be "
        "downloaded one by one."
    )


def _difference(case: Case, again: Case) -> str | None:
    try:
        one = assess(read_inputs(case))
    except NoAnswerError:
        return None  # There is no ranking to keep.
    other = assess(read_inputs(again))
    same = [b.id for b in one.breakers] == [b.id for b in other.breakers] and all(
        np.allclose(a, b, rtol=1e-9, atol=1e-12 * np.abs(a).max())
        for a, b in ((one.merit, other.merit), (one.scores.priority, other.scores.priority))
    )
    return None if same else _FIGURES
