"""A study's first page: what to buy."""

from flask import Blueprint, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from service.jobs import study_changes
from service.reports.document import Document
from service.reports.documents.overview import list_changes, overview_document, to_buy
from service.store import clock, invitations, results, runs, studies
from service.store.database import ConflictError, Database
from service.store.memory import cached
from service.store.runs import Run
from service.study.updates import Change
from service.web.access import actor, database, needs
from service.web.api.studies import apply
from service.web.exports import export_ranking
from service.web.pages.forms import done
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("overview", __name__, url_prefix="/studies/<id:study_id>")
_MOST_VERSIONS = 4
_REMEDIES = {"exclude": "exclude_inconsistent_experts", "allow": "allow_inconsistent"}


@cached(32)
def changes_before(store: Database, run: Run) -> list[str]:
    """Against the last ranking of an earlier version."""
    if not (before := runs.last_ranked(store, run.study_id, run.version - 1)):
        if run.version == 1:
            return ["This is the study's first ranking."]
        return ["There is no earlier ranking to compare with."]
    rankings = (results.result(store, own.id).ranking for own in (before, run))
    numbers = range(before.version + 1, run.version + 1)[::-1][:_MOST_VERSIONS]
    versions = (studies.get_version(store, run.study_id, number) for number in numbers)
    return [
        f"Since version {before.version}, as of {before.as_of}. {list_changes(*rankings)}",
        *(f"{v.created_by}, {clock.readable(v.created_at)}: {v.summary[:300]}" for v in versions),
    ]


@cached(32)
def _document(store: Database, run: Run) -> Document:
    return overview_document(results.result(store, run.id).ranking, changes_before(store, run))


@cached(64)
def _body(store: Database, run: Run, query: bytes) -> Markup:
    """Its links depend on the address."""
    return Markup(get_template_attribute("blocks.html", "all")(_document(store, run).blocks))


@blueprint.get("")
@needs("viewer")
def page(study_id: int) -> ResponseReturnValue:
    if request.args.keys() & {"search", "substation", "sort", "page"}:
        address = url_for("ranking.page", study_id=study_id)
        return redirect(f"{address}?{request.query_string.decode(errors='replace')}")
    viewed = ViewedRun.ranked(study_id)
    if not (result := viewed.result):
        return viewed.without_result()
    if format := request.args.get("format"):
        changes, stale = changes_before(database(), viewed.run), bool(viewed.newest)
        return export_ranking(viewed.study, result, result.ranking.breakers, format, changes, stale)
    return render_template(
        "overview.html",
        **viewed.context,
        document=_document(database(), viewed.run),
        body=_body(database(), viewed.run, request.query_string),
        ranking=result.ranking,
        advice=to_buy(result.ranking),
        waiting=invitations.list_held(database(), study_id),
    )


@blueprint.post("/remedy")
@needs("editor")
def remedy(study_id: int) -> ResponseReturnValue:
    viewed, chosen = ViewedRun.ranked(study_id), request.form.get("remedy", "")
    if chosen not in viewed.remedies or request.form.get("seen", type=int) != viewed.study.version:
        raise ConflictError("The study has changed since. Open it again.")
    if chosen in ("undo", "answers"):
        number, part = viewed.run.version, chosen == "answers"
        done(study_changes.revert(database(), actor(), study_id, number, only_panel=part).summary)
    else:
        done(apply(study_id, Change(settings={_REMEDIES[chosen]: "yes"})).summary)
    return redirect(url_for(".page", study_id=study_id), 303)
