"""The ranking, and a breaker's reasons."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from flask import Blueprint, Response, abort, get_template_attribute, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from questionnaires.words import quoted
from service.decision.editing.inventory import inventory_of
from service.decision.ranking.results import RankedBreaker
from service.reports.documents import ranking as report
from service.reports.documents.breaker import breaker_document
from service.reports.documents.by_method import layout_of
from service.reports.documents.overview import ranking_alerts, to_buy
from service.reports.figures.single_line import diagram
from service.store import results, runs
from service.store.database import Database, NotFoundError
from service.store.memory import cached
from service.store.results import Result
from service.web import details
from service.web.access import database, needs
from service.web.exports import export_ranking
from service.web.pages.editing import looked_up
from service.web.pages.forms import number_argument
from service.web.pages.overview import changes_before
from service.web.pages.paging import blanks_last, paged
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("ranking", __name__, url_prefix="/studies/<id:study_id>")
_SORTS = (
    *("rank", "id", "substation", "priority", "qualitative", "quantitative", "saving_per_yr"),
    *("rate_factor", "failure_rate_per_yr", "net_saving_per_yr", "net_value"),
)


class RankingView:
    """What takes a pass over all breakers, and each one's row, worked out once for a run."""

    def __init__(self, result: Result, past: int | None) -> None:
        ranking = result.ranking
        layout, common = layout_of(ranking), report.estimated_for_all(ranking)
        self.alerts, self.facts = ranking_alerts(ranking), report.ranking_facts(ranking)
        self.verdict, self.columns = layout.verdict(), layout.page_columns()
        self.early, self.charts = result.early, [] if result.early else layout.charts()
        self.note = f"{layout.note()} {report.estimated_note(common)}"
        self.bought = {pick.id for pick in (() if result.early else to_buy(ranking).picks)}
        self._ranking, self._common = ranking, common
        self._rows: dict[str, Markup] = {}

    def rows(self, breakers: Sequence[RankedBreaker]) -> Markup:
        row = get_template_attribute("ranking_table.html", "row")
        for breaker in (breaker for breaker in breakers if breaker.id not in self._rows):
            remarks = report.remarks(self._ranking, breaker, self._common)
            self._rows[breaker.id] = row(breaker, self, remarks)
        return Markup("".join([self._rows[breaker.id] for breaker in breakers]))


# Links from an earlier run's rows stay with it, so those are kept apart.
view_of = cached(8)(RankingView)


def in_order(breakers: list[RankedBreaker]) -> tuple[list[RankedBreaker], str]:
    """As the address asks, with those last that lack the figure."""
    sort = request.args.get("sort", "rank")
    if (column := sort.removeprefix("-")) not in _SORTS or sort == "rank":
        return breakers, "rank"
    return blanks_last(breakers, attrgetter(column), sort), sort


def table_context(result: Result, breakers: list[RankedBreaker]) -> dict[str, object]:
    found, sort = in_order(breakers)
    view, shown = view_of(result, number_argument("run")), paged(found)
    rows = view.rows(shown)
    return {"view": view, "rows": rows, "count": len(found), "sort": sort, "pager": shown}


@blueprint.get("/ranking")
@needs("viewer")
def page(study_id: int) -> ResponseReturnValue:
    viewed = ViewedRun.ranked(study_id, early=not request.args.get("format"))
    if not (result := viewed.result):
        return viewed.without_result()
    found = result.select(request.args.get("substation"), request.args.get("search", "")[:200])
    if format := request.args.get("format"):
        changes, stale = changes_before(database(), viewed.run), bool(viewed.newest)
        return export_ranking(viewed.study, result, in_order(found)[0], format, changes, stale)
    context = viewed.context | table_context(result, found)
    return render_template("ranking.html", **context, ranking=result.ranking)


@blueprint.get("/runs/<id:run_id>/charts/<id:number>.svg")
@needs("viewer")
def chart(study_id: int, run_id: int, number: int) -> Response:
    runs.get_run(database(), study_id, run_id)
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(_drawn(database(), run_id, number), mimetype="image/svg+xml", headers=headers)


@cached(64)
def _drawn(store: Database, run_id: int, number: int) -> bytes:
    charts = layout_of(results.result(store, run_id).ranking).charts()
    return charts[number].draw() if number < len(charts) else abort(404)


@blueprint.get("/breaker")
@needs("viewer")
def breaker(study_id: int) -> str:
    viewed, name = ViewedRun.ranked(study_id, early=True), request.args.get("id", "")
    if not (result := viewed.result) or name not in result.positions:
        return _not_ranked(viewed, name)
    ranked, why = result.breaker(name), details.explanation(study_id, result, name)
    number = number_argument("event") or 1
    event = why.events[number - 1] if number <= len(why.events) else None
    marked = [*event.components, *event.loads] if event else []
    document, schematic = breaker_document(result.ranking, ranked, why), None
    if result.early:
        document = replace(document, blocks=[b for b in document.blocks if b.kind != "chart"])
    else:
        schematic = details.schematic(study_id, result, result.drawn_in.get(name))
    return render_template(
        "breaker.html",
        document=document,
        breaker=ranked,
        diagram=schematic and diagram(schematic, result.ranking.breakers, marked),
        events=why.events,
        chosen=number,
        **viewed.context,
    )


def _not_ranked(viewed: ViewedRun, name: str) -> str:
    version = (viewed.newest or viewed.run).version
    listed = looked_up(inventory_of, viewed.study.id, version, (name,))
    if not listed.breakers:
        advice = "If an earlier one had it, open that run under History."
        raise NotFoundError(f"This version of the study has no breaker {quoted(name)}. {advice}")
    shown = {"breaker": listed.breakers[0], "version": version, "columns": listed.columns}
    return render_template("unranked_breaker.html", **viewed.context, **shown)
