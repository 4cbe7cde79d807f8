"""A table of judgments as it was found: in the file's own words, and with each answer's cell.

Whether it is an expert's is not known yet, so its problems stay here until that is decided.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, address
from questionnaires.judgments.cells import Judgment, is_blank, to_judgment, to_triple, try_judgment
from questionnaires.judgments.clues import expert_in
from questionnaires.numbers import to_number
from questionnaires.problems import Place, Problem, Reading, Severity
from questionnaires.tables.values import to_text
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, quoted, tidy

Cell = tuple[int, int]


@lru_cache(maxsize=8192)
def identity(label: str) -> str:
    """The same for all spellings of one criterion."""
    return key(default_criterion(label) or label)


@lru_cache(maxsize=8192, typed=True)
def is_label(value: Value) -> bool:
    return (
        isinstance(value, str)
        and len(value) <= 200
        and any(map(str.isalpha, value))
        and not value.startswith("#")
        and not is_blank(value)
        and try_judgment(value) is None
    )


class Answer(NamedTuple):
    """`a` matters `judgment` times as much as `b`; both are identities of criteria."""

    a: str
    b: str
    judgment: Judgment
    at: Cell
    typed: Value

    @property
    def cell(self) -> str:
        return address(*self.at)

    def toward(self, a: str) -> Judgment:
        return self.judgment if self.a == a else self.judgment.reciprocal()


@dataclass(eq=False)
class Candidate:
    sheet: Sheet
    area: Area
    layout: str
    name: str = ""
    """The expert, where a cell or a title names one."""
    titles: list[str] = field(default_factory=list)
    """The nearest first. They may say what it compares with respect to."""
    line: str = ""
    """Its row or column, where each of those is a respondent."""
    frame: list[Area] = field(default_factory=list)
    """The headers and titles that lie outside `area`."""
    weight: float | None = None
    labels: dict[str, tuple[str, Place]] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)
    """What else the criteria are called, such as C1.2."""
    asked: set[frozenset[str]] | None = None
    """The pairs that a survey has a question for."""
    entries: list[Answer] = field(default_factory=list)
    """As written, so a pair may stand twice, and not agree."""
    bounds: tuple["Candidate", ...] = ()
    """The tables with its lower and upper values."""
    derived: bool = False
    """Its diagonal is not 1."""
    tentative: bool = False
    """It was found by its values alone."""
    assumptions: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return self.sheet.at(self.area.top, self.area.left)

    @property
    def start(self) -> str:
        return f"{self.sheet.name}!{self.place.cell}"

    @cached_property
    def _sheets_expert(self) -> str:
        return expert_in(self.sheet.name)

    @property
    def signed_by(self) -> str:
        """The expert that a cell, a title or the sheet's name plainly stands for."""
        return self.name or self._sheets_expert

    @property
    def is_matrix(self) -> bool:
        return "matrix" in self.layout

    @property
    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    @cached_property
    def answers(self) -> dict[frozenset[str], Answer]:
        """One for each pair. The larger of two mirrored cells has lost least to rounding."""
        found: dict[frozenset[str], Answer] = {}
        for new in self.entries:
            if (old := found.setdefault(pair := frozenset(new[:2]), new)) is not new:
                found[pair] = max(old, new, key=_trust)
        return found

    def revise(self, entries: list[Answer]) -> None:
        self.entries = entries
        vars(self).pop("answers", None)

    def rename(self, new: Mapping[str, str], labels: Mapping[str, str]) -> None:
        """Give the criteria these identities and labels, and drop all others."""
        self.labels = {new[n]: (labels[n], self.labels[n][1]) for n in new}
        self.asked = self.asked and {
            frozenset(map(new.__getitem__, p)) for p in self.asked if p <= new.keys()
        }
        kept = (entry for entry in self.entries if entry.a in new and entry.b in new)
        self.revise([entry._replace(a=new[entry.a], b=new[entry.b]) for entry in kept])

    def criterion(self, label: str, row: int, column: int) -> str:
        name = identity(label)
        if name not in self.labels:
            self.labels[name] = tidy(label), self.sheet.at(row, column)
        return name

    def error(self, row: int, column: int, message: str, severity: Severity = "error") -> None:
        self.problems.append(Problem(*self.sheet.at(row, column), message, severity))

    def problem(self, message: str, severity: Severity = "error") -> Problem:
        """One of the table as a whole."""
        return Problem(*self.place, message, severity)

    def reading(self, content: str, *assumptions: str) -> Reading:
        sheet = self.sheet
        return Reading(sheet.file, sheet.name, str(self.area), self.layout, content, assumptions)

    def read(self, *cells: Cell) -> Judgment | None:
        """The judgment in one cell or in three; None if it is blank, or bad and then reported."""
        values = [self.sheet.cells.get(*cell) for cell in cells]
        if all(map(is_blank, values)):
            return None
        try:
            for cell, value in zip(cells, values, strict=True):
                if isinstance(value, date) and cell in self.sheet.cells.dotted:
                    raise ValueError(
                        f"The cell holds a date, shown with a point. It may be a typed "
                        f"{value.day}.{value.month:02}, {value.day}.{value.month} or "
                        f"{value.day}/{value.month}. Format the cell as Text and type it again."
                    )
            return to_triple(values) if len(values) == 3 else to_judgment(values[0])
        except ValueError as error:
            self.error(*cells[0], str(error))
            return None

    def answer(self, a: str, b: str, judgment: Judgment, row: int, column: int) -> None:
        if a == b:
            self.error(row, column, "A criterion is compared with itself. Correct the names.")
        else:
            typed = self.sheet.cells.get(row, column)
            self.entries.append(Answer(a, b, judgment, (row, column), typed))

    def read_weight(self, value: Value, row: int, column: int) -> None:
        if is_blank(value):
            return
        try:
            text = to_text(value).replace(",", ".")
            weight = to_number(text.removesuffix("%"), ".") / 100 ** text.endswith("%")
            if not 0 <= weight <= limits.LARGEST_NUMBER:
                raise ValueError
            self.weight = weight
        except ValueError:
            advice = "Enter a number; 0 leaves the expert out."
            self.error(row, column, f"{quoted(value)} is no weight. {advice}")


def _trust(answer: Answer) -> tuple[bool, bool, float, float]:
    triple = answer.judgment.triple
    product = triple.lower * triple.upper if triple else 1
    return triple is not None, not answer.judgment.from_date, answer.judgment.number, product
