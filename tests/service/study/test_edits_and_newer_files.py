"""No edit is lost, whichever way it came and whatever file follows. All data here are made up."""

import html
import re

import pytest

from questionnaires import InputFile
from tests.clients import text_of
from tests.support import csv_file, saved, sqlite_only, workbook, xlsx_file

pytestmark = sqlite_only
HEADER = ["Breaker", "Substation", "Commissioned", "Operations counter"]
ROWS = [["A", "North", 1970, 10], ["Q1", "Harbour", 1980, 20], ["B", "Quarry", 1990, 30]]
BAY_FIELDS = ("second_breaker", "bus", "branch", "to", "normally_open", "customers", "cost_per_kwh")


def export(rows=ROWS, header=HEADER):
    return [csv_file("export.csv", [header, *rows])]


@pytest.fixture
def study(api):
    return api.store(export())


@pytest.fixture
def editor(api):
    return api.visitor("editor")


def ranking(api, study):
    return api.get(f"{study}/ranking").json


def ranked(api, study, field):
    return {breaker["id"]: breaker[field] for breaker in ranking(api, study)["breakers"]}


def patch(api, study, name, **values):
    return api.call("PATCH", f"{study}/breakers/{name}", json=values)


def layout(editor, study, name, breakers, load="1000", **more):
    bays = {"bay": ["In", "Out"], "kind": ["source", "load"], "load_kw": ["", load]}
    form = {**dict.fromkeys(BAY_FIELDS, ("", "")), **bays, "breaker": breakers, **more}
    form = {field: list(texts) for field, texts in form.items()}
    return editor.submit(f"{study}/layout?name={name}", layout="single bus", save="yes", **form)


class Review:
    """The page before a file is stored, answered as a browser would."""

    def __init__(self, api, editor, address, files):
        self._editor, self._address = editor, address
        self.page = editor.submit(address, **api.files(study=files), step="review")
        self.text = text_of(self.page)

    def _values(self, name, ending=""):
        found = re.findall(f'name="{name}" value="([^"]+)"{ending}', self.page.text)
        return [html.unescape(value) for value in found]

    def store(self, keep=None, **form):
        keep = self._values("keep", " checked") if keep is None else keep
        shown = {name: self._values(name) for name in ("held", "offered", "cell", "seen")}
        return self._editor.submit(self._address, **shown, keep=keep, step="store", **form)


def test_the_last_update_counts_under_whichever_name(api, study):
    for name, price in (("A", 1), ("North/A", 2), ("A", 3)):
        assert patch(api, study, name, monitoring_cost=price).status_code == 200
    assert ranked(api, study, "monitoring_cost")["A"] == 3
    both = {"A": {"monitoring_cost": 4}, "North/A": {"monitoring_cost": 5}}
    api.call("PATCH", f"{study}/breakers", json=both)
    assert ranked(api, study, "monitoring_cost")["A"] == 5


@pytest.mark.parametrize("listed_in", ["North", "NORTH", ""])
def test_a_breaker_added_by_hand_keeps_what_the_export_does_not_say(api, study, editor, listed_in):
    api.call("PATCH", f"{study}/settings", json={"method": "risk"})
    values = {"monitored": "yes", "customers": "70", "monitoring_cost": "900"}
    editor.submit(
        f"{study}/breakers/new", id="N", substation="North", commissioned="2001", **values
    )
    review = Review(api, editor, f"{study}/files", export([*ROWS, ["N", listed_in, 2003, 0]]))
    assert "N: commissioned 2001 2003" in review.text
    review.store()
    assert ranking(api, study)["monitored"] == ["N"]
    shown = text_of(editor.get(f"{study}/breaker", id="N"))
    assert all(text in shown for text in ("Commissioned 2003", "cost 900", "Customers 70"))


def test_edits_stay_with_their_breaker_when_another_takes_its_name(api, study, editor):
    editor.submit(f"{study}/breakers/edit?id=Q1", save="yes", commissioned="1965")
    patch(api, study, "Q1", monitoring_cost=7)
    api.upload(f"{study}/versions", study=export([["Q1", "Quarry", 2020, 0], *ROWS]))
    years, costs = (ranked(api, study, field) for field in ("commissioned", "monitoring_cost"))
    assert (years["Harbour/Q1"], years["Quarry/Q1"]) == ("1965", "2020")
    assert (costs["Harbour/Q1"], costs["Quarry/Q1"]) == (7, None)
    # A form from before the upload still means Harbour's.
    editor.submit(f"{study}/breakers/edit?id=Q1", save="yes", seen=3, location="indoor")
    levels = ranked(api, study, "levels")
    assert (levels["Harbour/Q1"][0], levels["Quarry/Q1"][0]) == ("indoor", None)
    api.upload(f"{study}/versions", study=export([["Q1", "Quarry", 2020, 0], ROWS[0]]))
    assert ranked(api, study, "commissioned") == {"Q1": "2020", "A": "1970"}
    assert ranked(api, study, "monitoring_cost")["Q1"] is None


@pytest.mark.parametrize("way", ["file", "setting"])
def test_edits_follow_a_substation_that_is_spelt_otherwise(api, study, editor, way):
    editor.submit(f"{study}/breakers/edit?id=Q1", save="yes", monitoring_cost="7")
    if way == "file":
        api.upload(f"{study}/versions", study=export([ROWS[0], ["Q1", "Harbor", 1981, 0]]))
    else:
        api.call("PATCH", f"{study}/settings", json={"level.substation.Harbour": "Docks"})
    assert ranked(api, study, "monitoring_cost")["Q1"] == 7


def test_a_layout_takes_away_only_the_breakers_that_it_made(api, study, editor):
    editor.submit(f"{study}/breakers/new", id="Mine", substation="Ridge")
    layout(editor, study, "Ridge", ["Mine", "R2"])
    editor.submit(f"{study}/breakers/edit?id=R2", save="yes", commissioned="1999")
    layout(editor, study, "Ridge", ["Mine", "R9"])
    years = ranked(api, study, "commissioned")
    assert years["R9"] == "1999" and "R2" not in years
    editor.submit(f"{study}/layout?name=Ridge", remove="yes")
    assert sorted(ranked(api, study, "rank")) == ["A", "B", "Mine", "Q1"]
    layout(editor, study, "Ridge", ["Mine", "R9"])
    assert ranked(api, study, "commissioned")["R9"] == "1999"
    editor.submit(f"{study}/layout?name=Ridge", remove="yes")
    editor.submit(f"{study}/breakers/new", id="R9", substation="Ridge", age_yr="5")
    assert ranked(api, study, "commissioned")["R9"] is None


@pytest.fixture
def copy(api, study, editor):
    """A study made from the downloaded workbook of one with a method, a layout and a monitor."""
    prices = {"method": "risk", "monitoring_cost": 5000, "cost_per_kwh": 9, "samples": 10}
    api.call("PATCH", f"{study}/settings", json=prices)
    layout(editor, study, "North", ["A", "N2"])
    editor.submit(f"{study}/breakers", action="fit", chosen="B", day="2020-02-02")
    ranking(api, study)
    return api.store([InputFile("saved.xlsx", editor.get(f"{study}/study.xlsx").data)])


@pytest.mark.parametrize("way", ["page", "api"])
def test_an_export_in_place_of_a_downloaded_study_keeps_the_rest(api, copy, editor, way):
    before, newer = ranking(api, copy), export([*ROWS, ["N2", "North", "", 0]])
    for _ in range(2):
        if way == "page":
            review = Review(api, editor, f"{copy}/files", newer)
            assert "Sheets that the files no longer have (2)" in review.text
            told = text_of(review.store())
        else:
            told = api.upload(f"{copy}/versions", study=newer).json["summary"]
        after = ranking(api, copy)
        assert after["settings"] == before["settings"] and after["monitored"] == ["B"]
        assert [b["saving_per_yr"] for b in after["breakers"]] == [
            b["saving_per_yr"] for b in before["breakers"]
        ]
        assert "Kept from before: Bays, Settings" in told
        newer = export([*ROWS, ["N2", "North", "", 1]])


def test_what_is_not_kept_is_named(api, copy, editor):
    told = text_of(Review(api, editor, f"{copy}/files", export()).store(keep=[]))
    assert "No longer in the files: Bays, Settings" in told and "settings method" in told
    assert ranking(api, copy)["settings"]["method"] == "paper"
    run = api.get(copy).json["run_id"]
    assert "method risk paper" in text_of(editor.get(f"{copy}/runs/{run}"))


def test_a_layout_from_a_file_can_be_changed_and_removed(api, copy, editor):
    assert "Change its layout" in editor.get(f"{copy}/substation", name="North").text
    assert 'value="1000"' in editor.get(f"{copy}/layout", name="North").text
    before = ranked(api, copy, "saving_per_yr")["A"]
    layout(editor, copy, "North", ["A", "N2"], load="3000")
    assert ranked(api, copy, "saving_per_yr")["A"] == pytest.approx(3 * before)
    editor.submit(f"{copy}/layout?name=North", remove="yes")
    assert not ranked(api, copy, "saving_per_yr")["A"]


def test_a_changed_layout_keeps_the_columns_that_its_form_lacks(api, editor):
    bays = [
        ["Substation", "Layout", "Bay", "Kind", "Breaker", "Load (kW)", "Importance"],
        ["North", "single bus", "In", "source", "A", None, None],
        ["North", None, "Out", "load", "N2", 1000, 5],
    ]
    study = api.store([xlsx_file({"Breakers": [HEADER, *ROWS], "Bays": bays})])
    before = ranked(api, study, "saving_per_yr")["A"]
    layout(editor, study, "North", ["A", "N2"], load="2000")
    assert ranked(api, study, "saving_per_yr")["A"] == pytest.approx(2 * before)


def test_a_study_sent_back_to_itself_counts_nothing_twice(api, study, editor):
    layout(editor, study, "North", ["A", "N2"])
    api.call(
        "POST",
        f"{study}/work",
        json={"breaker": "B", "action": "monitor", "date": "2020-02-02", "cost": 9},
    )
    before = ranked(api, study, "priority")
    again = [InputFile("saved.xlsx", editor.get(f"{study}/study.xlsx").data)]
    assert "supersedes" not in api.upload(f"{study}/versions", study=again).json["summary"]
    assert [own["cost"] for own in api.get(f"{study}/work").json["work"]] == [9]
    assert ranked(api, study, "priority") == pytest.approx(before)


def test_a_column_that_is_lost_is_named_and_can_be_kept(api, study, editor):
    years, renamed = ranked(api, study, "commissioned"), [*HEADER[:2], "Jahr X", HEADER[3]]
    review = Review(api, editor, f"{study}/files", export(header=renamed))
    assert "Nothing stands in the way" not in review.text
    assert "Commissioned given for 3 breakers missing" in review.text
    review.store()
    assert ranked(api, study, "commissioned") == years
    api.upload(f"{study}/versions", study=export([["A", "North", 1971, 0], *ROWS[1:]]))
    assert ranked(api, study, "commissioned") == years | {"A": "1971"}


def test_the_api_names_a_lost_column(api, study):
    receipt = api.upload(f"{study}/versions", study=export(header=[*HEADER[:2], "X", "Age"])).json
    assert "No longer" not in receipt["summary"]
    receipt = api.upload(
        f"{study}/versions",
        study=export(header=[*HEADER[:2], "X", "Y"]),
        form={"set": "sheet.export=Breakers"},
    ).json
    assert "No longer in the files: Age (yr)" in receipt["summary"]


def test_the_review_and_the_history_show_what_a_file_changes(api, study, editor):
    for name in ("A", "Q1"):
        editor.submit(f"{study}/breakers/edit?id={name}", save="yes", commissioned="1950")
    newer = [["A", "North", 1971, 0], ["Q1", "Harbour", 1981, 0], ["C", "Quarry", 2000, 0]]
    api.upload(f"{study}/versions", study=export([*ROWS, ["D", "Quarry", 1991, 0]]))
    review = Review(api, editor, f"{study}/files", export([*newer, ["D", "Quarry", 1992, 0]]))
    review.store(keep=["superseded: A: commissioned"])
    years = ranked(api, study, "commissioned")
    assert years == {"A": "1950", "Q1": "1981", "C": "2000", "D": "1992"}
    history = text_of(editor.get(f"{study}/runs/{api.get(study).json['run_id']}"))
    for shown in (review.text, history):
        for text in (
            "added (1) C (Quarry)",
            "gone (1) B (Quarry)",
            "D: commissioned 1991 1992",
            "1950 1971",
        ):
            assert text in shown
    assert "1950 1971 yes" in history and "1950 1981 no" in history


def test_the_edits_of_a_breaker_that_one_export_lacks_can_wait_for_it(api, study, editor):
    editor.submit(f"{study}/breakers/edit?id=B", save="yes", commissioned="1950")
    Review(api, editor, f"{study}/files", export(ROWS[:2])).store(keep=["superseded: B: "])
    assert "B" not in ranked(api, study, "rank")
    api.upload(f"{study}/versions", study=export())
    assert ranked(api, study, "commissioned")["B"] == "1950"


def test_a_correction_holds_while_its_own_cell_is_still_wrong(api, editor):
    def upload(rows, header=HEADER):
        return api.upload("/studies/1/versions", study=export(rows, header))

    twice = [["B", "Quarry", 1991, 5], ["B", "Quarry", 1992, 6]]
    review = Review(api, editor, "/", export([["A", "North", "197O", 10], *twice]))
    review.store(drop0="on", text1="1970")
    assert ranked(api, "/studies/1", "commissioned") == {"A": "1970", "B": "1991"}
    moved = [[7, "B", "Quarry", 1992], [8, "B", "Quarry", 1991], [11, "A", "North", "197O"]]
    assert upload(moved, [HEADER[3], *HEADER[:3]]).status_code == 201
    assert ranked(api, "/studies/1", "commissioned") == {"A": "1970", "B": "1991"}
    upload([["A", "North", 1975, 12], twice[1]])
    assert ranked(api, "/studies/1", "commissioned") == {"A": "1975", "B": "1992"}
    assert upload([["Z", "North", "197O", 10], twice[0]]).status_code == 422


def test_a_form_from_before_an_upload_does_not_overwrite_it(api, study, editor):
    settings = csv_file("Settings.csv", [["key", "value"], ["top_n", 2]])
    api.upload(f"{study}/versions", study=[*export([["A", "North", 1975, 0], *ROWS[1:]]), settings])
    clash = editor.submit(f"{study}/breakers/edit?id=A", save="yes", seen=1, commissioned="1960")
    assert clash.status_code == 409 and "commissioned of A (now 1975)" in text_of(clash)
    clash = editor.submit(f"{study}/settings", seen=1, top_n="7")
    assert clash.status_code == 409 and "top_n (now 2)" in text_of(clash)
    editor.submit(f"{study}/breakers/edit?id=B", save="yes", seen=1, commissioned="1960")
    assert ranked(api, study, "commissioned") == {"A": "1975", "Q1": "1980", "B": "1960"}


@pytest.mark.parametrize("method", ["paper", "risk"])
@pytest.mark.parametrize("marked", ["button", "form"])
def test_a_monitor_from_the_page_can_be_denied_through_the_api(api, study, editor, method, marked):
    api.call("PATCH", f"{study}/settings", json={"method": method})
    if marked == "button":
        editor.submit(f"{study}/breakers", action="fit", chosen="A")
    else:
        editor.submit(
            f"{study}/breakers/edit?id=A", save="y", monitored="yes", monitored_since="2020"
        )
    assert ranking(api, study)["monitored"] == ["A"]
    assert patch(api, study, "A", monitored=False).status_code == 200
    assert ranking(api, study)["monitored"] == [] == api.get(f"{study}/work").json["work"]


def test_the_load_of_a_breaker_in_a_layout_is_that_of_its_bay(api, study, editor):
    api.call("PATCH", f"{study}/settings", json={"method": "risk", "samples": 10})
    layout(editor, study, "North", ["A", "N2"])
    before = ranked(api, study, "saving_per_yr")["N2"]
    assert (
        'name="load_kw" size="16" maxlength="200" value="1000"'
        in editor.get(f"{study}/breakers/edit", id="N2").text
    )
    editor.submit(f"{study}/breakers/edit?id=N2", save="yes", load_kw="4000")
    assert ranked(api, study, "saving_per_yr")["N2"] == pytest.approx(4 * before)
    assert "changes no figure for A" in patch(api, study, "A", load_kw=5).json["summary"]


def test_a_breaker_added_by_hand_can_be_renamed_and_deleted(api, study, editor):
    editor.submit(f"{study}/breakers/new", id="Tpyo", substation="North", commissioned="2001")
    patch(api, study, "Tpyo", monitoring_cost=5)
    layout(editor, study, "North", ["A", "Tpyo"])
    assert "already" in text_of(editor.submit(f"{study}/breakers/edit?id=Tpyo", save="y", id="A"))
    editor.submit(f"{study}/breakers/edit?id=Tpyo", save="yes", id="Typo")
    [own] = [b for b in ranking(api, study)["breakers"] if b["id"].startswith("T")]
    assert (own["id"], own["commissioned"], own["monitoring_cost"]) == ("Typo", "2001", 5)
    assert own["saving_per_yr"] > 0 and "impact" not in own["estimated"]
    assert "bay first" in text_of(
        editor.submit(f"{study}/breakers", action="delete", chosen="Typo")
    )
    editor.submit(f"{study}/layout?name=North", remove="yes")
    editor.submit(f"{study}/breakers", action="delete", chosen="Typo")
    assert "Retire it" in text_of(editor.submit(f"{study}/breakers", action="delete", chosen="A"))
    assert "from your files" in patch(api, study, "A", id="Z").text
    assert sorted(ranked(api, study, "rank")) == ["A", "B", "Q1"]


def test_two_namesakes_cannot_be_moved_to_one_place(api, study, editor):
    for station in ("East", "West"):
        editor.submit(f"{study}/breakers/new", id="N", substation=station)
    both = {"chosen": ["N", "West/N"], "save": "yes", "substation": "Ridge"}
    assert "Two breakers would be Ridge/N" in text_of(
        editor.submit(f"{study}/breakers/edit", **both)
    )


def test_our_default_failure_data_stay_ours(api, study, editor):
    def defaults():
        return text_of(editor.get(f"{study}/types")).count("our default rate: CIGRE")

    form = {"failure_rate_per_yr": "0.003", "repair_time_h": "24", "source": ""}
    assert "Nothing changed" in text_of(editor.submit(f"{study}/types", **form)) and defaults()
    told = text_of(editor.submit(f"{study}/types", **form | {"repair_time_h": "5"}))
    assert "repair_time_h entered by editor; otherwise rate: CIGRE" in told and not defaults()
    editor.submit(f"{study}/types", undo="yes")
    assert defaults()


def test_a_number_sent_as_text_keeps_its_meaning_under_another_decimal_mark(api):
    header = ["Breaker", "Commissioned", "Monitoring cost"]
    study = api.store([csv_file("a.csv", [header, ["A", 1990, "0,5"]], delimiter=";")])
    patch(api, study, "A", monitoring_cost="1,500")
    api.upload(f"{study}/versions", study=export([["A", 1990]], header[:2]))
    assert ranked(api, study, "monitoring_cost") == {"A": 1.5}


def download(editor, study, then=lambda book: None):
    then(book := workbook(editor.get(f"{study}/study.xlsx").data))
    return [saved(book, "saved.xlsx")]


def test_rows_that_no_longer_fit_take_nothing_else_with_them(api, editor):
    failures = csv_file("Failures.csv", [["breaker", "date"], ["B", 2015], ["Q1", 2016]])
    study = api.store([*export(), failures])
    api.call("PATCH", f"{study}/settings", json={"method": "risk", "records_from": 2010})
    layout(editor, study, "North", ["A", "N2"])
    editor.submit(f"{study}/breakers", action="fit", chosen="B", day="2020-02-02")
    copy = api.store(download(editor, study))
    api.upload(f"{copy}/versions", study=export([ROWS[0], ["Q1", "Harbour 33kV", 1980, 0]]))
    found = ranking(api, copy)
    assert found["settings"]["method"] == "risk" and api.get(f"{copy}/work").json["total"] == 1
    assert sum("Its failure is left out" in text for text in found["warnings"]) == 1


def test_a_sheet_that_would_get_the_file_refused_goes_alone(api, copy):
    network = {
        "Components": [["id", "type", "from", "to"], ["A", "breaker", "x", "y"]],
        "Types": [["type", "failure_rate_per_yr", "repair_time_h"], ["breaker", 0.1, 5]],
        "Sources": [["id", "node"], ["S", "x"]],
        "Loads": [["id", "node", "load_kw"], ["L", "y", 100]],
    }
    told = api.upload(
        f"{copy}/versions", study=[xlsx_file({"Breakers": [HEADER, *ROWS], **network})]
    )
    assert "No longer in the files: Bays. Kept from before: Settings" in told.json["summary"]
    network["Loads"][1][2] = 900
    told = api.upload(
        f"{copy}/versions", study=[xlsx_file({"Breakers": [HEADER, *ROWS], **network})]
    )
    [own] = [own for own in told.json["differences"] if own["kind"] == "changed"]
    assert list(own.values())[1:5] == ["Loads, L", "load_kw", "100", "900"]


def test_edits_outlast_a_download_that_is_sent_back(api, study, editor):
    editor.submit(f"{study}/breakers/edit?id=A", save="yes", commissioned="1950")
    editor.submit(f"{study}/breakers/new", id="N", substation="North", commissioned="2001")
    editor.submit(f"{study}/breakers", action="fit", chosen="B")
    before = ranked(api, study, "commissioned")
    for files in (download(editor, study), export()):
        assert api.upload(f"{study}/versions", study=files).json["differences"] == []
        assert ranked(api, study, "commissioned") == before
    assert patch(api, study, "B", monitored=False).status_code == 200
    assert ranking(api, study)["monitored"] == []


def test_what_was_typed_in_a_download_outlasts_the_next_export(api, study, editor):
    def correct(book):
        next(c for row in book["Breakers"].rows for c in row if c.value == 2001).value = 1960

    editor.submit(f"{study}/breakers/new", id="N", substation="North", commissioned="2001")
    api.call("PATCH", f"{study}/settings", json={"must_exclude": "Q1"})
    files = download(editor, study, correct)
    api.upload(f"{study}/versions", study=files)
    copy, newer = api.store(files), export([*ROWS, ["Q1", "Mill", 1950, 0]])
    for own in (study, copy):
        api.upload(f"{own}/versions", study=newer)
        assert ranking(api, own)["settings"]["must_exclude"] == "Harbour/Q1"
    assert ranked(api, study, "commissioned")["N"] == "1960"


def test_what_is_changed_in_a_download_is_never_passed_over(api, study, editor):
    def undo(book):
        [row] = [row for row in book["Breakers"].rows if row[0].value == "A"]
        next(cell for cell in row if cell.value == 1950).value = 1970
        next(row for row in book["Settings"].rows if row[0].value == "top_n")[1].value = 3
        book["Work"].delete_rows(2)

    api.call("PATCH", f"{study}/settings", json={"top_n": 2})
    editor.submit(f"{study}/breakers/edit?id=A", save="yes", commissioned="1950")
    editor.submit(f"{study}/work", breaker="B", action="overhaul", date="2020-02-02")
    review = Review(api, editor, f"{study}/files", download(editor, study, undo))
    assert len(review._values("keep", " checked")) == 3
    review.store(keep=[])
    assert ranked(api, study, "commissioned")["A"] == "1970"
    assert ranking(api, study)["settings"]["top_n"] == "3"
    assert api.get(f"{study}/work").json["total"] == 0


def test_only_a_file_that_says_something_ends_an_edit(api, study, editor):
    def register(*rows):
        api.upload(
            f"{study}/registers", registers=[csv_file("r.csv", [["id", "commissioned"], *rows])]
        )

    register(["A", 1972], ["B", 1992])
    editor.submit(f"{study}/breakers/edit?id=A", save="yes", commissioned="1951")
    register(["A", ""], ["B", 1992])
    register(["B", 1992])
    patch(api, study, "B", commissioned=1952)
    log = csv_file("Work.csv", [["breaker", "action", "date"], ["A", "overhaul", 2020]])
    api.upload(f"{study}/registers", registers=[log])
    api.call("DELETE", f"{study}/registers")
    assert ranked(api, study, "commissioned") == {"A": "1951", "Q1": "1980", "B": "1952"}


def test_a_breaker_is_known_by_its_number_in_a_register(api, study):
    rows = [["Equipment", "Description", "Medium"], [1001, "A", "air"], [1002, "B", "SF6"]]
    api.upload(f"{study}/registers", registers=[csv_file("assets.csv", rows)])
    patch(api, study, "1002", monitoring_cost=7)
    api.call("DELETE", f"{study}/registers")
    assert ranked(api, study, "monitoring_cost")["B"] == 7


def test_an_old_page_never_acts_on_another_breaker(api, study, editor):
    api.call("PATCH", f"{study}/settings", json={"top_n": 1, "must_exclude": "B; Q1"})
    ranking(api, study)
    address = f"{study}/breakers?show=list"
    shown = re.search(r'name="all" value="(\w+)', editor.get(address).text)[1]
    assert 'name="seen" value="2"' in editor.get(f"{study}/breaker", id="Q1").text
    review = Review(api, editor, f"{study}/files", export([["A", "North", 1999, 0]]))
    api.upload(
        f"{study}/versions", study=export([["Q1", "Mill", 1950, 0], ["Q1", "Harbour", 1981, 0]])
    )
    assert ranking(api, study)["settings"]["must_exclude"] == "B;Harbour/Q1"
    assert editor.submit(address, action="fit", all=shown, seen=2).status_code == 409
    assert "changed meanwhile" in text_of(review.store())
    clash = editor.submit(f"{study}/breakers/edit?id=Q1", save="yes", seen=2, commissioned="1960")
    assert clash.status_code == 409 and 'name="chosen" value="Harbour/Q1"' in clash.text
    other = api.store(export())
    api.upload(f"{other}/versions", study=export([["Q1", "Mill", 1950, 0]]))
    assert editor.submit(f"{other}/breakers?id=Q1", action="fit", seen=1).status_code == 422


def test_an_export_takes_over_a_breaker_that_was_typed_in_small_letters(api, study, editor):
    editor.submit(f"{study}/breakers/new", id="n3", substation="mill", monitoring_cost="7")
    api.upload(f"{study}/versions", study=export([["N3", "Mill", 2000, 0]]))
    assert ranked(api, study, "monitoring_cost") == {"N3": 7}
