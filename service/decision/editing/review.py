"""How files were read, laid out so that a user can confirm or correct it before they are stored."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice

from fahp.condition import MOST_POINTS, Criterion
from questionnaires import Problem
from questionnaires.amendments import ORIGIN, Correction, key_of, row_marks
from questionnaires.book import Opened
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Broken, Sheet, Value, position
from questionnaires.problems import Choice, Diagnostics, Place
from questionnaires.register.bands import bands_of
from questionnaires.register.schema import CRITERIA
from questionnaires.study import Study
from questionnaires.tables.columns import Header
from questionnaires.words import key, show, show_cell
from service.decision.check import Check
from service.decision.inputs import Case, gather_inputs

_ROWS, _COLUMNS, _MOST_CELLS, _MOST_TABLES = 5, 80, 50, 30


@dataclass(frozen=True)
class ReadColumn:
    """`read_as` is the header of our column, if it is one. `setting` would pick another."""

    header: str
    read_as: str
    setting: str
    doubt: str = ""


@dataclass(frozen=True)
class ReadTable:
    """`options` has the header of each of our columns, by its name."""

    file: str
    sheet: str
    table: str
    count: int
    columns: list[ReadColumn]
    rows: list[list[str]]
    options: dict[str, str]
    lacking: list[str]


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
    tables: list[ReadTable]
    words: list[Word]
    faults: list[Fault]
    others: list[Problem]
    open_settings: list[str]
    breakers: int
    assumed: dict[str, str] = field(default_factory=dict)


def review(case: Case) -> Review:
    inputs = gather_inputs(case, needs_panel=False)
    study, check = inputs.study, Check.of(inputs.diagnostics)
    opened = [own for own in study.book.tables if own.sheet.file != ORIGIN]
    if not any(own.table.name == "Breakers" for own in opened) and len(study.book.unused) == 1:
        pick = {f"sheet.{study.book.unused[0].name}": "Breakers"}
        if not pick.keys() & case.settings.keys():
            return replace(review(case.with_settings(pick)), assumed=pick)
    opened.sort(key=lambda own: own.table.name != "Breakers")
    tables = [_table(own) for own in opened if own.table.name != "Settings"][:_MOST_TABLES]
    shown = {column.setting for table in tables for column in table.columns}
    sheets = {(own.sheet.file, own.sheet.name): own for own in opened}

    @cache
    def marks_of(place: Place) -> dict[int, str]:
        """From the files as they came, since reading has changed their cells."""
        files = [*case.study, *case.registers, *inputs.misplaced]
        fresh = open_sheets(files, Diagnostics(), study.settings.encoding)
        return row_marks(next(sheet for sheet in fresh if sheet.place == place))

    words: dict[str, Word] = {}
    faults, others = list[Fault](), []
    for problem in check.problems:
        choice, own = problem.choice, sheets.get((problem.file or "", problem.sheet or ""))
        if choice and choice.setting.startswith("level."):
            if first := words.get(name := key(choice.setting)):
                choice = replace(
                    first.choice, count=(first.choice.count or 0) + (choice.count or 0)
                )
            words[name] = _word(choice, study)
        elif own and len(faults) < _MOST_CELLS and (fault := _fault(problem, own, marks_of)):
            faults.append(fault)
        elif not (choice and choice.setting in shown and problem.severity == "warning"):
            others.append(problem)
    return Review(
        check, tables, [*words.values()], faults, others, _open_settings(study), len(study.breakers)
    )


def _text(value: Value) -> str:
    return "#error" if isinstance(value, Broken) else show_cell(value)


def _first_row_as_header(sheet: Sheet) -> Header:
    """Where no header is known, the fullest row of text near the top."""
    rows = {
        number: {i: v.strip() for i, v in enumerate(row) if isinstance(v, str) and v.strip()}
        for number, row in islice(sheet.cells.rows.items(), 20)
    }
    number = max(rows, key=lambda number: len(rows[number]))
    return Header(number, rows[number], {})


def _table(opened: Opened) -> ReadTable:
    sheet, table, header = opened
    header = header or _first_row_as_header(sheet)
    places = sorted(header.texts)[:_COLUMNS]
    below = [number for number in sheet.cells.rows if number > header.row]
    columns = [
        ReadColumn(
            header.texts[index],
            match.column.header if (match := header.matches.get(index)) else "",
            f"column.{table.name}.{header.texts[index]}",
            _as_question(header.doubts.get(index, "")),
        )
        for index in places
    ]
    options = {column.name: column.header for column in table.columns}
    options |= {f"{c.label} (MW)": f"{c.label} (MW)" for c in table.columns if c.unit == "kW"}
    return ReadTable(
        sheet.file,
        sheet.name,
        table.name,
        len(below),
        columns,
        [[_text(sheet.cells.get(row, index))[:40] for index in places] for row in below[:_ROWS]],
        options,
        [column.header for column in table.lacking(header)],
    )


def _as_question(doubt: str) -> str:
    """Without the setting that it advises, since the page has a list to pick from."""
    asked = re.sub(r"If it is (.*), set column.*", r"Is it \1?", doubt)
    return asked.partition(" If it is, set")[0].replace("_", " ")


def _word(choice: Choice, study: Study) -> Word:
    _, column, text = choice.setting.split(".", 2)
    criterion = next((c for c in study.criteria if c.id == column), None)
    if not criterion:
        return Word(text, column.replace("_", " ").capitalize(), choice)
    points = {} if bands_of(criterion.scores) else _points(criterion, study)
    return Word(text, criterion.name, choice, criterion.id, points)


def _points(criterion: Criterion, study: Study) -> dict[str, float]:
    """Its scores on the scale of the Criteria sheet, which any level that is scored there fixes."""
    factor, records = MOST_POINTS / max(criterion.scores.values()), study.book.records(CRITERIA)
    scores = {
        key_of(CRITERIA.name, {"criterion": criterion.id, "level": level}): score
        for level, score in criterion.scores.items()
    }
    for _, name, level, points in records.rows("criterion", "level", "score") if records else ():
        own = key_of(CRITERIA.name, {"criterion": name, "level": level})
        if own in scores and (text := show(points).replace(",", ".")).replace(".", "", 1).isdigit():
            factor = float(text) / scores[own]
    return {level: factor * score for level, score in criterion.scores.items()}


def _fault(
    problem: Problem, opened: Opened, marks_of: Callable[[Place], dict[int, str]]
) -> Fault | None:
    if problem.severity != "error" or not problem.cell or not opened.header:
        return None
    row, column = position(problem.cell)
    if row <= opened.header.row:
        return None
    cells = opened.sheet.cells
    beside = ", ".join(islice(filter(None, map(_text, cells.rows.get(row, ()))), 3))
    sheet, text = opened.sheet, _text(cells.get(row, column))[:200]
    cell = Correction(
        sheet.file, sheet.name, problem.cell, text, marks_of(sheet.place).get(row, "")
    )
    # The page has its own ways to do what these settings do.
    told = re.sub(r" With unknown_levels=[^.]*\.|, or set as_of", "", problem.message)
    return Fault(cell, f"{told} The row begins: {beside[:80]}.")


def _open_settings(study: Study) -> list[str]:
    loads, breakers = study.network.loads if study.network else (), study.breakers
    needless = {
        "method": False,
        "currency": False,
        "cost_per_kwh": any(x.cost_per_kwh is not None or x.cost_per_kw is not None for x in loads),
        "monitoring_cost": breakers and all(b.monitoring_cost is not None for b in breakers),
        "failure_cost": breakers and all(b.failure_cost is not None for b in breakers),
    }
    given = study.book.given_settings
    return [name for name, known in needless.items() if not known and key(name) not in given]
