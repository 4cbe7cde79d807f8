"""Units and currencies that a sheet shows in its cells, against those of its headers."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile

from questionnaires.files.number_formats import PERCENT
from questionnaires.files.sheet import Sheet
from questionnaires.problems import Diagnostics
from questionnaires.tables.columns import Header, Match
from questionnaires.tables.quantities import PRICES, changes_nothing, scales_money
from questionnaires.tables.units import factor_of
from questionnaires.words import quoted

_CURRENCY = re.compile(r"[$€£¥₺₽]|\b(EUR|USD|GBP|PLN|CHF|TRY|CAD|AUD|SEK|NOK|CZK)\b|zł", re.I)
_SCALED_MONEY = re.compile(
    r"\bin (thousands?|millions?|'?000s?)\b|\b[km] ?([$€£]|eur\b|usd\b|gbp\b)|[$€£]('?000|[km])\b",
    re.I,
)
_CODES = {"€": "EUR", "£": "GBP", "₺": "TRY", "ZŁ": "PLN", "USD": "$", "CAD": "$", "AUD": "$"}


def settle_shown_units(sheet: Sheet, header: Header, diagnostics: Diagnostics) -> None:
    rows = [row for row in sheet.cells.rows if row > header.row]
    for index, match in header.matches.items():
        if sheet.cells.suffixes and match.column.is_quantity:
            _check_formats(sheet, index, match, rows, diagnostics)
        if match.column.unit in PRICES:
            _check_currencies(sheet, index, header.texts[index], rows, diagnostics)
    for index, text in header.unknown.items():
        if re.search(r"(?i)(^|[ _])(units?|uom|unit of measure(ment)?)$", text):
            _check_unit_column(sheet, header, index, rows, diagnostics)
    if any(m.column.unit == "money" and m.factor == 1 for m in header.matches.values()):
        _check_titles(sheet, header, diagnostics)


def contradicts(shown: str, unit: str, factor: float) -> bool:
    """Whether a unit beside a number is other than the one that it is read in."""
    found = factor_of(shown, unit)
    return not changes_nothing(shown) if found is None else not math.isclose(found, factor)


def _check_formats(
    sheet: Sheet, index: int, match: Match, rows: Sequence[int], diagnostics: Diagnostics
) -> None:
    for row in rows:
        suffix = sheet.cells.suffixes.get((row, index))
        if suffix == PERCENT:
            # The cell holds 0.05 and shows 5 %, which is what a header in % means.
            value = sheet.cells.get(row, index)
            if match.factor == 0.01 and isinstance(value, int | float):
                sheet.cells.put(row, index, 100 * value)
                del sheet.cells.suffixes[row, index]
        elif suffix and contradicts(suffix, match.column.unit, match.factor):
            diagnostics.error(
                sheet.at(row, index),
                f"The cell's format shows the unit {quoted(suffix)}, but its header does not. "
                f"Head the column {quoted(f'{match.column.label} ({suffix})')}, with all its "
                "values in that unit; or format its cells as General.",
            )
            return


def _check_unit_column(
    sheet: Sheet, header: Header, index: int, rows: Sequence[int], diagnostics: Diagnostics
) -> None:
    """It holds the units of a column beside it, which nothing would convert."""
    matches = [match for match in header.matches.values() if match.column.unit]
    seen: set[str] = set()
    for row in rows:
        if isinstance(text := sheet.cells.get(row, index), str) and text not in seen:
            seen.add(text)
            fitting = [m for m in matches if factor_of(text, m.column.unit)]
            if fitting and all(contradicts(text, m.column.unit, m.factor) for m in fitting):
                diagnostics.error(
                    sheet.at(row, index),
                    f"A column of units is not read, and {quoted(text)} is not the unit that "
                    f"{quoted(fitting[0].column.label)} is read in. Name the unit in that header "
                    "or beside each number, and remove this column.",
                )
                return


def _check_titles(sheet: Sheet, header: Header, diagnostics: Diagnostics) -> None:
    for row, values in takewhile(lambda item: item[0] < header.row, sheet.cells.rows.items()):
        for index, text in enumerate(values[:50]):
            if isinstance(text, str) and (found := _SCALED_MONEY.search(text[:300])):
                diagnostics.error(
                    sheet.at(row, index),
                    f"This says {quoted(found[0])}, but no header does. Name the unit in the "
                    "header of each sum of money, as 'Monitoring cost (kEUR)', or remove the text.",
                )
                return


def _check_currencies(
    sheet: Sheet, index: int, heading: str, rows: Sequence[int], diagnostics: Diagnostics
) -> None:
    bare: list[int] = []
    first: dict[str, int] = {}
    for row in rows:
        value = sheet.cells.get(row, index)
        typed = isinstance(value, str) and len(value) < 30 and re.search(r"\d", value)
        shown = str(value) if typed else sheet.cells.suffixes.get((row, index))
        if shown and (found := _CURRENCY.search(shown)):
            first.setdefault(_CODES.get(found[0].upper(), found[0].upper()), row)
            bare += [row] * (not re.search(r"[^\W\d]", shown))
    if bare and scales_money(heading):
        diagnostics.warning(
            sheet.at(bare[0], index),
            f"The cell shows a plain currency sign, but is read in the unit of {quoted(heading)}. "
            "If the sign is right, take the factor out of the header; if not, remove the sign.",
        )
    if len(first) > 1:
        message = f"The column mixes {' and '.join(first)}. Convert it to one currency."
        diagnostics.error(sheet.at(max(first.values()), index), message)
