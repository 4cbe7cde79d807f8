"""Telling studies, registers and questionnaires apart, where they arrive together."""

from typing import NamedTuple

from questionnaires.files import InputFile
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Sheet
from questionnaires.judgments.finding import untitled_on
from questionnaires.judgments.saved import saved_among
from questionnaires.problems import Diagnostics, InputError, Place
from questionnaires.register.history_sheets import log_kind
from questionnaires.settings import Settings
from questionnaires.sheets import SHEETS
from questionnaires.tables.catalogue import Likeness
from questionnaires.words import key

_SHEETS_LOOKED_AT = 10


class Role(NamedTuple):
    """`kind` is study, register, log, questionnaire, or stray for any other table.

    A file that cannot be read counts as a questionnaire, whose reader then says why.
    """

    kind: str
    place: Place
    like: Likeness | None = None
    logs: frozenset[str] = frozenset()
    """The tables that a log holds."""

    def refuse(self, diagnostics: Diagnostics) -> None:
        what = self.like or "Its sheets are named as those of a study."
        advice = "If it is a questionnaire, copy its answers into the template."
        diagnostics.error(self.place, f"No pairwise comparisons were found. {what} {advice}")


def role_of(file: InputFile, settings: Settings, expected: str = "") -> Role:
    """A file that is `expected` to be a questionnaire is one if it compares anything at all."""
    sheets = [s for s in open_sheets([file], Diagnostics(), settings.encoding) if not s.hidden]
    place = sheets[0].place if len(sheets) == 1 else Place(file.name)
    if expected and any(saved_among(sheets)):
        return Role("questionnaire", place)
    picks = settings.picks("sheet")
    tables = (SHEETS.named(picks.get(key(sheet.name), sheet.name)) for sheet in sheets)
    named = {table.name for table in tables if table}
    # Questionnaire workbooks, too, often have a sheet called Criteria or Settings.
    kinds = named - {"Criteria", "Settings", "Failures"}
    try:
        if (expected or not kinds) and any(
            _compares(sheet, settings, bool(expected)) for sheet in sheets
        ):
            return Role("questionnaire", place)
        found = [
            like for s in sheets[:_SHEETS_LOOKED_AT] if (like := SHEETS.likeness(s, settings.picks))
        ]
    except InputError:
        return Role("study" if named and not expected else "questionnaire", place)
    if not kinds and (logs := _only_logs(sheets, named, settings)):
        return Role("log", place, logs=logs)
    whole = [like for like in found if like.is_of(like.table)]
    kinds |= {like.table.name for like in whole} - {"Failures"}
    best = max(whole or found, key=lambda like: len(like.header.names), default=None)
    if kinds == {"Breakers"}:
        return Role("register", place, best)
    if kinds or (named == {"Settings"} and len(sheets) == 1):
        return Role("study", place, best)
    # One header in common says less than the questionnaire's reader can.
    resembles = best and (len(best.header.names) > 1 or not expected)
    return Role("stray" if resembles else "questionnaire", place, best)


def _compares(sheet: Sheet, settings: Settings, expected: bool) -> bool:
    """A network, too, is a list of pairs, so a table known by its values alone must be sound."""
    found = untitled_on(sheet, settings)
    return any(not table.tentative or expected or not table.has_errors for table in found)


def _only_logs(sheets: list[Sheet], named: set[str], settings: Settings) -> frozenset[str]:
    breakers = SHEETS.named("Breakers")
    assert breakers
    kinds = {sheet: log_kind(sheet, breakers, settings) for sheet in sheets[:_SHEETS_LOOKED_AT]}
    found = {kind.name for kind in kinds.values() if kind} | (named & {"Failures"})
    likes = (SHEETS.likeness(sheet, settings.picks) for sheet, kind in kinds.items() if not kind)
    lists = found and any(like and like.is_of(breakers) and like.is_sure for like in likes)
    return frozenset(() if lists else found)
