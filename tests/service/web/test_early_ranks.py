"""What pages show while a run is under way. All data here are made up."""

import re
from contextlib import closing

import pytest

from benchmarks.fleet import fleet
from service.jobs import early_ranks
from service.jobs.ranking_job import run_next
from service.store import runs
from service.store.database import Database
from tests.clients import Api, text_of
from tests.support import csv_files

EARLY, OLD = "These are the new ranks, of version 2.", "Until then you see version 1."


def cells(page):
    rows = re.findall(r'<tr><td class="number">.*?</tr>', page.text, re.DOTALL)
    return [[re.sub("<.*?>", "", cell) for cell in row.split("</td>")[:-2]] for row in rows]


@pytest.fixture
def api(new_config):
    """Without workers, so that a run waits until the test carries it out."""
    with closing(Database.open(new_config())) as database:
        yield Api(database)


@pytest.mark.parametrize("method", ["paper", "risk"])
def test_the_ranks_come_first_and_the_rest_is_pending(api, method, monkeypatch):
    monkeypatch.setattr(early_ranks, "FLEETS", range(24, 25))
    monkeypatch.setattr(runs, "PATIENCE_S", 60)
    api.upload("/studies", {"set": f"method={method}"}, study=csv_files(fleet(2)))
    assert run_next(api.database)
    viewer = api.visitor("viewer")
    before = cells(viewer.get("/studies/1/ranking"))
    edited, values = before[5][1], {"commissioned": 1950, "monitoring_cost": 1}
    api.call("PATCH", f"/studies/1/breakers/{edited}", json=values)

    early = viewer.get("/studies/1/ranking")
    reasons = text_of(viewer.get("/studies/1/breaker", id=edited))
    assert EARLY in text_of(early) and EARLY in reasons
    assert ">to buy<" not in early.text and "over 100 %" not in early.text + reasons
    # Nothing that leaves the service, or says what to buy, rests on them.
    monkeypatch.setattr(runs, "PATIENCE_S", 0)
    assert OLD in text_of(viewer.get("/studies/1"))
    assert "(out of date)" in viewer.get("/studies/1/ranking", format="html").text
    assert api.call("GET", "/studies/1/ranking").status_code == 202

    assert run_next(api.database)
    whole = viewer.get("/studies/1/ranking")
    assert "pending" not in text_of(whole) and ">to buy<" in whole.text
    assert len(cells(early)) == 24 and cells(whole) != before
    for first, final in zip(cells(early), cells(whole), strict=True):
        assert all(a in (b, "pending") for a, b in zip(first, final, strict=True))
        assert first.count("pending") == (4 if method == "risk" else 0)
    place = next(row[0] for row in cells(whole) if row[1] == edited)
    assert f"rank {place} of 24" in reasons


def test_a_small_study_shows_its_last_ranking_as_such(api, monkeypatch):
    api.upload("/studies", study=csv_files(fleet(1)))
    assert run_next(api.database)
    api.call("PATCH", "/studies/1/settings", json={"qualitative_share": 0.1})
    viewer, await_run = api.visitor("viewer"), runs.await_run
    monkeypatch.setattr(runs, "PATIENCE_S", 0)
    assert OLD in text_of(viewer.get("/studies/1/ranking"))

    def overtaken(*arguments, **options):
        api.call("PATCH", "/studies/1/settings", json={"qualitative_share": 0.2})
        return await_run(*arguments, **options)

    monkeypatch.setattr(runs, "await_run", overtaken)
    page = text_of(viewer.get("/studies/1/ranking"))
    assert OLD in page and "cannot be ranked" not in page
