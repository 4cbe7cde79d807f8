"""A newer file as one three-way merge of the old files, the new files and what was entered.

An asset system's update yields to any newer file with its column. What was entered by hand yields
only where the file itself has changed. Whatever would be lost is named, and can be kept.
"""

import re
from dataclasses import replace

from questionnaires.amendments import Row
from questionnaires.names import qualified
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR, RIVALS
from questionnaires.study import Study
from questionnaires.words import assigned, counted, show, show_cell
from service.study import merge_sheets
from service.study.comparing import Comparison, is_download, outline, said
from service.study.content import Blobs, Content, Difference
from service.study.matching import matched
from service.study.updates import Change

_TOGETHER = RIVALS | {"status": "retired", "retired": "status"}
_OF_A_MONITOR = {"monitored", "monitored_since"}
Found = dict[str, Breaker]


def merged(
    old: Content, new: Content, change: Change, blobs: Blobs
) -> tuple[Content, list[Difference]]:
    """`new` has the new files, and all that was entered until now."""
    own, taken_over = Comparison(old, change, blobs), dict[str, Row]()
    if change.study:
        new = merge_sheets.with_settings(own, merge_sheets.with_lost_sheets(own, new))
        new, taken_over = merge_sheets.with_rows(own, new)
    after = own.filed(new)
    found = matched(own.before, after, new.keys)
    result = _with_edits(own, new, taken_over, found, after)
    if change.has_files:
        own.differences += outline(own, after, found)
        edited = {key: {*new.edits.get(key, ()), *taken_over.get(key, ())} for key in found}
        for work in (w for w in (*new.work, *own.before.work, *after.work) if w.action == MONITOR):
            edited.setdefault(work.breaker, set()).update(_OF_A_MONITOR)
        _compare_values(own, result, found, after, edited)
        result = merge_sheets.with_work(own, result, found, after)
    result = _with_lists(result, own.before, found, after)
    return _with_keys(result, own.before, found, after), own.differences


def _with_edits(
    own: Comparison, content: Content, taken_over: dict[str, Row], found: Found, after: Study
) -> Content:
    """The values of a breaker that was added by hand, and is now in the file, become edits."""
    edits, by_hand, bases = {}, {}, {}
    downloaded = bool(own.change.study) and is_download(after)
    for key in dict.fromkeys([*content.edits, *taken_over]):
        later, old, new = content.edits.get(key, {}), own.before.by_key.get(key), found.get(key)
        row = {n: v for n, v in taken_over.get(key, {}).items() if RIVALS.get(n) not in later}
        edit, typed = row | later, {*(row.keys() - later.keys()), *content.by_hand.get(key, ())}
        was, base = None if key in taken_over else old, content.bases.get(key, {})
        if new:
            edit = _outliving(own, edit, typed, base, was, new, after, downloaded)
        elif old and edit and own.change.has_files:
            told = "; ".join(assigned(*cell) for cell in edit.items())
            if not own.offer(Difference("superseded", old.id, "", told, "no such breaker")):
                continue
        edits[key], by_hand[key] = edit, [name for name in edit if name in typed]
        # A file that is silent, or is a download that repeats the edit, leaves the base as it was.
        names = (n for name in by_hand[key] for n in (name, _TOGETHER.get(name, name)))
        silent = [name for name in names if downloaded or not said(new, name)]
        bases[key] = {n: text for n in silent if (text := base.get(n) or said(was, n))}
    return replace(
        content,
        edits={key: edit for key, edit in edits.items() if edit},
        by_hand={key: names for key, names in by_hand.items() if names},
        bases={key: texts for key, texts in bases.items() if texts},
    )


def _outliving(
    own: Comparison,
    edit: Row,
    typed: set[str],
    base: dict[str, str],
    old: Breaker | None,
    new: Breaker,
    after: Study,
    downloaded: bool,
) -> Row:
    def is_news(name: str) -> bool:
        known = ("", said(old, name), base.get(name), show(edit.get(name)))
        return name in given and said(new, name) not in known

    filed, given = new.origin.columns(own.files), new.origin.columns(own.files, filled=True)
    if new.monitored and not (old and old.monitored) and own.files:
        filed, given = filed | {"monitored"}, given | {"monitored"}  # Also by a log of work.
    ending = {n for n in edit if n not in typed and {n, RIVALS.get(n)} & filed}
    ending |= {n for n in edit if n in typed and (is_news(n) or is_news(_TOGETHER.get(n, n)))}
    # The day of a monitor cannot stay where the monitor does not.
    ending |= {"monitored_since"} if "monitored" in ending and not new.monitored else set()
    kept: Row = {}
    for name, value in edit.items():
        now, rival = show_cell(new.cell(name)), RIVALS.get(name, name)
        told = now or (assigned(rival, new.cell(rival)) if new.cell(rival) else "")
        ends = Difference("superseded", new.id, name, show(value), told)
        agrees = ends.old in (now or "no" * (name == "monitored"), said(new, name))
        if all(name != column.name for column in after.columns):
            own.differences.append(replace(ends, new="no such column"))
        elif name in ending:
            kept |= {name: value} if not agrees and own.offer(ends) else {}
        # A download has every edit in it, unless it was changed there or is older than the edit.
        elif agrees or not (downloaded and name in filed) or own.offer(ends, True):
            kept[name] = value
    return kept


def _compare_values(
    own: Comparison, content: Content, found: Found, after: Study, edited: dict[str, set[str]]
) -> None:
    """Where nothing was `edited`. A column that is kept goes into the `content` as edits."""
    counting = {column.name for column in own.before.columns if not column.dormant}
    filed = set[str]().union(*(breaker.origin.columns() for breaker in after.listed))
    pairs = [(old, found[old.key]) for old in own.before.listed if old.key in found]
    pairs = [(a, b) for a, b in pairs if (a.values, a.substation) != (b.values, b.substation)]
    # One that was added by hand keeps what was typed for it in a download.
    ours = {a for a, b in pairs if not b.origin.columns()} if is_download(own.before) else set()
    for column in (c for c in after.columns[1:] if c.name in counting and not c.dormant):
        name, names = column.name, {column.name, RIVALS.get(column.name)}
        differing = [
            (a, b) for a, b in pairs if said(a, name) != said(b, name) and not names & edited[a.key]
        ]
        keeping = [a for a, _ in differing if a in ours]
        differing = [(a, b) for a, b in differing if a not in ours]
        blanked = [old for old, new in differing if not (said(new, name) or names & filed)]
        given = f"given for {counted(len(blanked), 'breaker')}"
        if not blanked:
            own.differences += [
                Difference("changed", b.id, name, show_cell(a.cell(name)), show_cell(b.cell(name)))
                for a, b in differing
            ]
        elif own.offer(Difference("lost column", column.header, old=given), own.keeps):
            keeping += blanked
        for breaker in keeping:
            content.edits.setdefault(breaker.key, {})[name] = breaker.as_update(name)
            content.by_hand.setdefault(breaker.key, []).append(name)


def _with_lists(content: Content, before: Study, found: Found, after: Study) -> Content:
    """The breakers that a plan must include or exclude stay the same, whatever they are called."""

    def followed(name: re.Match[str]) -> str:
        if not (old := before.named(name[0])):
            return name[0]
        new, reused = found.get(old.key), after.named(name[0])
        return new.id if new else qualified(old.substation, old.id) if reused else name[0]

    def renamed(text: str) -> str:
        return re.sub(r"[^;,\s]([^;,]*[^;,\s])?", followed, text)

    settings = dict(content.settings)
    for name in ("must_include", "must_exclude"):
        if (
            (text := getattr(before.settings, name))
            == getattr(after.settings, name)
            != renamed(text)
        ):
            settings[name] = renamed(text)
    if plan := content.adopted:
        included, excluded = renamed(plan.must_include), renamed(plan.must_exclude)
        plan = replace(plan, must_include=included, must_exclude=excluded)
    return replace(content, settings=settings, adopted=plan)


def _with_keys(content: Content, before: Study, found: Found, after: Study) -> Content:
    """The place of each key that something refers to, that is no longer its breaker's id, or that
    would pass to another breaker."""
    wanted: set[str | None] = {*content.edits, *(own.breaker for own in content.work)}
    if plan := content.adopted:
        wanted |= {*(plan.monitored or ()), *(own.key for own in plan.monitors)}
    wanted |= (before.by_key.keys() - found.keys()) & {breaker.id for breaker in after.listed}
    places = {breaker.key: breaker.origin.place for breaker in before.listed} | content.keys
    keys = {key: place for key, place in places.items() if key in wanted}
    keys |= {key: b.origin.place for key, b in found.items() if key in wanted or key != b.id}
    return replace(content, keys=keys)
