"""What can only be checked once a table is known to be an expert's, and one message per cause."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fahp.scale import nearest_on_scale
from questionnaires.judgments.candidate import Answer, Candidate
from questionnaires.judgments.cells import Judgment, agree, off_scale
from questionnaires.problems import Choice, Problem
from questionnaires.settings import Settings
from questionnaires.words import listed, quoted

_MOST_ALIKE = 3
_TRIANGLE = Choice(
    "disagreeing_cells", "The triangle that counts, where they differ,", ("upper", "lower")
)


def check(table: Candidate, settings: Settings) -> None:
    _reconcile(table, settings.disagreeing_cells)
    _undo_rounding(table)
    for answer in table.answers.values():
        if not answer.judgment.on_scale:
            table.error(*answer.at, off_scale(answer.typed))
    if dated := [answer for answer in table.answers.values() if answer.judgment.from_date]:
        cells = listed(answer.cell for answer in dated)
        message = f"Dates in {cells} were read as the fractions that Excel made them from."
        table.problems.append(Problem(*table.sheet.place, message, "notice"))
        table.assumptions.append(message)


def _reconcile(table: Candidate, rule: str) -> None:
    """A pair that is answered twice must agree with itself."""
    first: dict[frozenset[str], Answer] = {}
    overruled = []
    for new in table.entries:
        old = first.setdefault(frozenset(new[:2]), new)
        if old is new or agree(old.judgment, new.toward(old.a)):
            continue
        mirrored = table.is_matrix and old.a != new.a
        message = (
            f"{new.cell} ({_shown(new)}) and {old.cell} ({_shown(old)}) disagree about "
            f"{table.labels[new.a][0]} against {table.labels[new.b][0]}."
        )
        if mirrored and (rule != "refuse" or _agree_in_the_middle(old, new)):
            overruled.append(old if rule == "lower" else new)
            side = "lower" if rule == "lower" else "upper"
            table.error(*new.at, f"{message} The {side} triangle counts.", "warning")
        elif mirrored:
            message += (
                " Make one the reciprocal of the other, clear it, or set disagreeing_cells=upper."
            )
            table.problems.append(Problem(*table.sheet.at(*new.at), message, choice=_TRIANGLE))
        else:
            table.error(*new.at, f"{message} Keep one.")
    if overruled:
        table.revise([entry for entry in table.entries if entry not in overruled])


def _agree_in_the_middle(old: Answer, new: Answer) -> bool:
    """Many write 'equal' as (1, 1, 3) on both sides, which is not its own reciprocal."""
    return old.judgment.number == new.judgment.number == 1


def _undo_rounding(table: Candidate) -> None:
    """Whoever writes 0.1 rounds to one decimal, so that 0.3 is 1/3 too."""
    small = [a for a in table.answers.values() if a.judgment.number < 0.35]
    rounded = [answer for answer in small if answer.judgment.doubt == 0.05]
    if not (ninths := [answer for answer in rounded if answer.judgment.number == 0.1]):
        return
    meant = {answer: Judgment(nearest_on_scale(answer.judgment.number)) for answer in rounded}
    table.revise([a._replace(judgment=meant.get(a, a.judgment)) for a in table.answers.values()])
    message = "The answers have one decimal, so 0.1 was read as 1/9, and any 0.3 as 1/3."
    table.error(*ninths[0].at, message, "notice")


def _shown(answer: Answer) -> str:
    judgment = answer.judgment
    if judgment.triple and not isinstance(answer.typed, str):
        return ", ".join(f"{corner:.3g}" for corner in judgment.triple)
    return (
        f"a date, read as 1/{1 / judgment.number:g}" if judgment.from_date else quoted(answer.typed)
    )


def once_per_cause(problems: Iterable[Problem]) -> list[Problem]:
    """A file's problems that end in one remedy become the first, with the places of the rest."""
    by_file: dict[str | None, dict[tuple[str, str], list[Problem]]] = {}
    for problem in dict.fromkeys(problems):
        remedy = re.sub(r"'[^']*'|[A-Z]*\d+(, )?", "", problem.message).rsplit(". ", 1)[-1]
        cause = problem.choice.setting if problem.choice else remedy
        by_cause = by_file.setdefault(problem.file, {})
        by_cause.setdefault((problem.severity, cause), []).append(problem)
    found = []
    for first, *rest in (alike for by_cause in by_file.values() for alike in by_cause.values()):
        if len(rest) < _MOST_ALIKE and not (first.choice and rest):
            found += [first, *rest]
            continue
        parts = ((p.sheet if p.sheet != first.sheet else "", p.cell) for p in rest)
        places = ("!".join(filter(None, own)) for own in parts)
        found.append(replace(first, message=f"{first.message} So too in {listed(places, 8)}."))
    return found
