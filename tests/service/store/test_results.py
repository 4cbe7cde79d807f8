"""What a run stores, and what is worked out when it is asked for. All data here are made up."""

import gc
import io
import json
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import cache
from zipfile import ZipFile

import numpy as np
import pytest
import sqlalchemy as sa
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.fleet import fleet
from questionnaires.examples import paper_example
from reliability.valuation.intervals import Intervals
from service.decision import rank
from service.decision.inputs import Case
from service.decision.ranking.recompute import Assessed
from service.jobs import child_processes
from service.jobs.ranking_job import compute, run_next
from service.json_text import to_json
from service.store import backup, memory, ranking_file, results, tables
from service.store.database import Database
from service.web import details
from tests.clients import Api
from tests.servers import TESTER
from tests.support import ROOT, csv_files, sqlite_only

FIGURE = st.floats(allow_nan=False, allow_infinity=False)
KNOWN, RANGE = st.none() | FIGURE, st.none() | st.tuples(FIGURE, FIGURE)
ROW = st.fixed_dictionaries(
    {
        "id": st.text(max_size=3),
        "priority": FIGURE,
        "net_value": KNOWN,
        "rate_is_measured": st.none() | st.booleans(),
        "attributes": st.dictionaries(st.text(max_size=3), st.text(max_size=3), max_size=2),
        "outlook": st.builds(Intervals, RANGE, RANGE, RANGE, KNOWN, KNOWN),
    }
)


@cache
def example():
    return rank(*paper_example())


@given(st.lists(ROW, min_size=1, max_size=4), st.booleans())
def test_a_stored_ranking_loses_no_digit(rows, sampled):
    rows = [row | {"outlook": row["outlook"] if sampled else None} for row in rows]
    ranking = replace(example(), breakers=[replace(example().breakers[0], **row) for row in rows])
    assert to_json(ranking_file.unpack(ranking_file.pack(ranking))) == to_json(ranking)


def test_a_stored_ranking_opens_without_breakerrank():
    with ZipFile(io.BytesIO(ranking_file.pack(example()))) as archive:
        names, figures = (
            json.load(archive.open("columns.json")),
            np.load(archive.open("figures.npy")),
        )
        assert json.load(archive.open("ranking.json"))["total"] == len(figures)
    expected = {breaker.id: breaker.priority for breaker in example().breakers}
    assert dict(zip(names["id"], figures["priority"].tolist(), strict=True)) == expected


def test_a_figure_that_is_not_finite_is_not_stored():
    wrong = replace(example().breakers[0], net_value=np.inf)
    with pytest.raises(ValueError, match="not finite"):
        ranking_file.pack(replace(example(), breakers=[wrong]))


@sqlite_only
def test_reasons_are_not_stored_and_agree_with_their_own_run(api):
    study, viewer = api.store(csv_files(fleet(5))), api.visitor("viewer")
    api.call("PATCH", f"{study}/settings", json={"monitored_rate_factor": 0.5})
    rows = {run: api.get(f"{study}/ranking", run=run).json["breakers"] for run in (1, 2)}
    stored = {row.name for row in api.database.rows(sa.select(tables.run_parts.c.name))}
    assert stored == {"ranking", "check", "total", "substations"}

    def explained(run, row):
        return api.get(f"{study}/breakers/{row['id']}", run=run).json

    def assert_explained(run):
        with ThreadPoolExecutor(16) as pool:
            for row, detail in zip(
                rows[run], pool.map(explained, [run] * 60, rows[run]), strict=True
            ):
                saved = sum(mode["saving_per_yr"] for mode in detail["explanation"]["modes"])
                assert saved == pytest.approx(row["saving_per_yr"], rel=1e-9, abs=1e-9)

    assert rows[1][0]["saving_per_yr"] > 1.1 * rows[2][0]["saving_per_yr"] > 0
    assert_explained(2)
    assert_explained(1)
    assert "Diagram: S0002" in viewer.get(f"{study}/substation", name="S0002", run=1).text
    warm = explained(1, rows[1][0])
    child_processes._stop_idle()
    memory.forget_all()
    assert explained(1, rows[1][0]) == warm
    # As if a later version of the product gave other figures from the same inputs.
    ranking, parts = results.result(api.database, 1).ranking, tables.run_parts
    other = replace(ranking, breakers=[replace(b, priority=0.1) for b in ranking.breakers])
    with api.database.write() as connection:
        own = parts.update().where(parts.c.run_id == 1, parts.c.name == "ranking")
        connection.execute(own.values(data=ranking_file.pack(other)))
    memory.forget_all()
    assert "other figures" in explained(1, rows[1][0])["detail"]


@pytest.fixture
def idle(new_config):
    """A service without workers, whose runs wait until the test carries them out."""
    with closing(Database.open(new_config())) as database:
        yield Api(database)


def test_the_last_ranking_stands_in_when_asked_and_says_so(idle, monkeypatch):
    def ranking(**query):
        headers = {"If-None-Match": query.pop("tag")} if "tag" in query else {}
        return idle.call("GET", "/studies/1/ranking", query_string=query, headers=headers)

    monkeypatch.setattr("service.store.runs.PATIENCE_S", 0)
    made_up = fleet(1)
    made_up["Breakers"][1][1] = "Süd"
    idle.upload("/studies", study=csv_files(made_up))
    assert ranking(stale="true").status_code == 202
    assert run_next(idle.database)
    first = ranking(stale="true")
    assert "Breakerrank-Stale" not in first.headers
    assert first.data.isascii() and "Süd" in {b["substation"] for b in first.json["breakers"]}

    idle.call("PATCH", "/studies/1/settings", json={"qualitative_share": 0.1})
    stale, then = ranking(stale="true"), idle.call("GET", "/studies/1/runs/1").json["finished_at"]
    assert (stale.json, stale.headers["Breakerrank-Stale"]) == (first.json, then)
    again = ranking(stale="true", tag=stale.headers["ETag"])
    assert (again.status_code, again.headers["Breakerrank-Stale"]) == (304, then)
    assert "(out of date)" in ranking(stale="true", format="html").text
    assert [ranking().status_code, ranking(stale="true", run=2).status_code] == [202, 202]

    assert run_next(idle.database)
    fresh = ranking(stale="true", tag=stale.headers["ETag"])
    assert (fresh.json["run_id"], "Breakerrank-Stale" in fresh.headers) == (2, False)


def test_what_an_earlier_release_stored_is_shown_as_it_was(idle, monkeypatch):
    backup.restore(idle.database, TESTER, ROOT / "tests/promises/8c0fca2/backup.zip", True)
    monkeypatch.setattr(details, "offload", lambda *_, **__: pytest.fail("It was worked out anew."))
    api, run = (
        Api(idle.database),
        idle.database.row(tables.runs.select().where(tables.runs.c.id == 47)),
    )
    last = api.get(f"/studies/{run.study_id}/ranking", run=run.id).json["breakers"][-1]
    detail = api.get(f"/studies/{run.study_id}/breakers/{last['id']}", run=run.id).json
    shares = [part["contribution"] for part in detail["explanation"]["contributions"]]
    assert (last["rank"] > 100, detail["explanation"]["id"]) == (True, last["id"])
    assert sum(shares) == pytest.approx(last["qualitative"])
    with api.app.test_request_context():
        result = results.result(idle.database, run.id)
        name = result.drawn_in[last["id"]]
        assert last["id"] in {p.id for p in details.schematic(run.study_id, result, name).parts}


@pytest.mark.parametrize("method", ["paper", "risk"])
def test_a_process_lets_go_of_a_run_at_the_next(method):
    """Without the garbage collector, which a process that ranks calls seldom."""
    case = Case(csv_files(fleet(1)), settings={"method": method})
    gc.disable()
    try:
        compute(case)
        kept = weakref.ref(Assessed.recalled(case).assessment)
        assert kept()
        compute(case)
        assert not kept()
    finally:
        gc.enable()
