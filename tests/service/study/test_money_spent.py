"""Work done, and what it leaves of an adopted plan's budget. All data here are made up."""

from datetime import date, timedelta

import pytest

from service import decision
from service.decision import rank
from tests.clients import text_of
from tests.support import csv_file, problems_of, sqlite_only

HEADER = ["Breaker", "Substation", "Commissioned"]
ROWS = [["A", "North", 1960], ["B", "South", 1965], ["C", "South", 2020], ["D", "West", 2021]]
FLEET = csv_file("Breakers.csv", [HEADER, *ROWS])
TODAY, NEXT_MONTH = date.today(), date.today() + timedelta(30)


@pytest.fixture
def study(api):
    """The plan buys A and B at 1,000 each, with 100 for each of their substations."""
    study = api.store([FLEET])
    api.call("PATCH", f"{study}/settings", json={"monitoring_cost": 1000, "substation_cost": 100})
    terms = {"budget": 2900, "must_include": "A;B"}
    plan = api.get(api.call("POST", f"{study}/plans", json=terms).location).json
    assert (
        api.call("PATCH", f"{study}/plans/{plan['id']}", json={"adopted": True}).status_code == 200
    )
    return study


def advice(api, study):
    return api.get(f"{study}/ranking").json["to_buy"]


def spent(api, study):
    return advice(api, study)["adoption"]["spent"]


def record(api, study, breaker, day=TODAY, action="monitor", **more):
    row = {"breaker": breaker, "action": action, "date": str(day), **more}
    return api.call("POST", f"{study}/work", json=row)


@pytest.fixture(params=["page", "work", "attribute"])
def fit(request, api, study):
    """Each way of saying that a breaker has its monitor."""
    editor = api.visitor("editor")
    return {
        "page": lambda name: editor.submit(f"{study}/breakers", action="fit", chosen=name),
        "work": lambda name: record(api, study, name),
        "attribute": lambda name: api.call(
            "PATCH", f"{study}/breakers/{name}", json={"monitored": True}
        ),
    }[request.param]


@sqlite_only
def test_every_monitor_is_paid_for_once(api, study, fit):
    fit("C")
    left = advice(api, study)
    assert (left["adoption"]["spent"], left["adoption"]["unplanned"]) == (1100, ["C"])
    assert (left["cost"], left["substation_costs"]) == (2100, {"North": 100})
    api.call("PATCH", f"{study}/breakers/B", json={"monitoring_cost": 700})
    fit("B")
    assert spent(api, study) == 1800
    api.call("PATCH", f"{study}/breakers/B", json={"monitoring_cost": 800})
    api.call("PATCH", f"{study}/breakers/C", json={"retired": str(TODAY)})
    assert spent(api, study) == 1900
    api.upload(f"{study}/versions", study=[csv_file("Breakers.csv", [HEADER, ROWS[0], *ROWS[2:]])])
    assert (spent(api, study), advice(api, study)["adoption"]["fitted"]) == (1900, ["B"])


@sqlite_only
def test_a_completed_plan_keeps_its_cost_and_offers_the_rest(api, study):
    rows = [{"breaker": n, "action": "monitor", "date": str(TODAY), "cost": 1200} for n in "AB"]
    for _ in range(2):
        assert api.call("POST", f"{study}/work", json=rows).status_code == 201
    record(api, study, "D", TODAY - timedelta(400), cost=9999)
    record(api, study, "C", action="overhaul", cost=9999)
    assert spent(api, study) == 2400 and api.get(f"{study}/work").json["total"] == 4
    editor = api.visitor("editor")
    assert "Budget 2,900, 2,400 spent" in text_of(editor.get(study))
    assert "budget=500" in editor.get(f"{study}/plans/1").text
    editor.submit(f"{study}/work", breaker="A", action="monitor", date=str(TODAY), cost="1,000")
    assert spent(api, study) == 2200
    assert "B (monitor" in text_of(editor.submit(f"{study}/work", remove=1))
    assert spent(api, study) == 1000 and advice(api, study)["picks"][0]["id"] == "B"


@sqlite_only
@pytest.mark.parametrize("method", ["paper", "risk"])
def test_a_monitor_counts_from_its_day(api, study, method):
    api.call("PATCH", f"{study}/settings", json={"method": method, "samples": 10})
    record(api, study, "A", NEXT_MONTH)
    coming = {"monitored": True, "monitored_since": str(NEXT_MONTH)}
    api.call("PATCH", f"{study}/breakers/B", json=coming)
    ranking = api.get(f"{study}/ranking").json
    assert (ranking["monitored"], spent(api, study)) == ([], 0)
    assert any(f"A ({NEXT_MONTH}), B ({NEXT_MONTH})" in text for text in ranking["warnings"])
    api.call("PATCH", f"{study}/settings", json={"as_of": str(NEXT_MONTH)})
    assert (api.get(f"{study}/ranking").json["monitored"], spent(api, study)) == (["A", "B"], 2200)


@sqlite_only
def test_a_retired_breaker_gets_no_monitor(api, study, fit):
    api.call("PATCH", f"{study}/breakers/D", json={"retired": "2024-01-01"})
    answer = fit("D")
    assert answer.status_code == 422 and "It is retired" in answer.text


def work_log(*rows, name="Work.csv"):
    return csv_file(name, [["Breaker", "Action", "Date", "Cost"], *rows])


@sqlite_only
def test_a_log_of_work_joins_a_stored_study_beside_its_register(api, study):
    register = csv_file("assets.csv", [["Breaker", "Quenching medium"], ["A", "air"]])
    api.upload(f"{study}/registers", registers=[register])
    log = work_log(["A", "monitor", TODAY, 1500], ["B", "monitor", TODAY, ""], name="jobs.csv")
    api.upload(f"{study}/registers", registers=[log])
    assert spent(api, study) == 2600
    assert len(api.get(f"{study}/versions").json["versions"][0]["content"]["registers"]) == 2
    api.upload(f"{study}/registers", registers=[work_log(["C", "monitor", TODAY, 300])])
    assert spent(api, study) == 2800
    api.call("PATCH", f"{study}/breakers/C", json={"monitored": False})
    assert spent(api, study) == 2600
    api.upload(f"{study}/registers", registers=[work_log(["D", "monitor", TODAY, 50])])
    api.call("PATCH", f"{study}/settings", json={"as_of": "2024-01-01"})
    assert spent(api, study) == 2650
    api.upload(f"{study}/versions", study=[csv_file("Breakers.csv", [HEADER, *ROWS[:3]])])
    assert spent(api, study) == 2650
    assert api.get(f"{study}/work").json["work"][0]["state"] == "breaker gone"


@sqlite_only
def test_the_one_off_cost_goes_with_the_first_monitor_of_a_substation(api, study):
    record(api, study, "B", NEXT_MONTH)
    record(api, study, "C")
    assert spent(api, study) == 1100
    record(api, study, "B")
    api.call("PATCH", f"{study}/breakers/C", json={"monitored": False})
    assert [own["cost"] for own in api.get(f"{study}/work").json["work"]] == [1100]
    refused = record(api, study, "A", "soon")
    assert (
        len(refused.json["problems"]) == 1
        and record(api, study, "A", "9999-12-31").status_code == 422
    )


@sqlite_only
def test_what_a_log_has_spent_stays_the_same_when_its_rows_or_breakers_go(api, study):
    log = work_log(["B", "monitor", TODAY, 1400], ["D", "monitor", TODAY, ""])
    api.upload(f"{study}/registers", registers=[log])
    record(api, study, "C")
    assert spent(api, study) == 1400 + 1100 + 1000
    api.upload(f"{study}/versions", study=[csv_file("Breakers.csv", [HEADER, *ROWS[:3]])])
    assert spent(api, study) == 3500
    api.call("DELETE", f"{study}/registers")
    assert spent(api, study) == 3500


def test_the_work_sheet_fits_monitors_as_of_the_studys_day():
    log = work_log(["A", "monitor", "2020-05-01", 1], ["North/A", "painted", 2021, ""])
    assert rank([FLEET, log]).monitored == rank([FLEET], registers=[log]).monitored == ["A"]
    earlier = rank([FLEET, log], settings={"as_of": "2022-01-01"})
    assert earlier.monitored == ["A"] and any("left out" in text for text in earlier.warnings)
    late = work_log(["A", "monitor", "2023-05-01", 1])
    assert rank([FLEET, late], settings={"as_of": "2022-01-01"}).monitored == []


@pytest.mark.parametrize(
    ("row", "cell", "told"),
    [
        (["Z", "monitor", 2020, 1], "A2", "no breaker 'Z'"),
        (["A", "monitor", "soon", 1], "C2", "no year or date"),
        (["A", "monitor", 2020, -1], "D2", "cannot be negative"),
    ],
)
def test_a_faulty_row_of_a_monitor_is_refused(row, cell, told):
    first = problems_of(rank, [FLEET, work_log(row)])[0]
    assert first.cell == cell and told in first.message


def test_other_sheets_are_not_taken_for_work():
    notes = csv_file("Work.csv", [["Task", "Who"], ["Paint the fence", "Depot"]])
    assert any("'Work' was not used" in text for text in rank([FLEET, notes]).warnings)
    failures = work_log(["A", "repair", "2020-05-01", 1], name="log.csv")
    settings = {"method": "risk", "records_from": 2019, "samples": 10}
    found = decision.failures([FLEET, failures], settings=settings)
    assert [b.id for b in found.breakers if b.failures] == ["A"]
    jobs = work_log(["B", "Overhaul", 2021, 1], ["C", "replaced", 2022, 1], name="jobs.csv")
    found = decision.failures([FLEET, failures], settings=settings, registers=[jobs])
    assert [b.id for b in found.breakers if b.failures] == ["A"]
