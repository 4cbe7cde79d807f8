"""Which of a study's updates still hold once it has newer files."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from questionnaires.amendments import Amendments
from questionnaires.problems import Diagnostics
from questionnaires.register.edits import Edits, Stated, by_id, merged, outliving, unanswered
from questionnaires.register.restated import restated
from questionnaires.study import Study
from service.decision.inputs import Case, study_of


def updates_beyond(
    case: Case,
    old: Case,
    new_study: bool,
    new_registers: bool,
    by_hand: Mapping[str, Collection[str]],
) -> tuple[Edits, Amendments]:
    """An asset system's update yields to any newer file with its column, and an added row to one
    with that row. What was edited `by_hand` yields only if the file has changed there itself."""
    amendments, bare = case.amendments, replace(case, edits={})
    study = study_of(bare, Diagnostics())
    if new_study and study.book.overruled:
        amendments = amendments.without(study.book.overruled)
        study = study_of(replace(bare, amendments=amendments), Diagnostics())
    roster = study.roster

    def part(typed: bool) -> Edits:
        return {
            breaker: {n: v for n, v in values.items() if (n in by_hand.get(breaker, ())) == typed}
            for breaker, values in case.edits.items()
        }

    kept = outliving(
        roster, part(False), lambda listing: new_study if listing is roster.own else new_registers
    )
    if by_hand:
        before = _stated(study_of(replace(old, edits={}), Diagnostics()))
        typed = outliving(roster, part(True), lambda listing: False)
        kept = merged(kept, unanswered(typed, before, _stated(study)))
    return kept, amendments


def _stated(study: Study) -> Stated:
    found = restated(study.roster, study.breakers, study.former, study.criteria)
    rows = {entry: row for entry, _, row in found}
    return {name: rows[entry] for name, entry in by_id(study.roster).items() if entry in rows}
