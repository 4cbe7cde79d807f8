"""Why nothing was found: the cells that came nearest to being a table of judgments."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from questionnaires.files.sheet import Area, Sheet, address
from questionnaires.judgments.candidate import is_label
from questionnaires.judgments.cells import try_judgment
from questionnaires.judgments.finding import untitled_on
from questionnaires.judgments.finding.squares import squares_on
from questionnaires.problems import Place
from questionnaires.settings import Settings
from questionnaires.words import quoted

_LEAST = 3


def nearest_miss(sheets: Sequence[Sheet], settings: Settings) -> tuple[Place, str] | None:
    sheets = sheets[:20]
    for sheet in (sheet for sheet in sheets if sheet.hidden):
        for table in (table for table in untitled_on(sheet, settings) if table.entries):
            message = f"There is a table in {table.area}, but its sheet is hidden. Unhide it."
            return table.place, message
    shown = [sheet for sheet in sheets if not sheet.hidden]
    for sheet in shown:
        for square in squares_on(sheet):
            message = f"The nearest is {square.area}, which looks like a matrix but has no names."
            return sheet.at(*square[:2]), f"{message} Put the criteria above it and on its left."
    blocks = [(size, sheet, area) for sheet in shown for size, area in _blocks_of_answers(sheet)]
    if blocks:
        _, sheet, area = max(blocks, key=lambda block: block[0])
        return sheet.at(area.top, area.left), _about(sheet, area)
    for sheet in shown:
        rows = islice(sheet.cells.rows.items(), 100)
        cells = ((r, c, v) for r, values in rows for c, v in enumerate(values[:100]))
        for row, column, value in cells:
            if isinstance(value, str) and re.fullmatch(r"\W*\d[\W\d]*[,;][\W\d]*", value[:200]):
                return sheet.at(row, column), (
                    f"The nearest is {quoted(value)}, which is no judgment. Write each as a number "
                    "or a triple (2, 3, 4), with the criteria on both axes."
                )
    return None


def _blocks_of_answers(sheet: Sheet) -> Iterator[tuple[int, Area]]:
    """Cells that could be judgments and touch each other, with their number."""
    rows = islice(sheet.cells.rows.items(), 300)
    free = {(r, c) for r, values in rows for c, v in enumerate(values[:300]) if try_judgment(v)}
    while free:
        block = [min(free)]
        free.remove(block[0])
        for row, column in block:
            near = {(row + r, column + c) for r in (-1, 0, 1) for c in (-1, 0, 1)} & free
            free -= near
            block += near
        if len(block) >= _LEAST:
            down, across = zip(*block, strict=True)
            yield len(block), Area(min(down), min(across), max(down), max(across))


def _about(sheet: Sheet, area: Area) -> str:
    get, start = sheet.cells.get, f"The nearest is {area}, whose cells could be answers"
    column = (area.left + area.right + 1) // 2
    headers = ((area.top - up, column) for up in (1, 2, 3))
    above = next((cell for cell in headers if is_label(get(*cell))), None)
    beside = (area.top, area.left - 1) if is_label(get(area.top, area.left - 1)) else None
    if above and beside and area.bottom - area.top == area.right - area.left:
        return (
            f"{start}, but the names on its left, such as {quoted(get(*beside))}, are not those "
            f"above it, such as {quoted(get(*above))}. Use the same on both axes."
        )
    if above:
        return (
            f"{start}, but its header {quoted(get(*above))} ({address(*above)}) does not name two "
            "criteria. Head each such column like 'Age vs Location', or use the template."
        )
    return (
        f"{start}, but nothing says what they compare. Put the criteria above it and on its left."
    )
