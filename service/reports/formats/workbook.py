"""A document as an Excel workbook: a sheet for each table, with real numbers."""

import math
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from questionnaires.templates import style
from service.reports.document import Document, Field, Notes, Table
from service.reports.formats.sheet_rows import rows_xml, with_rows

_FORMATS = {"count": "#,##0", "percent": "0.0%", "share": "0%", "availability": "0.000000"}


def to_xlsx(document: Document) -> bytes:
    book = Workbook(write_only=True)
    others = [b for b in document.blocks if isinstance(b, Table) and b is not document.main]
    rows = {}
    for number, table in enumerate((document.main, *others, _notes(document)), 1):
        sheet = book.create_sheet(style.sheet_title(table.title))
        _put_header(sheet, table)
        rows[f"xl/worksheets/sheet{number}.xml"] = _rows_of(sheet, table)
    return with_rows(style.to_bytes(book), rows)


def _notes(document: Document) -> Table:
    rows = [("Warning", alert) for alert in document.alerts]
    rows += [(document.title, document.subtitle), ("Result", document.lead), *document.facts]
    for block in document.with_warnings():
        if isinstance(block, Notes):
            rows += [(block.title, item) for item in block.items]
        elif isinstance(block, Table) and block.note:
            rows.append((block.title, block.note))
    return Table("Notes", (Field("topic", "Topic"), Field("note", "Note")), rows)


def _put_header(sheet: Any, table: Table) -> None:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.fields))}{len(table.rows) + 1}"
    sheet.row_dimensions[1].height = 48
    headers = []
    for index, field in enumerate(table.fields):
        texts = [] if field.numeric else [row[index] or "" for row in table.rows[:200]]
        width = max(12, len(field.header) / 2 + 5, *(len(text) + 2 for text in texts))
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(width, 120)
        header = style.set_value(WriteOnlyCell(sheet), field.header)
        header.font, header.fill = style.HEADER_FONT, style.HEADER_FILL
        header.alignment = style.WRAP
        headers.append(header)
    sheet.append(headers)


def _rows_of(sheet: Any, table: Table) -> str:
    cells = [WriteOnlyCell(sheet) for _ in table.fields]
    for index, (cell, field) in enumerate(zip(cells, table.fields, strict=True)):
        if field.numeric:
            cell.number_format = _number_format(field, (row[index] for row in table.rows[:1000]))
    footer = [[line.get(field.key) for field in table.fields] for line in table.footer]
    body = [*table.rows, *footer[:-1]]
    text = rows_xml(body, 2, [cell.style_id for cell in cells])
    for cell in cells:
        cell.font = style.BOLD
    return text + rows_xml(footer[-1:], 2 + len(body), [cell.style_id for cell in cells])


def _number_format(field: Field, values: Iterable[Any]) -> str:
    """The middling value of a column shows three digits. The cells keep all."""
    if field.kind in _FORMATS:
        return _FORMATS[field.kind]
    sizes = sorted(abs(v) for v in values if isinstance(v, int | float) and v and math.isfinite(v))
    if field.kind == "exact":
        return "#,##0.00##" if any(size % 1 for size in sizes) else "#,##0"
    decimals = 2 - math.floor(math.log10(sizes[len(sizes) // 2])) if sizes else 0
    return "0.00E+00" if decimals > 6 else f"#,##0.{'0' * decimals}".rstrip(".")
