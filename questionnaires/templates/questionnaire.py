"""The questionnaire that an expert fills in: a row per pair, answered from drop-down lists."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from openpyxl import Workbook

from fahp import DEFAULT_CRITERIA, Criterion
from fahp.hierarchy import tables_to_ask
from fahp.judgments import Pair
from questionnaires.judgments.wording import EQUAL_CHOICE, INTENSITIES, QUESTION
from questionnaires.templates import style
from questionnaires.templates.live_ratio import add_live_ratio
from questionnaires.templates.style import put

_INTRODUCTION = (
    f"{QUESTION} Answer in the yellow cells, from their drop-down lists. There are no right "
    "answers: go by your own experience. It takes about ten minutes."
)
_HEADERS = ("No.", "Criterion A", "Criterion B", "Which matters more?", "How much more?")


def questionnaire_template(
    criteria: Sequence[Criterion] = DEFAULT_CRITERIA,
    name: str = "",
    answers: Mapping[Pair, float] | None = None,
    limit: float = 0.1,
) -> bytes:
    """A blank questionnaire, or one with `answers` on the scale 1/9 to 9 filled in."""
    book = Workbook()
    sheet = book.active
    sheet.title = "Questionnaire"
    sheet.sheet_view.showGridLines = False
    style.set_widths(sheet, 5, 23, 23, 25, 33, 14)
    style.fit_page_width(sheet)
    put(sheet, 1, 1, "Which circuit breakers most need online monitoring?", font=style.TITLE)
    style.put_paragraph(sheet, 2, 5, _INTRODUCTION, lines=3)
    put(sheet, 3, 2, "Your name", font=style.BOLD)
    _put_input(sheet, 3, 3, name)
    sheet.merge_cells("C3:D3")
    put(sheet, 5, 1, "What the criteria mean", font=style.BOLD)
    for row, criterion in enumerate(criteria, 6):
        levels = f"Levels: {', '.join(criterion.scores)}." if criterion.scores else ""
        put(sheet, row, 2, criterion.name, font=style.BOLD, alignment=style.WRAP)
        group = f"In the group {criterion.group}." if criterion.group else ""
        meaning = " ".join(filter(None, (group, criterion.description, levels)))
        put(sheet, row, 3, meaning, alignment=style.WRAP)
        sheet.merge_cells(start_row=row, end_row=row, start_column=3, end_column=5)
        sheet.row_dimensions[row].height = 32
    lists = book.create_sheet("Lists")
    lists.sheet_state = "hidden"
    for row, text in enumerate(INTENSITIES.values(), 1):
        put(lists, row, 1, text)
    top, asked, tables = 7 + len(criteria), 0, tables_to_ask(criteria)
    for number, (group, members) in enumerate(tables.items(), 1):
        status = 4
        if len(tables) > 1:
            title = f"Within {group}" if group else "First level"
            put(sheet, top, 1, title, font=style.BOLD)
            status, top = top + 1, top + 2
        count = _put_pairs(sheet, lists, top, asked, members, answers or {})
        if len(members) > 2:
            calc = book.create_sheet("Calculation" + f" {number}" * (number > 1))
            add_live_ratio(calc, sheet, len(members), top + 1, f"A{status}", limit)
            sheet.merge_cells(f"A{status}:F{status}")
            sheet[f"A{status}"].alignment = style.WRAP
            sheet.row_dimensions[status].height = 26
            sheet.freeze_panes = "A5" if len(tables) == 1 else None
        asked, top = asked + count, top + count + 2
    return style.to_bytes(book)


def _put_pairs(
    sheet: Any,
    lists: Any,
    top: int,
    asked: int,
    criteria: Sequence[Criterion],
    answers: Mapping[Pair, float],
) -> int:
    """Below the pairs that are `asked` already. Returns the number of these."""
    pairs = list(combinations(criteria, 2))
    for column, text in enumerate(_HEADERS, 1):
        style.put_header(sheet, top, column, text)
    for number, (a, b) in enumerate(pairs, asked + 1):
        row = top + number - asked
        sheet.row_dimensions[row].height = 19
        for column, value in enumerate((number, a.name, b.name), 1):
            put(sheet, row, column, value, border=style.BOX, alignment=style.WRAP)
        side = intensity = ""
        if answer := answers.get((a.id, b.id)):
            side = EQUAL_CHOICE if answer == 1 else a.name if answer > 1 else b.name
            intensity = INTENSITIES[round(max(answer, 1 / answer))]
        _put_input(sheet, row, 4, side)
        _put_input(sheet, row, 5, intensity)
        for column, choice in enumerate((a.name, b.name, EQUAL_CHOICE), 3):
            put(lists, number, column, choice)
        question = f"Which says more about a breaker's need for monitoring: {a.name} or {b.name}?"
        choices = f"Lists!$C${number}:$E${number}"
        style.validate(sheet, f"D{row}", f"Pair {number}", question, type="list", formula1=choices)
        hint = "How much more does it matter? Leave blank if they are equal."
        style.validate(sheet, f"E{row}", "", hint, type="list", formula1="Lists!$A$1:$A$9")
    return len(pairs)


def _put_input(sheet: Any, row: int, column: int, value: str) -> None:
    # In a cell that is formatted as text, Excel leaves 1/3 alone instead of making it a date.
    look = {"fill": style.INPUT_FILL, "border": style.BOX, "alignment": style.WRAP}
    put(sheet, row, column, value or None, number_format=style.TEXT, **look)
