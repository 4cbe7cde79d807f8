"""A copy of an expert's questionnaire with some answers marked. No answer is changed."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

from questionnaires import InputFile, limits
from questionnaires.files.sheet import Broken, position
from questionnaires.judgments.response import Response
from questionnaires.templates import style

_MARK = PatternFill("solid", fgColor="FFB84D")


def marked_copy(
    file: InputFile, own: Response, all_in_file: list[Response], notes: Mapping[str, str]
) -> bytes:
    """`notes` maps a cell to its comment. Other experts' answers are left out of the copy."""
    whole = (
        len(all_in_file) == 1
        and own.sheet.file.lower().endswith(".xlsx")
        and own.sheet.file == file.name
    )
    if whole and file.data.startswith(b"PK") and len(file.data) < 2 * limits.MB:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(file.data))
        sheet = book[own.sheet.name]
    else:
        book = openpyxl.Workbook()
        sheet = book.active
        _copy(own, all_in_file, sheet)
    for cell, note in notes.items():
        sheet[cell].fill = _MARK
        sheet[cell].font = style.BOLD
        sheet[cell].comment = Comment(style.legal(note), "breakerrank", height=150, width=340)
    return style.to_bytes(book)


def _copy(own: Response, all_in_file: list[Response], sheet: Any) -> None:
    """The expert's table at its own addresses, so that the cells named still apply."""
    area = own.area

    def answer_rows(response: Response) -> set[int]:
        return {position(answer.cell)[0] for answer in response.answers.values()}

    theirs = set().union(
        *(answer_rows(r) for r in all_in_file if r.sheet is own.sheet)
    ) - answer_rows(own)
    rows = {
        *range(area.top, area.bottom + 1),
        area.top if own.header_row is None else own.header_row,
    }
    for row in rows - (set() if "matrix" in own.layout else theirs):
        for column in range(area.left, area.right + 1):
            value = own.sheet.cells.get(row, column)
            if value != "" and not isinstance(value, Broken):
                text = {"number_format": style.TEXT} if isinstance(value, str) else {}
                style.put(sheet, row + 1, column + 1, value, **text)
    style.set_widths(sheet, *[18] * (area.right + 1))
