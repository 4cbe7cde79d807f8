"""Square tables with the criteria on both axes, anywhere on a sheet."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fahp.scale import SCALE
from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, address
from questionnaires.judgments.candidate import Candidate, identity, is_label
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.clues import expert_in
from questionnaires.judgments.finding.square_cells import Spread, read_square
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, quoted, tidy

_SUMMARY = re.compile(
    r"(line|row|col(umn)?)(sum|total)|sumof(the)?(row|line|col(umn)?)s?|"
    r"(row|col|column|criteria|normali[sz]ed|fuzzy)?"
    r"(sums?|totals?|suma|summe|toplam|average|mean|weights?|priority|priorities|rank|product"
    r"|priorityvector|eigenvector|geomean|geometricmean|gm|comments?|notes?|remarks?)"
)
_COLUMN_FIRST = re.compile(r"\bcolumn\b[^.]*\b(than|over|against|versus|vs|compared)\b[^.]*\brow\b")
_OF_MIRRORED_CELLS = re.compile("reciproc|invers|fraction|1/")
_LONGEST = 3 * limits.CRITERIA


class Line(NamedTuple):
    """A row or a column of the table: where it is, its label, and whom that stands for."""

    at: int
    label: str
    identity: str


def find_matrices(sheet: Sheet) -> Iterator[Candidate]:
    numbers = list(sheet.cells.rows)
    for position, number in enumerate(numbers):
        values, column = sheet.cells.rows[number], 0
        below = numbers[position + 1 : position + 1 + _LONGEST]
        while below and column < len(values) - 1:
            starts = values[column] != "" and not is_label(sheet.cells.get(below[0], column))
            table_at = starts and (_at if is_label(values[column]) else _numbered)
            if table_at and (matrix := table_at(sheet, number, column, below)):
                yield (found := matrix.candidate())
                column = found.area.right
            column += 1


def _at(sheet: Sheet, top: int, first: int, below: list[int]) -> "Matrix | None":
    """The table whose first column header is at (top, first), if there is one."""
    cells = sheet.cells
    columns: list[Line] = []
    for column in range(first, first + _LONGEST):
        label = cells.get(top, column)
        under = [cells.get(row, column) for row in below[:2]]
        # A column of labels belongs to the next table.
        if not is_label(label) or all(map(is_label, under)):
            break
        columns.append(Line(column, str(label), identity(str(label))))
    headers = {line.identity for line in columns}
    # The rows' labels stand just before the table or, written right to left, just after it.
    for left in (first - 1, first - 2, first - 3, first + len(columns)) if columns[1:] else ():
        rows: list[Line] = []
        for row in below:
            label, start = cells.get(row, left), cells.get(row, first)
            if not is_label(label) or (is_label(start) and identity(str(start)) in headers):
                break
            # Words where the answers should be are the header of the next table.
            values = [v for line in columns if not is_blank(v := cells.get(row, line.at))]
            if len(values) > 1 and all(map(is_label, values)):
                break
            rows.append(Line(row, str(label), matching(str(label), headers)))
        if len(headers & {line.identity for line in rows}) >= 2:
            return Matrix(sheet, top, left, rows, columns)
    return None


def _numbered(sheet: Sheet, top: int, first: int, below: list[int]) -> "Matrix | None":
    """A table whose columns are headed 1, 2, 3 and so on, and whose rows are numbered alike."""
    get = sheet.cells.get
    rows, columns = [], []
    for number, row in enumerate(below, 1):
        label, own = get(row, first - 1), (number, str(number), f"{number}.")
        if get(top, first + number - 1) not in own or not is_label(label):
            break
        if get(row, first - 2) not in own and not re.match(rf"\s*{number}\b", str(label)):
            break
        rows.append(Line(row, str(label), identity(str(label))))
        columns.append(rows[-1]._replace(at=first + number - 1))
    # A criterion without a number of its own must not drop out unseen.
    whole = get(top, first + len(rows)) not in (len(rows) + 1, str(len(rows) + 1))
    return Matrix(sheet, top, first - 1, rows, columns) if len(rows) > 2 and whole else None


def matching(label: str, headers: set[str]) -> str:
    """A row such as 'C1 Location' or 'Location (C1)' may be headed by its code alone."""
    words = label.split()
    for part in (label, words[0], words[-1]) if not headers.issuperset([identity(label)]) else ():
        if re.fullmatch(r"[^\W\d]{1,4}\d{1,2}|[a-z]", key(part)) and identity(part) in headers:
            return identity(part)
    return identity(label)


@dataclass
class Matrix:
    """`rows` and `columns` may run on into sums and other tables."""

    sheet: Sheet
    top: int
    left: int
    rows: list[Line]
    columns: list[Line]
    spread: Spread = field(default_factory=Spread)

    def __post_init__(self) -> None:
        def get(row: int, column: int) -> Value:
            return self.sheet.cells.get(*self.spread.middle(row, column))

        rows, columns = _until_repeated(self.rows), _until_repeated(self.columns)
        shared = {line.identity for line in rows} & {line.identity for line in columns}
        core = {i for i in shared if not _SUMMARY.fullmatch(i)}
        core_rows = [line.at for line in rows if line.identity in core]
        core_columns = [line.at for line in columns if line.identity in core]
        self._rows = _trimmed(rows, shared, lambda row: [get(row, c) for c in core_columns])
        self._columns = _trimmed(columns, shared, lambda at: [get(r, at) for r in core_rows])

    def candidate(self) -> Candidate:
        sheet, rows, columns, spread = self.sheet, self._rows, self._columns, self.spread
        bottom = max([self.top, *(line.at + 2 * spread.down for line in rows)])
        across = [self.left, *(line.at + n * spread.across for line in columns for n in (0, 2))]
        area = Area(self.top, min(across), bottom, max(across))
        table = Candidate(sheet, area, "matrix" + " of triples in three cells" * any(spread))
        if is_label(corner := sheet.cells.get(self.top, self.left)):
            table.titles = [text := tidy(str(corner))]
            signed = re.match(r"(expert|respondent|dm)\W*\w", text, re.I)
            table.name = text[:100] if signed else expert_in(text)
        names = self._names(table)
        self._check_axes(table)
        self._check_direction(table)
        lines = ([(line.at, names[line.identity]) for line in own] for own in (rows, columns))
        read_square(table, next(lines), next(lines), spread)
        return table

    def _names(self, table: Candidate) -> dict[str, str]:
        """Register the criteria under their fullest labels, which are usually the rows'."""
        names: dict[str, str] = {}
        for line in self._rows:
            beside = self.sheet.cells.get(line.at, self.left + 1)
            spelt_out = self._columns and self.left + 1 < self._columns[0].at and is_label(beside)
            spelt_out = spelt_out and not self.spread.down
            label = str(beside) if spelt_out and len(line.label) < 5 else line.label
            before = self.sheet.cells.get(line.at, self.left - 1)
            if len(label) < 5 and is_label(before) and default_criterion(str(before)):
                label = str(before)
            names[line.identity] = table.criterion(label, line.at, self.left)
        for line in self._columns:
            if line.identity not in names:
                names[line.identity] = table.criterion(line.label, self.top, line.at)
            elif key(table.labels[names[line.identity]][0]) == key(line.label):
                place = table.labels[names[line.identity]][1]
                table.labels[names[line.identity]] = " ".join(line.label.split()), place
        return names

    def _check_direction(self, table: Candidate) -> None:
        for row in range(self.top, self.top - 7, -1):
            for column, value in enumerate(self.sheet.cells.rows.get(row, [])[:60]):
                text = value[:500].lower() if isinstance(value, str) else ""
                if _COLUMN_FIRST.search(text) and not _OF_MIRRORED_CELLS.search(text):
                    message = (
                        "This title compares the column with the row, but each cell was read as "
                        "how many times the row matters more. If the title is right, transpose "
                        "the table (Paste Special, Transpose)."
                    )
                    table.error(row, column, message, "warning")

    def _check_axes(self, table: Candidate) -> None:
        rows, columns = self._rows, self._columns
        for lines in (rows, columns):
            seen: set[str] = set()
            for line in lines:
                if line.identity in seen:
                    at = (line.at, self.left) if lines is rows else (self.top, line.at)
                    table.error(*at, f"{quoted(line.label)} stands twice. Correct the name.")
                seen.add(line.identity)
        lone_rows = [r for r in rows if all(r.identity != c.identity for c in columns)]
        lone_columns = [c for c in columns if all(r.identity != c.identity for r in rows)]
        # A triangle may leave out its one empty row and its one empty column.
        triangles = (([*rows[:1]], [*columns[-1:]]), ([*rows[-1:]], [*columns[:1]]))
        if lone_rows and lone_columns and (lone_rows, lone_columns) not in triangles:
            row, column = lone_rows[0], lone_columns[0]
            table.error(
                row.at,
                self.left,
                f"The row {quoted(row.label)} has no column, and the column {quoted(column.label)} "
                f"in {address(self.top, column.at)} has no row. Use the same names on both axes.",
            )


def _until_repeated(lines: list[Line]) -> list[Line]:
    """A list that starts over, such as one of weights below the matrix, is another table."""
    again = (i for i, line in enumerate(lines) if i > 1 and line.identity == lines[0].identity)
    return lines[: next(again, len(lines))]


def _trimmed(
    lines: list[Line], shared: set[str], cells_of: Callable[[int], list[Value]]
) -> list[Line]:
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
