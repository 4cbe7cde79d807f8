"""Each expert of a stored study is one person, whatever tables, sheets and files are called."""

import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from questionnaires import InputFile
from tests.clients import text_of
from tests.support import PAIRS, csv_file, csv_files, erratic_questionnaire, xlsx_file

pytestmark = pytest.mark.parametrize("config", ["sqlite"], indirect=True)
CRITERIA = list(dict.fromkeys(name for pair in PAIRS for name in pair))
FIRST, SECOND, THIRD, FOURTH = CRITERIA[:4]
STUDY = csv_files({"Breakers": [["id", "age"], ["A", 40], ["B", 5]]})


def table(favourite, name="", weight=None):
    """One criterion matters three times as much as each other, so it shows whose these are."""
    rows = [[a, *(3 ** ((a == favourite) - (b == favourite)) for b in CRITERIA)] for a in CRITERIA]
    signed = [["Name", name]] * bool(name) + [["Expert weight", weight]] * bool(weight)
    return [*signed, ["", *CRITERIA], *rows]


def answers(favourite, name="", file="questionnaire.csv", weight=None):
    return csv_file(file, table(favourite, name, weight))


def favourite_of(weights):
    return max(weights, key=weights.get)


def panel(api):
    ranking = api.get("/studies/1/ranking").json
    assert not [text for text in ranking["warnings"] if re.search("No table|no such expert", text)]
    return {e["name"]: (favourite_of(e["weights"]), e["weight"]) for e in ranking["experts"]}


def add(api, *files, **form):
    answer = api.upload("/studies/1/questionnaires", form, questionnaires=files)
    assert answer.status_code == 201, answer.json
    return answer.json


def set_to(api, name, value):
    assert api.call("PATCH", "/studies/1/settings", json={name: value}).status_code == 200


class Review(HTMLParser):
    """The page's form, as a browser would send it untouched."""

    def __init__(self, editor, *files):
        super().__init__()
        self.editor = editor
        self._post(editor.api.files(questionnaires=files), "review")

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        if tag == "input" and own.get("type") == "radio":
            self.offered.setdefault(own["name"], []).append(own["value"])
        if tag == "input" and (own.get("type") not in ("radio", "checkbox") or "checked" in own):
            self.fields.setdefault(own["name"], []).append(own.get("value", ""))

    def _post(self, form, step):
        answer = self.editor.submit("/studies/1/files", **form, step=step)
        self.fields, self.offered, self.text = {}, {}, text_of(answer)
        self.feed(answer.text)
        return self.text

    def store(self, **form):
        return self._post(self.fields | form, "store")


@pytest.fixture
def editor(api):
    visitor = api.visitor("editor")
    visitor.api = api
    return visitor


@pytest.mark.parametrize("name", ["Final", "Expert 1", ""])
def test_a_name_that_is_no_persons_replaces_nobody(api, name):
    api.store(STUDY, [answers(FIRST, name)])
    receipt, called = add(api, answers(SECOND, name)), name or "questionnaire"
    assert receipt["replaced"] == []
    assert f"both count: {called} (2)" in receipt["summary"]
    assert any("expert=NAME" in problem["message"] for problem in receipt["check"]["problems"])
    add(api, answers(SECOND, name))  # A program may send the same twice.
    assert panel(api) == {called: (FIRST, 1), f"{called} (2)": (SECOND, 1)}
    assert add(api, answers(THIRD, name), expert=called)["replaced"] == [called]
    add(api, answers(FOURTH, name), expert="North")
    assert panel(api) == {called: (THIRD, 1), f"{called} (2)": (SECOND, 1), "North": (FOURTH, 1)}


def test_a_revised_file_of_the_same_name_still_replaces_and_says_so(api):
    def sheets(file, *favourites):
        return xlsx_file({f"Expert {n}": table(f) for n, f in enumerate(favourites, 1)}, file)

    api.store(STUDY, [sheets("panel.xlsx", FIRST, SECOND), answers(FIRST, "Final", "north.csv")])
    receipt = add(api, sheets("panel.xlsx", THIRD, FOURTH), answers(SECOND, "Final", "north.csv"))
    assert len(receipt["replaced"]) == 3 and "by the name of the file" in receipt["summary"]
    assert add(api, answers(THIRD, "Final", "south.csv"), same_name="replace")["replaced"]
    assert sorted(panel(api).values()) == sorted([(THIRD, 1), (FOURTH, 1), (THIRD, 1)])
    for form in ({"expert": "North"}, {"same_name": "ask"}):
        files = [sheets("other.xlsx", FIRST, SECOND)]
        assert (
            api.upload("/studies/1/questionnaires", form, questionnaires=files).status_code == 422
        )


def test_two_of_one_name_are_weighted_replaced_and_removed_each_alone(api):
    def both(file, a, b):
        return xlsx_file({"Final": table(a), file: table(b)}, f"{file}.xlsx")

    api.store(STUDY, [both("North", FIRST, SECOND), both("South", THIRD, FOURTH)])
    others = {"North": (SECOND, 1), "South": (FOURTH, 1)}
    set_to(api, "expert_weight.Final", 2)
    assert panel(api) == others | {"Final": (FIRST, 2), "Final (2)": (THIRD, 1)}
    add(api, answers(SECOND), expert="Final (2)")
    assert panel(api) == others | {"Final": (FIRST, 2), "Final (2)": (SECOND, 1)}
    api.call("DELETE", "/studies/1/experts/Final")
    assert panel(api) == others | {"Final (2)": (SECOND, 1)}
    assert api.call("DELETE", "/studies/1/experts/Final").status_code == 404


def test_the_review_shows_whose_answers_come_and_asks_before_it_replaces(api, editor):
    api.store(STUDY, [answers(FIRST, "North")])
    set_to(api, "expert_weight.North", 2)
    review = Review(editor, answers(SECOND, "Final", "sent.csv"))
    assert "sent.csv, cell A2" in review.text and review.fields["name0"] == ["Final"]
    assert "Say whether to replace them" in review.store(name0="north")
    assert "Say whether to replace them" in review.store()
    assert panel(api) == {"North": (FIRST, 2)}
    assert "Answers of north replaced" in review.store(whose0=review.offered["whose0"][0])
    assert "North (2) added" in Review(editor, answers(THIRD, "North")).store(whose0="add")
    assert panel(api) == {"north": (SECOND, 2), "North (2)": (THIRD, 1)}
    review = Review(editor, answers(FOURTH, "North", "later.csv"))
    review.store(whose0=review.offered["whose0"][0], name0="West")
    assert panel(api) == {"West": (FOURTH, 2), "North (2)": (THIRD, 1)}
    unasked = editor.submit(
        "/studies/1/files", **api.files(questionnaires=[answers(FIRST, "West")])
    )
    assert unasked.status_code == 422 and "Nothing is stored yet" in unasked.text


def test_one_answer_can_settle_a_whole_survey(api, editor):
    def survey(answer):
        header = ["Name", *(f"{a} vs {b}" for a, b in PAIRS)]
        rows = ([f"Desk {n}", *(answer if a == FIRST else 1 for a, _ in PAIRS)] for n in range(201))
        return csv_file("survey.csv", [header, *rows])

    api.store(STUDY, [survey("1/3")])
    review = Review(editor, survey("1/2"))
    assert "These are the first 200 of 201" in review.text
    assert "Desk 0 (2) added" in review.store(whose0="add", same_name="replace")
    assert len(panel(api)) == 202


def link(editor, name, **form):
    page = editor.submit("/studies/1/panel", invite=name, days=1, **form)
    return next(iter(re.findall(r"/answer/[\w-]+", page.text)), None)


def answer_through(api, path, favourite):
    """The scale has 17 steps, with equal in the middle."""
    steps = {
        f"pair{n}": 8 - 2 * (a == favourite) + 2 * (b == favourite)
        for n, (a, b) in enumerate(PAIRS)
    }
    visitor = api.visitor()
    token = re.search(r'name="csrf_token" value="([^"]+)', visitor.get(path).text)[1]
    visitor.client.post(path, data={"csrf_token": token, **steps})


def test_a_link_asks_before_it_may_replace_and_stays_with_its_expert(api, editor):
    api.store(STUDY, [answers(FIRST, "North")])
    assert link(editor, "north") is None
    path = link(editor, "North", same_name="add")
    add(api, answers(THIRD, "North"), same_name="add")
    answer_through(api, path, SECOND)
    assert panel(api)["North (2)"] == (THIRD, 1)
    for name in ("North (2)", "North (2) (2)"):
        api.call("DELETE", f"/studies/1/experts/{name}")
    answer_through(api, link(editor, "North", same_name="add"), SECOND)
    assert panel(api) == {"North": (FIRST, 1), "North (2)": (SECOND, 1)}
    answer_through(api, link(editor, "North", same_name="replace"), THIRD)
    path = link(editor, "Expert 1")
    add(api, answers(FIRST, "Expert 1"))
    answer_through(api, path, SECOND)
    api.call("DELETE", "/studies/1/experts/Expert 1")
    answer_through(api, path, FOURTH)
    assert panel(api) == {
        "North": (THIRD, 1),
        "North (2)": (SECOND, 1),
        "Expert 1 (2)": (FOURTH, 1),
    }
    api.call("DELETE", "/studies/1/experts/Expert 1 (2)")
    assert api.visitor().get(path).status_code == 404
    assert api.call("POST", "/studies/1/invitations", json={"expert": "North"}).json["replaces"]


def two_tables(upper, lower):
    """The second starts at A13. One is an expert's, and the other a trial."""
    rows = [[upper[0]], *table(upper[1]), [], [], [], [lower[0]], *table(lower[1])]
    return xlsx_file({"Data": rows}, "north.xlsx")


ORIGINAL = two_tables(("Answers", FIRST), ("Old draft", SECOND))
REVISED = two_tables(("Old draft", THIRD), ("Answers", FOURTH))


@pytest.mark.parametrize("file", ["", "[north.xlsx]"])
def test_a_pick_stays_with_the_file_that_it_was_made_for(api, editor, file):
    api.store(STUDY)
    add(api, ORIGINAL, set=f"table.{file}Data!A13=ignore")
    refused = api.upload("/studies/1/questionnaires", questionnaires=[REVISED])
    assert refused.status_code == 422 and "It is not clear whose" in refused.text
    review = Review(editor, REVISED)
    assert "The table at Data!A2" in review.text
    pick = {"pick:table.[north.xlsx]Data!A2": "ignore"}
    assert "Say whether to replace" in review.store(**pick)
    review.store(whose0="add")
    assert panel(api) == {"north": (FIRST, 1), "north (2)": (FOURTH, 1)}
    add(api, ORIGINAL)
    api.call("DELETE", "/studies/1/experts/north")
    assert panel(api) == {"north (2)": (FOURTH, 1)}
    assert api.upload("/studies/1/questionnaires", questionnaires=[ORIGINAL]).status_code == 422


def test_a_pick_may_come_before_its_file_or_after_it(api):
    api.store(STUDY)
    set_to(api, "table.Data!A13", "ignore")
    add(api, ORIGINAL)
    set_to(api, "expert_weight.north", 3)
    set_to(api, "table.Data!A2", "West")
    set_to(api, "table.Data!A13", "East")
    assert panel(api) == {"West": (FIRST, 3), "East": (SECOND, 1)}
    api.call("DELETE", "/studies/1/experts/West")
    set_to(api, "table.Data!A2", None)
    assert panel(api) == {"East": (SECOND, 1)}


@pytest.mark.parametrize("where", ["page", "api", "file's name", "Settings sheet"])
def test_a_removed_experts_weight_goes_with_them(api, editor, where):
    filed = [csv_file("Settings.csv", [["key", "value"], ["expert_weight.NORTH", 0]])]
    first = [answers(FIRST, "North", "sent.csv"), answers(SECOND, "South")]
    api.store(STUDY + filed * (where == "Settings sheet"), first)
    if where == "page":
        editor.submit("/studies/1/panel", expert="North", weight=0)
    elif where != "Settings sheet":
        set_to(api, "expert_weight.north" if where == "api" else "expert_weight.sent", 0)
    assert panel(api)["North"] == (FIRST, 0)
    key = re.search(r'value="(\w+)" aria-label="Remove North"', editor.get("/studies/1/panel").text)
    editor.submit("/studies/1/panel", remove=key[1])
    add(api, answers(THIRD, "North", "sent.csv", weight=2 if where == "api" else None))
    assert editor.submit("/studies/1/panel", remove=key[1]).status_code == 404
    assert (
        editor.submit("/studies/1/panel", expert="North", key=key[1], weight=5).status_code == 409
    )
    assert panel(api) == {"North": (THIRD, 2 if where == "api" else 1), "South": (SECOND, 1)}


def test_each_of_two_namesakes_gets_their_own_marked_questionnaire(api, editor):
    erratic = replace(erratic_questionnaire("Final"), name="questionnaire.xlsx")
    api.store(STUDY, [xlsx_file({"Sheet": table(FIRST, "Final")}, erratic.name)])
    add(api, erratic)
    api.get("/studies/1/ranking")
    marked = editor.get("/studies/1/panel/marked", expert="Final (2)")
    assert "Final (2).xlsx" in marked.headers["Content-Disposition"]
    review = Review(editor, InputFile("Final (2).xlsx", marked.data))
    assert "Replace the answers of Final (2)" in review.text
