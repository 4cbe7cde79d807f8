"""The ranking, and a breaker's reasons."""

from functools import lru_cache

from flask import Blueprint, Response, abort, render_template, request
from flask.typing import ResponseReturnValue

from service.reports.document import saving_unit
from service.reports.documents import ranking as layout
from service.reports.documents.breaker import breaker_document
from service.reports.figures.single_line import diagram
from service.store import runs
from service.store.database import Database
from service.web.access import database, needs
from service.web.exports import export_ranking
from service.web.pages.forms import PAGE_SIZE, Pager, number_argument
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("ranking", __name__, url_prefix="/studies/<id:study_id>")
_SORTS = ("rank", "id", "substation", "priority", "qualitative", "quantitative", "saving_per_yr")


@blueprint.get("")
@needs("viewer")
def page(study_id: int) -> ResponseReturnValue:
    viewed = ViewedRun.of(study_id)
    if not (result := viewed.result):
        return viewed.without_result()
    ranking = result.ranking
    found = result.select(request.args.get("substation"), request.args.get("search", "")[:200])
    sort = request.args.get("sort", "rank")
    if (column := sort.removeprefix("-")) in _SORTS[1:] or sort == "-rank":
        known = [breaker for breaker in found if getattr(breaker, column) is not None]
        known.sort(key=lambda breaker: getattr(breaker, column), reverse=sort != column)
        found = known + [breaker for breaker in found if getattr(breaker, column) is None]
    if format := request.args.get("format"):
        return export_ranking(viewed.study, result, found, format)
    start, common = Pager.offset(), layout.estimated_for_all(ranking)
    only = next(iter(result.by_substation)) if len(result.by_substation) == 1 else None
    station = request.args.get("substation") or only
    schematic = result.schematic(station) if station else None
    return render_template(
        "ranking.html",
        **viewed.context,
        ranking=ranking,
        lead=layout.lead(ranking, ranking.breakers),
        facts=layout.ranking_facts(ranking),
        alerts=layout.ranking_alerts(ranking),
        charts=layout.ranking_charts(ranking),
        diagram=schematic and diagram(schematic, ranking.breakers),
        unit=saving_unit(ranking.priced),
        common=common,
        note=f"{layout.ranking_note(ranking)} {layout.estimated_note(common)}",
        substations=[name for name in result.by_substation if name],
        breakers=found[start : start + PAGE_SIZE],
        count=len(found),
        sort=sort,
        pager=Pager.of(start + PAGE_SIZE < len(found)),
    )


@blueprint.get("/runs/<id:run_id>/charts/<id:number>.svg")
@needs("viewer")
def chart(study_id: int, run_id: int, number: int) -> Response:
    runs.get_run(database(), study_id, run_id)
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(_drawn(database(), run_id, number), mimetype="image/svg+xml", headers=headers)


@lru_cache(maxsize=64)
def _drawn(store: Database, run_id: int, number: int) -> bytes:
    charts = layout.ranking_charts(runs.result(store, run_id).ranking)
    return charts[number].draw() if number < len(charts) else abort(404)


@blueprint.get("/breaker")
@needs("viewer")
def breaker(study_id: int) -> str:
    viewed = ViewedRun.of(study_id)
    if not (result := viewed.result):
        return viewed.without_result()
    ranked, why = result.breaker(request.args.get("id", ""))
    number = number_argument("event") or 1
    event = why.events[number - 1] if number <= len(why.events) else None
    schematic, marked = (
        result.schematic(breaker=ranked.id),
        [*event.components, *event.loads] if event else [],
    )
    return render_template(
        "breaker.html",
        document=breaker_document(result.ranking, ranked, why),
        diagram=schematic and diagram(schematic, result.ranking.breakers, marked),
        events=why.events,
        chosen=number,
        **viewed.context,
    )
