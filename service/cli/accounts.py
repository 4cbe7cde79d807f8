"""Commands for users and API tokens."""

import sys

import click

from service.cli.session import opened

_ROLE = click.Choice(["viewer", "editor", "admin"])


def _ask_password() -> str:
    stream = sys.stdin
    if stream.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return stream.readline().rstrip("\r\n")


@click.group()
def user() -> None:
    """Manage the people who can sign in. Passwords are asked for, or read from standard input."""


@user.command("add")
@click.argument("name")
@click.option("--role", type=_ROLE, default="viewer", show_default=True)
def add_user(name: str, role: str) -> None:
    """Add a user."""
    from service.store import accounts

    with opened() as (database, actor):
        accounts.add_user(database, actor, name, role, _ask_password())


@user.command("change")
@click.argument("name")
@click.option("--role", type=_ROLE)
@click.option("--password", is_flag=True, help="Set a new password.")
@click.option("--enable/--disable", "enabled", default=None, help="Allow or forbid signing in.")
def change_user(name: str, role: str | None, password: bool, enabled: bool | None) -> None:
    """Change a user's role, password or access."""
    from service.store import accounts

    if role is None and not password and enabled is None:
        raise click.UsageError("Give --role, --password, --enable or --disable.")
    with opened() as (database, actor):
        new = _ask_password() if password else None
        accounts.change_user(database, actor, name, role=role, password=new, enabled=enabled)


@user.command("list")
def list_users() -> None:
    """List the users."""
    from service.store import accounts

    with opened() as (database, _):
        for row in accounts.list_users(database):
            click.echo(f"{row.name}\t{row.role}\t{'disabled' if row.disabled_at else 'enabled'}")


@click.group()
def token() -> None:
    """Manage the tokens with which other systems call the API."""


@token.command("create")
@click.argument("name")
@click.option("--role", type=_ROLE, default="viewer", show_default=True)
@click.option("--days", type=int, help="Let it expire after so many days. Default: never.")
def create_token(name: str, role: str, days: int | None) -> None:
    """Print a new token. It cannot be shown again."""
    from service.store import accounts

    with opened() as (database, actor):
        click.echo(accounts.create_token(database, actor, name, role, days))


@token.command("revoke")
@click.argument("name")
def revoke_token(name: str) -> None:
    """End a token's access at once."""
    from service.store import accounts

    with opened() as (database, actor):
        accounts.revoke_token(database, actor, name)


@token.command("list")
def list_tokens() -> None:
    """List the tokens."""
    from service.store import accounts

    with opened() as (database, _):
        for row in accounts.list_tokens(database):
            click.echo("\t".join(filter(None, (row.name, row.role, row.state, row.expires_at))))


COMMANDS = (user, token)
