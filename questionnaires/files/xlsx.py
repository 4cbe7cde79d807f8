"""Workbooks of Excel 2007 and later (.xlsx, .xlsm).

calamine reads the values quickly, but gives errors and uncalculated formulas as blanks, and
fills the whole rectangle up to the last cell. A scan of each sheet's XML finds both cases first.
"""

import html
import io
import posixpath
import re
import warnings
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any
from zipfile import ZipFile

from defusedxml import ElementTree

from questionnaires import limits
from questionnaires.files.formulas import calculate
from questionnaires.files.number_formats import format_suffix, is_dotted
from questionnaires.files.sheet import Area, Broken, Cells, Sheet, Value, position, too_large
from questionnaires.problems import InputError, Place

_ADDRESS = re.compile(rb"""\sr=["']([A-Z]+\d+)""")
_FAR_COLUMN = re.compile(rb"""r=["']([A-Z]{2,3})\d+["'][^>]*(?<!/)>""")
_SPARE_CELLS = 3_000_000


class Workbook:
    def __init__(self, name: str, data: bytes, archive: ZipFile) -> None:
        self._name, self._data, self._archive = name, data, archive
        self._root = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        # Programs that cannot calculate store 0 as each result and ask Excel to recalculate.
        self._zeros_are_stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in self._root)

    def sheets(self) -> Iterator[Sheet]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {e.get("Id"): e.get("Target") for e in links if "worksheet" in e.get("Type")}
        for element in self._root.iterfind("{*}sheets/{*}sheet"):
            link = next(value for name, value in element.items() if name.endswith("}id"))
            if link in targets:
                part = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
                name, hidden = element.get("name"), element.get("state", "visible") != "visible"
                yield Sheet(self._name, name, partial(self._cells, name, part), hidden)

    def _cells(self, name: str, part: str) -> Cells:
        place = Place(self._name, name)
        xml = _Markup(self._archive.read(part))
        filled = xml.count(b"</%bc>")
        if filled > limits.CELLS or xml.has_more_rows_than(limits.ROWS + 100):
            raise too_large(place)
        sparse = xml.extent() > min(limits.CELLS, _SPARE_CELLS + 4 * filled)
        try:
            errors, formulas = xml.errors(), xml.uncalculated(self._zeros_are_stale)
        except LookupError:
            advice = "Open it in Excel, mend any errors that it shows, and save it again."
            raise InputError.at(place, f"The sheet has cells without a result. {advice}") from None
        merged, suffixes = xml.merged(), xml.styled(self._suffixes)
        dotted = set(xml.styled({n: code for n, code in self._formats.items() if is_dotted(code)}))
        del xml
        cells = Cells.gather(self._sparse_rows(name) if sparse else self._dense_rows(name), place)
        cells.merged, cells.suffixes, cells.dotted = merged, suffixes, dotted
        if sum(column for _, column in (*errors, *formulas)) > 20 * limits.CELLS:
            raise too_large(place)
        for at, code in errors.items():
            cells.put(*at, Broken.error(code))
        calculate(cells, formulas)
        if errors or formulas:
            cells.rows = dict(sorted(cells.rows.items()))
        return cells

    @cached_property
    def _formats(self) -> dict[int, str]:
        """The number format of each cell style that has one of its own, or a percentage."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        root = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        formats = {"9": "0%", "10": "0.00%"} | {
            element.get("numFmtId"): element.get("formatCode", "")
            for element in root.iterfind("{*}numFmts/{*}numFmt")
        }
        styles = (formats.get(xf.get("numFmtId")) for xf in root.iterfind("{*}cellXfs/{*}xf"))
        return {number: code for number, code in enumerate(styles) if code}

    @cached_property
    def _suffixes(self) -> dict[int, str]:
        return {n: text for n, code in self._formats.items() if (text := format_suffix(code))}

    @cached_property
    def _calamine(self) -> Any:
        from python_calamine import CalamineWorkbook

        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def _dense_rows(self, name: str) -> Iterator[tuple[int, list[Value]]]:
        return enumerate(self._calamine.get_sheet_by_name(name).to_python(skip_empty_area=False))

    def _sparse_rows(self, name: str) -> Iterator[tuple[int, list[Value]]]:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=True)
            sheet = book[name]
            sheet.reset_dimensions()  # The size that a sheet declares can be wrong.
            for number, row in enumerate(sheet.iter_rows(values_only=True)):
                if row and row.count(None) < len(row):
                    yield number, ["" if value is None else value for value in row]


class _Markup:
    """Searches in a sheet's XML. A cell without an address raises LookupError."""

    def __init__(self, xml: bytes) -> None:
        self._xml = xml
        prefix = re.search(rb"<(\w+:)?worksheet\b", xml)
        self._prefix = prefix[1] or b"" if prefix else b""

    def _tag(self, pattern: bytes) -> bytes:
        return pattern.replace(b"%b", self._prefix)

    def count(self, pattern: bytes) -> int:
        return self._xml.count(self._tag(pattern))

    def has_more_rows_than(self, limit: int) -> bool:
        if self.count(b"</%brow>") <= limit:
            return False
        ends = re.finditer(self._tag(rb"</%bc>\s*(?:<%bc[^>]*/>\s*)*</%brow>"), self._xml)
        return sum(1 for _ in ends) > limit

    def extent(self) -> int:
        """The number of cells in a rectangle from A1 that holds every value."""
        try:
            rows = self._cell_around(self._xml.rindex(self._tag(b"</%bc>")))[0][0] + 1
        except (ValueError, LookupError):
            rows = self.count(b"<%brow")
        letters = {match[1].decode() for match in _FAR_COLUMN.finditer(self._xml)}
        return rows * max((position(f"{column}1")[1] + 1 for column in letters), default=20)

    def _cell_around(self, offset: int) -> tuple[tuple[int, int], bytes]:
        opening = self._tag(b"<%bc ")
        start = self._xml.rfind(opening, max(0, offset - 200_000), offset + len(opening))
        end = self._xml.find(self._tag(b"</%bc>"), offset)
        cell = self._xml[start:end]
        if start < 0 or not (found := _ADDRESS.search(cell[: cell.find(b">")])):
            raise LookupError
        return position(found[1].decode()), cell

    def _text(self, cell: bytes, tag: bytes) -> str:
        found = re.search(self._tag(rb"<%b" + tag + rb"(?:\s[^>]*)?(?<!/)>([^<]*)"), cell)
        return html.unescape(found[1].decode()) if found else ""

    def errors(self) -> dict[tuple[int, int], str]:
        marks = re.finditer(rb"""t=["']e["'][^<>]*(?<!/)>""", self._xml)
        found = (self._cell_around(mark.start()) for mark in marks)
        return {at: self._text(cell, b"v") or "#N/A" for at, cell in found}

    def uncalculated(self, zeros_are_stale: bool) -> dict[tuple[int, int], str]:
        result = rb"(?!0<)" if zeros_are_stale else b""
        pattern = rb"<%bf\b[^>]*?(?:/>|>[^<]*</%bf>)(?!\s*<%bv[^>/]*>" + result + rb"[^<])"
        formulas = {}
        for mark in re.finditer(self._tag(pattern), self._xml):
            at, cell = self._cell_around(mark.start())
            # A formula whose result is empty text is stored with the type "str".
            if b't="str"' not in cell[: cell.find(b">")] or self._tag(b"<%bv") not in cell:
                formulas[at] = self._text(cell, b"f")
        return formulas

    def styled(self, texts: dict[int, str]) -> dict[tuple[int, int], str]:
        """The filled cells that have one of these styles, each with that style's text."""
        styles = "|".join(map(str, texts)).encode()
        cell = rb"""<%bc r=["']([A-Z]+\d+)["'][^>]*?"""
        pattern = cell + rb""" s=["'](""" + styles + rb""")["'][^>]*(?<!/)>"""
        marks = re.finditer(self._tag(pattern), self._xml) if texts else ()
        return {position(mark[1].decode()): texts[int(mark[2])] for mark in marks}

    def merged(self) -> list[Area]:
        pattern = self._tag(rb"""<%bmergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
        corners = re.findall(pattern, self._xml)
        return [Area(*position(a.decode()), *position(b.decode())) for a, b in corners]
