"""A stored study's plans: every way to one gives the same, and saved ones over the API."""

import base64
import re
from datetime import date

import pytest

from service.jobs.analysis_job import work_out_next
from service.jobs.ranking_job import run_next
from service.store import analysis_jobs
from tests.clients import Api, text_of
from tests.support import paper_tables, set_cell, xlsx_file

pytestmark = pytest.mark.parametrize("config", ["sqlite"], indirect=True)
# Prices in thousands, which a form would question if they were typed.
OWN = {"monitoring_cost": "1.125", "must_exclude": "CB3", "budget": "1.2"}


def unpriced():
    tables = paper_tables()
    for row in range(1, 7):
        set_cell(tables, "Breakers", row, "monitoring_cost", None)
    return [xlsx_file(tables)]


def stored(api):
    path = api.store(unpriced())
    assert api.call("PATCH", f"{path}/settings", json=OWN).status_code == 200
    return path


def save(api, path, **terms):
    answer = api.call("POST", f"{path}/plans", json=terms)
    assert answer.status_code in (201, 202), answer.json
    return api.get(answer.location).json


def test_every_way_to_a_plan_gives_the_same(api):
    path, editor = stored(api), api.visitor("editor")
    terms = {"budget": 3.9, "substation_cost": 0.5, "must_include": "CB1"}
    tried = api.get(f"{path}/plan", **terms).json
    # Three monitors at the study's price, and the one-off cost; the study's exclusion holds.
    assert tried["cost"] == 3 * 1.125 + 0.5
    assert {"CB1", "CB3"} & {*tried["breakers"]} == {"CB1"}
    assert save(api, path, **terms)["plan"] == tried

    form = OWN | {name: str(value) for name, value in terms.items()}
    number = editor.submit(f"{path}/plan", **form).request.path.rpartition("/")[2]
    assert api.get(f"{path}/plans/{number}").json["plan"] == tried
    table = api.get(f"{path}/plan", format="csv", **terms).data
    assert api.get(f"{path}/plans/{number}", format="csv").data == table
    for sent in (form, terms):
        preview = editor.get(f"{path}/plan", **sent).text
        assert base64.b64decode(re.search(r'data:text/csv[^,]*,([^"]+)', preview)[1]) == table

    api.call("PATCH", f"{path}/settings", json=terms)
    ranking = api.get(f"{path}/ranking").json
    assert ranking["plan"] | {"to_buy": ranking["to_buy"]} == tried | {"warnings": []}
    # A blank is the default, not the study's.
    assert "CB3" in api.get(f"{path}/plan", budget=100, must_exclude="").json["breakers"]


def test_plans_are_listed_renamed_adopted_and_withdrawn(api):
    path = stored(api)
    first = save(api, path, name="Two", budget=5, monitoring_cost=2.5)
    second = save(api, path)
    assert (first["status"], first["adopted"], first["plan"]["cost"]) == ("done", False, 5)
    assert first["terms"] == {"budget": "5", "monitoring_cost": "2.5"}
    assert (second["plan"]["budget"], second["plan"]["cost"]) == (1.2, 1.125)

    def patch(plan, **body):
        return api.call("PATCH", f"{path}/plans/{plan['id']}", json=body)

    def listed():
        return [(p["name"], p["adopted"]) for p in api.get(f"{path}/plans").json["plans"]]

    assert patch(first, name=" ", adopted=True).status_code == 422
    assert listed() == [("Budget of the study", False), ("Two", False)]
    assert patch(first, name="Chosen", adopted=True).json["adopted"]
    ranking = api.get(f"{path}/ranking").json
    adoption = ranking["to_buy"]["adoption"]
    assert (adoption["name"], adoption["on"]) == ("Chosen", date.today().isoformat())
    assert [pick["id"] for pick in ranking["to_buy"]["picks"]] == first["plan"]["breakers"]
    assert ranking["settings"]["monitoring_cost"] == "2.5"
    assert "Chosen adopted" in text_of(api.visitor("viewer").get(f"{path}/plan"))

    # Neither adopting it again nor withdrawing another plan changes anything.
    version = api.get(path).json["version"]
    assert patch(first, name="Final", adopted=True).json["adopted"]
    assert not patch(second, adopted=False).json["adopted"]
    assert api.get(path).json["version"] == version
    assert listed() == [("Budget of the study", False), ("Final", True)]

    assert not patch(first, adopted=False).json["adopted"]
    assert api.get(f"{path}/ranking").json["to_buy"]["adoption"] is None
    assert patch(save(api, path, budget=0.5), adopted=True).status_code == 409

    before = listed()
    for terms, words in [({"must_include": "CB99"}, "CB99"), ({"budgit": 1}, "budgit")]:
        refused = api.call("POST", f"{path}/plans", json=terms)
        assert (refused.status_code, words in refused.text) == (422, True)
    assert listed() == before
    other = api.store(unpriced(), name="Other")
    assert api.get(f"{other}/plans/{first['id']}").status_code == 404


def test_a_plan_that_takes_long_is_asked_for_again(database, monkeypatch):
    monkeypatch.setattr(analysis_jobs, "_PATIENCE_S", 0)
    api = Api(database)
    path = api.upload("/studies", study=unpriced()).location
    run_next(database)
    api.call("PATCH", f"{path}/settings", json={"monitoring_cost": 7})
    started = api.call("POST", f"{path}/plans", json={"budget": 15})
    for answer in (started, api.call("GET", f"{started.location}?format=pdf")):
        assert (answer.status_code, answer.headers["Retry-After"]) == (202, "1")
        assert (answer.json["status"], answer.json["plan"]) == ("queued", None)
    assert api.call("PATCH", started.location, json={"adopted": True}).status_code == 409
    assert work_out_next(database)
    # The price is of a version that has no ranking yet, on the page too.
    assert api.call("GET", started.location).json["plan"]["cost"] == 14
    preview = api.visitor("viewer").get(f"{path.removeprefix('/api/v1')}/plan", budget=15).text
    table = api.get(started.location, format="csv").data
    assert base64.b64decode(re.search(r'data:text/csv[^,]*,([^"]+)', preview)[1]) == table

    failing = api.call("POST", f"{path}/plans", json={"budget": 1, "must_include": "CB1"})
    assert work_out_next(database)
    failed = api.get(failing.location).json
    assert (failed["status"], failed["plan"]) == ("failed", None)
    assert "over the budget" in failed["outcome"]
