"""Telling a table's data rows from the titles, totals and notes around them."""

import re
from bisect import bisect_left, bisect_right

from questionnaires.files.sheet import Sheet, Value
from questionnaires.problems import Diagnostics
from questionnaires.tables.columns import Header
from questionnaires.words import quoted, tidy

_TOTAL = re.compile(
    r"\s*((grand|sub)[ -]?)?(totals?|sum|average|mean|count|summe|gesamt|razem|suma|toplam|итого)"
    r"(\s*:.*|\s.*)?|.+\s(sub)?total:?\s*",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"\W+|\s*([*(]|#\s|//|```).*|.*:(\s.*)?|(\S+\s+){3,}.*|\s*page \d.*", re.I | re.DOTALL
)
_WORD, _WORDS, _NUMBER = re.compile(r"[^\W\d]{2}"), re.compile(r"\D+ \D+"), re.compile(r"[\d.]+")


def data_rows(
    sheet: Sheet, header: Header, diagnostics: Diagnostics
) -> tuple[list[int], list[list[Value]]]:
    """The numbers and the cells of the data rows, all as wide as the header."""
    cells = sheet.cells
    positions = sorted(header.matches)
    width = max(header.texts) + 1
    rows = {number: row for number, row in cells.rows.items() if number > header.row}
    banners = _fill_merged(sheet, rows, positions)
    end = max(width, len(cells.rows[header.row])) if cells.separator else width
    numbers, kept = [], []
    for number, row in rows.items():
        if len(row) < width:
            row = row + [""] * (width - len(row))
        filled = [i for i in positions if not isinstance(v := row[i], str) or v.strip()]
        if len(row) > width and row[width:].count("") < len(row) - width:
            _report_beyond(sheet, number, row, end, diagnostics)
        if not filled:
            continue
        first = row[filled[0]]
        if isinstance(first, str):
            repeats = len(filled) > 1 and tidy(first) == header.texts[filled[0]]
            if repeats and all(tidy(str(row[i])) == header.texts[i] for i in filled):
                continue
            if kind := _kind_of_remark(header, row, filled, number in banners):
                message = f"The row {quoted(first)} was taken for {kind} and left out."
                diagnostics.notice(sheet.at(number, filled[0]), message)
                continue
        numbers.append(number)
        kept.append(row)
    for place in _bare_remarks(header, kept)[::-1]:
        number, row = numbers.pop(place), kept.pop(place)
        column = next(i for i in positions if row[i] != "")
        diagnostics.warning(
            sheet.at(number, column),
            f"The row {quoted(row[column])} was taken for a heading, note or count, and left "
            "out. If it is none of these, fill in its other cells.",
        )
    return numbers, kept


def _bare_remarks(header: Header, rows: list[list[Value]]) -> list[int]:
    """The places of rows without data whose id is unlike the others: words, or their count."""
    at = {match.column.name: index for index, match in header.matches.items()}
    grouping = [index for index, match in header.matches.items() if match.column.groups]
    data = [index for name, index in at.items() if name != "id" and index not in grouping]
    if "id" not in at or len(data) < 2:
        return []
    bare = {n for n, row in enumerate(rows) if all(row[index] == "" for index in data)}
    last, count = len(rows) - 1, (len(rows) - 1, str(len(rows) - 1))
    # A row that counts the others may also sum their numbers.
    texts = "".join(cell for row in rows[-1:] for cell in row if isinstance(cell, str))
    if last > 1 and rows[last][at["id"]] in count and not any(map(str.isalpha, texts)):
        bare.add(last)
    if not bare or 2 * len(bare) > len(rows):
        return []
    full = [row for n, row in enumerate(rows) if n not in bare]
    ids = [tidy(str(row[at["id"]])) for row in full]
    groups = {row[index] for row in full for index in grouping} - {""}
    worded, numbered = (any(map(kind.fullmatch, ids)) for kind in (_WORDS, _NUMBER))
    return [
        n
        for n in sorted(bare)
        if (name := rows[n][at["id"]]) in groups
        or (not worded and _WORDS.fullmatch(tidy(str(name))))
        or (not numbered and n == last and name in count)
    ]


def _kind_of_remark(header: Header, row: list[Value], filled: list[int], banner: bool) -> str:
    first = str(row[filled[0]])[:300]
    if len(header.matches) < 2:
        return ""
    lone_group = header.matches[filled[0]].column.groups and row.count("") == len(row) - 1
    if len(filled) == 1 and (banner or _NOTE.fullmatch(first) or lone_group):
        return "a heading or note"
    # A real row, even one whose id is Total, has other words in it: a type, a node, a level.
    is_total = _TOTAL.fullmatch(first) and not any(
        header.matches[i].column.refers or (isinstance(cell := row[i], str) and _WORD.search(cell))
        for i in filled[1:]
    )
    return "a total" if is_total else ""


def _fill_merged(sheet: Sheet, rows: dict[int, list[Value]], positions: list[int]) -> set[int]:
    """Give a cell that is merged down a column to each of its rows. Returns rows merged across."""
    numbers, banners = list(rows), set()
    for area in sheet.cells.merged:
        if area.top not in rows:
            continue
        if sum(area.left <= index <= area.right for index in positions) > 1:
            banners.add(area.top)
        if area.left in positions:
            value = sheet.cells.get(area.top, area.left)
            top, bottom = bisect_left(numbers, area.top), bisect_right(numbers, area.bottom)
            for number in numbers[top:bottom]:
                sheet.cells.put(number, area.left, value)
    return banners


def _report_beyond(
    sheet: Sheet, number: int, row: list[Value], end: int, diagnostics: Diagnostics
) -> None:
    beyond = next((i for i in range(end, len(row)) if str(row[i]).strip()), None)
    if beyond is None:
        return
    if sheet.cells.separator and row[:end].count("") < end:
        diagnostics.error(
            sheet.at(number, beyond),
            "The row has more cells than the header, so its values may have shifted. Put "
            f"quotation marks around text or numbers that hold a {sheet.cells.separator!r}.",
        )
    elif row[:end].count("") == end:
        message = f"{quoted(row[beyond])} stands outside the table and was ignored."
        diagnostics.notice(sheet.at(number, beyond), message)
