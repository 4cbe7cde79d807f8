"""Matrices with names along one edge only. Their diagonal of ones gives them away."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from fahp.scale import SCALE
from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet
from questionnaires.judgments.candidate import Candidate, identity, is_label
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.clues import bound_in
from questionnaires.judgments.finding.square_cells import Spread, is_one, read_square


class Square(NamedTuple):
    top: int
    left: int
    size: int
    spread: Spread

    @property
    def step(self) -> int:
        return 1 + 2 * self.spread.across

    @property
    def area(self) -> Area:
        top, left, size, _ = self
        return Area(top, left, top + size - 1, left + size * self.step - 1)

    def middle(self, i: int, j: int) -> tuple[int, int]:
        return self.spread.middle(self.top + i, self.left + j * self.step)


def squares_on(sheet: Sheet) -> Iterator[Square]:
    """Blocks of three or more rows with ones on the diagonal, that lean opposite ways about it."""
    found: list[Square] = []
    for row, values in sheet.cells.rows.items():
        for column, value in enumerate(values):
            if value == "" or not is_one(value) or (isinstance(value, str) and is_label(value)):
                continue
            if any(square.area.holds(row, column) for square in found[-20:]):
                continue
            for spread in (Spread(across=1), Spread()):
                square = _along_the_ones(sheet, Square(row, column, 0, spread))
                if square.size > 2 and _is_reciprocal(sheet, square) and _is_whole(sheet, square):
                    found.append(square)
                    yield square
                    break


def _along_the_ones(sheet: Sheet, square: Square) -> Square:
    """A triple on the diagonal may end in more than 1."""
    for size in range(limits.CRITERIA + 1):
        corner = square.top + size, square.left + size * square.step
        if not all(is_one(sheet.cells.get(*cell)) for cell in square.spread.cells(*corner)[:2]):
            return square._replace(size=size)
    return square


def _is_whole(sheet: Sheet, square: Square) -> bool:
    """It is not a part of a larger block of answers, that goes on both down and across."""

    def are_answers(cells: list[tuple[int, int]]) -> bool:
        found = (try_judgment(sheet.cells.get(*square.middle(*cell))) for cell in cells)
        return sum(j.number in SCALE or bool(j.triple) for j in found if j) > len(cells) / 2

    lines, edges = range(square.size), (-1, square.size)
    rows = [are_answers([(edge, n) for n in lines]) for edge in edges]
    columns = [are_answers([(n, edge) for n in lines]) for edge in edges]
    # In a triangle, the next row is blank.
    beyond = is_label(sheet.cells.get(square.top - 1, square.area.right + 1)) and columns[1]
    return not (any(rows) and any(columns)) and not (beyond and not _bound(sheet, square))


def _is_reciprocal(sheet: Sheet, square: Square) -> bool:
    """A block of ones needs a header that says l, m or u."""
    fitting = telling = 0
    for i, j in combinations(range(square.size), 2):
        values = [sheet.cells.get(*square.middle(*cell)) for cell in ((i, j), (j, i))]
        judged = [own.number - 1 for value in values if (own := try_judgment(value))]
        filled = sum(not is_blank(value) for value in values)
        fitting += 0 < len(judged) == filled and (filled == 1 or judged[0] * judged[1] <= 0)
        telling += any(judged)
    most_fit = fitting >= 0.4 * square.size * (square.size - 1)
    return most_fit and bool(telling or _bound(sheet, square))


def _bound(sheet: Sheet, square: Square) -> str:
    """The l of headers such as C1_l."""
    headers = (sheet.cells.get(square.top - 1, square.left + n) for n in range(square.size))
    ends = {re.split(r"[\W_]+", str(text).strip(" )"))[-1] for text in headers}
    return ends.pop() if len(ends) == 1 and bound_in(next(iter(ends))) is not None else ""


def find_half_named_matrices(sheet: Sheet) -> Iterator[Candidate]:
    get, last = sheet.cells.get, None
    for square in squares_on(sheet):
        area, lines, bound = square.area, range(square.size), _bound(sheet, square)
        # Blocks of l, m and u that stand side by side share their names.
        follows = last and bound and (last[0].top, last[0].right + 1) == (area.top, area.left)
        left = last[1] if last and follows else area.left - 1
        last = area, left
        side = [(area.top + n, left) for n in lines]
        tops = [
            [(area.top - up, area.left + n * square.step + shift) for n in lines]
            for up in (1, 2)[: 1 + square.spread.across]
            for shift in (0, 1)[: 1 + square.spread.across]
        ]
        if not (cells := next((own for own in (side, *tops) if _are_names(sheet, own)), None)):
            continue
        on_top = cells is not side
        whole = area._replace(top=cells[0][0]) if on_top else area
        whole = whole if on_top or follows else whole._replace(left=left)
        edge = "along the top" if on_top else "down the side"
        table = Candidate(sheet, whole, f"matrix with names {edge}", tentative=True)
        table.titles, table.frame = [bound] * bool(bound), [Area(*cells[0], *cells[-1])]
        names = [table.criterion(str(get(*cell)), *cell) for cell in cells]
        columns = [(area.left + n * square.step, names[n]) for n in lines]
        read_square(table, list(enumerate(names, area.top)), columns, square.spread)
        table.assumptions.append("Rows and columns have the criteria in the same order.")
        yield table


def _are_names(sheet: Sheet, cells: list[tuple[int, int]]) -> bool:
    labels = [sheet.cells.get(*cell) for cell in cells]
    return all(map(is_label, labels)) and len({identity(str(v)) for v in labels}) == len(cells)
