"""What lies behind a ranking, worked out from its inputs when someone asks.

A process keeps the last case that it assessed, so the reasons for a fresh run come at once.
"""

from collections.abc import Sequence
from functools import cached_property

from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Progress, no_progress
from service.decision.network.results import Schematic
from service.decision.network.schematics import schematics
from service.decision.ranking.comparison import same_figures
from service.decision.ranking.explanation import explain
from service.decision.ranking.priorities import columns_of, summary_of
from service.decision.ranking.results import Columns, Explanation, RankedBreaker, Ranking

_last: "Assessed | None" = None


class Assessed:
    """It takes the place of the one that the process kept."""

    def __init__(self, case: Case, progress: Progress = no_progress) -> None:
        global _last
        _last = None
        self.case, self.assessment = case, assess_case(case, progress)
        _last = self

    @classmethod
    def recalled(cls, case: Case) -> "Assessed":
        return _last if _last and _last.case == case else cls(case)

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.assessment)

    @cached_property
    def drawn(self) -> dict[str, Schematic]:
        study = self.assessment.inputs.study
        found = schematics(study.network, study.breakers) if study.network else []
        return {one.substation: one for one in found}


def bare_ranks(case: Case) -> tuple[Ranking, Columns]:
    """The breakers come as columns, which pass between processes faster."""
    own = Assessed(case)
    return summary_of(own.assessment), own.columns


def explanations(case: Case, stored: Sequence[RankedBreaker]) -> dict[str, Explanation]:
    """Of these breakers, unless they would explain other figures."""
    own, wanted = Assessed.recalled(case), {row.id: row for row in stored}
    chosen = [i for i, name in enumerate(own.columns["id"]) if name in wanted]
    columns = {name: [column[i] for i in chosen] for name, column in own.columns.items()}
    if len(chosen) < len(wanted) or not all(
        same_figures(wanted[row.id], row) for row in RankedBreaker.from_columns(columns)
    ):
        raise NoAnswerError(
            "These details were not kept, and this version of breakerrank gives other figures from "
            "the same inputs. Reproduce the run under History to see today's, with their reasons."
        )
    return explain(own.assessment, wanted)


def schematic(case: Case, substation: str) -> Schematic | None:
    return Assessed.recalled(case).drawn.get(substation)
