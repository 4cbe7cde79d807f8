"""A document as an Excel workbook: a sheet for each table, with real numbers."""

import math
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from questionnaires.templates import style
from service.reports.document import Document, Field, Notes, Table


def to_xlsx(document: Document) -> bytes:
    book = Workbook(write_only=True)
    others = [b for b in document.blocks if isinstance(b, Table) and b is not document.main]
    for table in (document.main, *others, _notes(document)):
        _put_table(book.create_sheet(re.sub(r"[\\/?*\[\]:]", " ", table.title)[:31]), table)
    return style.to_bytes(book)


def _notes(document: Document) -> Table:
    rows = [("Warning", alert) for alert in document.alerts]
    rows += [(document.title, document.subtitle), ("Result", document.lead), *document.facts]
    for block in document.with_warnings():
        if isinstance(block, Notes):
            rows += [(block.title, item) for item in block.items]
        elif isinstance(block, Table) and block.note:
            rows.append((block.title, block.note))
    return Table("Notes", (Field("topic", "Topic"), Field("note", "Note")), rows)


def _put_table(sheet: Any, table: Table) -> None:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.fields))}{len(table.rows) + 1}"
    sheet.row_dimensions[1].height = 48
    headers = []
    for index, field in enumerate(table.fields):
        longest = (
            0 if field.numeric else max((len(r[index] or "") for r in table.rows[:200]), default=0)
        )
        width = max(longest + 2, len(field.header) / 2 + 5, 12)
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(width, 120)
        header = style.set_value(WriteOnlyCell(sheet), field.header)
        header.font, header.fill, header.alignment = (
            style.HEADER_FONT,
            style.HEADER_FILL,
            style.WRAP,
        )
        headers.append(header)
    sheet.append(headers)
    for row in table.rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, float) and math.isinf(value):
        value = "infinite"
    elif isinstance(value, int) and value > 1e15:
        value = str(value)  # A count of cut sets can have more digits than a cell keeps.
    return style.set_value(WriteOnlyCell(sheet), value) if isinstance(value, str) else value
