"""The rankings of stored studies, and the runs that made them."""

import hashlib
from dataclasses import dataclass

from flask import Response, abort, request
from pydantic import Field

from service.decision.ranking.comparison import compare
from service.decision.ranking.results import Comparison, Explanation, RankedBreaker, Ranking
from service.json_text import to_json
from service.store import results, runs, studies
from service.store.database import ConflictError
from service.store.results import Result
from service.store.runs import Run
from service.store.stored_json import adapter
from service.store.studies import StoredStudy
from service.web import details
from service.web.access import actor, database
from service.web.api.endpoints import Formatted, Id, Paging, Strict, endpoint
from service.web.api.studies import BREAKER, STUDY
from service.web.errors import refusal_of
from service.web.exports import export_ranking


@dataclass(frozen=True, kw_only=True)
class StoredRanking(Ranking):
    """`total` counts the breakers that match the filter, on all pages."""

    run_id: int


@dataclass(frozen=True, kw_only=True)
class BreakerDetail(RankedBreaker):
    run_id: int
    explanation: Explanation


@dataclass(frozen=True)
class Runs:
    runs: list[Run]


class OfRun(Strict):
    run: Id | None = Field(None, description="An earlier run, instead of the current one.")


class Selection(OfRun, Formatted):
    limit: int | None = Field(None, ge=0, description="The most breakers to return. Default: all.")
    offset: int = Field(0, ge=0, description="The number of breakers to skip.")
    substation: str | None = Field(None, description="Only this substation's breakers.")
    search: str = Field("", max_length=200, description="Words in the id or the substation.")
    stale: bool = Field(False, description="While a run is under way, the last finished ranking.")


def _result(study: StoredStudy, run_id: int | None) -> Result:
    """A finished run's result. Otherwise the request ends here, told why or to ask again."""
    if run_id or study.status != "done":
        run = runs.await_run(database(), study.id, run_id or study.run_id)
        if run.status == "skipped" and not run_id:
            newer = studies.get_study(database(), study.id).run_id
            run = runs.await_run(database(), study.id, newer)
        if run.pending or (run.status == "skipped" and not run_id):
            abort(Response(to_json(run), 202, {"Retry-After": "1"}, "application/json"))
        if run.status == "failed":
            raise refusal_of(results.failure(database(), run))
        if run.status == "pruned":
            raise ConflictError(f"Run {run.id}: {run.outcome}")
        run_id = run.id
    return results.result(database(), run_id or study.run_id)


def _as_json(breakers: list[RankedBreaker]) -> str:
    """pydantic is several times as fast, but does not escape what some clients would misread."""
    text: str = adapter(list[RankedBreaker]).dump_json(breakers).decode()
    return text if text.isascii() else to_json(breakers)


@endpoint(
    "GET", f"{STUDY}/ranking", "viewer", {200: StoredRanking, 202: Run, 304: None}, query=Selection
)
def get_ranking(study_id: int, query: Selection) -> Response:
    """The study's ranking.

    Poll it with If-None-Match. While a long run is under way the answer is 202, with progress.
    With `stale` it is the last finished ranking, whose time is in the header Breakerrank-Stale.
    """
    study = studies.get_study(database(), study_id)
    stands_in = query.stale and not query.run and study.status in runs.PENDING
    last = runs.last_ranked(database(), study_id, study.version) if stands_in else None
    result = _result(study, last.id if last else query.run)
    source = f"{result.fingerprint} {study.name} {bool(last)}".encode()
    tag = hashlib.sha256(source + request.query_string).hexdigest()[:32]
    headers = {"ETag": f'"{tag}"', "Cache-Control": "private, no-cache"}
    if last:
        headers["Breakerrank-Stale"] = str(last.finished_at)
    if request.if_none_match.contains_weak(tag):
        return Response(status=304, headers=headers)
    found = result.select(query.substation, query.search)
    page = found[query.offset : None if query.limit is None else query.offset + query.limit]
    if query.format != "json":
        response = export_ranking(study, result, page, query.format, stale=bool(last))
        response.headers.update(headers)
        return response
    head = f'"run_id": {result.run_id}, "total": {len(found)}'
    body = f'{{{head}, "breakers": {_as_json(page)}, {result.summary_json}}}'
    return Response(body, headers=headers, mimetype="application/json")


@endpoint("GET", BREAKER, "viewer", {200: BreakerDetail, 202: Run}, query=OfRun)
def get_breaker(study_id: int, breaker_id: str, query: OfRun) -> BreakerDetail:
    """One breaker's scores, and what lies behind them."""
    result = _result(studies.get_study(database(), study_id), query.run)
    breaker = result.breaker(breaker_id)
    explanation = details.explanation(study_id, result, breaker_id)
    return BreakerDetail(**vars(breaker), run_id=result.run_id, explanation=explanation)


@endpoint("GET", f"{STUDY}/runs", "viewer", {200: Runs}, query=Paging)
def list_runs(study_id: int, query: Paging) -> Runs:
    """A study's runs, the newest first."""
    studies.get_study(database(), study_id)
    return Runs(runs.list_runs(database(), study_id, query.limit, query.offset))


@endpoint("POST", f"{STUDY}/runs", "editor", {202: Run})
def start_run(study_id: int) -> Run:
    """Rank the newest version again, as of today."""
    return runs.start(database(), actor(), study_id)


@endpoint("GET", f"{STUDY}/runs/<id:run_id>", "viewer", {200: Run})
def get_run(study_id: int, run_id: int) -> Run:
    """One run.

    Its ranking, with the inputs' hashes and all settings, is at ranking?run=ID.
    """
    return runs.get_run(database(), study_id, run_id)


@endpoint("POST", f"{STUDY}/runs/<id:run_id>/reproductions", "editor", {202: Run})
def reproduce_run(study_id: int, run_id: int) -> Run:
    """Repeat a run from its stored inputs and date.

    The current ranking stays as it is. Compare the two runs to see that they agree.
    """
    return runs.start(database(), actor(), study_id, reproduces=run_id)


@endpoint("GET", f"{STUDY}/runs/<id:run_id>/comparison/<id:before_id>", "viewer", {200: Comparison})
def compare_runs(study_id: int, run_id: int, before_id: int) -> Comparison:
    """How a run's ranking and inputs differ from those of another."""
    both = (runs.get_run(database(), study_id, number) for number in (before_id, run_id))
    return compare(*(results.result(database(), run.id).ranking for run in both))
