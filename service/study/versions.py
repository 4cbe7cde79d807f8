"""The content that a change gives a study, and what its history says of that."""

from collections import Counter
from dataclasses import replace
from itertools import chain

from questionnaires.amendments import KEYS
from questionnaires.corrections import Correction
from questionnaires.roles import role_of
from questionnaires.settings import SPECS, Settings
from questionnaires.words import counted, key, listed, quoted
from service.study import rules, work_done
from service.study.clashes import ClashError, clashes
from service.study.content import KINDS, Blobs, Content, Difference, StoredFile
from service.study.editor import Editor
from service.study.merge import merged
from service.study.updates import Change

MOST_DIFFERENCES = 200
"""Of each kind, so many are listed."""
_ENTERED = (*KEYS, "Settings")
_READING = {key(name) for name, spec in SPECS.items() if spec.group == "Files"} | {"method"}


def changed(
    old: Content, change: Change, blobs: Blobs, then: Content | None = None
) -> tuple[Content, list[str]]:
    """`then` is the older version that the change's author saw. Its questionnaires are left out."""
    editor = Editor(old, blobs, change.seen is not None)
    seen = then.read(blobs) if then else None
    if then and seen and (found := dict.fromkeys(clashes(change, then, old, seen, editor.study))):
        raise ClashError(*found)
    stored, old = old, editor.content
    if change.updates:
        rules.update_breakers(editor, change.updates, seen)
    for rows in change.rows:
        rules.set_rows(editor, rows)
    if change.work:
        work_done.record_work(editor, change.work, seen)
    work_done.withdraw_work(editor, change.undone)
    adopted = rules.adopted_now(editor, change.adopt) if change.adopt else old.adopted
    new = replace(
        editor.content,
        study=[StoredFile.of(file) for file in change.study] or old.study,
        registers=_registers(old, change, blobs),
        settings={n: v for n, v in {**old.settings, **change.settings}.items() if v is not None},
        adopted=None if change.end_adoption else adopted,
    )
    new, differences = _corrected(old, new, change, blobs), editor.differences
    rereads = any(key(name.partition(".")[0]) in _READING for name in change.settings)
    if old.study and (change.has_files or rereads or new.amendments != old.amendments):
        new, found_too = merged(old, new, change, blobs)
        differences += found_too
    if replace(new, keys=old.keys) == old:
        return replace(stored, differences=[], counts={}), []
    by_kind = ([d for d in differences if d.kind == kind][:MOST_DIFFERENCES] for kind in KINDS)
    counts = dict(Counter(difference.kind for difference in differences))
    told = [
        *_files_told(old, new, change, differences),
        *_others_told(old, new, change),
        *editor.told,
    ]
    return replace(new, differences=[*chain(*by_kind)], counts=counts), told


def _registers(old: Content, change: Change, blobs: Blobs) -> list[StoredFile]:
    """New lists of breakers replace the old lists, and new logs the old logs of their kind."""
    if not change.registers:
        return old.registers if change.registers is None else []
    kinds = [role_of(file, Settings()).logs for file in change.registers] if old.registers else []
    staying = [
        file
        for file in old.registers
        if (logs := role_of(file.load(blobs), Settings()).logs) not in kinds
        and not any(logs and logs <= own for own in kinds)
    ]
    return [*staying, *map(StoredFile.of, change.registers)]


def _corrected(old: Content, new: Content, change: Change, blobs: Blobs) -> Content:
    """Each correction learns what its row is about, from the file that it was made for."""
    if not (change.corrections or (change.has_files and old.amendments.corrections)):
        return new
    earlier = old.amendments.corrections
    earlier = [*map(old.read(blobs).tables.identified, earlier)] if earlier else []

    def having(corrections: list[Correction]) -> Content:
        cells = {(own.row, own.cell.rstrip("0123456789")): own for own in corrections}
        return replace(new, amendments=replace(new.amendments, corrections=[*cells.values()]))

    new = having([*earlier, *change.corrections])
    fresh = map(new.read(blobs).tables.identified, change.corrections) if change.corrections else ()
    return having([*earlier, *fresh])


def _files_told(
    old: Content, new: Content, change: Change, differences: list[Difference]
) -> list[str]:
    def subjects(*kinds: str, kept: bool = False) -> list[str]:
        own = (d for d in differences if d.kind in kinds and kept == bool(d.kept))
        return [f"{d.subject} ({d.column})" if d.kind == "work" else d.subject for d in own]

    ended = [d for d in differences if d.kind == "superseded" and not d.kept]
    breakers = dict.fromkeys(d.subject for d in ended if d.column not in _ENTERED)
    counts = Counter(difference.kind for difference in differences if change.has_files)
    nouns = {"added": "breaker", "gone": "breaker", "changed": "value"}
    sentences = {
        "The earlier {} no longer counts.": [
            f.name for f in old.registers if f not in new.registers
        ],
        "No longer in the files: {}.": subjects("lost column", "lost sheet"),
        "Kept from before: {}.": subjects("lost column", "lost sheet", "work", kept=True),
        "That changes the work done: {}.": subjects("work"),
        "That changes the settings {}.": subjects("setting"),
        "What was entered for {} stays, though the file differs.": subjects(
            "superseded", kept=True
        ),
        f"It supersedes the updates of {counted(len(breakers), 'breaker')}: {{}}.": [*breakers],
        "It supersedes what was entered under {}.": [
            d.column for d in ended if d.column in _ENTERED
        ],
        "{}.": [f"{counted(counts[k], noun)} {k}" for k, noun in nouns.items() if counts[k]],
    }
    return [text.format(listed(dict.fromkeys(names))) for text, names in sentences.items() if names]


def _others_told(old: Content, new: Content, change: Change) -> list[str]:
    told = []
    if new.adopted and change.adopt:
        told.append(f"The plan {quoted(new.adopted.name)} is adopted.")
    if old.adopted and not new.adopted:
        told.append(f"The plan {quoted(old.adopted.name)} is no longer adopted.")
    before, after = old.settings, new.settings
    if altered := [name for name in before | after if before.get(name) != after.get(name)]:
        values = (f"{name} = {after.get(name, '(as in the file)')}" for name in altered)
        told.append(f"Settings: {listed(values)}.")
    count = len(change.corrections)
    return told + [f"{counted(count, 'cell')} corrected."] * bool(count)
