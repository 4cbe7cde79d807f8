"""Units and currencies that a sheet shows in its cells, against those of its headers."""

import re
from collections.abc import Sequence

from questionnaires.files.sheet import PERCENT, Sheet
from questionnaires.problems import Findings
from questionnaires.tables.columns import Header, Match, factor_of
from questionnaires.words import quoted

_CURRENCY = re.compile(r"[$€£¥₺₽]|\b(EUR|USD|GBP|PLN|CHF|TRY|CAD|AUD|SEK|NOK|CZK)\b|zł", re.I)
_CODES = {"€": "EUR", "£": "GBP", "₺": "TRY", "ZŁ": "PLN", "USD": "$", "CAD": "$", "AUD": "$"}


def settle_shown_units(sheet: Sheet, header: Header, findings: Findings) -> None:
    rows = [row for row in sheet.cells.rows if row > header.row]
    for index, match in header.matches.items():
        if sheet.cells.suffixes and match.column.unit:
            _check_formats(sheet, index, match, rows, findings)
        if match.column.unit in ("money", "per kW", "per kWh"):
            _check_currencies(sheet, index, rows, findings)


def _check_formats(
    sheet: Sheet, index: int, match: Match, rows: Sequence[int], findings: Findings
) -> None:
    for row in rows:
        suffix = sheet.cells.suffixes.get((row, index))
        if suffix == PERCENT:
            # The cell holds 0.05 and shows 5 %, which is what a header in % means.
            if match.factor == 0.01 and isinstance(
                value := sheet.cells.get(row, index), int | float
            ):
                sheet.cells.put(row, index, 100 * value)
                del sheet.cells.suffixes[row, index]
        elif suffix and factor_of(suffix, match.column.unit) not in (None, match.factor):
            findings.error(
                sheet.at(row, index),
                f"The cell's format shows the unit {quoted(suffix)}, but its header does not. "
                f"Head the column {quoted(f'{match.column.label} ({suffix})')}, with all its "
                "values in that unit.",
            )
            return


def _check_currencies(sheet: Sheet, index: int, rows: Sequence[int], findings: Findings) -> None:
    first: dict[str, int] = {}
    for row in rows:
        value = sheet.cells.get(row, index)
        typed = isinstance(value, str) and len(value) < 30 and re.search(r"\d", value)
        shown = str(value) if typed else sheet.cells.suffixes.get((row, index))
        if shown and (found := _CURRENCY.search(shown)):
            first.setdefault(_CODES.get(found[0].upper(), found[0].upper()), row)
    if len(first) > 1:
        message = f"The column mixes {' and '.join(first)}. Convert it to one currency."
        findings.error(sheet.at(max(first.values()), index), message)
