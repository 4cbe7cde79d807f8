"""Workbooks of Excel 97 to 2003. xlrd tells error cells from blanks, which calamine does not."""

import io
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any

import xlrd

from questionnaires.files.number_formats import format_suffix, is_dotted
from questionnaires.files.sheet import Area, Broken, Cells, Sheet, Value, protected
from questionnaires.problems import Place


def xls_sheets(name: str, data: bytes) -> Iterator[Sheet]:
    try:
        options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO()}
        book = xlrd.open_workbook(file_contents=data, **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise protected(Place(name)) from None
        raise
    for sheet in book.sheets():
        load = partial(_cells, sheet, book.datemode, Place(name, sheet.name))
        yield Sheet(name, sheet.name, load, hidden=bool(sheet.visibility))


def _cells(sheet: Any, datemode: int, place: Place) -> Cells:
    rows = ([_value(cell, datemode) for cell in sheet.row(number)] for number in range(sheet.nrows))
    cells = Cells.gather(enumerate(rows), place)
    for top, end, left, right in sheet.merged_cells:
        cells.merged.append(Area(top, left, end - 1, right - 1))
    book = sheet.book
    codes = [book.format_map[xf.format_key].format_str or "" for xf in book.xf_list]
    texts, dotted = list(map(format_suffix, codes)), list(map(is_dotted, codes))
    for row, values in cells.rows.items() if any(texts) or any(dotted) else ():
        for column, value in enumerate(values):
            if isinstance(value, date) and dotted[sheet.cell_xf_index(row, column)]:
                cells.dotted.add((row, column))
            elif isinstance(value, float) and (text := texts[sheet.cell_xf_index(row, column)]):
                cells.suffixes[row, column] = text
    return cells


def _value(cell: Any, datemode: int) -> Value:
    value: Value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        value = Broken.error(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(cell.value)
    elif cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        # The first days of the calendar only occur as durations, such as 36:00.
        if cell.value < 367:
            return timedelta(days=cell.value)
        value = xlrd.xldate_as_datetime(cell.value, datemode)
    return value
