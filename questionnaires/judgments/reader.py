"""A panel: the experts of all questionnaires, on one set of criteria."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fahp import (
    DEFAULT_CRITERIA,
    PAPER_PANEL,
    Criterion,
    Expert,
    Triangle,
    fuzzify,
    unconnected_groups,
)
from fahp.judgments import Pair
from fahp.scale import EQUAL, PAPER_EQUAL
from questionnaires import limits
from questionnaires.files import InputFile
from questionnaires.judgments.discovery import find_responses, too_many_experts
from questionnaires.judgments.response import Response, identity
from questionnaires.problems import Choice, Findings, Place, Problem, Reading
from questionnaires.settings import Settings
from questionnaires.words import counted, did_you_mean, key, listed, quoted, slug

_DEFAULTS = {key(criterion.id): criterion for criterion in DEFAULT_CRITERIA}


@dataclass(frozen=True)
class Member:
    """An expert, with the place of the questionnaire and the cell of each judgment."""

    expert: Expert
    place: Place
    cells: Mapping[Pair, str]
    weight: float = 1.0
    """0 leaves the expert out."""


@dataclass(frozen=True)
class Panel:
    """`criteria` maps each id to its name. It is sound only if the reading found no error."""

    criteria: Mapping[str, str]
    members: Sequence[Member]
    signatures: Sequence[tuple[int, str]] = ()
    """For each member, the number of the file and the name as that file gives it."""


def read_panel(
    files: Sequence[InputFile],
    settings: Settings,
    findings: Findings,
    criteria: Sequence[Criterion] | None = None,
    withdrawn: Mapping[int, Collection[str]] | None = None,
) -> Panel:
    """Read questionnaires about a study's `criteria`, or about any that they name."""
    responses: list[Response] = []
    signatures: list[tuple[int, str]] = []
    for number, file in enumerate(files):
        if file in files[:number]:
            findings.warning(Place(file.name), "The file is given twice. It counts once.")
            continue
        gone = (withdrawn or {}).get(number, ())
        found = [r for r in find_responses(file, settings, findings) if r.name not in gone]
        for response in found:
            _apply_picks(response, settings.picks("criterion"))
        signatures += [(number, response.name) for response in found]
        responses += found
        if len(responses) > limits.EXPERTS:
            findings.absorb(too_many_experts(Place(file.name)))
            return Panel({}, [])
    if criteria is None and len({name for r in responses for name in r.labels}) > limits.CRITERIA:
        message = f"At most {limits.CRITERIA} criteria can be compared, and the files name more."
        findings.error(
            responses[-1].place, f"{message} Group or drop some, and check their spelling."
        )
        return Panel({}, [])
    if criteria is None:
        ids, names = _criteria_named_in(responses)
        _warn_of_typos(responses, findings)
    else:
        names = {criterion.id: criterion.name for criterion in criteria}
        ids = {identity(label): c.id for c in criteria for label in (c.id, c.name)}
    _make_names_unique(responses, findings)
    members = [_member(response, ids, names, settings, findings) for response in responses]
    return Panel(names, members, signatures)


def paper_panel(criteria: Sequence[Criterion], findings: Findings) -> Panel:
    """The panel that stands in when no questionnaire is given."""
    names = {criterion.id: criterion.name for criterion in criteria}
    if added := [c.name for c in criteria if key(c.id) not in _DEFAULTS]:
        message = f"No questionnaire is given, and the paper's panel did not judge {listed(added)}."
        findings.error(Place(), f"{message} Add a questionnaire that compares all criteria.")
    else:
        message = "No questionnaire was given, so the criterion weights are those of the panel"
        findings.notice(Place(), f"{message} in the paper (Razi-Kazemi et al., 2013).")
    return Panel(names, [Member(PAPER_PANEL.restricted_to(names), Place(), {})])


def _apply_picks(response: Response, picks: Mapping[str, str]) -> None:
    """Rename or drop the criteria that the user has picked a meaning for."""
    meant = {name: picks.get(key(label), label) for name, (label, _) in response.labels.items()}
    new = {
        n: identity(label) if label != response.labels[n][0] else n
        for n, label in meant.items()
        if key(label) != "ignore"
    }
    if len(set(new.values())) < len(new):
        twice = next(n for n in new if list(new.values()).count(new[n]) > 1 and new[n] != n)
        message = (
            f"{quoted(response.labels[twice][0])} is picked as {meant[twice]}, which the file "
            "has already."
        )
        response.problems.append(
            Problem(*response.labels[twice][1], f"{message} Correct the name in the file.")
        )
    elif picks:
        response.labels = {
            new[n]: (meant[n], place) for n, (_, place) in response.labels.items() if n in new
        }
        kept = [
            a._replace(a=new[a.a], b=new[a.b])
            for a in response.answers.values()
            if a.a in new and a.b in new
        ]
        response.answers = {frozenset(answer[:2]): answer for answer in kept}


def _criteria_named_in(responses: Sequence[Response]) -> tuple[dict[str, str], dict[str, str]]:
    labels: dict[str, str] = {}
    for response in responses:
        for name, (label, _) in response.labels.items():
            labels.setdefault(name, label)
    ids = {n: _DEFAULTS[n].id if n in _DEFAULTS else slug(label) for n, label in labels.items()}
    return ids, {ids[n]: _DEFAULTS[n].name if n in _DEFAULTS else labels[n] for n in labels}


def _warn_of_typos(responses: Sequence[Response], findings: Findings) -> None:
    """Where any criteria are allowed, a misspelt one would pass for another criterion."""
    for response in responses:
        uses = Counter(name for pair in response.answers for name in pair)
        common = [response.labels[name][0] for name, count in uses.items() if count > 2]
        for name, (label, place) in response.labels.items() if len(uses) <= limits.CRITERIA else ():
            if uses[name] == 1 and (hint := did_you_mean(label, common)):
                findings.warning(place, f"{quoted(label)} is compared only once.{hint}")


def _make_names_unique(responses: Sequence[Response], findings: Findings) -> None:
    first: dict[str, Response] = {}
    for response in responses:
        name, number = response.name, 1
        while first.setdefault(response.name.casefold(), response) is not response:
            number += 1
            response.name = f"{name} ({number})"
        if number > 1:
            findings.warning(
                response.place,
                f"{quoted(name)} also answers in {first[name.casefold()].place}. Both count, as "
                "two experts. If they are one person, keep only the newer answers.",
            )


def _member(
    response: Response,
    ids: Mapping[str, str],
    names: Mapping[str, str],
    settings: Settings,
    findings: Findings,
) -> Member:
    before = findings.error_count
    for problem in response.problems:
        findings.add(problem)
    _report_strangers(response, ids, names, findings)
    order = list(response.labels)
    equal = PAPER_EQUAL if settings.equal_judgment == "paper" else EQUAL
    judgments: dict[Pair, Triangle] = {}
    cells: dict[Pair, str] = {}
    for a, b, judgment, cell, _ in response.answers.values():
        if a in ids and b in ids:
            if order.index(a) > order.index(b):
                a, b, judgment = b, a, judgment.reciprocal()
            judgments[ids[a], ids[b]] = judgment.triple or fuzzify(judgment.number, equal)
            cells[ids[a], ids[b]] = cell
    if findings.error_count == before:
        _report_gaps(response, judgments, names, findings)
    if dated := [a.cell for a in response.answers.values() if a.judgment.from_date]:
        message = f"Dates in {listed(dated)} were read as the fractions that Excel made them from."
        findings.notice(response.sheet.place, message)
        response.assumptions.append(message)
    content = f"{response.name}: {counted(len(judgments), 'comparison')}"
    sheet, assumptions = response.sheet, tuple(response.assumptions)
    findings.readings.append(
        Reading(sheet.file, sheet.name, str(response.area), response.layout, content, assumptions)
    )
    weight = {n.casefold(): w for n, w in settings.expert_weight.items()}.get(
        response.name.casefold(), response.weight
    )
    return Member(Expert(response.name, judgments, weight or 1.0), response.place, cells, weight)


def _report_strangers(
    response: Response, ids: Mapping[str, str], names: Mapping[str, str], findings: Findings
) -> None:
    for name, (label, place) in response.labels.items():
        if name in ids:
            continue
        if name in _DEFAULTS:
            findings.notice(place, f"The study drops {label}, so its comparisons are not used.")
        else:
            findings.error(
                place,
                f"{quoted(label)} is not a criterion of the study.{did_you_mean(label, names)} "
                f"Use {listed(names, 30)}, or add it on the study's Criteria sheet.",
                Choice(f"criterion.{label}", f"The criterion {quoted(label)}", (*names, "ignore")),
            )


def _report_gaps(
    response: Response,
    judgments: Mapping[Pair, Triangle],
    names: Mapping[str, str],
    findings: Findings,
) -> None:
    groups = unconnected_groups(list(names), judgments)
    missing = len(names) * (len(names) - 1) // 2 - len(judgments)
    if len(groups) > 1:
        shown = "; ".join(", ".join(names[criterion] for criterion in group) for group in groups)
        findings.error(
            response.place,
            f"{response.name} makes no comparison between these groups of criteria: {shown}. "
            "Compare at least one criterion of each group with one of another.",
        )
    elif missing:
        findings.warning(
            response.place,
            f"{response.name} left {counted(missing, 'pair')} unanswered, filled in from the other "
            "answers. That flatters the consistency ratio; ask for the rest if you can.",
        )
