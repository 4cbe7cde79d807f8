"""Reading the experts of all questionnaires as one panel."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fahp import Criterion, Expert, Triangle, fuzzify, unconnected_groups
from fahp.hierarchy import TOP, Hierarchy
from fahp.judgments import Pair
from fahp.scale import EQUAL, PAPER_EQUAL
from questionnaires import limits
from questionnaires.files import InputFile
from questionnaires.judgments.candidate import Candidate
from questionnaires.judgments.checks import once_per_cause
from questionnaires.judgments.criteria import Criteria
from questionnaires.judgments.deciding import Person
from questionnaires.judgments.finding import too_many_experts
from questionnaires.judgments.opening import Opener, unique
from questionnaires.judgments.panel import Member, Panel, Questionnaire
from questionnaires.judgments.screening import screen, weight_of
from questionnaires.problems import Diagnostics, Place, Problem
from questionnaires.settings import Settings
from questionnaires.words import counted, listed, quoted

_NOBODY = Panel({}, [], Hierarchy({TOP: []}))


def read_panel(
    files: Sequence[InputFile],
    settings: Settings,
    diagnostics: Diagnostics,
    criteria: Sequence[Criterion] | None = None,
) -> Panel:
    """Read questionnaires about a study's `criteria`, or about any that they name."""
    opener = Opener(settings, diagnostics, criteria, len(files) > 1)
    before, questionnaires = diagnostics.error_count, [*map(Questionnaire.of, files)]
    people: list[Person] = []
    parents: dict[Candidate, str] = {}
    problems: list[Problem] = []
    known_names: set[str] = set()
    for number, file in enumerate(questionnaires):
        if file in questionnaires[:number]:
            diagnostics.warning(Place(file.name), "The file is given twice. It counts once.")
            continue
        for decided in opener.open(file):
            decided.people[:] = filter(file.name_of, decided.people)
            for person in (person for person in decided.people if person.address in file.names):
                person.name = person.place_name = file.name_of(person)
            known_names |= {name for p in decided.people for name in (p.name, p.place_name)}
            if len(people) + len(decided.people) > limits.EXPERTS:
                diagnostics.absorb(too_many_experts(Place(file.name)))
                return _NOBODY
            problems += screen(decided, settings, bool(opener.wanted.labels))
            people += decided.people
            parents |= decided.parents
    found = Criteria(people, parents, criteria, opener.wanted, problems)
    _make_names_unique(people, problems)
    sound = not any(problem.severity == "error" for problem in problems)
    members = [
        _member(person, found, settings, diagnostics, problems if sound else [])
        for person in people
    ]
    for problem in once_per_cause(problems):
        diagnostics.add(problem)
    has_left = any(file.withdrawn for file in questionnaires)
    if files and not people and not has_left and diagnostics.error_count == before:
        message = "No expert is left. Change the weights of 0, or the tables set to ignore."
        diagnostics.error(Place(), message)
    for pick, used in opener.picks_used.items():
        if not used and diagnostics.error_count == before:
            message = f"No table starts at {quoted(pick)}. Correct or remove table.{pick}."
            diagnostics.warning(Place(), message)
    return Panel(found.leaves, members, found.hierarchy, found.groups, known_names)


class Respondent(NamedTuple):
    """A person as the file has it. The name `is_written` there, or else taken from the place."""

    address: str
    name: str
    place_name: str = ""
    is_written: bool = True


def respondents(
    file: Questionnaire, settings: Settings, criteria: Sequence[Criterion]
) -> list[Respondent]:
    """Those who have not left, whatever their weights and whatever is wrong with their answers."""
    people = []
    for decided in Opener(settings, Diagnostics(), criteria).open(file):
        decided.people[:] = filter(file.name_of, decided.people)
        screen(decided, replace(settings, expert_weight={}), criteria_known=True)
        people += decided.people
    return [
        Respondent(p.address, p.name, p.place_name, any(table.name for table in p.tables))
        for p in people
    ]


def _make_names_unique(people: Sequence[Person], problems: list[Problem]) -> None:
    first: dict[str, Person] = {}
    for person in people:
        name, person.name = person.name, unique(person.name, first)
        first[person.name.casefold()] = person
        if name != person.name:
            message = (
                f"{quoted(name)} also answers in {first[name.casefold()].tables[0].place}. Both "
                "count, as two experts. If they are one person, keep only the newer answers."
            )
            problems.append(person.tables[0].problem(message, "warning"))


def _member(
    person: Person,
    criteria: Criteria,
    settings: Settings,
    diagnostics: Diagnostics,
    problems: list[Problem],
) -> Member:
    equal, ids = PAPER_EQUAL if settings.equal_judgment == "paper" else EQUAL, criteria.ids
    judgments: dict[Pair, Triangle] = {}
    cells: dict[Pair, Place] = {}
    for table in person.tables:
        order, own = list(table.labels), []
        for answer in (a for a in table.answers.values() if a.a in ids and a.b in ids):
            a, b = sorted(answer[:2], key=order.index)
            judgment, pair = answer.toward(a), (ids[a], ids[b])
            if pair[::-1] not in judgments:
                judgments[pair] = judgment.triple or fuzzify(judgment.number, equal)
                cells[pair] = table.sheet.at(*answer.at)
                own.append(pair)
        problems += _gaps(person, table, own, criteria)
        content = f"{person.name}: {counted(len(own), 'comparison')}"
        if (group := criteria.group_of(table)) in criteria.groups:
            content += f" within {criteria.groups[group]}"
        diagnostics.readings.append(table.reading(content, *table.assumptions))
    answered = {criteria.group_of(table) for table in person.tables}
    tables = criteria.hierarchy.tables
    first, weight = person.tables[0], weight_of(person, settings)
    if lacking := [group for group in tables if group not in answered and len(tables[group]) > 1]:
        names = listed(criteria.groups.get(group, "the first level") for group in lacking)
        message = f"{person.name} has no table for {names}. The other experts decide there."
        problems.append(first.problem(message, "warning"))
    return Member(Expert(person.name, judgments, weight or 1.0), first.place, cells, weight)


def _gaps(person: Person, table: Candidate, pairs: list[Pair], criteria: Criteria) -> list[Problem]:
    members = criteria.hierarchy.tables.get(criteria.group_of(table), ())
    groups = unconnected_groups(members, [pair for pair in pairs if set(pair) <= set(members)])
    if len(groups) > 1:
        shown = "; ".join(", ".join(criteria.names[member] for member in group) for group in groups)
        message = (
            f"{person.name} makes no comparison between these groups of criteria: {shown}. "
            "Compare at least one criterion of each group with one of another."
        )
        return [table.problem(message)]
    missing = len(members) * (len(members) - 1) // 2 - len(pairs)
    message = (
        f"{person.name} left {counted(missing, 'pair')} unanswered, filled in from the other "
        "answers. That flatters the consistency ratio; ask for the rest if you can."
    )
    return [table.problem(message, "warning")] * (missing > 0)
