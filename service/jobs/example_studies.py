"""The example studies that `serve --demo` adds."""

import sqlalchemy as sa

from questionnaires.examples import paper_example, regional_example
from service.jobs import study_changes
from service.store.audit import Actor
from service.store.database import Database
from service.store.tables import studies
from service.study.updates import Change

_EXAMPLES = {
    "paper": ("Example: the paper's substation", paper_example),
    "regional": ("Example: a made-up regional utility", regional_example),
}


def load_examples(database: Database) -> int:
    """Add the examples that are not there yet, and return the id of the first."""
    ids, actor = [], Actor("demo")
    for key, (name, files) in _EXAMPLES.items():
        row = database.row(sa.select(studies.c.id).where(studies.c.example == key))
        row = row or study_changes.create_study(database, actor, name, Change(*files()), key)
        ids.append(int(row.id))
    return ids[0]
