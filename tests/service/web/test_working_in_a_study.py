"""Changing a study through its pages, without scripts. All data here are made up."""

import html
import re
from base64 import b64decode

import pytest

from questionnaires import InputFile
from questionnaires.examples import paper_example
from service.jobs.analysis_job import work_out_next
from service.jobs.leases import Lease
from service.jobs.ranking_job import run_next
from service.store import accounts
from service.store import tables as stored
from tests.clients import Api, Visitor, text_of
from tests.servers import PASSWORD, TESTER, let_leases_run_out, wait_for
from tests.support import (
    csv_file,
    csv_files,
    erratic_questionnaire,
    paper_tables,
    pdf_pages,
    questionnaire,
    set_cell,
    sqlite_only,
)

JARGON = "money/yr|Proven gap|uying down|Tort"
REGISTER = [
    ["Breaker", "Substation", "Commissioned", "Quenching medium", "Monitoring cost"],
    ["Q0", "North", 1970, "air", "1000,5"],
    ["Q1", "North", 1990, "SF6", "2000"],
    ["Q2", "South", 2010, "vacuum", "3000"],
]


@pytest.fixture
def study(api):
    return api.store([csv_file("export.csv", REGISTER, delimiter=";")])


def ranked(api, study):
    return {breaker["id"]: breaker for breaker in api.get(f"{study}/ranking").json["breakers"]}


def colleague(api):
    accounts.add_user(api.database, TESTER, "colleague", "editor", PASSWORD)
    visitor = Visitor(api.app.test_client())
    visitor.submit("/sign-in", name="colleague", password=PASSWORD)
    return visitor


def test_two_people_editing_at_once_lose_nothing(api, study):
    one, other = api.visitor("editor"), colleague(api)
    form = {"seen": 1, "save": "yes", "commissioned": "1970", "quenching_medium": "air"}
    address = f"{study}/breakers/edit?id=Q0"
    one.submit(address, **form | {"commissioned": "1975"})
    other.submit(address, **form | {"quenching_medium": "SF6"})
    assert ranked(api, study)["Q0"]["commissioned"] == "1975"
    assert "SF6" in ranked(api, study)["Q0"]["levels"]
    clash = other.submit(address, **form | {"commissioned": "1980"})
    assert clash.status_code == 409 and "commissioned of Q0 (now 1975)" in text_of(clash)
    assert 'value="1980"' in clash.text and 'value="SF6" selected' in clash.text
    other.submit(address, **form | {"seen": 3, "commissioned": "1980", "quenching_medium": "SF6"})
    assert ranked(api, study)["Q0"]["commissioned"] == "1980"
    one.submit(f"{study}/settings", seen=4, currency="EUR", budget="", set="")
    other.submit(f"{study}/settings", seen=4, currency="", budget="250,000", set="")
    newest, *older = api.get(f"{study}/versions").json["versions"]
    assert newest["content"]["settings"] == {"currency": "EUR", "budget": "250,000"}
    assert api.get(f"{study}/ranking").json["plan"]["budget"] == 250_000
    assert [v["created_by"] for v in (newest, older[0])] == ["colleague", "editor"]


@sqlite_only
@pytest.mark.parametrize(
    ("field", "typed", "outcome"),
    [
        ("monitoring_cost", "250,000", 250_000),
        ("monitoring_cost", "€ 12 500", 12_500),
        ("monitoring_cost", "250.000", "may mean 250000 or 250"),
        ("commissioned", "2190", "not in the future"),
        ("quenching_medium", "steam", "is not a level"),
    ],
)
def test_a_typed_value_is_read_whatever_the_files_decimal_mark(api, study, field, typed, outcome):
    answer = api.visitor("editor").submit(
        f"{study}/breakers/edit?id=Q1", save="y", **{field: typed}
    )
    if isinstance(outcome, str):
        assert answer.status_code == 422 and outcome in text_of(answer)
        assert f'value="{typed}"' in answer.text and api.get(study).json["version"] == 1
    else:
        assert ranked(api, study)["Q1"][field] == outcome


@sqlite_only
def test_a_selection_is_retired_edited_and_brought_back(api, study):
    editor = api.visitor("editor")
    editor.submit(f"{study}/breakers?substation=North", action="retire", all="on", day="2020-01-01")
    assert list(ranked(api, study)) == ["Q2"]
    assert "It is retired" in text_of(editor.get(f"{study}/breaker", id="Q0"))
    both = {"chosen": ["Q0", "Q1"], "save": "yes", "commissioned": "", "retired": "2020-01-01"}
    editor.submit(f"{study}/breakers/edit", **both, status="in service", location="indoor")
    found = ranked(api, study)
    assert [(found[n]["commissioned"], found[n]["levels"][0]) for n in ("Q0", "Q1")] == [
        ("1970", "indoor"),
        ("1990", "indoor"),
    ]


@sqlite_only
@pytest.mark.parametrize("as_register", [False, True])
def test_a_new_breaker_takes_neither_the_id_nor_the_updates_of_a_namesake(api, as_register):
    export, other = csv_file("export.csv", REGISTER, delimiter=";"), csv_files(paper_tables())
    files = {"study": other, "registers": [export]} if as_register else {"study": [export]}
    study = f"/studies/{api.upload('/studies', **files).json['id']}"
    editor = api.visitor("editor")
    editor.submit(f"{study}/breakers/edit?id=Q0", save="yes", commissioned="1975")
    editor.submit(f"{study}/breakers/new", id="Q0", substation="south", commissioned="2020")
    years = {
        b["substation"]: b["commissioned"] for n, b in ranked(api, study).items() if n[-2:] == "Q0"
    }
    assert years == {"North": "1975", "South": "2020"}
    again = editor.submit(f"{study}/breakers/new", id="Q0", substation="South")
    assert "already" in text_of(again)


@sqlite_only
def test_a_newer_file_takes_over_what_it_has_and_leaves_the_rest(api, study):
    editor = api.visitor("editor")
    for name in ("Q3", "Q4"):
        editor.submit(f"{study}/breakers/new", id=name, substation="South", commissioned="2001")
    editor.submit(f"{study}/breakers/edit?id=Q4", save="yes", commissioned="2002")
    editor.submit(f"{study}/breakers", action="fit", chosen="Q1")
    newer = csv_file("export.csv", [*REGISTER, ["Q3", "South", 1999, "SF6", ""]], delimiter=";")
    assert "supersedes" in api.upload(f"{study}/versions", study=[newer]).json["summary"]
    years = {name: breaker["commissioned"] for name, breaker in ranked(api, study).items()}
    assert years == {"Q0": "1970", "Q2": "2010", "Q3": "1999", "Q4": "2002"}


@sqlite_only
def test_a_change_by_hand_stays_until_the_file_itself_says_something_new(api):
    def export(*years):
        rows = ([f"Q{n}", year, "no", "in service"] for n, year in enumerate(years))
        return csv_file("export.csv", [["id", "commissioned", "monitored", "status"], *rows])

    study, editor = api.store([export(*[1990] * 6)]), api.visitor("editor")
    for name in ("Q0", "Q1"):
        editor.submit(f"{study}/breakers/edit?id={name}", save="yes", commissioned="1965")
    editor.submit(f"{study}/breakers", action="fit", chosen="Q2")
    editor.submit(f"{study}/breakers", action="retire", chosen="Q3")
    api.call("PATCH", f"{study}/breakers/Q4", json={"monitored": True, "monitored_since": 2020})
    newer = [export(1990, 1971, *[1990] * 4)]
    shown = text_of(editor.submit(f"{study}/files", **api.files(study=newer), step="review"))
    assert re.findall(r"(Q\d) : commissioned (\d+ \d+)", shown) == [("Q1", "1965 1971")]
    api.upload(f"{study}/versions", study=newer)
    years = {name: breaker["commissioned"] for name, breaker in ranked(api, study).items()}
    assert years == {"Q0": "1965", "Q1": "1971", "Q4": "1990", "Q5": "1990"}
    assert not any("has passed" in text for text in api.get(f"{study}/ranking").json["warnings"])


@sqlite_only
def test_going_back_to_earlier_answers_keeps_later_work(api):
    study, editor = api.store(paper_example()[0]), api.visitor("editor")
    api.upload(f"{study}/questionnaires", questionnaires=[erratic_questionnaire()])
    editor.submit(f"{study}/breakers/new", id="CB99", substation="Sample")
    assert "answers of version 1" in text_of(editor.get(study))
    editor.submit(f"{study}/remedy", remedy="answers", seen=3)
    assert "CB99" in ranked(api, study)


@sqlite_only
def test_a_layout_gives_the_impact_that_its_failure_data_imply(api, study):
    editor = api.visitor("editor")
    blank = ("bay", "second_breaker", "bus", "branch", "to", "normally_open", "customers")
    bays = {"kind": ["source", "load"], "breaker": ["Q0", ""], "load_kw": ["", "1,000"]}
    form = {**{name: ["", ""] for name in blank}, **bays, "cost_per_kwh": ["", "10"]}
    address = f"{study}/layout?name=North"
    assert "Diagram: North" in text_of(editor.submit(address, layout="single bus", **form))
    assert api.get(study).json["version"] == 1
    editor.submit(address, layout="single bus", save="yes", **form)
    none = dict.fromkeys(("active_failure_rate_per_yr", "stuck_probability"), "0")
    editor.submit(f"{study}/types", failure_rate_per_yr="0,02", repair_time_h="5", **none)
    saving = 0.02 * 5 * 1000 * 10 * (1 - 0.13 * 0.3)
    found = ranked(api, study)
    assert [found[n]["saving_per_yr"] for n in ("Q0", "North-Q1")] == pytest.approx(
        [saving] * 2, rel=1e-3
    )
    editor.submit(f"{study}/breakers/edit?id=North-Q1", save="yes", commissioned="2000")
    editor.submit(address, remove="yes")
    assert sorted(ranked(api, study)) == ["Q0", "Q1", "Q2"]


@sqlite_only
def test_corrections_and_picks_are_not_asked_for_again(api):
    def upload_page(address, rows, **form):
        file = csv_file("export.csv", rows, delimiter=";")
        page = editor.submit(address, **api.files(study=[file]), step="review")
        held = re.search(r'name="held" value="([^"]+)', page.text)[1]
        cells = [html.unescape(c) for c in re.findall(r'name="cell" value="([^"]+)', page.text)]
        editor.submit(address, held=held, cell=cells, step="store", **form)
        return text_of(page)

    editor = api.visitor("editor")
    rows = [*REGISTER, ["Q3", "South", 2222, "Luft", ""], ["Q2", "South", 2010, "SF6", ""]]
    rows.append(["Q4", "South", 2000, "luft", ""])
    picks = {"pick:level.quenching_medium.Luft": "air", "drop0": "on", "text1": "1988"}
    assert "Luft Quenching medium 2" in upload_page("/", rows, **picks)
    assert ranked(api, "/studies/1")["Q3"]["commissioned"] == "1988"
    asked = upload_page("/studies/1/files", [rows[0], ["Q9", "South", 1999, "SF6", ""], *rows[1:]])
    assert "Nothing stands in the way" in asked and "How to rank" not in asked
    assert [ranked(api, "/studies/1")[n]["commissioned"] for n in ("Q2", "Q3")] == ["2010", "1988"]
    upload_page("/studies/1/files", [*REGISTER, ["Q3", "South", 2001, "Luft", ""]])
    assert ranked(api, "/studies/1")["Q3"]["commissioned"] == "2001"


def answer(api, link, steps):
    visitor = api.visitor()
    token = re.search(r'name="csrf_token" value="([^"]+)', visitor.get(link).text)[1]
    form = {f"pair{number}": step for number, step in enumerate(steps)}
    return text_of(
        visitor.client.post(link, data={"csrf_token": token, **form}, follow_redirects=True)
    )


def test_one_expert_cannot_take_a_study_down(api, study):
    url = api.call("POST", f"{study}/invitations", json={"expert": "Made-up expert"}).json["url"]
    link, editor = url.removeprefix("http://localhost"), api.visitor("editor")
    told = answer(api, link, [0, 16, *[8] * 19])
    assert "do not count yet" in told and "Thank you" not in told
    assert api.get(study).json["version"] == 1
    assert "wait for an editor's review" in text_of(editor.get(study))
    assert "Thank you" in answer(api, link, [8] * 21)
    assert "review" not in text_of(editor.get(study))
    answer(api, link, [0, 16, *[8] * 19])
    assert editor.submit(f"{study}/panel", accept="1 1").status_code == 409
    assert [e["consistent"] for e in api.get(f"{study}/ranking").json["experts"]] == [True]
    api.call("DELETE", f"{study}/experts/made-up EXPERT")
    assert api.visitor().get(link).status_code == 404
    assert "review" not in text_of(editor.get(study))


@sqlite_only
@pytest.mark.parametrize("remedy", ["exclude", "undo", "allow"])
def test_the_last_ranking_stays_in_view_and_each_remedy_works(api, remedy):
    study = api.store(paper_example()[0], [questionnaire("Sound")])
    form = {"set": "expert_weight.Erratic=50"}
    api.upload(f"{study}/questionnaires", form, questionnaires=[erratic_questionnaire()])
    assert api.get(f"{study}/ranking").status_code == 422
    editor = api.visitor("editor")
    for page in ("", "/ranking", "/substations", "/breaker?id=CB3"):
        shown = text_of(editor.get(study + page))
        assert "Out of date" in shown and "those of Erratic" in shown and "Sample" in shown
    assert "(out of date)" in editor.get(study, format="html").text
    assert "Out of date" not in text_of(editor.submit(f"{study}/remedy", remedy=remedy, seen=2))
    assert api.get(f"{study}/ranking").status_code == 200


@sqlite_only
def test_plans_are_kept_and_a_viewer_can_only_try_one(api, study):
    editor, viewer = api.visitor("editor"), api.visitor("viewer")
    assert "With a budget of 2,500" in text_of(viewer.get(f"{study}/plan", budget="2,500"))
    assert "Kept plans" not in editor.get(f"{study}/plan").text
    editor.submit(f"{study}/plan", budget="3,500", name="Made up", substation_cost="100")
    editor.submit(f"{study}/plan", budget="1", must_include="Q2")
    wait_for(lambda: "over the budget" in viewer.get(f"{study}/plans/2").text)
    wait_for(lambda: "With a budget of 3,500" in viewer.get(f"{study}/plans/1").text)
    editor.submit(f"{study}/plans/1", action="adopt", seen=1)
    advice = api.get(f"{study}/ranking").json["to_buy"]
    assert (advice["adoption"]["by"], advice["cost"]) == ("editor", 3100.5)
    assert editor.submit(f"{study}/plans/1", action="remove").status_code == 409
    page = editor.submit(f"{study}/breakers?show=list", action="fit", all="on")
    assert "2 monitors are fitted. It is complete. Monitor Q2 first" in text_of(page)
    editor.submit(f"{study}/plans/1", action="withdraw", seen=3)
    assert api.get(f"{study}/ranking").json["to_buy"]["adoption"] is None


@sqlite_only
@pytest.mark.parametrize(("page", "form"), [("plan", {"budget": "3,500"}), ("certainty", {})])
def test_a_calculation_shows_its_progress_until_a_worker_has_done_it(database, page, form):
    api = Api(database)
    api.upload("/studies", study=[csv_file("export.csv", REGISTER, delimiter=";")])
    assert run_next(database)
    editor = api.visitor("editor")
    waiting = editor.submit(f"/studies/1/{page}", **form)
    address = re.search(r'data-follow="([^"]+)', waiting.text)[1]
    assert "<progress" in waiting.text and editor.get(address).json["status"] == "queued"
    lease = Lease.claim(database, stored.analysis_jobs)
    with lease.kept():
        lease.advance("Sampling", 0.5)
        wait_for(lambda: editor.get(address).json["progress"] == 0.5)
    let_leases_run_out(database)
    assert work_out_next(database) and editor.get(address).json["status"] == "done"


@sqlite_only
def test_an_adopted_plan_is_compared_and_made_again_by_what_is_left_of_it(api, study):
    editor = api.visitor("editor")
    editor.submit(
        f"{study}/plan", budget="7,000", name="Old", substation_cost="100", must_include="Q2"
    )
    wait_for(lambda: "Included by choice: Q2" in text_of(editor.get(f"{study}/plans/1")))
    editor.submit(f"{study}/plans/1", action="adopt", seen=1)
    editor.submit(f"{study}/breakers", action="fit", chosen="Q1")
    newer = [REGISTER[0], *REGISTER[2:], ["Q3", "North", 1960, "air", "500"]]
    api.upload(f"{study}/versions", study=[csv_file("export.csv", newer, delimiter=";")])
    ranked(api, study)
    assert "New in service: Q3. No longer in the files: Q0." in text_of(editor.get(study))
    page = editor.get(f"{study}/plans/1").text
    assert "budget=4900" in page  # Q1 and its substation took 2,100.
    assert editor.get(html.unescape(re.search(r'href="([^"]+)">Q0<', page)[1])).status_code == 200
    editor.submit(f"{study}/plan", budget="4900", name="New")
    told = "No one-off cost is due where there is a monitor already: North"
    wait_for(lambda: told in text_of(editor.get(f"{study}/plans/2")))
    both = text_of(editor.get(f"{study}/plans/compared", plans=[1, 2]))
    assert "Budget 4,900 4,900 Monitors 1 2" in both and "Cost 3,100 3,600" in both
    assert "different versions" not in both


@sqlite_only
def test_a_downloaded_study_brings_its_experts_along(api):
    study = api.store(paper_example()[0], [questionnaire("Made-up expert")])
    data = api.visitor("viewer").get(f"{study}/study.xlsx").data
    copy = api.store([InputFile("copy.xlsx", data)])
    assert ranked(api, copy)["CB3"]["priority"] == pytest.approx(
        ranked(api, study)["CB3"]["priority"]
    )
    api.call("DELETE", f"{copy}/experts/Made-up expert")
    assert api.get(f"{copy}/ranking").json["experts"][0]["file"] is None


def pictures_in(visitor, page):
    """The charts' source, which has their labels in it."""
    return "".join(
        b64decode(source.partition(",")[2]).decode()
        if source.startswith("data:")
        else visitor.get(source).text
        for source in re.findall(r'<img src="([^"]+)', page.text)
    )


@sqlite_only
def test_every_page_speaks_plainly_and_leads_to_its_part_of_the_manual(api):
    tables = paper_tables()
    set_cell(tables, "Loads", 1, "cost_per_kwh", 5)
    study, viewer = api.store(csv_files(tables)), api.visitor("viewer")
    api.call("PATCH", f"{study}/settings", json={"cost_per_kwh": 5, "budget": 20000})
    api.get(f"{study}/ranking")
    assert "from the top" in pictures_in(viewer, viewer.get(f"{study}/plan?budget=20000"))
    assert not re.search(JARGON, text_of(viewer.submit("/tools/place", example="yes")))
    headers = re.findall(r'<th scope="col".*?</th>', viewer.get(f"{study}/ranking").text)
    assert sum("Priority" in header for header in headers) == 1
    assert any("Condition" in header and "higher is worse" in header for header in headers)
    pages = set(re.findall(r'href="(/studies/1[^"?#.]*)"', viewer.get(study).text))
    assert len(pages) == 15
    for path in (*pages, f"{study}/plan?budget=20000", f"{study}/breaker?id=CB3", "/", "/tools"):
        page = viewer.get(path)
        assert page.status_code == 200, path
        assert not re.search(JARGON, text_of(page) + pictures_in(viewer, page)), path
        address, _, anchor = re.search(r'href="([^"]+)">Manual', page.text)[1].partition("#")
        manual = viewer.get(address)
        assert manual.status_code == 200 and (not anchor or f'id="{anchor}"' in manual.text), path


@sqlite_only
def test_every_pdf_names_its_study_and_day_and_a_long_name_wraps(api):
    name = "Made-up " + "Netzleitstellenbereich" * 8
    study = api.store(*paper_example(), name=name)
    day = api.get(f"{study}/ranking").json["as_of"]
    answers = {
        name: api.get(f"{study}/plan", format="pdf", budget=20000),
        "paper-substation.xlsx": api.upload("/cutsets?format=pdf", study=paper_example()[0]),
    }
    for subject, own in answers.items():
        for page in pdf_pages(own.data):
            joined = re.sub(r"[\s\u200b]", "", page)
            assert subject.replace(" ", "") in joined and day in joined
