"""How files were read, laid out so that a user can confirm or correct it before they are stored."""

import re
from dataclasses import dataclass, field, replace

from fahp.condition import MOST_POINTS, Criterion
from questionnaires import Problem
from questionnaires.amendments import key_of
from questionnaires.corrections import Correction
from questionnaires.problems import Choice, Place
from questionnaires.register.bands import bands_of
from questionnaires.register.schema import CRITERIA
from questionnaires.source_tables import Preview
from questionnaires.study import Study
from questionnaires.words import key, show
from service.decision.check import Check
from service.decision.editing.drafts import attempt
from service.study.arrivals import Arrival
from service.study.content import Blobs, Content
from service.study.updates import Change

_MOST_CELLS, _MOST_TABLES = 50, 30


@dataclass(frozen=True)
class Word:
    """One that is not known. With `points`, those of its criterion's levels, it can be a level."""

    text: str
    column: str
    choice: Choice
    criterion: str = ""
    points: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Fault:
    """An error in a cell that can be corrected here. `cell` has the text as it stands."""

    cell: Correction
    told: str


@dataclass(frozen=True)
class Review:
    """`others` are the errors and warnings that no column, word or fault stands for.

    `open_settings` are those that matter first and that nothing gives yet. `assumed` has picks that
    were made for the user, and must be stored with the files.
    """

    check: Check
    content: Content
    tables: list[Preview]
    words: list[Word]
    faults: list[Fault]
    others: list[Problem]
    open_settings: list[str]
    breakers: int
    arrivals: list[Arrival]
    assumed: dict[str, str] = field(default_factory=dict)


def review(old: Content, change: Change, blobs: Blobs) -> Review:
    tried = attempt(old, change, blobs)
    study, check = tried.inputs.study, Check.of(tried.inputs.diagnostics)
    tables, unused = study.tables.previews()[:_MOST_TABLES], study.tables.unused
    if not any(own.table == "Breakers" for own in tables) and len(unused) == 1:
        pick = {f"sheet.{unused[0]}": "Breakers"}
        if not pick.keys() & tried.content.settings.keys():
            picked = replace(change, settings={**change.settings, **pick})
            return replace(review(old, picked, blobs), assumed=pick)
    sent = (*change.study, *(change.registers or ()))
    tables = [own for own in tables if any(file.holds(Place(own.file)) for file in sent)] or tables
    shown = {column.setting for table in tables for column in table.columns}
    words: dict[str, Word] = {}
    faults, others = list[Fault](), []
    for problem in check.problems:
        choice = problem.choice
        if choice and choice.setting.startswith("level."):
            if first := words.get(name := key(choice.setting)):
                choice = replace(
                    first.choice, count=(first.choice.count or 0) + (choice.count or 0)
                )
            words[name] = _word(choice, study)
        elif len(faults) < _MOST_CELLS and (fault := _fault(problem, study)):
            faults.append(fault)
        elif not (choice and choice.setting in shown and problem.severity == "warning"):
            others.append(problem)
    return Review(
        check,
        tried.content,
        tables,
        [*words.values()],
        faults,
        others,
        _open_settings(study),
        len(study.breakers),
        tried.seating.arrivals,
    )


def _word(choice: Choice, study: Study) -> Word:
    _, column, text = choice.setting.split(".", 2)
    criterion = next((c for c in study.criteria if c.id == column), None)
    if not criterion:
        return Word(text, column.replace("_", " ").capitalize(), choice)
    points = {} if bands_of(criterion.scores) else _points(criterion, study)
    return Word(text, criterion.name, choice, criterion.id, points)


def _points(criterion: Criterion, study: Study) -> dict[str, float]:
    """Its scores on the scale of the Criteria sheet, which any level that is scored there fixes."""
    factor = MOST_POINTS / max(criterion.scores.values())
    scores = {
        key_of(CRITERIA.name, {"criterion": criterion.id, "level": level}): score
        for level, score in criterion.scores.items()
    }
    for own, [row, *_] in study.tables.keyed(CRITERIA).items():
        text = show(row.get("score")).replace(",", ".")
        if own in scores and text.replace(".", "", 1).isdigit():
            factor = float(text) / scores[own]
    return {level: factor * score for level, score in criterion.scores.items()}


def _fault(problem: Problem, study: Study) -> Fault | None:
    place = Place(problem.file, problem.sheet, problem.cell)
    if problem.severity != "error" or not (found := study.tables.cell_at(place)):
        return None
    # The page has its own ways to do what these settings do.
    told = re.sub(r" With unknown_levels=[^.]*\.|, or set as_of", "", problem.message)
    return Fault(found[0], f"{told} The row begins: {found[1][:80]}.")


def _open_settings(study: Study) -> list[str]:
    loads, breakers = study.network.loads if study.network else (), study.breakers
    needless = {
        "method": False,
        "currency": False,
        "cost_per_kwh": any(x.cost_per_kwh is not None or x.cost_per_kw is not None for x in loads),
        "monitoring_cost": breakers and all(b.monitoring_cost is not None for b in breakers),
        "failure_cost": breakers and all(b.failure_cost is not None for b in breakers),
    }
    given = study.given_settings
    return [name for name, known in needless.items() if not known and key(name) not in given]
