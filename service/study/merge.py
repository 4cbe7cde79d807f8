"""A newer file as one three-way merge of the old files, the new files and what was entered.

An asset system's update yields to any newer file with its column. What was entered by hand yields
only where the file itself has changed. Whatever would be lost is named, and can be kept.
"""

from dataclasses import replace

from questionnaires.amendments import KEYS, Key, Row
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR, RIVALS
from questionnaires.register.status import IN_SERVICE
from questionnaires.register.work import Work
from questionnaires.settings.schema import SETTINGS
from questionnaires.sheets import SAVED_STUDY, all_tables
from questionnaires.study import Study
from questionnaires.tables.columns import Column, Table
from questionnaires.words import assigned, counted, show, show_cell
from service.study.content import Blobs, Content, Difference, StoredFile
from service.study.editor import ADDED_BY_HAND
from service.study.matching import matched
from service.study.spending import spending
from service.study.updates import Change

_TOGETHER = RIVALS | {"status": "retired", "retired": "status"}
_UNSAID = (("monitored", "no"), ("status", IN_SERVICE))
"""What an export writes for nearly every breaker tells nothing new."""


def merged(
    old: Content, new: Content, change: Change, blobs: Blobs
) -> tuple[Content, list[Difference]]:
    """`new` has the new files, and all that was entered until now."""
    merge, taken_over = _Merge(old, change, blobs), dict[str, Row]()
    if change.study:
        new, taken_over = merge.rows(merge.sheets(new))
    after = merge.filed(new)
    found = matched(merge.before, after, new.keys)
    edited = merge.edits(new, taken_over, found, after)
    if change.has_files:
        edited = merge.work(
            merge.compare(edited, found, after, new.edits, taken_over), found, after
        )
    return _with_keys(edited, found), merge.differences


def _said(breaker: Breaker | None, column: str) -> str:
    text = show_cell(breaker.cell(column)) if breaker else ""
    return "" if (column, text) in _UNSAID else text


def _with_keys(content: Content, found: dict[str, Breaker]) -> Content:
    """The place of each key that something refers to, or that is no longer its breaker's id."""
    wanted: set[str | None] = {*content.edits, *(own.breaker for own in content.work)}
    if plan := content.adopted:
        wanted |= {*(plan.monitored or ()), *(own.key for own in plan.monitors)}
    keys = {key: place for key, place in content.keys.items() if key in wanted}
    keys |= {key: b.origin.place for key, b in found.items() if key in wanted or key != b.id}
    return replace(content, keys=keys)


class _Merge:
    def __init__(self, old: Content, change: Change, blobs: Blobs) -> None:
        self._old, self._change, self._blobs = old, change, blobs
        self.before, self.differences = self.filed(old), list[Difference]()
        # A study that was downloaded holds more than an export that follows it can.
        saved = any(text.endswith(SAVED_STUDY) for text in self.before.tables.texts_on("Help"))
        self._keeps = bool(change.study or change.registers) and (saved or change.seen is not None)

    def filed(self, content: Content) -> Study:
        return replace(content, edits={}, work=[]).read(self._blobs)

    def _offer(self, difference: Difference, usual: bool = False) -> bool:
        """Whether the old is kept."""
        keep = self._change.keep
        kept = keep.get(difference.name, keep.get(difference.kind, usual))
        self.differences.append(replace(difference, kept=kept))
        return kept

    def sheets(self, content: Content) -> Content:
        """With the old files too, for the sheets that are kept."""
        after, parts = self.filed(content), []
        for stored in self._old.study:
            tables = all_tables(self.before.criteria)[1:]
            sheets = [name for table in tables for name in self._kept_of(stored, table, after)]
            parts += [replace(stored, sheets=sheets)] * bool(sheets)
        return replace(content, study=[*content.study, *parts])

    def _kept_of(self, stored: StoredFile, table: Table, after: Study) -> list[str]:
        file, before = stored.load(self._blobs), self.before.tables
        own = [str(at.sheet) for at in before.places_of(table, filled=True) if file.holds(at)]
        own = [name for name in own if name in (stored.sheets or own)]
        new = {p for p in after.tables.places_of(table) for f in self._change.study if f.holds(p)}
        if not own or new.intersection(after.tables.places_of(table, filled=True)):
            return []
        if not (rows := [r for r in before.rows(table) if table is not SETTINGS or "value" in r]):
            return []
        lost = Difference("lost sheet", table.name, old=counted(len(rows), "row"))
        if new:
            self.differences.append(replace(lost, new="empty"))
        return own if not new and self._offer(lost, self._keeps or bool(stored.sheets)) else []

    def rows(self, content: Content) -> tuple[Content, dict[str, Row]]:
        """Without the entered rows that the new file has too; and the values of such breakers."""
        entered, before = self._old.amendments.keyed(), self.before
        gone: dict[tuple[str, Key], list[Row]] = {}
        taken_over: dict[str, Row] = {}
        for (sheet, key), filed in self.filed(content).tables.overruled.items():
            if (sheet, key) not in entered or filed == before.tables.overruled.get((sheet, key)):
                continue
            rows = [{n: v for n, v in row.items() if v is not None} for row in entered[sheet, key]]
            texts = [{name: show(value) for name, value in row.items()} for row in rows]
            name = " ".join(show(rows[0].get(column)) for column in KEYS[sheet])
            ends = Difference("superseded", name, sheet, "as it was entered", "as the file has it")
            if sheet == "Breakers":
                if breaker := before.by_place.get((key[0], key[1])):
                    others = rows[0].keys() - {*KEYS[sheet], ADDED_BY_HAND}
                    taken_over[breaker.key] = {n: v for n, v in rows[0].items() if n in others}
            elif texts != filed and self._offer(ends):
                continue
            gone[sheet, key] = []
        return replace(content, amendments=content.amendments.with_rows(gone)), taken_over

    def edits(
        self, content: Content, taken_over: dict[str, Row], found: dict[str, Breaker], after: Study
    ) -> Content:
        """The values of a breaker that was added by hand, and is now in the file, become edits."""
        result = replace(content, edits={}, by_hand={}, bases={})
        for key in dict.fromkeys([*content.edits, *taken_over]):
            own, old = content.edits.get(key, {}), self.before.by_key.get(key)
            row = {n: v for n, v in taken_over.get(key, {}).items() if RIVALS.get(n) not in own}
            edit, typed = row | own, {*(row.keys() - own.keys()), *content.by_hand.get(key, ())}
            columns = {name for column in typed for name in (column, _TOGETHER.get(column, column))}
            was, bases = None if key in taken_over else old, content.bases.get(key, {})
            last_said = {name: _said(was, name) or bases.get(name, "") for name in sorted(columns)}
            if new := found.get(key):
                edit = self._outliving(edit, typed, last_said, new, after)
            elif old and edit and self._change.has_files:
                told = "; ".join(assigned(*cell) for cell in edit.items())
                if not self._offer(Difference("superseded", old.id, "", told, "no such breaker")):
                    continue
            for target, entries in (
                (result.edits, edit),
                (result.by_hand, [name for name in edit if name in typed]),
                (result.bases, {n: t for n, t in last_said.items() if t and not _said(new, n)}),
            ):
                if edit and entries:
                    target[key] = entries  # type: ignore[assignment]
        return result

    def _outliving(
        self, edit: Row, typed: set[str], last_said: dict[str, str], new: Breaker, after: Study
    ) -> Row:
        def is_news(name: str) -> bool:
            return _said(new, name) not in ("", last_said[name], show(edit.get(name)))

        filed = new.origin.columns(bool(self._change.study), bool(self._change.registers))
        ending = {
            name
            for name in edit
            if (
                is_news(name) or is_news(_TOGETHER.get(name, name))
                if name in typed
                else {name, RIVALS.get(name)} & filed
            )
        }
        # The day of a monitor cannot stay where the monitor does not.
        ending |= {"monitored_since"} if "monitored" in ending and not new.monitored else set()
        kept = {}
        for name, value in edit.items():
            now = show_cell(new.cell(name) or new.cell(RIVALS.get(name, name)))
            ends = Difference("superseded", new.id, name, show(value), now)
            if all(name != column.name for column in after.columns):
                self.differences.append(replace(ends, new="no such column"))
            elif name not in ending or (
                ends.old not in (now, _said(new, name)) and self._offer(ends)
            ):
                kept[name] = value
        return kept

    def compare(
        self, content: Content, found: dict[str, Breaker], after: Study, *edited: dict[str, Row]
    ) -> Content:
        """Notes what has changed where nothing was `edited`. A kept column becomes edits."""
        before, known = self.before, {breaker.origin for breaker in found.values()}
        self.differences += [
            Difference("added", b.id) for b in after.listed if b.origin not in known
        ]
        self.differences += [Difference("gone", b.id) for b in before.listed if b.key not in found]
        was, now = before.settings.as_text(), after.settings.as_text()
        self.differences += [
            Difference("setting", name, "", was.get(name, ""), now.get(name, ""))
            for name in was | now
            if was.get(name) != now.get(name) and name not in self._change.settings
        ]
        counting = {column.name for column in before.columns if not column.dormant}
        filed = set[str]().union(*(breaker.origin.columns() for breaker in after.listed))
        pairs = [
            (old, new)
            for old in before.listed
            if (new := found.get(old.key))
            if (old.values, old.substation) != (new.values, new.substation)
        ]
        for column in (c for c in after.columns[1:] if c.name in counting and not c.dormant):
            name, names = column.name, {column.name, RIVALS.get(column.name)}
            differing = [
                (old, new)
                for old, new in pairs
                if _said(old, name) != _said(new, name)
                if not any(names & own.get(old.key, {}).keys() for own in edited)
            ]
            if not names & filed and (
                blanked := [b for b, new in differing if not _said(new, name)]
            ):
                self._lost_column(content, column, blanked)
            else:
                self.differences += [
                    Difference(
                        "changed", b.id, name, show_cell(a.cell(name)), show_cell(b.cell(name))
                    )
                    for a, b in differing
                ]
        return content

    def _lost_column(self, content: Content, column: Column, blanked: list[Breaker]) -> None:
        given = f"given for {counted(len(blanked), 'breaker')}"
        if self._offer(Difference("lost column", column.header, old=given), self._keeps):
            for breaker in blanked:
                cell = breaker.cell(column.name)
                value = cell if isinstance(cell, float) else show_cell(cell)
                content.edits.setdefault(breaker.key, {})[column.name] = value
                content.by_hand.setdefault(breaker.key, []).append(column.name)

    def work(self, content: Content, found: dict[str, Breaker], after: Study) -> Content:
        """What the files now hold is not counted twice. A monitor that the adopted plan has paid
        for gets a record when its breaker leaves the files."""
        keys, places = {breaker.key: key for key, breaker in found.items()}, dict(content.keys)
        filed = {(keys.get(own.breaker), own.action, own.date) for own in after.work}
        work = [own for own in content.work if (own.breaker, own.action, own.date) not in filed]
        if content.adopted:
            study, settled = self._old.read(self._blobs), {*found, *(own.breaker for own in work)}
            costs, estimated, _ = spending(study, content.adopted)
            for key in (key for key in costs if key not in settled and key in study.by_key):
                since, places[key] = (
                    study.by_key[key].monitored_since,
                    study.by_key[key].origin.place,
                )
                day = min(since.last, study.known_on) if since else study.known_on
                work.append(Work(key, MONITOR, day, costs[key], key in estimated))
        return replace(content, work=work, keys=places)
