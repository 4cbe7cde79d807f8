"""Cells of a file that were corrected in the browser, and finding them again in a newer file."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from questionnaires.files.sheet import Sheet, position
from questionnaires.words import show, tidy

_HEADER_WITHIN, _MOST_CELLS, _LONGEST = 100, 80, 200


@dataclass(frozen=True)
class Identity:
    """A row by its `cells`, each under its header. Those `named_by` say what it is about and what
    was wrong under `header`; `alike` rows of the sheet had the same there."""

    header: str
    cells: dict[str, str]
    named_by: list[str]
    alike: int


@dataclass(frozen=True)
class Correction:
    """Another text for a cell of a file. Without one, the cell's row is left out.

    Until it has an `identity`, it holds for the very same `row`, as `row_marks` gives it.
    """

    file: str
    sheet: str
    cell: str
    text: str | None
    row: str
    identity: Identity | None = None


def row_marks(sheet: Sheet) -> dict[int, str]:
    """For each row a digest of its cells, and its place among the rows that have the same."""
    seen, marks = Counter[str](), {}
    for number, row in sheet.cells.rows.items():
        text = "\0".join(map(show, row)).rstrip("\0")
        seen[digest := hashlib.sha256(text.encode(errors="replace")).hexdigest()[:24]] += 1
        marks[number] = f"{digest} {seen[digest]}"
    return marks


def identity_of(
    sheet: Sheet, header: int, row: int, column: int, naming: set[int]
) -> Identity | None:
    """`naming` are the columns that say what a row is about. None where headers are not unique."""
    columns, wanted = _columns(sheet, header), {*naming, column}
    named_by = [text for text, index in columns.items() if index in wanted]
    if len(named_by) < len(wanted):
        return None
    kept = dict.fromkeys([*named_by, *islice(columns, _MOST_CELLS)])
    cells = {text: _text(sheet, row, columns[text]) for text in kept}
    alike = _rows_with(sheet, columns, {text: cells[text] for text in named_by})
    return Identity(_text(sheet, header, column), cells, named_by, len(alike))


def correct(sheet: Sheet, corrections: Sequence[Correction]) -> None:
    """Once for each sheet, before anything else changes its cells."""
    marked = {mark: number for number, mark in row_marks(sheet).items()} if corrections else {}
    places = [_place_of(sheet, own, marked.get(own.row)) for own in corrections]
    for own, (row, column) in zip(corrections, places, strict=True):
        if row is not None and row in sheet.cells.rows:
            if own.text is None:
                del sheet.cells.rows[row]
            else:
                sheet.cells.put(row, column, own.text)


def _place_of(sheet: Sheet, own: Correction, same: int | None) -> tuple[int | None, int]:
    """Other cells of the row may have changed, but not most of them. If a row that was given twice
    now stands once, the file has been mended."""
    if known := own.identity:
        for header in islice(sheet.cells.rows, _HEADER_WITHIN):
            if (columns := _columns(sheet, header)).keys() >= set(known.named_by):
                rows = _rows_with(sheet, columns, {t: known.cells[t] for t in known.named_by})
                rest = [t for t in known.cells if t in columns and t not in known.named_by]
                agreeing = {
                    row: sum(_text(sheet, row, columns[t]) == known.cells[t] for t in rest)
                    for row in rows
                }
                best = max(rows, key=lambda row: (row == same, agreeing[row], row), default=None)
                named = known.cells[known.named_by[0]] and known.alike == 1
                sure = best is not None and (named or 2 * agreeing[best] >= len(rest))
                return best if sure and len(rows) == known.alike else None, columns[known.header]
    return same, position(own.cell)[1]


def _text(sheet: Sheet, row: int, column: int) -> str:
    return tidy(show(sheet.cells.get(row, column))[:_LONGEST])


def _columns(sheet: Sheet, header: int) -> dict[str, int]:
    texts = [_text(sheet, header, index) for index in range(len(sheet.cells.rows[header]))]
    uses = Counter(texts)
    return {text: index for index, text in enumerate(texts) if text and uses[text] == 1}


def _rows_with(sheet: Sheet, columns: dict[str, int], cells: dict[str, str]) -> list[int]:
    return [
        row
        for row in sheet.cells.rows
        if all(_text(sheet, row, columns[header]) == text for header, text in cells.items())
    ]
