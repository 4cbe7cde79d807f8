"""Users and API tokens. Only hashes of passwords and tokens are stored."""

import hashlib
import secrets
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from werkzeug.security import generate_password_hash

from questionnaires import InputError
from questionnaires.problems import Place
from questionnaires.words import quoted
from service.store import audit, clock
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError, insert
from service.store.names import checked_name
from service.store.tables import passes, tokens, users

ROLES = ("viewer", "editor", "admin")
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 200
MOST_TOKEN_DAYS = 3650
_TOKEN = sa.select(tokens.c.name, tokens.c.role).where(
    tokens.c.digest == sa.bindparam("digest"),
    tokens.c.revoked_at.is_(None),
    tokens.c.expires_at.is_(None) | (tokens.c.expires_at > sa.bindparam("now")),
)


@dataclass(frozen=True)
class Caller:
    name: str
    role: str
    needs_password: bool = False
    from_provider: bool = False

    def may(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """A plain hash suffices for 256 random bits; passwords get scrypt."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        message = f"Choose a password of {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters."
        raise InputError.at(Place(), message)
    return generate_password_hash(password)


def _checked_role(role: str) -> str:
    if role not in ROLES:
        raise InputError.at(Place(), f"Choose one of the roles {', '.join(ROLES)}.")
    return role


def insert_user(connection: sa.Connection, name: str, role: str, password_hash: str | None) -> int:
    name = checked_name(name, "user")
    if ":" in name:
        raise InputError.at(Place(), "Leave the colon out of the name: it marks tokens in the log.")
    if connection.execute(users.select().where(users.c.name_key == name.casefold())).first():
        raise ConflictError(f"There is a user {quoted(name)} already. Choose another name.")
    values = {"name": name, "name_key": name.casefold(), "role": _checked_role(role)}
    return insert(connection, users, password_hash=password_hash, created_at=clock.now(), **values)


def add_user(database: Database, actor: Actor, name: str, role: str, password: str) -> None:
    password_hash = hashed(password)
    with database.write() as connection:
        insert_user(connection, name, role, password_hash)
        audit.record(connection, actor, "user added", f"{name} as {role}")


def list_users(database: Database) -> list[Any]:
    columns = (users.c.name, users.c.role, users.c.created_at, users.c.disabled_at, users.c.subject)
    return database.rows(sa.select(*columns).order_by(users.c.name_key))


def change_user(
    database: Database,
    actor: Actor,
    name: str,
    *,
    role: str | None = None,
    password: str | None = None,
    enabled: bool | None = None,
) -> None:
    """A new password, or being disabled, ends the user's sessions."""
    values: dict[str, str | None] = {}
    changes = []
    if role is not None:
        values["role"] = _checked_role(role)
        changes.append(f"role {role}")
    if password is not None:
        values["password_hash"] = hashed(password)
        changes.append("new password")
    if enabled is not None:
        values["disabled_at"] = None if enabled else clock.now()
        changes.append("enabled" if enabled else "disabled")
    admins = users.select().filter_by(role="admin", disabled_at=None, subject=None)
    own = users.c.name_key == checked_name(name, "user").casefold()
    with database.write() as connection:
        if (role or password) and connection.scalar(sa.select(users.c.subject).where(own)):
            why = f"{quoted(name)} uses single sign-on, so role and password are the provider's."
            raise ConflictError(f"{why} Change them there.")
        had_admin = connection.execute(admins).first()
        user_id = connection.scalar(users.update().where(own).values(values).returning(users.c.id))
        if user_id is None:
            raise NotFoundError(f"There is no user {quoted(name)}.")
        if had_admin and not connection.execute(admins).first():
            message = "That would leave no admin with a password here."
            raise ConflictError(f"{message} Make another user admin first.")
        if password is not None or enabled is False:
            connection.execute(passes.delete().where(passes.c.user_id == user_id))
        audit.record(connection, actor, "user changed", f"{name}: {', '.join(changes)}")


def create_token(
    database: Database, actor: Actor, name: str, role: str, days: int | None = None
) -> str:
    """The token itself, which cannot be shown again. Without `days` it never expires."""
    if days is not None and not 1 <= days <= MOST_TOKEN_DAYS:
        raise InputError.at(Place(), f"A token can work for 1 to {MOST_TOKEN_DAYS:,} days.")
    end = clock.now(days * 86400) if days else None
    name, token = checked_name(name, "token"), f"br_{new_secret()}"
    values = {"name": name, "role": _checked_role(role), "digest": digest(token), "expires_at": end}
    with database.write() as connection:
        if connection.execute(tokens.select().where(_live_token(name))).first():
            message = f"There is a token {quoted(name)}. Revoke it, or choose another name."
            raise ConflictError(message)
        insert(connection, tokens, created_at=clock.now(), created_by=actor.name, **values)
        until = f" until {end}" if end else ""
        audit.record(connection, actor, "token created", f"{name} as {role}{until}")
    return token


def revoke_token(database: Database, actor: Actor, name: str) -> None:
    revoke = tokens.update().where(_live_token(checked_name(name, "token")))
    with database.write() as connection:
        if not connection.execute(revoke.values(revoked_at=clock.now())).rowcount:
            raise NotFoundError(f"There is no valid token {quoted(name)}.")
        audit.record(connection, actor, "token revoked", name)


def _live_token(name: str) -> sa.ColumnElement[bool]:
    return (tokens.c.name == name) & (_token_state() == "valid")


def _token_state() -> sa.ColumnElement[str]:
    return sa.case(
        (tokens.c.revoked_at.is_not(None), "revoked"),
        (tokens.c.expires_at <= clock.now(), "expired"),
        else_="valid",
    )


def list_tokens(database: Database) -> list[Any]:
    columns = [column for column in tokens.c if column.name != "digest"]
    return database.rows(sa.select(*columns, _token_state().label("state")).order_by(tokens.c.id))


def token_caller(database: Database, token: str) -> Caller | None:
    row = database.row(_TOKEN, digest=digest(token), now=clock.now())
    return Caller(f"token:{row.name}", row.role) if row else None
