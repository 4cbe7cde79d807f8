"""Matrices whose fuzzy numbers take three cells each, side by side or one below the other."""

import re
from collections.abc import Callable, Iterator

from questionnaires import limits
from questionnaires.files.sheet import Sheet, Value
from questionnaires.judgments.candidate import Candidate, identity, is_label
from questionnaires.judgments.clues import bound_in, expert_in, without_bound
from questionnaires.judgments.finding.matrices import Line, Matrix, matching
from questionnaires.judgments.finding.square_cells import Spread, is_one
from questionnaires.words import tidy


def find_spread_matrices(sheet: Sheet) -> Iterator[Candidate]:
    """Each begins with the 1, 1, 1 of its diagonal."""
    get, found = sheet.cells.get, list[Candidate]()
    for row, values in sheet.cells.rows.items():
        for column, value in enumerate(values):
            if value == "" or not is_one(value):
                continue
            for spread in (Spread(across=1), Spread(down=1)):
                if (
                    is_one(get(*spread.middle(row, column)))
                    and any(is_label(get(row - n, column + m)) for n in (1, 2) for m in (0, 1))
                    and not any(table.area.holds(row, column) for table in found[-50:])
                    and (frame := _at(sheet, row, column, spread))
                ):
                    found.append(whole := frame.candidate())
                    yield from list(_by_expert(frame, row, column)) or [whole]


def _by_expert(frame: Matrix, row: int, column: int) -> Iterator[Candidate]:
    """Where the three cells are headed E1, E2 and E3, each holds the answer of an expert."""
    down, across = frame.spread
    cells = frame.spread.cells(row - across, column - down)
    names = [tidy(str(frame.sheet.cells.get(*cell))) for cell in cells]
    if len(set(names)) == 3 and all(expert_in(n) or re.fullmatch(r"E\W?\d+", n) for n in names):
        for n, name in enumerate(names):
            rows = [line._replace(at=line.at + n * down) for line in frame.rows]
            columns = [line._replace(at=line.at + n * across) for line in frame.columns]
            table = Matrix(frame.sheet, frame.top, frame.left, rows, columns).candidate()
            table.area = table.area._replace(top=rows[0].at, left=columns[0].at)
            table.name, table.line = name, f"cells of {name}"
            yield table


def _at(sheet: Sheet, row: int, column: int, spread: Spread) -> Matrix | None:
    get = sheet.cells.get
    # A line of l, m and u may stand between the names and the numbers.
    for top in (row - 1, row - 2):
        for left in (column - 1, column - 2):
            rows = _lines(lambda n, left=left: get(n, left), row, spread.down)  # type: ignore[misc]
            columns = rows[1:] and _lines(lambda n, top=top: get(top, n), column, spread.across)  # type: ignore[misc]
            rows = rows[: len(columns) + 1]
            headers = {line.identity for line in columns}
            rows = [line._replace(identity=matching(line.label, headers)) for line in rows]
            pairs = zip(rows, columns, strict=False)
            ones = [spread.cells(r.at, c.at) for r, c in pairs if r.identity == c.identity][:2]
            if len(ones) == 2 and all(get(*cell) != "" for cells in ones for cell in cells):
                return Matrix(sheet, top, left, rows, columns, spread)
    return None


def _lines(label_at: Callable[[int], Value], start: int, is_spread: int) -> list[Line]:
    """A name stands in any of its three cells, or in all, perhaps with l, m and u."""
    lines, step = [], 3 if is_spread else 1
    for at in range(start, start + 3 * limits.CRITERIA * step, step):
        texts = [str(v) for n in range(step) if (v := label_at(at + n)) != ""]
        if len(set(texts)) == 3 and None not in map(bound_in, texts[::2]):
            texts = list(map(without_bound, texts))
        if len(set(texts)) != 1 or not is_label(texts[0]):
            break
        lines.append(Line(at, texts[0], identity(texts[0])))
    return lines
