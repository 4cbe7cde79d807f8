"""A study's schedules and its archive of reports."""

import re
from datetime import datetime
from functools import partial

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from service.jobs import schedules
from service.jobs.schedules import Terms
from service.jobs.timetable import time_zones
from service.store import archive, studies
from service.web.access import actor, database, needs
from service.web.pages.forms import done, form_page
from service.web.pages.paging import Page

blueprint = Blueprint("reports", __name__, url_prefix="/studies/<id:study_id>")
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SIMPLE = re.compile(r"(\d+) (\d+) (?:\* \* \*|\* \* ([1-7])|(1?\d|2[0-8]|L) \* \*)")
"""The schedules that the form shows as daily, weekly or monthly."""
_NEW = MultiDict({"repeat": "monthly", "time": "06:00", "formats": ["pdf", "xlsx"]})


@blueprint.app_template_filter("slot")
def _slot(text: str) -> str:
    return f"{datetime.fromisoformat(text):%a %Y-%m-%d %H:%M}"


@blueprint.route("/reports", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    def act() -> None:
        own = {str(s.id): s.id for s in schedules.list_schedules(database(), study_id)}
        chosen = request.form.get("remove") or request.form.get("run")
        if chosen and chosen not in own:
            raise BadRequest("That schedule has been removed.")
        if chosen and "remove" in request.form:
            schedules.remove(database(), actor(), study_id, own[chosen])
            done("The schedule is removed. Its reports stay in the archive.")
        else:
            schedules.run_now(database(), actor(), study_id, own[chosen] if chosen else None)

    def context() -> dict[str, object]:
        return {
            "study": studies.get_study(database(), study_id),
            "schedules": schedules.list_schedules(database(), study_id),
            "reports": Page(partial(archive.list_reports, database(), study_id)),
        }

    return form_page("reports.html", act, context)


@blueprint.route("/schedules/new", methods=["GET", "POST"])
@blueprint.route("/schedules/<id:number>", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def schedule(study_id: int, number: int | None = None) -> ResponseReturnValue:
    config = database().config

    def context() -> dict[str, object]:
        stored = _form_of(schedules.get_terms(database(), study_id, number)) if number else _NEW
        return {
            "study": studies.get_study(database(), study_id),
            "form": request.form or stored,
            "zones": time_zones(),
            "weekdays": _WEEKDAYS,
            "formats": schedules.FORMATS,
            "has_mail": bool(config.smtp_host),
            "has_folder": bool(config.report_folder),
        }

    def act() -> ResponseReturnValue:
        if "preview" in request.form:
            preview = schedules.describe(_terms().checked(config), config)
            return render_template("schedule.html", preview=preview, **context())
        schedules.save(database(), actor(), study_id, _terms(), number)
        done("The schedule is saved.")
        return redirect(url_for(".page", study_id=study_id), 303)

    return form_page("schedule.html", act, context)


def _terms() -> Terms:
    form = request.form
    cron = form.get("cron", "")
    if form["repeat"] != "cron":
        if not (time := re.fullmatch(r"(\d\d?):(\d\d)", form["time"])):
            raise BadRequest("Give the time as hours and minutes, such as 06:00.")
        days = {"weekly": f"* * {form['weekday']}", "monthly": f"{form['day']} * *"}
        cron = f"{int(time[2])} {int(time[1])} {days.get(form['repeat'], '* * *')}"
    return Terms(
        cron,
        form["timezone"],
        form.getlist("formats"),
        re.findall(r"[^\s,;]+", form.get("recipients", "")),
        "to_folder" in form,
        form.get("top", 0, type=int) if form.get("top") else None,
    )


def _form_of(terms: Terms) -> "MultiDict[str, str]":
    form = MultiDict({"repeat": "cron", "time": "06:00", "cron": terms.cron})
    form.setlist("formats", terms.formats)
    form["timezone"], form["recipients"] = terms.timezone, "\n".join(terms.recipients)
    form["top"] = str(terms.only_if_top_changed or "")
    if terms.to_folder:
        form["to_folder"] = "on"
    if simple := _SIMPLE.fullmatch(terms.cron):
        minute, hour, weekday, day = simple.groups("")
        form["repeat"] = "weekly" if weekday else "monthly" if day else "daily"
        form["time"], form["weekday"], form["day"] = f"{hour:0>2}:{minute:0>2}", weekday, day
    return form
