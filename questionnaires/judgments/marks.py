"""A row per pair, with a mark on a scale from 9 through 1 to 9 between the two criteria."""

from collections.abc import Iterator

from questionnaires.files.sheet import Area, Sheet, Value, address, broken
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.judgments.response import Response, identity, is_label, sections
from questionnaires.words import key, listed, quoted

Scale = dict[int, float]
"""For each column, how many times the left criterion matters more if it is marked."""

_UNMARKED = ("☐", "□", "○", "◯", "( )", "[ ]", "()", "[]", "0", "false", "FALSE")
_MARKS = ("", "x", "х", "χ", "v", "o", "y", "yes", "true", "1", "p", "ü", "a")


def find_marked_scales(sheet: Sheet) -> Iterator[Response]:
    response: Response | None = None
    seen: set[frozenset[str]] = set()
    for scale, top, rows, before in sections(sheet, lambda row: _scale(sheet, row)):
        for row in rows:
            left = _label(sheet, row, range(min(scale) - 1, max(min(scale) - 5, -1), -1))
            right = _label(sheet, row, range(max(scale) + 1, max(scale) + 5))
            marked = _marked(sheet, row, scale)
            if not (left and right) and not (marked and (left or right) and len(marked) == 1):
                continue
            if (
                left
                and right
                and key(left[0]) in ("a", "criteriona", "criterion", "criteria")
                and len(marked) != 1
            ):
                continue
            # The scale is often printed again for each group of pairs; only a pair that comes
            # twice shows that another expert has begun.
            pair = frozenset(identity(label) for label, _ in filter(None, (left, right)))
            if response and pair in seen and response.area.bottom < top:
                yield response.close()
                response = None
            if response is None:
                response, seen = (
                    Response(sheet, Area(top, min(scale), row, max(scale)), "marks on a scale"),
                    set(),
                )
                response.sign(before + rows[-10:] * (not before))
                response.assumptions.append(
                    "A mark nearer to a criterion means that it matters more."
                )
            seen.add(pair)
            _read(response, row, scale, marked, left, right)
    if response:
        yield response.close()


def _read(
    response: Response,
    row: int,
    scale: Scale,
    marked: list[int],
    left: tuple[str, int] | None,
    right: tuple[str, int] | None,
) -> None:
    if not left or not right:
        response.error(row, marked[0], "This mark has a criterion on one side only. Add the other.")
        return
    area = response.area
    response.area = Area(area.top, min(area.left, left[1]), row, max(area.right, right[1]))
    pair = [response.criterion(label, row, column) for label, column in (left, right)]
    if len(marked) > 1:
        cells = listed(address(row, column) for column in marked)
        response.error(row, marked[0], f"The row has several marks ({cells}). Keep one.")
    elif marked:
        value, ratio = response.sheet.cells.get(row, marked[0]), scale[marked[0]]
        typed = try_judgment(value)
        if fault := broken(value):
            response.error(row, marked[0], fault.message)
        elif (
            (key(str(value)) in _MARKS and value != "?")
            or value == 1
            or (typed and typed.number == max(ratio, 1 / ratio))
        ):
            response.answer(pair[0], pair[1], Judgment(ratio), row, marked[0])
        else:
            response.error(
                row,
                marked[0],
                f"{quoted(value)} is not a mark. Put an x under the number that you mean.",
            )


def _label(sheet: Sheet, row: int, columns: range) -> tuple[str, int] | None:
    return next(((str(v), c) for c in columns if is_label(v := sheet.cells.get(row, c))), None)


def _marked(sheet: Sheet, row: int, scale: Scale) -> list[int]:
    values = {column: sheet.cells.get(row, column) for column in scale}
    filled = [
        c
        for c, v in values.items()
        if not is_blank(v) and v != 0 and str(v).strip() not in _UNMARKED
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
                return dict(
                    enumerate([*map(float, wing[::-1]), 1.0, *(1 / n for n in wing)], first)
                )
    return None
