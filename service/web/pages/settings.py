"""A study's settings, its name, and archiving it."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from questionnaires.settings import SPECS
from questionnaires.settings.topics import default_of
from service.store import studies
from service.study.updates import Change
from service.web.access import actor, database, needs
from service.web.api.studies import apply
from service.web.pages.editing import Editing, typed_settings
from service.web.pages.forms import done, form_page
from service.web.pages.viewed_run import ViewedRun
from service.web.uploads import form_settings

blueprint = Blueprint("settings", __name__, url_prefix="/studies/<id:study_id>")
_FIRST = (
    *("method", "currency", "budget", "monitoring_cost", "substation_cost", "cost_per_kwh"),
    *("failure_cost", "monitored_rate_factor"),
)
_PLAIN = [name for name, spec in SPECS.items() if spec.kind != "map"]


@blueprint.route("/settings", methods=["GET", "POST"])
@needs("viewer", to_change="editor")
def page(study_id: int) -> ResponseReturnValue:
    viewed = ViewedRun.ranked(study_id, early=True)

    def stored(version: int) -> dict[str, str]:
        version = viewed.run.version if viewed.past else version
        return studies.get_version(database(), study_id, version).content.settings

    def values_in(version: int) -> dict[str, str]:
        own = stored(version)
        return {name: own.get(name, "") for name in _PLAIN}

    editing = Editing(viewed.study, values_in)

    def others() -> dict[str, str]:
        return {name: text for name, text in stored(editing.seen).items() if name not in _PLAIN}

    def act() -> None:
        if request.form.get("action") == "rename":
            studies.rename(database(), actor(), study_id, request.form.get("name", ""))
        elif request.form.get("action") in ("archive", "restore"):
            studies.set_archived(database(), actor(), study_id, request.form["action"] == "archive")
        else:
            before, lines = others(), form_settings() if "set" in request.form else others()
            typed = typed_settings(editing.changed())
            changed = {name: text or None for name, text in typed.items()}
            changed |= {n: lines.get(n) for n in before | lines if before.get(n) != lines.get(n)}
            done(apply(study_id, Change(settings=changed, seen=editing.seen)).summary)

    def context() -> dict[str, object]:
        groups: dict[str, list[str]] = {}
        for name in (name for name in _PLAIN if name not in _FIRST):
            groups.setdefault(SPECS[name].group, []).append(name)
        return {
            **viewed.context,
            **editing.context,
            "first": _FIRST,
            "groups": groups,
            "families": [spec for spec in SPECS.values() if spec.kind == "map"],
            "default_of": default_of,
            "in_use": viewed.result.ranking.settings if viewed.result else {},
            "others": "\n".join(f"{name}={value}" for name, value in others().items()),
        }

    return form_page("settings.html", act, context)
