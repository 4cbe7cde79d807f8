"""Which of a file's respondents have answers that count, and what is wrong with those."""

from collections.abc import Iterator, Mapping, Sequence

from fahp import unconnected_groups
from questionnaires.judgments.candidate import Candidate
from questionnaires.judgments.checks import check
from questionnaires.judgments.deciding import Decided, Person
from questionnaires.judgments.deciding.likeness import is_all_equal
from questionnaires.judgments.finding.pair_names import twin_names
from questionnaires.problems import Problem
from questionnaires.settings import Settings
from questionnaires.words import counted, listed, quoted


def weight_of(person: Person, settings: Settings) -> float:
    given = {name.casefold(): weight for name, weight in settings.expert_weight.items()}
    return given.get(person.name.casefold(), given.get(person.place_name.casefold(), person.weight))


def _has_gaps(table: Candidate) -> bool:
    pairs = [answer[:2] for answer in table.answers.values()]
    return len(unconnected_groups(list(table.labels), pairs)) > 1


def screen(decided: Decided, settings: Settings, criteria_known: bool) -> list[Problem]:
    """Takes out the tables, and the people, that do not count."""
    problems: list[Problem] = []
    for person in decided.people:
        for table in person.tables:
            check(table, settings)
        flawed = (table.has_errors or _has_gaps(table) for table in person.tables)
        if not weight_of(person, settings) and any(flawed):
            message = f"{person.name} has the weight 0. The answers are left out unchecked."
            problems.append(person.tables[0].problem(message, "notice"))
            person.tables = []
    by_parent: dict[str, list[Candidate]] = {}
    owners = {table: person for person in decided.people for table in person.tables}
    for table in owners:
        by_parent.setdefault(decided.parents[table], []).append(table)
    for tables in by_parent.values():
        problems += _maybe_untouched(tables, owners)
        if not criteria_known and (misread := _misread_headers(tables)):
            for table in tables:
                table.problems = [misread]
        else:
            problems += _leave_out_unfinished(tables, owners)
    decided.people[:] = [person for person in decided.people if person.tables]
    problems += _maybe_one_person(decided.people)
    return problems + [p for person in decided.people for t in person.tables for p in t.problems]


def _maybe_untouched(
    tables: Sequence[Candidate], owners: Mapping[Candidate, Person]
) -> Iterator[Problem]:
    """Many forms come filled with ones."""
    flat = [table for table in tables if len(table.answers) > 2 and is_all_equal(table)]
    if 0 < len(flat) < len(tables):
        yield flat[0].problem(
            f"In a table of {listed((owners[t].name for t in flat), 5)}, every answer is 'equal', "
            f"which evens out the weights. If the form was never filled in, set "
            f"table.{flat[0].start}=ignore.",
            "warning",
        )


def _maybe_one_person(people: Sequence[Person]) -> Iterator[Problem]:
    firsts = [person.tables[0] for person in people]
    nameless = [table for table in firsts if not (table.signed_by or table.line)]
    if len({table.sheet for table in nameless}) < len(nameless):
        yield nameless[1].problem(
            f"The tables at {listed((t.start for t in nameless), 5)} count as one expert each, "
            f"though none says so. If one is no expert's, set table.{nameless[1].start}=ignore.",
            "notice",
        )


def _leave_out_unfinished(
    tables: Sequence[Candidate], owners: Mapping[Candidate, Person]
) -> list[Problem]:
    """Those that were asked all, and stopped early, while others finished."""
    every = {name for table in tables for name in table.labels}
    whole = [table for table in tables if table.labels.keys() == every and not table.has_errors]
    if len(short := [*filter(_has_gaps, whole)]) in (0, len(whole)):
        return []
    for table in short:
        owners[table].tables.remove(table)
    names = listed((owners[table].name for table in short), 5)
    criteria = listed((label for label, _ in short[0].labels.values()), 3)
    message = f"Left out, as too few pairs of {criteria} are answered to give weights: {names}."
    return [short[0].problem(f"{message} Ask for the rest, if they are to count.", "warning")]


def _misread_headers(tables: Sequence[Candidate]) -> Problem | None:
    """A survey asks about all pairs, or just enough of them. Anything between is suspect."""
    first = tables[0]
    if not first.asked or any(table.asked != first.asked for table in tables):
        return None
    labels, count = [label for label, _ in first.labels.values()], len(first.labels)
    if not (missing := count * (count - 1) // 2 - len(first.asked)):
        return None
    twins = twin_names(labels)
    if not twins and (len(first.asked) < count or len(tables) == 1):
        return None
    example = f" {quoted(twins[0][1])} may be {quoted(twins[0][0])}." if twins else ""
    message = (
        f"The headers were read as comparing {listed(labels, 12)}, but then every respondent "
        f"lacks the same {counted(missing, 'pair')}.{example} Write each criterion alike in all "
        "headers. If the names are right, set criteria to them."
    )
    return Problem(*next(iter(first.labels.values()))[1], message)
