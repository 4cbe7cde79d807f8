"""OpenDocument spreadsheets, read as a stream.

calamine gives their error cells as blanks, knows no merged cells in them, and fills the whole
rectangle up to a stray cell.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from questionnaires import limits
from questionnaires.files.formulas import calculate
from questionnaires.files.number_formats import PERCENT
from questionnaires.files.sheet import Area, Broken, Cells, Sheet, Value, protected, too_large
from questionnaires.problems import Place

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_GAPS = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ERROR_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def ods_sheets(name: str, archive: ZipFile) -> Iterator[Sheet]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise protected(Place(name))
    hidden_styles = set()
    table = _Table(Place(name))
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                table.add_row(element)
                element.clear()
            elif element.tag == f"{_STYLE}style":
                if any(child.get(f"{_TABLE}display") == "false" for child in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                yield Sheet(name, element.get(f"{_TABLE}name"), table.cells, hidden)
                table = _Table(Place(name), table.count)
                element.clear()


class _Table:
    """A row or a cell is written once with the number of times that it repeats."""

    def __init__(self, place: Place, count: int = 0) -> None:
        self._place, self._cells, self._row = place, Cells({}), 0
        self._formulas: dict[tuple[int, int], str] = {}
        self.count = count

    def add_row(self, element: Any) -> None:
        values: list[Value] = []
        column = 0
        for cell in element:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            value, formula = _value(cell), cell.get(f"{_TABLE}formula")
            if formula and not len(cell) and not cell.get(f"{_OFFICE}value-type"):
                text = formula.partition("=")[2]
                self._formulas[self._row, column] = re.sub(r"\[\.([^\]]*)\]", r"\1", text)
                value = 0.0
            if value != "":
                if column + repeats > 20_000:
                    raise too_large(self._place)
                if isinstance(value, float) and (suffix := _suffix(cell, value)):
                    for at in range(column, column + repeats):
                        self._cells.suffixes[self._row, at] = suffix
                if isinstance(value, datetime) and re.match(r"\d\d?[.,]\d", _text(cell)):
                    self._cells.dotted.update((self._row, column + n) for n in range(repeats))
                values += [""] * (column - len(values)) + [value] * repeats
            bottom = self._row + int(cell.get(f"{_TABLE}number-rows-spanned", 1)) - 1
            right = column + int(cell.get(f"{_TABLE}number-columns-spanned", 1)) - 1
            if (bottom, right) != (self._row, column):
                self._cells.merged.append(Area(self._row, column, bottom, right))
            column += repeats
        repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if values:
            self.count += repeats * len(values)
            if self.count > limits.CELLS or len(self._cells.rows) + repeats > limits.ROWS + 100:
                raise too_large(self._place)
            self._cells.rows.update((self._row + i, list(values)) for i in range(repeats))
        self._row += repeats

    def cells(self) -> Cells:
        calculate(self._cells, self._formulas)
        return self._cells


def _value(cell: Any) -> Value:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(_ERROR_TYPE) == "error":
        return Broken.error(_text(cell))
    if kind in ("float", "percentage", "currency"):
        return float(cell.get(f"{_OFFICE}value"))
    if kind == "boolean":
        return bool(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value"))
    if kind == "time" and (
        parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value"))
    ):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return _text(cell) if len(cell) else str(cell.get(f"{_OFFICE}string-value", ""))


def _suffix(cell: Any, value: float) -> str:
    """The text beside a number as it is shown, unless its format also scales it."""
    if cell.get(f"{_OFFICE}value-type") == "percentage":
        return PERCENT
    shown = _text(cell)
    suffix = re.sub(r"[-\d.,\s]+", "", shown)
    whole = str(int(min(abs(value), 1e18)))
    return suffix if suffix and len(re.sub(r"\D", "", shown)) >= len(whole) else ""


def _text(cell: Any) -> str:
    """Only the cell's own paragraphs: a comment on it has paragraphs too."""
    paragraphs = cell.findall(f"{_TEXT}p")
    for gap in (e for paragraph in paragraphs for e in paragraph.iter() if e.tag in _GAPS):
        gap.text = " "
    return "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs)
