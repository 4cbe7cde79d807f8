"""Two people may change different things at once, but not the same thing unawares."""

from collections.abc import Iterator

from questionnaires.amendments import key_of
from questionnaires.network.schema import BAYS, TYPES
from questionnaires.register.schema import RIVALS
from questionnaires.study import Study
from questionnaires.words import show
from service.study.content import Content
from service.study.rules import text_of
from service.study.updates import Change


class ClashError(Exception):
    """Its arguments name what has changed, by an edit or by a file, since a form was opened."""


def clashes(
    change: Change, then: Content, now: Content, seen: Study, study: Study
) -> Iterator[str]:
    for update in change.updates:
        if (old := seen.named(update.name)) and (new := study.by_key.get(old.key)):
            for column in filter(None, (update.column, RIVALS.get(update.column))):
                was, text = text_of(seen, old, column), text_of(study, new, column)
                if text != was and column != "id" and text != show(update.value):
                    yield f"{column} of {new.id} (now {text or 'blank'})"
    before, after = seen.settings.as_text(), study.settings.as_text()
    for name, value in change.settings.items():
        pairs = (
            (before.get(name), after.get(name)),
            (then.settings.get(name), now.settings.get(name)),
        )
        if any(a != b for a, b in pairs) and value not in (after.get(name), now.settings.get(name)):
            yield f"the setting {name} (now {after.get(name) or 'blank'})"
    for rows in change.rows:
        for table in (table for table in (BAYS, TYPES) if table.name == rows.table):
            key = key_of(table.name, {table.columns[0].name: rows.name})
            if seen.tables.keyed(table).get(key) != study.tables.keyed(table).get(key):
                yield f"{rows.name} under {table.name}"
    if (change.adopt or change.end_adoption) and then.adopted != now.adopted:
        yield "the adopted plan"
