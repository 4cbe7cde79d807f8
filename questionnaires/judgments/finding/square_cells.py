"""The cells of a matrix, once its rows and columns are known."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from questionnaires.files.sheet import Broken, Value, broken
from questionnaires.judgments.candidate import Candidate, Cell
from questionnaires.judgments.cells import Judgment, agree, is_blank, try_judgment
from questionnaires.words import quoted

_FILLERS = (0, "0", "x", "X")


class Spread(NamedTuple):
    """The step from a triple's first cell to its next. Without one, a judgment has one cell."""

    down: int = 0
    across: int = 0

    def cells(self, row: int, column: int) -> list[Cell]:
        steps = range(3 if any(self) else 1)
        return [(row + n * self.down, column + n * self.across) for n in steps]

    def middle(self, row: int, column: int) -> Cell:
        return row + self.down, column + self.across


def read_square(
    table: Candidate,
    rows: Sequence[tuple[int, str]],
    columns: Sequence[tuple[int, str]],
    spread: Spread,
) -> None:
    """Rows and columns come with the identities of their criteria."""
    get, diagonal = table.sheet.cells.get, []
    row_of, column_of = ({name: at for at, name in lines} for lines in (rows, columns))
    for row, a in rows:
        for column, b in columns:
            value = get(*spread.middle(row, column))
            if a == b:
                diagonal += [(row, column, value)] * (not is_diagonal(value))
            elif value in _FILLERS:
                advice = "Enter 1/9 to 9, or clear the cell."
                table.error(row, column, f"{quoted(value)} is off the scale. {advice}")
            elif (
                (row, column) in table.sheet.cells.dotted
                and b in row_of
                and a in column_of
                and _mirror_settles(value, get(row_of[b], column_of[a]))
            ):
                continue
            elif judgment := table.read(*spread.cells(row, column)):
                table.answer(a, b, judgment, row, column)
    are_numbers = all(_is_number(value) for *_, value in diagonal)
    table.derived = are_numbers and len(diagonal) > len(table.labels) / 2
    for row, column, value in diagonal[:1] if table.derived else diagonal:
        message = f"The diagonal must be 1, a dash or blank, not {quoted(value)}."
        message += " Check that no cell is shifted."
        table.error(row, column, fault.message if (fault := broken(value)) else message)


def _mirror_settles(day: Value, mirror: Value) -> bool:
    """A date that is shown as 01.02 has three readings, and the mirrored cell may fit one."""
    if not isinstance(day, date) or isinstance(mirror, date) or not (other := try_judgment(mirror)):
        return False
    readings = (day.day / day.month, day.day + day.month / 100, float(f"{day.day}.{day.month}"))
    return any(agree(Judgment(number), other.reciprocal()) for number in readings)


def is_one(value: Value) -> bool:
    if isinstance(value, str) and "1" not in value[:3] and not value[:1].isalpha():
        return False
    return bool((judgment := try_judgment(value)) and judgment.number == 1)


def is_diagonal(value: Value) -> bool:
    return is_blank(value) or value in ("x", "X", "*") or is_one(value)


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float | Broken) or bool(re.fullmatch(r"[\d.,% ]+", str(value)))
