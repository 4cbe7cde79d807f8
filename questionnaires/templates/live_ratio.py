"""Formulas that show a questionnaire's consistency while it is filled in, without macros.

A hidden sheet builds the matrix of the answers so far, with Harker's treatment of missing pairs,
and finds its largest eigenvalue by power iteration.
"""

from itertools import combinations
from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter as letter

from fahp.consistency import random_index
from questionnaires.judgments.wording import EQUAL_CHOICE
from questionnaires.templates import style

_ITERATIONS = 80
_LEFT = 5
"""The matrix starts in this column. Column A has each pair's ratio, and B how badly it fits."""


def add_live_ratio(
    calc: Any, sheet: Any, n: int, first_row: int, status: str, limit: float
) -> None:
    """Pairs stand from `first_row` on, with the criteria in B and C and the answers in D and E.

    `calc` is a blank sheet, for the formulas.
    """
    hidden = f"'{calc.title}'!"
    calc.sheet_state = "hidden"
    pairs = list(combinations(range(n), 2))
    last, own = n + 2 + _ITERATIONS, f"{sheet.title}!"

    def across(row: int) -> str:
        return f"${letter(_LEFT)}${row}:${letter(_LEFT + n - 1)}${row}"

    for number, (i, j) in enumerate(pairs, 1):
        a, b, side, how = (f"{own}{column}{first_row + number - 1}" for column in "BCDE")
        times = f"VALUE(LEFT({how},1))"
        calc[f"A{number}"] = (
            f'=IFERROR(IF({side}={a},{times},IF({side}={b},1/{times},IF(AND({side}="{EQUAL_CHOICE}",{how}=""),1,'
            f"IF({times}=1,1,0)))),0)"
        )
        calc.cell(i + 1, _LEFT + j, f"=A{number}")
        calc.cell(j + 1, _LEFT + i, f"=IF(A{number}>0,1/A{number},0)")
        w_i, w_j = (f"{letter(_LEFT + k)}{last}" for k in (i, j))
        calc[f"B{number}"] = f"=IFERROR(ABS(LN(A{number}*{w_j}/{w_i})),0)"
        worst = f"{hidden}B{number}>=LARGE({hidden}$B$1:$B${len(pairs)},MIN(3,{len(pairs)}))"
        hint = f'=IF(AND({hidden}$C$2>={limit},{hidden}B{number}>0.01,{worst}),"◄ look again","")'
        sheet.cell(first_row + number - 1, 6, hint).font = style.BOLD
    for i in range(n):
        missing = "+".join(f"(A{number}=0)" for number, pair in enumerate(pairs, 1) if i in pair)
        calc.cell(i + 1, _LEFT + i, f"=1+{missing}")
        calc.cell(n + 2, _LEFT + i, 1)
        for row in range(n + 3, last + 1):
            above = across(row - 1)
            calc.cell(row, _LEFT + i, f"=SUMPRODUCT({across(i + 1)},{above})/SUM({above})")
    calc["C1"] = f'=COUNTIF(A1:A{len(pairs)},">0")'
    calc["C2"] = f"=MAX(0,(SUM({across(last)})-{n})/{(n - 1) * random_index(n)!r})"
    sheet[status] = (
        f'={hidden}C1&" of {len(pairs)} answered. Consistency '
        f'ratio"&IF({hidden}C1<{len(pairs)}," so far","")'
        f'&": "&FIXED({hidden}C2,3)&IF({hidden}C2<{limit}," (good)"," (too high: look '
        'again at the marked rows)")'
    )
    sheet[status].font = style.BOLD
    red = {"font": Font(color="7D1F19", bold=True), "fill": PatternFill(bgColor="F8DEDB")}
    sheet.conditional_formatting.add(
        status, FormulaRule([f'ISNUMBER(SEARCH("too high",{status}))'], **red)
    )
