"""The tables in a file beside the study. Each of its sheets may hold breakers or a log."""

from typing import NamedTuple

from questionnaires.book import UNREAD, Book
from questionnaires.files import InputFile
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Sheet
from questionnaires.problems import InputError, Place
from questionnaires.register.history_sheets import lists_scrapped, log_kind
from questionnaires.register.schema import FAILURES, WORK
from questionnaires.register.status import IN_SERVICE, status_named
from questionnaires.tables.columns import Table
from questionnaires.tables.records import Records
from questionnaires.words import key, quoted


class Register(NamedTuple):
    lists: list[Records]
    logs: dict[Sheet, Table]
    scrapped: list[Sheet]


def open_register(file: InputFile, table: Table, book: Book, with_past: bool) -> Register:
    """Under the settings of the study's `book`. Scrapped breakers count only `with_past`."""
    diagnostics, found = book.diagnostics, Register([], {}, [])
    before = diagnostics.error_count
    try:
        chosen, unused, logs = _sheets(file, table, book)
        scrapped = [sheet for sheet in unused if with_past and lists_scrapped(sheet, table)]
        lists = [records for sheet in chosen if (records := book.records_on(sheet, table))]
        found = Register(lists, logs, scrapped)
        for sheet in (sheet for sheet in unused if sheet not in scrapped):
            diagnostics.notice(sheet.place, f"The sheet {quoted(sheet.name)} was not used.")
    except InputError as error:
        diagnostics.absorb(error)
    if not any(found) and diagnostics.error_count == before:
        message = "The register lists no breaker. Give it a header row, and a row for each."
        diagnostics.error(Place(file.name), message)
    book.settle_decimal_marks(found.lists)
    return found


def _sheets(
    file: InputFile, table: Table, book: Book
) -> tuple[list[Sheet], list[Sheet], dict[Sheet, Table]]:
    """Those to read, those with other content, and the logs."""
    picks = book.settings.picks("sheet")
    sheets = open_sheets([file], book.diagnostics, book.settings.encoding)
    names = {sheet: picks.get(key(sheet.name), sheet.name) for sheet in sheets}
    kinds = {
        sheet: book.catalogue.named(name)
        for sheet, name in names.items()
        if not sheet.hidden and key(name) not in UNREAD
    }
    found = {s: kind or log_kind(s, table, book.settings) for s, kind in kinds.items()}
    logs = {sheet: kind for sheet, kind in found.items() if kind and kind in (FAILURES, WORK)}
    kinds = {sheet: kind for sheet, kind in kinds.items() if sheet not in logs}
    named = [sheet for sheet, kind in kinds.items() if kind and kind.name == table.name]
    filled = [s for s, kind in kinds.items() if (not kind or len(kinds) == 1) and s.cells.rows]
    chosen = named or book.holding(table, filled) or filled[: not logs]
    # A sheet such as Scrapped, beside another.
    chosen = [s for s in chosen if status_named(names[s]) in (None, IN_SERVICE)] or chosen
    return chosen, [sheet for sheet in filled if sheet not in chosen], logs
