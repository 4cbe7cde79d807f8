"""What one expert answered, still in the file's own words and with each answer's cell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, address
from questionnaires.judgments.cells import (
    Judgment,
    agree,
    is_blank,
    off_scale,
    to_judgment,
    try_judgment,
)
from questionnaires.numbers import to_number
from questionnaires.problems import Place, Problem
from questionnaires.tables.values import to_text
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, quoted, tidy

T = TypeVar("T")
_NAME_LABELS = ("name", "yourname", "expert", "expertname", "respondent", "participant")


def identity(label: str) -> str:
    """The same for all spellings of one criterion."""
    return key(default_criterion(label) or label)


def is_label(value: Value) -> bool:
    return (
        isinstance(value, str)
        and len(value) <= 200
        and any(map(str.isalpha, value))
        and not value.startswith("#")
        and try_judgment(value) is None
    )


class Answer(NamedTuple):
    """`a` matters `judgment` times as much as `b`; both are identities of criteria."""

    a: str
    b: str
    judgment: Judgment
    cell: str
    typed: Value


@dataclass
class Response:
    """Problems stay here until it is clear that the table is an expert's, and not a by-product."""

    sheet: Sheet
    area: Area
    layout: str
    name: str = ""
    weight: float = 1.0
    header_row: int | None = None
    labels: dict[str, tuple[str, Place]] = field(default_factory=dict)
    answers: dict[frozenset[str], Answer] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return self.sheet.at(self.area.top, self.area.left)

    def criterion(self, label: str, row: int, column: int) -> str:
        name = identity(label)
        if name not in self.labels:
            self.labels[name] = tidy(label), self.sheet.at(row, column)
        return name

    def error(self, row: int, column: int, message: str) -> None:
        self.problems.append(Problem(*self.sheet.at(row, column), message))

    def read(self, row: int, column: int) -> Judgment | None:
        """The judgment in a cell; None if it is blank, or bad and then reported."""
        value = self.sheet.cells.get(row, column)
        try:
            return None if is_blank(value) else to_judgment(value)
        except ValueError as error:
            self.error(row, column, str(error))
            return None

    def answer(self, a: str, b: str, judgment: Judgment, row: int, column: int) -> None:
        """Record an answer. A pair that is answered twice must agree with itself."""
        new = Answer(a, b, judgment, address(row, column), self.sheet.cells.get(row, column))
        if a == b:
            self.error(row, column, "A criterion is compared with itself. Correct the names.")
        elif (old := self.answers.setdefault(frozenset((a, b)), new)) is new:
            pass
        elif agree(old.judgment, judgment if old.a == a else judgment.reciprocal()):
            # The larger of two mirrored cells has lost least to rounding.
            self.answers[frozenset((a, b))] = max(old, new, key=_trust)
        else:
            self.error(
                row,
                column,
                f"{new.cell} ({_shown(new)}) and {old.cell} ({_shown(old)}) disagree about "
                f"{self.labels[a][0]} against {self.labels[b][0]}. "
                + (
                    "Keep one."
                    if old.a == a
                    else "Make one the reciprocal of the other, or clear it."
                ),
            )

    def sign(self, rows: list[int]) -> None:
        """Take the expert's name and weight from the rows around the table, if they are there."""
        self.name = self.name or stated_name(self.sheet, rows)
        named = [row for row in rows if value_beside(self.sheet, _NAME_LABELS, [row])]
        named += [row for row in rows if row - 1 in named]
        found = value_beside(self.sheet, ("expertweight",), rows) or value_beside(
            self.sheet, ("weight",), named
        )
        if found and not is_label(found[0]):
            self.read_weight(*found)

    def read_weight(self, value: Value, row: int, column: int) -> None:
        try:
            if not is_blank(value):
                text = to_text(value).replace(",", ".")
                self.weight = to_number(text.removesuffix("%"), ".") / 100 ** text.endswith("%")
            if not 0 <= self.weight <= limits.LARGEST_NUMBER:
                raise ValueError
        except ValueError:
            self.weight = 1.0
            self.error(
                row,
                column,
                f"{quoted(value)} is no weight. Enter a number; 0 leaves the expert out.",
            )

    def close(self) -> "Response":
        """Run the checks that need all answers."""
        for answer in self.answers.values():
            if not answer.judgment.on_scale:
                place = self.sheet.place._replace(cell=answer.cell)
                self.problems.append(Problem(*place, off_scale(answer.typed)))
        return self


def _trust(answer: Answer) -> tuple[bool, bool, float, float]:
    triple = answer.judgment.triple
    product = triple.lower * triple.upper if triple else 1
    return triple is not None, not answer.judgment.from_date, answer.judgment.number, product


def _shown(answer: Answer) -> str:
    dated = answer.judgment.from_date
    return f"a date, read as 1/{1 / answer.judgment.number:g}" if dated else quoted(answer.typed)


def sections(
    sheet: Sheet, header: Callable[[int], T | None]
) -> Iterator[tuple[T, int, list[int], list[int]]]:
    """Each header, its row, the rows up to the next header, and those above, nearest first."""
    numbers = list(sheet.cells.rows)
    starts = [(i, found) for i, number in enumerate(numbers) if (found := header(number))]
    for (start, found), end in zip(
        starts, [*(i for i, _ in starts[1:]), len(numbers)], strict=False
    ):
        yield (
            found,
            numbers[start],
            numbers[start + 1 : end],
            numbers[max(0, start - 45) : start][::-1],
        )


def value_beside(
    sheet: Sheet, labels: tuple[str, ...], rows: list[int]
) -> tuple[Value, int, int] | None:
    """What follows a label such as 'Name:' in its cell or beside it, with row and column."""
    for row in rows:
        values = sheet.cells.rows[row]
        for column, value in enumerate(values[:60]):
            if not isinstance(value, str) or not value:
                continue
            label, _, rest = value[:300].partition(":")
            if key(label) not in labels:
                continue
            if rest.strip():
                return rest, row, column
            for beside in range(column + 1, min(column + 4, len(values))):
                if not is_blank(found := values[beside]):
                    if isinstance(found, str) and found.strip().endswith(":"):
                        break
                    return found, row, beside
    return None


def stated_name(sheet: Sheet, rows: list[int]) -> str:
    """The expert's name, where one of the rows gives it."""
    found = value_beside(sheet, _NAME_LABELS, rows)
    if found and isinstance(found[0], str) and key(found[0]) not in ("comment", "description"):
        return tidy(found[0])[:100]
    for row in rows:
        for value in sheet.cells.rows[row][:60]:
            pattern = r"(expert|respondent|participant|decision maker|dm)\W*(\d+|\b\w)"
            if isinstance(value, str) and re.fullmatch(pattern, tidy(value[:50]), re.IGNORECASE):
                return tidy(value)
    return ""
