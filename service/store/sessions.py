"""Signing in and out, the limit on attempts, and the link that sets up the first admin."""

from functools import cache
from itertools import chain, count

import sqlalchemy as sa
from werkzeug.security import check_password_hash

from questionnaires.words import tidy
from service.store import accounts, audit, clock
from service.store.accounts import Caller, digest, new_secret
from service.store.audit import Actor
from service.store.database import Database, NotFoundError, update
from service.store.tables import passes, secrets, users
from service.store.tables import sign_in_attempts as attempts

SESSION_S, SETUP_LINK_S, ATTEMPT_WINDOW_S = 12 * 3600, 24 * 3600, 15 * 60
_ADMINS = users.select().filter_by(role="admin", disabled_at=None)
_USABLE_ADMIN = _ADMINS.where(users.c.password_hash.is_not(None))


class TooManyAttemptsError(Exception):
    """Sign-in is refused for a while, whatever the password."""


def cookie_key(database: Database) -> str:
    """The key that signs cookies, the same for all servers on one database."""
    with database.write() as connection:
        key = connection.scalar(sa.select(secrets.c.value).where(secrets.c.name == "cookie"))
        if key is None:
            connection.execute(secrets.insert().values(name="cookie", value=(key := new_secret())))
    return str(key)


def sign_in(database: Database, name: str, password: str, address: str) -> str | None:
    """A new session's secret, or None if name or password is wrong."""
    key = "".join(filter(str.isprintable, tidy(name[:300]))).casefold()
    same_name, same_address = attempts.c.name_key == key, attempts.c.address == address
    with database.write() as connection:
        connection.execute(attempts.delete().where(attempts.c.at < clock.now(-ATTEMPT_WINDOW_S)))
        for alike, limit in ((same_name & same_address, 5), (same_name, 30), (same_address, 50)):
            if connection.execute(sa.select(sa.func.count()).where(alike)).scalar_one() >= limit:
                raise TooManyAttemptsError("Too many failed attempts. Try again in 15 minutes.")
        # Counted before the slow check, so that parallel guesses cannot slip past the limit.
        connection.execute(attempts.insert().values(name_key=key, address=address, at=clock.now()))
        user = connection.execute(users.select().where(users.c.name_key == key)).first()
    known = user and not user.disabled_at and user.password_hash
    right = check_password_hash(known or _decoy_hash(), password[:1000])
    with database.write() as connection:
        # An unknown name is not logged, as it is often a password typed into the wrong field.
        actor = Actor(user.name if user else "(unknown name)", address)
        audit.record(connection, actor, "signed in" if known and right else "sign-in failed")
        if not (user and known and right):
            return None
        connection.execute(attempts.delete().where(same_name & same_address))
        return _issue(connection, user.id, SESSION_S)


def sign_in_as(
    database: Database, subject: str, name: str, role: str | None, address: str
) -> str | None:
    """For one whom the identity provider vouches for; None if without a role, or disabled here.

    The `subject` alone says who it is, so that no name opens another's account.
    """
    name = "".join(filter(str.isprintable, tidy(name).replace(":", " ")))[:150].strip() or "user"
    with database.write() as connection:
        user = connection.execute(users.select().where(users.c.subject == subject)).first()
        actor = Actor(user.name if user else f"provider:{name}", address)
        if not role or (user and user.disabled_at):
            if user:
                connection.execute(passes.delete().where(passes.c.user_id == user.id))
            audit.record(connection, actor, "sign-in failed", "single sign-on: no access")
            return None
        if not user:
            taken = set(connection.scalars(sa.select(users.c.name_key)))
            names = chain([name], (f"{name} ({number})" for number in count(2)))
            actor = Actor(next(own for own in names if own.casefold() not in taken), address)
        user_id = user.id if user else accounts.insert_user(connection, actor.name, role, None)
        update(connection, users, user_id, subject=subject, role=role)
        audit.record(connection, actor, "signed in", f"single sign-on, as {role}")
        return _issue(connection, user_id, SESSION_S)


@cache
def _decoy_hash() -> str:
    """Checked for unknown names, so that they take as long as known ones."""
    return accounts.hashed(new_secret())


def _issue(connection: sa.Connection, user_id: int | None, lifetime_s: int) -> str:
    secret = new_secret()
    connection.execute(passes.delete().where(passes.c.expires_at < clock.now()))
    values = {"digest": digest(secret), "user_id": user_id, "expires_at": clock.now(lifetime_s)}
    connection.execute(passes.insert().values(values))
    return secret


# Every page asks this, so it is put together only once.
_SIGNED_IN = (
    sa.select(users)
    .join(passes)
    .where(passes.c.digest == sa.bindparam("digest"), passes.c.expires_at > sa.bindparam("now"))
    .where(users.c.disabled_at.is_(None))
)


def session_caller(database: Database, secret: str) -> Caller | None:
    if not (row := database.row(_SIGNED_IN, digest=digest(secret), now=clock.now())):
        return None
    return Caller(row.name, row.role, not (row.password_hash or row.subject), bool(row.subject))


def sign_out(database: Database, actor: Actor, secret: str) -> None:
    with database.write() as connection:
        connection.execute(passes.delete().where(passes.c.digest == digest(secret)))
        audit.record(connection, actor, "signed out")


def setup_link(database: Database) -> str | None:
    """The secret of a new one-time link, as long as no admin can sign in."""
    with database.write() as connection:
        done = connection.execute(_USABLE_ADMIN).first()
        return None if done else _issue(connection, None, SETUP_LINK_S)


def check_setup_link(connection: sa.Connection, secret: str) -> None:
    valid = (passes.c.digest == digest(secret)) & (passes.c.expires_at > clock.now())
    link = connection.execute(passes.select().where(valid, passes.c.user_id.is_(None)))
    if not link.first() or connection.execute(_USABLE_ADMIN).first():
        raise NotFoundError(
            "This link has been used or has expired. Sign in, or restart the service for a new one."
        )


def set_up_admin(database: Database, secret: str, actor: Actor, password: str | None) -> str:
    """Use up the link and return a session. Without a password, the admin chooses one later."""
    password_hash = None if password is None else accounts.hashed(password)
    waiting = (users.c.name_key == actor.name.casefold()) & users.c.password_hash.is_(None)
    waiting &= users.c.subject.is_(None)
    with database.write() as connection:
        check_setup_link(connection, secret)
        connection.execute(passes.delete().where(passes.c.user_id.is_(None)))
        resumed = users.update().where(waiting).values(password_hash=password_hash)
        user_id = connection.scalar(resumed.returning(users.c.id))
        user_id = user_id or accounts.insert_user(connection, actor.name, "admin", password_hash)
        audit.record(connection, actor, "first admin set up")
        return _issue(connection, user_id, SESSION_S)
