"""Sheets on a fleet's past, whatever they are called: logs, and scrapped breakers."""

from contextlib import suppress

from questionnaires.files.sheet import Sheet
from questionnaires.problems import InputError
from questionnaires.register.levels import words_of
from questionnaires.register.schema import FAILURES, MONITOR, WORK
from questionnaires.register.status import status_named
from questionnaires.settings import Settings
from questionnaires.tables.columns import Table
from questionnaires.tables.headers import find_header
from questionnaires.tables.records import is_blank
from questionnaires.words import key


def log_kind(sheet: Sheet, breakers: Table, settings: Settings) -> Table | None:
    if is_work_log(sheet, settings):
        return WORK
    return FAILURES if is_failure_log(sheet, breakers, settings) else None


def is_work_log(sheet: Sheet, settings: Settings) -> bool:
    """A log of failures may have an Action too, so the name or the actions must bear it out."""
    with suppress(InputError):
        header = find_header(sheet, WORK, settings.picks("column", WORK.name))
        if header and not WORK.lacking(header) and "failure" not in key(sheet.name):
            at = next(i for i, match in header.matches.items() if match.column.name == "action")
            actions = {key(str(sheet.cells.get(r, at))) for r in sheet.cells.rows if r > header.row}
            ours = {
                key(w) for own, others in WORK["action"].options.items() for w in (own, *others)
            }
            name = settings.picks("sheet").get(key(sheet.name), sheet.name)
            return MONITOR in actions or "work" in words_of(name) or set() < actions - {""} <= ours
    return False


def is_failure_log(sheet: Sheet, breakers: Table, settings: Settings) -> bool:
    """Each row has a breaker and a date, and the sheet's name or that header says of a failure.

    A plain Date will do where the sheet tells nothing else of the breakers."""
    with suppress(InputError):
        header = find_header(sheet, FAILURES, settings.picks("column", FAILURES.name))
        if not header or not {"breaker", "date"} <= header.names:
            return False
        if "failure" in key(sheet.name):
            return True
        _, index = min((m.rank, i) for i, m in header.matches.items() if m.column.name == "date")
        if (said := key(header.texts[index])) in ("date", "year"):
            other = find_header(sheet, breakers)
            return said == "date" and (not other or other.names <= {"id", "substation"})
        rows = [row for number, row in sheet.cells.rows.items() if number > header.row]
        return sum(index < len(r) and not is_blank(r[index]) for r in rows) >= 0.9 * len(rows)
    return False


def lists_scrapped(sheet: Sheet, breakers: Table) -> bool:
    """It is named like Scrapped, and says when they left."""
    with suppress(InputError):
        header = status_named(sheet.name) == "decommissioned" and find_header(sheet, breakers)
        return bool(header and {"id", "retired"} <= header.names)
    return False
