"""Signing in, the first admin, and one's own password."""

import re

from flask import Blueprint, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user, logout_user
from werkzeug.exceptions import BadRequest

from service.store import accounts, sessions
from service.store.audit import Actor
from service.web.access import PUBLIC, actor, caller, database, needs, start_session
from service.web.pages.forms import done, form_page

blueprint = Blueprint("accounts", __name__)


def _onward() -> ResponseReturnValue:
    """To the page that was asked for, if it is one of ours."""
    target = request.args.get("next", "")
    ours = re.fullmatch(r"/(?!/)[\w/?&=%+.,:~'!*()@;$-]*", target, re.ASCII)
    return redirect(request.script_root + target if ours else url_for("studies.index"), 303)


def _new_password() -> str:
    if request.form.get("password") != request.form.get("again"):
        raise BadRequest("The two passwords differ. Type them again.")
    return request.form.get("password", "")


@blueprint.route("/sign-in", methods=["GET", "POST"])
@needs(PUBLIC)
def sign_in() -> ResponseReturnValue:
    def act() -> ResponseReturnValue:
        name, password = request.form.get("name", ""), request.form.get("password", "")
        if not (secret := sessions.sign_in(database(), name, password, request.remote_addr or "")):
            raise BadRequest("The name or the password is wrong.")
        session.clear()
        start_session(secret)
        return _onward()

    return form_page("sign_in.html", act)


@blueprint.route("/setup/<secret>", methods=["GET", "POST"])
@needs(PUBLIC)
def setup(secret: str) -> ResponseReturnValue:
    def become_admin(name: str, password: str | None) -> ResponseReturnValue:
        admin = Actor(name, request.remote_addr or "")
        start_session(sessions.set_up_admin(database(), secret, admin, password))
        return _onward()

    with database().snapshot() as connection:
        sessions.check_setup_link(connection, secret)
    if "demo" in request.args and request.method == "GET":
        return become_admin("admin", None)
    return form_page(
        "setup.html", lambda: become_admin(request.form.get("name", ""), _new_password())
    )


@blueprint.post("/sign-out")
@needs("viewer")
def sign_out() -> ResponseReturnValue:
    sessions.sign_out(database(), actor(), current_user.id)
    logout_user()
    return redirect(url_for(".sign_in"), 303)


@blueprint.route("/account", methods=["GET", "POST"])
@needs("viewer")
def account() -> ResponseReturnValue:
    def act() -> None:
        me, password = actor(), _new_password()
        present = request.form.get("present", "")
        if not caller().needs_password and not sessions.sign_in(
            database(), me.name, present, me.address
        ):
            raise BadRequest("The present password is wrong.")
        accounts.change_user(database(), me, me.name, password=password)
        start_session(sessions.sign_in(database(), me.name, password, me.address) or "")
        done("Your password is set, and your other sessions have ended.")

    return form_page("account.html", act)
