"""A row per pair, with a mark on a scale from 9 through 1 to 9 between the two criteria."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from questionnaires.files.sheet import Area, Sheet, Value, address, broken
from questionnaires.judgments.candidate import Candidate, Cell, identity, is_label
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.judgments.finding.blocks import blocks, heading_in, sections
from questionnaires.words import key, listed, quoted

Scale = dict[int, float]
"""For each column, how many times the left criterion matters more if it is marked."""

_UNMARKED = ("☐", "□", "○", "◯", "( )", "[ ]", "()", "[]", "0", "false", "FALSE")
_MARKS = ("", "x", "х", "χ", "v", "o", "y", "yes", "true", "1", "p", "ü", "a")


class _Row(NamedTuple):
    """`run` counts the times that the pairs have begun again, under a new scale or heading."""

    number: int
    top: int
    scale: Scale
    marked: list[int]
    sides: list[tuple[str, int]]
    run: int
    heading: str


def find_marked_scales(sheet: Sheet, taken: Container[Cell]) -> Iterator[Candidate]:
    rows = list(_rows(sheet, taken))
    pairs = [(identity(row.sides[0][0]), identity(row.sides[-1][0])) for row in rows]
    tops = {row.top: row for row in rows[::-1]}
    for block in blocks(pairs, [row.run for row in rows]):
        own = [rows[place] for place in block]
        across = [column for row in own for column in (*row.scale, *dict(row.sides).values())]
        top = own[0].top if tops[own[0].top] is own[0] else own[0].number
        area = Area(top, min(across), own[-1].number, max(across))
        table = Candidate(sheet, area, "marks on a scale")
        table.titles = [own[0].heading] * bool(own[0].heading)
        table.frame = [Area(own[0].top, area.left, own[0].top, area.right)]
        table.assumptions.append("A mark nearer to a criterion means that it matters more.")
        if not _magnitude(sheet.cells.get(own[0].top, first := min(own[0].scale))):
            message = (
                "The scale has no numbers. Its columns were read as running from 9 through 1 to 9."
            )
            table.error(own[0].top, first, message, "notice")
        for row in own:
            _read(table, row)
        yield table


def _rows(sheet: Sheet, taken: Container[Cell]) -> Iterator[_Row]:
    seen: set[frozenset[str]] = set()
    run = 0
    for scale, top, numbers in sections(sheet, lambda n: _scale(sheet, n) or _worded(sheet, n)):
        heading, may_begin = "", True
        for row in (row for row in numbers if (row, min(scale)) not in taken):
            left = _label(sheet, row, range(min(scale) - 1, max(min(scale) - 5, -1), -1))
            right = _label(sheet, row, range(max(scale) + 1, max(scale) + 5))
            marked, sides = _marked(sheet, row, scale), [side for side in (left, right) if side]
            if text := heading_in(sheet, row, range(max(scale) + 5)):
                heading, may_begin = text, True
                continue
            is_header = left and key(left[0]) in ("a", "criteriona", "criterion", "criteria")
            if not sides or (len(marked) != 1 and (len(sides) < 2 or is_header)):
                continue
            # The scale is often printed again for each group of pairs; only a pair that comes
            # twice shows that another table has begun.
            if (pair := frozenset(identity(label) for label, _ in sides)) in seen and may_begin:
                run, seen = run + 1, set()
            seen.add(pair)
            may_begin = False
            yield _Row(row, top, scale, marked, sides, run, heading)


def _read(table: Candidate, row: _Row) -> None:
    number, marked = row.number, row.marked
    if len(row.sides) < 2:
        table.error(number, marked[0], "This mark has a criterion on one side only. Add the other.")
        return
    pair = [table.criterion(label, number, column) for label, column in row.sides]
    if len(marked) > 1:
        cells = listed(address(number, column) for column in marked)
        table.error(number, marked[0], f"The row has several marks ({cells}). Keep one.")
    elif marked:
        value, ratio = table.sheet.cells.get(number, marked[0]), row.scale[marked[0]]
        typed = try_judgment(value)
        if fault := broken(value):
            table.error(number, marked[0], fault.message)
        elif _is_mark(value) or (typed and typed.number == max(ratio, 1 / ratio)):
            table.answer(pair[0], pair[1], Judgment(ratio), number, marked[0])
        else:
            advice = "Put an x under the number that you mean."
            table.error(number, marked[0], f"{quoted(value)} is not a mark. {advice}")


def _is_mark(value: Value) -> bool:
    return (key(str(value)) in _MARKS and value != "?") or value == 1


def _label(sheet: Sheet, row: int, columns: range) -> tuple[str, int] | None:
    return next(((str(v), c) for c in columns if is_label(v := sheet.cells.get(row, c))), None)


def _marked(sheet: Sheet, row: int, scale: Scale) -> list[int]:
    values = {column: value for column in scale if (value := sheet.cells.get(row, column)) != ""}
    if [*values.values()] in (["○"], ["◯"]):
        return [*values]
    filled = [
        c for c, v in values.items() if not (is_blank(v) or v == 0 or str(v).strip() in _UNMARKED)
    ]
    # Some forms print the numbers in every row, and the mark replaces one of them.
    printed = [c for c in filled if _magnitude(values[c]) == round(max(scale[c], 1 / scale[c]))]
    return [c for c in filled if c not in printed] if len(printed) > len(scale) / 2 else filled


def _magnitude(value: Value) -> int | None:
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = abs(value)
    judgment = try_judgment(value.lstrip("-−+") if isinstance(value, str) else value)
    return round(max(judgment.number, 1 / judgment.number)) if judgment else None


def _scale(sheet: Sheet, row: int) -> Scale | None:
    """The columns of a run such as 9 7 5 3 1 3 5 7 9, if the row has one."""
    values = sheet.cells.rows[row][:80]
    if len(values) - values.count("") < 9:
        return None
    steps = list(map(_magnitude, values))
    for middle in (column for column, step in enumerate(steps) if step == 1):
        for wing in ([2, 3, 4, 5, 6, 7, 8, 9], [3, 5, 7, 9]):
            first = middle - len(wing)
            if first > 0 and steps[first : middle + len(wing) + 1] == [*wing[::-1], 1, *wing]:
                return _steps(first, wing)
    return None


def _steps(first: int, wing: list[int]) -> Scale:
    return dict(enumerate([*map(float, wing[::-1]), 1.0, *(1 / n for n in wing)], first))


def _worded(sheet: Sheet, row: int) -> Scale | None:
    """Nine or seventeen headers in any language, over rows with one mark between two names."""
    below = [sheet.cells.rows.get(row + n, [])[:80] for n in (1, 2)]
    filled = [
        [column for column, value in enumerate(values) if value != ""][-3:] for values in below
    ]
    if not all(len(own) == 3 and own[::2] == filled[0][::2] for own in filled):
        return None
    left, _, right = filled[0]
    wing = {10: [3, 5, 7, 9], 18: list(range(2, 10))}.get(right - left)
    rows_fit = all(
        is_label(values[left]) and is_label(values[right]) and _is_mark(values[own[1]])
        for values, own in zip(below, filled, strict=True)
    )
    headers = [sheet.cells.get(row, column) for column in range(left + 1, right)]
    worded = all(isinstance(text, str) and any(map(str.isalpha, text)) for text in headers)
    return _steps(left + 1, wing) if wing and rows_fit and worded else None
