"""The study workbook, blank or with rows in it, with units, drop-down lists and help."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from fahp import DEFAULT_CRITERIA
from questionnaires.settings import SPECS
from questionnaires.settings.schema import SETTINGS
from questionnaires.settings.topics import default_of
from questionnaires.sheets import all_tables
from questionnaires.tables.columns import Column, Table
from questionnaires.templates import style
from questionnaires.templates.style import put

Rows = Mapping[str, Sequence[Mapping[str, object]]]
"""For each sheet's name, its rows as column name to value."""

_FIRST = ("Breakers", "Bays", "Types", "Settings")
_RANKING = (
    "Fill in Breakers to rank by condition. To count each breaker's impact on supply as well, add "
    "Bays and Types. The made-up rows below show how; nothing on this sheet is read. "
)
_INTRODUCTION = (
    "Dark headers are required, light ones optional. Select a cell to see its help. You may paste "
    "from a register, reorder columns and add your own."
)
_EXAMPLE: Mapping[str, Sequence[Sequence[object]]] = {
    "Breakers": (
        ("ID", "Substation", "Quenching medium", "Drive mechanism", "Commissioned"),
        ("N1", "North", "minimum oil", "pneumatic", 1982),
        ("N2", "North", "SF6", "spring", 2008),
    ),
    "Bays": (
        ("Substation", "Layout", "Bay", "Kind", "Breaker", "Load (kW)"),
        ("North", "single bus", "Line", "source", "N1"),
        ("North", None, "Town", "load", "N2", 20000),
    ),
    "Types": (
        ("Type", "Failure rate (per yr)", "Repair time (h)"),
        ("breaker", 0.02, 24),
        ("bus", 0.005, 8),
    ),
}


def study_template(
    rows: Rows | None = None, note: str = "", remarks: Sequence[str] = (), only: Sequence[str] = ()
) -> bytes:
    tables = [table for table in all_tables(DEFAULT_CRITERIA) if not only or table.name in only]
    return study_workbook(tables, rows or {}, note, remarks, shown=only or _FIRST)


def study_workbook(
    tables: Sequence[Table],
    rows: Rows,
    note: str,
    remarks: Sequence[str] = (),
    shown: Sequence[str] = _FIRST,
) -> bytes:
    """Sheets without rows are hidden, but for those `shown`."""
    book = Workbook()
    hidden = [table.name for table in tables if not (table.name in shown or rows.get(table.name))]
    _put_help(book.active, tables, note, hidden, with_example=not rows)
    lists = book.create_sheet("Lists")
    lists.sheet_state = "hidden"
    for table in tables:
        sheet = book.create_sheet(table.name, len(book.sheetnames) - 1)
        sheet.sheet_state = "hidden" if table.name in hidden else "visible"
        given = rows.get(table.name, ())
        for number, column in enumerate(table.columns, 1):
            longest = max((len(str(row.get(column.name) or "")) for row in given[:500]), default=0)
            _put_column(sheet, number, column, lists, longest)
        for number, row in enumerate(_settings(given) if table is SETTINGS else given, 2):
            for index, column in enumerate(table.columns, 1):
                if (value := row.get(column.name)) is not None:
                    cell = put(sheet, number, index, value)
                    if column.kind == "text":
                        cell.number_format = style.TEXT
        sheet.row_dimensions[1].height = 34
        sheet.freeze_panes = "B2"
        style.fit_page_width(sheet, landscape=True)
    style.set_widths(book[SETTINGS.name], 32, 14, 22, 90)
    if remarks:
        sheet = book.create_sheet("Notes", 1)
        style.set_widths(sheet, 140)
        for number, remark in enumerate(remarks, 1):
            put(sheet, number, 1, remark, alignment=style.WRAP)
    return style.to_bytes(book)


def _settings(given: Sequence[Mapping[str, object]]) -> list[Mapping[str, object]]:
    values = {row["key"]: row["value"] for row in given}
    rows: list[Mapping[str, object]] = []
    for name, spec in SPECS.items():
        if spec.kind != "map":
            shown = {"default": default_of(name), "meaning": spec.help + _one_of(spec.options)}
            rows.append({"key": name, "value": values.pop(name, None), **shown})
    rows += [{"key": name, "value": value} for name, value in values.items()]
    rows += [{"key": f"{name}.", "meaning": s.help} for name, s in SPECS.items() if s.kind == "map"]
    return rows


def _one_of(options: Collection[str]) -> str:
    return f" One of: {', '.join(options)}." if options else ""


def _put_column(sheet: Any, number: int, column: Column, lists: Any, longest: int) -> None:
    letter = get_column_letter(number)
    fill = style.HEADER_FILL if column.required else style.OPTIONAL_FILL
    style.put_header(sheet, 1, number, column.header, fill)
    whole = sheet.column_dimensions[letter]
    whole.width = max(15, min(len(column.header) + 3, 20), min(longest + 2, 60))
    rule: dict[str, object] = {}
    options = ["yes", "no"] if column.kind == "flag" else list(column.options)
    if options:
        place = lists.max_column + 1
        for row, option in enumerate(options, 1):
            put(lists, row, place, option)
        at = get_column_letter(place)
        # Only a warning, since the Criteria sheet can add levels.
        rule = {"type": "list", "formula1": f"Lists!${at}$1:${at}${len(options)}"}
        rule |= {"errorStyle": "warning", "error": "This is not on the list. Keep it?"}
    elif column.kind == "number":
        rule = {"type": "decimal", "operator": "between", "formula1": column.low}
        rule |= {"formula2": column.high, "error": f"Enter a number, {column.low:g} or more."}
    if (column.kind == "text" and not options) or column.name == "age_yr":
        # Excel would make 7 of the id 007, and a date of the band 10-20.
        whole.number_format = style.TEXT
    style.validate(sheet, f"{letter}2:{letter}500001", column.header, column.meaning, **rule)


def _put_help(
    sheet: Any, tables: Sequence[Table], note: str, hidden: Sequence[str], with_example: bool
) -> None:
    sheet.title = "Help"
    sheet.sheet_view.showGridLines = False
    style.set_widths(sheet, 30, *[21] * 5)
    style.fit_page_width(sheet)
    put(sheet, 1, 1, "A study for breakerrank", font=style.TITLE)
    more = f"More sheets are hidden: {', '.join(hidden)}. Right-click a tab and choose Unhide."
    row = 1
    for text in filter(None, (_RANKING * with_example + _INTRODUCTION, note, more * bool(hidden))):
        style.put_paragraph(sheet, row := row + 1, 6, text, lines=1 + len(text) // 120)
    for name, (headers, *examples) in _EXAMPLE.items() if with_example else ():
        put(sheet, row := row + 2, 1, f"Example of {name}", font=style.BOLD)
        for index, header in enumerate(headers, 1):
            style.put_header(sheet, row + 1, index, str(header), style.OPTIONAL_FILL)
        for number, values in enumerate(examples, row + 2):
            for index, value in enumerate(values, 1):
                put(sheet, number, index, value, alignment=style.WRAP, border=style.BOX)
        row += 1 + len(examples)
    for table in sorted(tables, key=lambda table: table.name in hidden):
        row += 2
        for index, text in enumerate((table.name, "", table.help), 1):
            style.put_header(sheet, row, index, text)
        _widen(sheet, row, len(table.help) // 72)
        for column in (column for column in table.columns if column.help):
            row += 1
            text = column.meaning + _one_of(column.options)
            put(sheet, row, 1, column.header, font=style.BOLD, alignment=style.WRAP)
            need = "required" if column.required else None
            put(sheet, row, 2, need, font=style.QUIET, alignment=style.WRAP)
            put(sheet, row, 3, text, alignment=style.WRAP)
            _widen(sheet, row, len(text) // 85)


def _widen(sheet: Any, row: int, more_lines: int) -> None:
    sheet.merge_cells(start_row=row, end_row=row, start_column=3, end_column=6)
    sheet.row_dimensions[row].height = 15 * (1 + more_lines) + 2
