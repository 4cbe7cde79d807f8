"""Signing in, the first admin, and one's own password."""

import logging
import re
from typing import Any
from urllib.parse import urlsplit

from flask import Blueprint, current_app, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user, logout_user
from werkzeug.exceptions import BadGateway, BadRequest, Forbidden, HTTPException, NotFound

from service.config import SetupError
from service.store import accounts, sessions
from service.store.audit import Actor
from service.web.access import PUBLIC, actor, caller, database, from_anywhere, needs, start_session
from service.web.errors import describe
from service.web.pages.forms import done, form_page

blueprint = Blueprint("accounts", __name__)
_ANSWER = ("code", "state", "error", "error_description")
_log = logging.getLogger(__name__)


def _onward(target: str | None = None) -> ResponseReturnValue:
    """To the page that was asked for, if it is one of ours."""
    target = target or request.args.get("next", "")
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


@blueprint.app_template_global()
def has_provider() -> bool:
    return "provider" in current_app.extensions


@blueprint.get("/sign-in/sso", defaults={"back": False})
@blueprint.get("/sign-in/sso/callback", defaults={"back": True})
@needs(PUBLIC)
def single_sign_on(back: bool) -> ResponseReturnValue:
    """To the identity provider, and back. If that fails, a local account is offered."""
    if not (provider := current_app.extensions.get("provider")):
        raise NotFound
    try:
        if not back:
            return _to_provider(provider)
        subject, name, role = provider.identity()
    except SetupError as error:
        _log.warning("%s", error)
        return _refused(BadRequest(str(error)) if back else BadGateway(str(error)))
    secret = sessions.sign_in_as(database(), subject, name, role, request.remote_addr or "")
    if not secret:
        why = "is disabled here" if role else "is in no group that may use this service"
        return _refused(Forbidden(f"{name} {why}. Ask an administrator."))
    target = session.get("next")
    session.clear()
    start_session(secret)
    return _onward(target)


@blueprint.post("/sign-in/sso/callback")
@needs(PUBLIC)
@from_anywhere
def posted_back() -> ResponseReturnValue:
    """A form from another site comes without our cookie, and the page it leads to with it."""
    given: dict[str, Any] = {name: request.form.get(name) for name in _ANSWER}
    return redirect(url_for(".single_sign_on", back=True, **given), 303)


def _to_provider(provider: Any) -> ResponseReturnValue:
    """The cookie that is set now must come back, so the browser goes to our own name first."""
    own, target = database().config.address, request.args.get("next")
    elsewhere = urlsplit(own).hostname != urlsplit(request.host_url).hostname
    if elsewhere and "there" not in request.args:
        return redirect(own + url_for(".single_sign_on", back=False, there=1, next=target))
    session["next"] = (target or "")[:500]
    return provider.send_there()  # type: ignore[no-any-return]


def _refused(error: HTTPException) -> ResponseReturnValue:
    problem = describe(error)
    return render_template("sign_in.html", problem=problem), problem.status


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
        if caller().from_provider:
            raise BadRequest("You use single sign-on, and have no password here.")
        is_first = caller().needs_password
        if not (is_first or sessions.sign_in(database(), me.name, present, me.address)):
            raise BadRequest("The present password is wrong.")
        accounts.change_user(database(), me, me.name, password=password)
        start_session(sessions.sign_in(database(), me.name, password, me.address) or "")
        done("Your password is set, and your other sessions have ended.")

    return form_page("account.html", act)
