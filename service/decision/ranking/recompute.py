"""The reasons behind a stored ranking, worked out again from its inputs."""

from collections.abc import Sequence

from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case
from service.decision.network.results import Schematic
from service.decision.network.schematics import schematics
from service.decision.ranking.comparison import same_figures
from service.decision.ranking.explanation import explain
from service.decision.ranking.priorities import rows_of
from service.decision.ranking.results import Explanation, RankedBreaker


def recompute(
    case: Case, stored: Sequence[RankedBreaker], substation: str | None
) -> tuple[dict[str, Explanation], Schematic | None]:
    """Of these breakers, and that substation's diagram; unless they would explain other figures."""
    assessment = assess_case(case)
    today, study = {row.id: row for row in rows_of(assessment)}, assessment.inputs.study
    if not all(row.id in today and same_figures(row, today[row.id]) for row in stored):
        raise NoAnswerError(
            "These details were not kept, and this version of breakerrank gives other figures from "
            "the same inputs. Reproduce the run under History to see today's, with their reasons."
        )
    drawn = schematics(study.network, study.breakers) if study.network else []
    own = next((one for one in drawn if one.substation == substation), None)
    return explain(assessment, {row.id for row in stored}), own
