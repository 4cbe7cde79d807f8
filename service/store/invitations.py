"""Personal, expiring links through which experts answer in the browser."""

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import sqlalchemy as sa

from fahp import Criterion
from fahp.judgments import Pair
from questionnaires import InputError, InputFile
from questionnaires.problems import Place
from questionnaires.templates.questionnaire import questionnaire_template
from service import isolation
from service.decision.inputs import Case, read_inputs
from service.decision.results import to_json
from service.store import audit, changes, clock, studies
from service.store.accounts import digest, new_secret
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError
from service.store.documents import parse
from service.store.names import checked_name
from service.store.tables import invitations

MOST_DAYS, MOST_SAVES = 90, 50


@dataclass(frozen=True)
class Form:
    """All that the link shows. `answers` are by the pair's number."""

    criteria: list[Criterion]
    limit: float
    answers: dict[int, float] = field(default_factory=dict)

    @property
    def by_pair(self) -> dict[Pair, float]:
        pairs = list(combinations([criterion.id for criterion in self.criteria], 2))
        return {pairs[number]: value for number, value in self.answers.items()}


@dataclass(frozen=True)
class Invitation:
    id: int
    study_id: int
    expert: str
    expires_at: str
    saves: int
    form: Form


def blank_form(case: Case) -> Form:
    study = read_inputs(replace(case, questionnaires=()), needs_panel=False).study
    return Form(list(study.criteria), study.settings.max_consistency_ratio)


def invite(database: Database, actor: Actor, study_id: int, expert: str, days: int) -> str:
    """The link's secret, of which only the hash is kept."""
    study, expert = (
        studies.get_open_study(database, study_id),
        checked_name(expert, "expert")[:100].strip(),
    )
    if not 1 <= days <= MOST_DAYS:
        raise InputError.at(Place(), f"A link can work for 1 to {MOST_DAYS} days.")
    form, secret = (
        isolation.call(blank_form, studies.case_of(database, study_id, study.version)),
        new_secret(),
    )
    values = {
        "study_id": study_id,
        "expert": expert,
        "form": to_json(form),
        "created_by": actor.name,
    }
    with database.write() as connection:
        _end(connection, study_id, expert)
        connection.execute(
            invitations.insert().values(
                digest=digest(secret), saves=0, expires_at=clock.now(days * 86400), **values
            )
        )
        audit.record(connection, actor, "expert invited", f"study {study_id}: {expert}")
    return secret


def revoke(database: Database, actor: Actor, study_id: int, expert: str) -> None:
    with database.write() as connection:
        _end(connection, study_id, checked_name(expert, "expert"))
        audit.record(connection, actor, "invitation ended", f"study {study_id}: {expert}")


def _end(connection: sa.Connection, study_id: int, expert: str) -> None:
    own = (invitations.c.study_id == study_id) & (invitations.c.expert == expert)
    connection.execute(invitations.update().where(own).values(expires_at=clock.now()))


def _open(database: Database, which: sa.ColumnElement[bool]) -> list[Invitation]:
    rows: list[Any] = database.rows(
        invitations.select().where(which, invitations.c.expires_at > clock.now()).order_by("id")
    )
    return [
        Invitation(r.id, r.study_id, r.expert, r.expires_at, r.saves, parse(Form, r.form))
        for r in rows
    ]


def list_open(database: Database, study_id: int) -> list[Invitation]:
    return _open(database, invitations.c.study_id == study_id)


def find(database: Database, secret: str) -> Invitation:
    if found := _open(database, invitations.c.digest == digest(secret)):
        return found[0]
    raise NotFoundError("This link has ended. Ask the person who sent it for a new one.")


def save(database: Database, invitation: Invitation, form: Form, address: str) -> None:
    """The answers are stored as a filled-in questionnaire, like any that is uploaded."""
    if invitation.saves >= MOST_SAVES:
        raise ConflictError(f"A link can be saved {MOST_SAVES} times. Ask for a new one.")
    data = questionnaire_template(form.criteria, invitation.expert, form.by_pair, form.limit)
    change = changes.Change(questionnaires=[InputFile("answers in the browser.xlsx", data)])
    try:
        changes.change_study(
            database, Actor(f"link:{invitation.expert}", address), invitation.study_id, change
        )
    except (InputError, ConflictError):
        # The details would tell about the study, which this link must not open.
        raise ConflictError(
            "The study has changed and cannot take these answers. Ask for a new link."
        ) from None
    with database.write() as connection:
        saved = invitations.update().values(form=to_json(form), saves=invitations.c.saves + 1)
        connection.execute(saved.where(invitations.c.id == invitation.id))
