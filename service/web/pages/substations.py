"""The substations, and each one's diagram and breakers."""

from dataclasses import replace
from operator import itemgetter

from flask import Blueprint, render_template, request

from service.decision.editing.inventory import layout_of
from service.reports.document import Table
from service.reports.documents.substations import substations_table
from service.reports.figures.single_line import diagram
from service.store.memory import cached
from service.store.results import Result
from service.web import details
from service.web.access import needs
from service.web.pages.editing import looked_up
from service.web.pages.paging import blanks_last, paged
from service.web.pages.ranking import table_context
from service.web.pages.viewed_run import ViewedRun

blueprint = Blueprint("substations", __name__, url_prefix="/studies/<id:study_id>")


@cached(8)
def _summed_up(result: Result) -> Table:
    return substations_table(result.ranking, result.by_substation, result.drawn)


@blueprint.get("/substations")
@needs("viewer")
def page(study_id: int) -> str:
    viewed = ViewedRun.ranked(study_id)
    if not viewed.result:
        return viewed.without_result()
    table = _summed_up(viewed.result)
    words = request.args.get("search", "")[:200].casefold().split()
    rows = [row for row in table.rows if all(word in row[0].casefold() for word in words)]
    places = {field.key: index for index, field in enumerate(table.fields)}
    if (sort := request.args.get("sort", "")).removeprefix("-") not in places:
        sort = "-risk"
    rows = blanks_last(rows, itemgetter(places[sort.removeprefix("-")]), sort)
    shown = {"table": replace(table, rows=paged(rows)), "count": len(rows), "sort": sort}
    return render_template("substations.html", **viewed.context, **shown)


@blueprint.get("/substation")
@needs("viewer")
def one(study_id: int) -> str:
    viewed, name = ViewedRun.ranked(study_id), request.args.get("name", "")
    if not (result := viewed.result):
        return viewed.without_result()
    table, schematic = _summed_up(result), details.schematic(study_id, result, name)
    own = replace(table, rows=[row for row in table.rows if row[0] == name])
    cells = zip(own.shown_fields, own.shown_rows()[0], strict=True) if own.rows else ()
    return render_template(
        "substation.html",
        **viewed.context,
        **table_context(result, result.by_substation.get(name, [])),
        name=name,
        facts=[(field.header, text) for field, text in cells if field.numeric],
        diagram=schematic and diagram(schematic, result.ranking.breakers),
        # It may mean reading the study, which most visitors have no need of.
        has_bays=lambda: bool(looked_up(layout_of, study_id, viewed.study.version, name)[0]),
    )
