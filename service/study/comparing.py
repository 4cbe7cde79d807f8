"""What newer files change, and the choices to keep what they would take away."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from questionnaires.register.breakers import Breaker
from questionnaires.register.status import IN_SERVICE
from questionnaires.sheets import SAVED_STUDY, all_tables
from questionnaires.study import Study
from questionnaires.tables.columns import Table
from questionnaires.words import counted, show_cell
from service.study.content import Blobs, Content, Difference
from service.study.updates import Change

_UNSAID = (("monitored", "no"), ("status", IN_SERVICE))
"""What an export writes for nearly every breaker tells nothing new."""
Rows = Sequence[Mapping[str, object]]


class Comparison:
    """`before` is the old files alone. `keeps` says whether what they lose is kept unasked."""

    def __init__(self, old: Content, change: Change, blobs: Blobs) -> None:
        self.old, self.change, self.blobs = old, change, blobs
        self.files = (*change.study, *(change.registers or ()))
        self.before, self.differences = self.filed(old), list[Difference]()
        # A study that was downloaded holds more than an export that follows it can.
        self.keeps = bool(self.files) and (is_download(self.before) or change.seen is not None)

    def filed(self, content: Content) -> Study:
        return replace(content, edits={}, work=[]).read(self.blobs)

    def offer(self, difference: Difference, usual: bool = False) -> bool:
        """Whether the old is kept."""
        keep = self.change.keep
        kept = keep.get(difference.name, keep.get(difference.kind, usual))
        self.differences.append(replace(difference, kept=kept))
        return kept


def is_download(study: Study) -> bool:
    return any(text.endswith(SAVED_STUDY) for text in study.tables.texts_on("Help"))


def said(breaker: Breaker | None, column: str) -> str:
    if not breaker:
        return ""
    assumed = column in breaker.assumed_levels
    text = breaker.values[column].name if assumed else show_cell(breaker.cell(column))
    return "" if (column, text) in _UNSAID else text


def outline(own: Comparison, after: Study, found: Mapping[str, Breaker]) -> Iterator[Difference]:
    """Of breakers, which come and go; and all that changes on the other sheets."""
    before = own.before
    known = {found[b.key].origin for b in before.listed if b.key in found}
    for b in (b for b in after.listed if b.origin not in known):
        yield Difference("added", b.id, new=b.substation)
    for b in (b for b in before.listed if b.key not in found):
        yield Difference("gone", b.id, old=b.substation)
    was, now = before.settings.as_text(), after.settings.as_text()
    for name in (name for name in was | now if name not in own.change.settings):
        if was.get(name) != now.get(name):
            yield Difference("setting", name, "", was.get(name, ""), now.get(name, ""))
    for table in all_tables(after.criteria)[1:]:
        if table.name in ("Settings", "Work") or before.tables.same(table, after.tables):
            continue
        old, new = before.tables.rows(table), after.tables.rows(table)
        if old and new:
            yield from row_changes(table, old, new)
        elif new:
            yield Difference("changed", table.name, "", "no rows", counted(len(new), "row"))


def row_changes(table: Table, old: Rows, new: Rows) -> Iterator[Difference]:
    naming = (table.columns[0].name, "bay", "level", "date")

    def by_name(rows: Rows) -> dict[str, dict[str, str]]:
        found: dict[str, dict[str, str]] = {}
        for row in rows:
            name = " ".join(show_cell(row[column]) for column in naming if column in row)
            while name in found:
                name += "'"
            found[name] = {column: show_cell(value) for column, value in row.items()}
        return found

    before, after = by_name(old), by_name(new)
    for name in before | after:
        subject, was, now = f"{table.name}, {name}", before.get(name), after.get(name)
        if was is None or now is None:
            yield Difference("changed", subject, "", "a row" * bool(was), "a row" * bool(now))
            continue
        for column in (column for column in was | now if was.get(column) != now.get(column)):
            yield Difference("changed", subject, column, was.get(column, ""), now.get(column, ""))
