"""The service's status, users, tokens and the audit log."""

from functools import partial

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from service import __version__
from service.config import SetupError
from service.jobs.setup_check import send_test_mail
from service.jobs.workers import Workers
from service.store import accounts, audit, health, retention
from service.web.access import actor, database, needs
from service.web.pages.forms import done, form_page
from service.web.pages.paging import Page, paged
from service.web.server import LARGEST_ID

blueprint = Blueprint("admin", __name__, url_prefix="/admin")


@blueprint.app_template_global()
def undelivered_count() -> int:
    return health.count_undelivered(database())


@blueprint.route("/status", methods=["GET", "POST"])
@needs("admin")
def status() -> ResponseReturnValue:
    config = database().config

    def act() -> None:
        if "to" in request.form:
            try:
                send_test_mail(config, to := request.form["to"].strip())
            except SetupError as error:
                raise BadRequest(str(error)) from None
            done(f"The mail server took a test mail for {to}.")
            return
        again = "again" in request.form
        number = request.form.get("again" if again else "dismiss", 0, int)
        health.settle_delivery(database(), actor(), min(max(number, 0), LARGEST_ID), again)
        done("It is being tried again." if again else "It is dismissed.")

    def context() -> dict[str, object]:
        found = health.standing(database())
        return {
            "facts": [
                ("Version", __version__),
                ("Workers", "running" if Workers.live(database()) else "stopped"),
                ("Data", f"{found.bytes / 1e6:,.1f} MB in {database().place}"),
                ("Free on this server", f"{found.free_bytes / 1e6:,.0f} MB"),
                ("Mail server", config.smtp_host or "none"),
                ("Single sign-on", config.oidc_issuer or "none"),
                ("Retention", retention.rules(config)),
            ],
            "jobs": found.jobs,
            "undelivered": Page(partial(health.undelivered, database())),
        }

    return form_page("status.html", act, context)


@blueprint.post("/studies/<id:study_id>/deletion")
@needs("admin")
def delete_study(study_id: int) -> ResponseReturnValue:
    retention.delete_study(database(), actor(), study_id, request.form.get("name", ""))
    done("The study is deleted.")
    return redirect(url_for("studies.index"), 303)


@blueprint.route("/users", methods=["GET", "POST"])
@needs("admin")
def users() -> ResponseReturnValue:
    def act() -> None:
        form = request.form
        name, role, password = form["name"], form.get("role", ""), form.get("password", "")
        if form.get("action") == "add":
            accounts.add_user(database(), actor(), name, role, password)
            done(f"{name} is added.")
        else:
            change = {"role": role or None, "password": password or None}
            accounts.change_user(database(), actor(), name, enabled="enabled" in form, **change)
            done(f"{name} is changed.")

    def context() -> dict[str, object]:
        return {"users": paged(accounts.list_users(database())), "roles": accounts.ROLES}

    return form_page("users.html", act, context)


@blueprint.route("/tokens", methods=["GET", "POST"])
@needs("admin")
def tokens() -> ResponseReturnValue:
    def context() -> dict[str, object]:
        return {"tokens": paged(accounts.list_tokens(database())[::-1]), "roles": accounts.ROLES}

    def act() -> str | None:
        if "revoke" in request.form:
            accounts.revoke_token(database(), actor(), request.form["revoke"])
            done("The token is revoked.")
            return None
        form = request.form
        days = form.get("days", 0, int) if form.get("days") else None
        token = accounts.create_token(database(), actor(), form["name"], form["role"], days)
        return render_template("tokens.html", token=token, **context())

    return form_page("tokens.html", act, context)


@blueprint.get("/audit")
@needs("admin")
def audit_log() -> str:
    return render_template("audit.html", entries=Page(partial(audit.entries, database())))
