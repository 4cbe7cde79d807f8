"""Personal, expiring links through which experts answer in the browser."""

from dataclasses import dataclass, field, fields

import sqlalchemy as sa

from fahp import Criterion
from fahp.hierarchy import pairs_to_ask
from fahp.judgments import Pair
from service.json_text import to_json
from service.store import audit, clock
from service.store.accounts import digest, new_secret
from service.store.audit import Actor
from service.store.database import Database, NotFoundError, update
from service.store.names import checked_name
from service.store.stored_json import parse
from service.store.tables import invitations
from service.study.content import Content, Expert


@dataclass(frozen=True)
class Form:
    """All that the link shows. `answers` are by the pair's number. `key` is the expert's."""

    criteria: list[Criterion]
    limit: float
    answers: dict[int, float] = field(default_factory=dict)
    key: str = ""

    @property
    def by_pair(self) -> dict[Pair, float]:
        pairs = pairs_to_ask(self.criteria)
        return {pairs[number]: value for number, value in self.answers.items()}


@dataclass(frozen=True)
class Invitation:
    id: int
    study_id: int
    expert: str
    expires_at: str
    saves: int
    form: Form
    held_at: str | None
    """Since when the answers in `form` have been waiting for an editor."""


def add(database: Database, actor: Actor, study_id: int, expert: str, form: Form, days: int) -> str:
    """It ends the expert's earlier link. Returns the secret, of which only the hash is kept."""
    secret = new_secret()
    link = {"digest": digest(secret), "expires_at": clock.now(days * 86400), "saves": 0}
    whose = {"study_id": study_id, "expert": expert, "created_by": actor.name}
    with database.write() as connection:
        _update(connection, study_id, expert, expires_at=clock.now())
        connection.execute(invitations.insert().values(form=to_json(form), **link, **whose))
        audit.record(connection, actor, "expert invited", f"study {study_id}: {expert}")
    return secret


def keep_answers(
    database: Database, actor: Actor, invitation: Invitation, form: Form, held: bool
) -> None:
    """They take the place of any of this expert's that are waiting."""
    values = {"form": to_json(form), "held_at": clock.now() if held else None}
    with database.write() as connection:
        _update(connection, invitation.study_id, invitation.expert, held_at=None)
        update(connection, invitations, invitation.id, saves=invitations.c.saves + 1, **values)
        if held:
            audit.record(connection, actor, "answers held", f"study {invitation.study_id}")


def release(database: Database, actor: Actor, invitation: Invitation, outcome: str) -> None:
    """Its answers have been accepted or discarded. Newer ones go on waiting."""
    same = (invitations.c.id == invitation.id) & (invitations.c.saves == invitation.saves)
    with database.write() as connection:
        connection.execute(invitations.update().where(same).values(held_at=None))
        detail = f"study {invitation.study_id}: {invitation.expert}"
        audit.record(connection, actor, f"held answers {outcome}", detail)


def revoke(database: Database, actor: Actor, study_id: int, expert: str) -> None:
    with database.write() as connection:
        _update(connection, study_id, checked_name(expert, "expert"), expires_at=clock.now())
        audit.record(connection, actor, "invitation ended", f"study {study_id}: {expert}")


def dismiss(connection: sa.Connection, study_id: int, expert: Expert, after: Content) -> None:
    """End the links with that key, and any under that name that have not become another's."""
    others = {own.key for file in after.questionnaires for own in file.people if own.counts}
    own = [
        row.id
        for row in connection.execute(invitations.select().filter_by(study_id=study_id))
        if (key := parse(Form, row.form).key) == expert.key
        or (key not in others and row.expert.casefold() == expert.name.casefold())
    ]
    ended = invitations.update().values(expires_at=clock.now(), held_at=None)
    connection.execute(ended.where(invitations.c.id.in_(own)))


def _update(connection: sa.Connection, study_id: int, expert: str, **values: str | None) -> None:
    """An expert's name counts regardless of case."""
    every = connection.execute(invitations.select().filter_by(study_id=study_id))
    own = [row.id for row in every if row.expert.casefold() == expert.casefold()]
    connection.execute(invitations.update().where(invitations.c.id.in_(own)).values(values))


def _found(database: Database, *which: sa.ColumnElement[bool]) -> list[Invitation]:
    query = sa.select(*(invitations.c[own.name] for own in fields(Invitation)))
    rows = database.rows(query.where(*which).order_by("id"))
    return [Invitation(**{**row._mapping, "form": parse(Form, row.form)}) for row in rows]


def list_open(database: Database, study_id: int) -> list[Invitation]:
    own = invitations.c.study_id == study_id
    return _found(database, own, invitations.c.expires_at > clock.now())


def list_held(database: Database, study_id: int) -> list[Invitation]:
    return _found(database, invitations.c.study_id == study_id, invitations.c.held_at.is_not(None))


def find(database: Database, secret: str) -> Invitation:
    own = invitations.c.digest == digest(secret)
    if found := _found(database, own, invitations.c.expires_at > clock.now()):
        return found[0]
    raise NotFoundError("This link has ended. Ask the person who sent it for a new one.")
