"""Square tables with the criteria on both axes, anywhere on a sheet."""

import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fahp.scale import SCALE
from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, address
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.response import Response, identity, is_label
from questionnaires.problems import Problem
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, quoted

_SUMMARY = re.compile(
    r"(row|col|column|criteria|normali[sz]ed|fuzzy)?"
    r"(sums?|totals?|suma|summe|toplam|average|mean|weights?|priority|priorities|rank|product"
    r"|priorityvector|eigenvector|geomean|geometricmean|gm|comments?|notes?|remarks?)"
)
_COLUMN_FIRST = re.compile(r"\bcolumn\b[^.]*\b(than|over|against|versus|vs|compared)\b[^.]*\brow\b")
_FILLERS = (0, "0", "x", "X")
_LONGEST = 3 * limits.CRITERIA


class _Line(NamedTuple):
    """A row or a column of the table: where it is, its label, and whom that stands for."""

    at: int
    label: str
    identity: str


def find_matrices(sheet: Sheet) -> Iterator[Response]:
    numbers = list(sheet.cells.rows)
    floor = 0
    for position, number in enumerate(numbers):
        values, column = sheet.cells.rows[number], 0
        below = numbers[position + 1 : position + 1 + _LONGEST]
        found = None
        while below and column < len(values) - 1:
            starts = values[column] != "" and not is_label(sheet.cells.get(below[0], column))
            table_at = starts and (_at if is_label(values[column]) else _numbered)
            if table_at and (table := table_at(sheet, number, column, below)):
                above = [n for n in numbers[max(0, position - 6) : position] if n >= floor]
                found = table.response(above[::-1])
                yield found
                column = found.area.right
            column += 1
        if found:
            floor = found.area.bottom + 1


def _at(sheet: Sheet, top: int, first: int, below: list[int]) -> "_Table | None":
    """The table whose first column header is at (top, first), if there is one."""
    cells = sheet.cells
    columns: list[_Line] = []
    for column in range(first, first + _LONGEST):
        label = cells.get(top, column)
        under = [cells.get(row, column) for row in below[:2]]
        # A column of labels belongs to the next table.
        if not is_label(label) or all(map(is_label, under)):
            break
        columns.append(_Line(column, str(label), identity(str(label))))
    headers = {line.identity for line in columns}
    # The rows' labels stand just before the table or, written right to left, just after it.
    for left in (first - 1, first - 2, first - 3, first + len(columns)) if columns[1:] else ():
        rows: list[_Line] = []
        for row in below:
            label, start = cells.get(row, left), cells.get(row, first)
            if not is_label(label) or (is_label(start) and identity(str(start)) in headers):
                break
            rows.append(_Line(row, str(label), _matching(str(label), headers)))
        if len(headers & {line.identity for line in rows}) >= 2:
            return _Table(sheet, top, left, rows, columns)
    return None


def _numbered(sheet: Sheet, top: int, first: int, below: list[int]) -> "_Table | None":
    """A table whose columns are headed 1, 2, 3 and so on, and whose rows are numbered alike."""
    get = sheet.cells.get
    rows, columns = [], []
    for number, row in enumerate(below, 1):
        label, own = get(row, first - 1), (number, str(number), f"{number}.")
        if get(top, first + number - 1) not in own or not is_label(label):
            break
        if get(row, first - 2) not in own and not re.match(rf"\s*{number}\b", str(label)):
            break
        rows.append(_Line(row, str(label), identity(str(label))))
        columns.append(rows[-1]._replace(at=first + number - 1))
    # A criterion without a number of its own must not drop out unseen.
    whole = get(top, first + len(rows)) not in (len(rows) + 1, str(len(rows) + 1))
    return _Table(sheet, top, first - 1, rows, columns) if len(rows) > 2 and whole else None


def _matching(label: str, headers: set[str]) -> str:
    """A row such as 'C1 Location' or 'Location (C1)' may be headed by its code alone."""
    words = label.split()
    for part in (label, words[0], words[-1]) if not headers.issuperset([identity(label)]) else ():
        if re.fullmatch(r"[^\W\d]{1,4}\d{1,2}|[a-z]", key(part)) and identity(part) in headers:
            return identity(part)
    return identity(label)


class _Table:
    def __init__(
        self, sheet: Sheet, top: int, left: int, rows: list[_Line], columns: list[_Line]
    ) -> None:
        self._sheet, self._top, self._left = sheet, top, left
        get = sheet.cells.get
        rows, columns = _until_repeated(rows), _until_repeated(columns)
        shared = {line.identity for line in rows} & {line.identity for line in columns}
        core = {i for i in shared if not _SUMMARY.fullmatch(i)}
        core_rows = [line.at for line in rows if line.identity in core]
        core_columns = [line.at for line in columns if line.identity in core]
        self._rows = _trimmed(rows, shared, lambda row: [get(row, c) for c in core_columns])
        self._columns = _trimmed(
            columns, shared, lambda column: [get(r, column) for r in core_rows]
        )

    def response(self, above: list[int]) -> Response:
        sheet, rows, columns = self._sheet, self._rows, self._columns
        bottom = max([self._top, *(line.at for line in rows)])
        across = [self._left, *(line.at for line in columns)]
        area = Area(self._top, min(across), bottom, max(across))
        response = Response(sheet, area, "matrix", self._name())
        response.sign(above)
        names = self._names(response)
        self._check_axes(response)
        self._check_direction(response, above)
        diagonal = []
        for row in rows:
            for column in columns:
                value = sheet.cells.get(row.at, column.at)
                if row.identity == column.identity:
                    if not _fits_diagonal(value):
                        diagonal.append(value)
                        message = f"The diagonal must be 1, a dash or blank, not {quoted(value)}."
                        response.error(
                            row.at, column.at, f"{message} Check that no cell is shifted."
                        )
                elif value in _FILLERS:
                    message = (
                        f"{quoted(value)} is off the scale. Enter 1/9 to 9, or clear the cell."
                    )
                    response.error(row.at, column.at, message)
                elif judgment := response.read(row.at, column.at):
                    a, b = names[row.identity], names[column.identity]
                    response.answer(a, b, judgment, row.at, column.at)
        if len(diagonal) > len(names) / 2 and all(map(_is_number, diagonal)):
            response.layout = "derived matrix"
        return response.close()

    def _name(self) -> str:
        corner = self._sheet.cells.get(self._top, self._left)
        if isinstance(corner, str) and re.match(r"\s*(expert|respondent|dm)\W*\w", corner, re.I):
            return " ".join(corner.split())[:100]
        return ""

    def _names(self, response: Response) -> dict[str, str]:
        """Register the criteria under their fullest labels, which are usually the rows'."""
        names: dict[str, str] = {}
        for line in self._rows:
            beside = self._sheet.cells.get(line.at, self._left + 1)
            spelt_out = self._columns and self._left + 1 < self._columns[0].at and is_label(beside)
            label = str(beside) if spelt_out and len(line.label) < 5 else line.label
            before = self._sheet.cells.get(line.at, self._left - 1)
            if len(label) < 5 and is_label(before) and default_criterion(str(before)):
                label = str(before)
            names[line.identity] = response.criterion(label, line.at, self._left)
        for line in self._columns:
            if line.identity not in names:
                names[line.identity] = response.criterion(line.label, self._top, line.at)
            elif key(response.labels[names[line.identity]][0]) == key(line.label):
                place = response.labels[names[line.identity]][1]
                response.labels[names[line.identity]] = " ".join(line.label.split()), place
        return names

    def _check_direction(self, response: Response, above: list[int]) -> None:
        for row in (self._top, *above):
            for column, value in enumerate(self._sheet.cells.rows[row][:60]):
                text = value[:500].lower() if isinstance(value, str) else ""
                if _COLUMN_FIRST.search(text) and not re.search(
                    "reciproc|invers|fraction|1/", text
                ):
                    message = (
                        "This title compares the column with the row, but each cell was read as "
                        "how many times the row matters more. If the title is right, transpose "
                        "the table (Paste Special, Transpose)."
                    )
                    place = self._sheet.at(row, column)
                    response.problems.append(Problem(*place, message, "warning"))

    def _check_axes(self, response: Response) -> None:
        rows, columns = self._rows, self._columns
        for lines in (rows, columns):
            seen: set[str] = set()
            for line in lines:
                if line.identity in seen:
                    at = (line.at, self._left) if lines is rows else (self._top, line.at)
                    response.error(*at, f"{quoted(line.label)} stands twice. Correct the name.")
                seen.add(line.identity)
        lone_rows = [r for r in rows if all(r.identity != c.identity for c in columns)]
        lone_columns = [c for c in columns if all(r.identity != c.identity for r in rows)]
        # A triangle may leave out its one empty row and its one empty column.
        triangles = (([*rows[:1]], [*columns[-1:]]), ([*rows[-1:]], [*columns[:1]]))
        if lone_rows and lone_columns and (lone_rows, lone_columns) not in triangles:
            row, column = lone_rows[0], lone_columns[0]
            response.error(
                row.at,
                self._left,
                f"The row {quoted(row.label)} has no column, and the column {quoted(column.label)} "
                f"in {address(self._top, column.at)} has no row. Use the same names on both axes.",
            )


def _until_repeated(lines: list[_Line]) -> list[_Line]:
    """A list that starts over, such as one of weights below the matrix, is another table."""
    again = (i for i, line in enumerate(lines) if i > 1 and line.identity == lines[0].identity)
    return lines[: next(again, len(lines))]


def _trimmed(
    lines: list[_Line], shared: set[str], cells_of: Callable[[int], list[Value]]
) -> list[_Line]:
    """Without the sums, weights and notes that follow the criteria."""
    for index, line in enumerate(lines):
        if index > 1 and _SUMMARY.fullmatch(line.identity) and line.identity not in shared:
            lines = lines[:index]
            break
    while lines:
        last = lines[-1]
        values = [value for value in cells_of(last.at) if not is_blank(value)]
        judged = [judgment for value in values if (judgment := try_judgment(value))]
        steps = sum(bool(j.triple) or any(math.isclose(j.number, s) for s in SCALE) for j in judged)
        if last.identity in shared:
            if not _SUMMARY.fullmatch(last.identity) or steps == len(values):
                break
        elif values and steps > len(values) / 2:
            break
        lines = lines[:-1]
    return lines


def _fits_diagonal(value: Value) -> bool:
    judgment = try_judgment(value)
    return is_blank(value) or value in ("x", "X", "*") or bool(judgment and judgment.number == 1)


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float) or bool(re.fullmatch(r"[\d.,% ]+", str(value)))
