"""A large study can be found one's way in. All data here are made up."""

import re
from html.parser import HTMLParser

import pytest
from flask import get_template_attribute

from benchmarks.fleet import fleet
from service.reports.document import Notes
from service.store import accounts, invitations, tables
from service.store.invitations import Form
from service.web.mentions import Names
from tests.clients import Api
from tests.servers import TESTER, wait_for
from tests.support import PAIRS, csv_file, csv_files, sqlite_only


class Outline(HTMLParser):
    """The length of each list on a page, and the text that is neither link nor heading."""

    def __init__(self, page):
        super().__init__()
        self.lengths, self.plain, self._inside = [], [], 0
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        if tag in ("tbody", "ul", "select", "datalist"):
            self.lengths.append(0)
        elif tag in ("tr", "li", "option") and self.lengths:
            self.lengths[-1] += 1
        self._inside += tag in ("a", "h2", "title", "option")

    def handle_endtag(self, tag):
        self._inside -= tag in ("a", "h2", "title", "option")

    def handle_data(self, text):
        self.plain += [text] * (not self._inside)


def all_pages(visitor, address, pattern):
    found = []
    while address:
        page = visitor.get(address).text
        found += re.findall(pattern, page)
        onward = re.findall(r'href="([^"#]+)#list" rel="next"', page)
        address = onward and onward[0].replace("&amp;", "&")
    return found


def survey(count):
    header = ["Expert", *(f"{a} vs {b}" for a, b in PAIRS)]
    return csv_file("survey.csv", [header, *([f"E{n}", *[1] * len(PAIRS)] for n in range(count))])


@sqlite_only
def test_every_list_pages_and_every_breaker_is_a_link(api):
    many, size = range(110), 110
    study = api.store(csv_files(fleet(size)), [survey(size)])
    api.call("PATCH", f"{study}/breakers/S0001-Q1", json={"monitored": True})
    top = api.get(f"{study}/ranking").json["breakers"][0]["id"]
    editor = api.visitor("admin")
    editor.submit(f"{study}/certainty", samples="20", top_n="5")
    wait_for(lambda: "Rank intervals" in editor.get(f"{study}/certainty").text)
    with api.database.write() as connection:
        for table in (tables.studies, tables.analysis_jobs):
            first = dict(connection.execute(table.select()).first()._mapping)
            connection.execute(table.insert(), [first | {"id": n + 2} for n in many])
        for n in many:
            accounts.insert_user(connection, f"user{n}", "viewer", None)
    for n in many:
        accounts.create_token(api.database, TESTER, f"token{n}", "viewer")
        invitations.add(api.database, TESTER, 1, f"E{n}", Form([], 0.1), 1)
    tabs = set(re.findall(r'href="(/studies/1[^"?#.]*)"', editor.get(study).text))
    for path in (*tabs, f"{study}/runs/2", f"{study}/plan?budget=30000", "/", "/admin/users"):
        outline = Outline(editor.get(path))
        assert max(outline.lengths, default=0) < size, path
        assert path == "/" or not re.findall(r"S\d{4}-Q\d+", " ".join(outline.plain)), path
    assert f'Monitor <a href="{study}/breaker?id={top}">' in editor.get(study).text
    for path, pattern, count in (
        ("/", r'<td><a href="/studies/(\d+)"', size + 1),
        ("/admin/tokens", r"<td>(token\d+)</td>", size),
        ("/admin/users", r'<th scope="row">(user\d+)', size),
        (f"{study}/files", r"Answers of (E\d+)</td>", size),
        (f"{study}/panel", r'aria-label="Weight of (E\d+)"', size),
        (f"{study}/certainty", r"<li><a [^>]*check=(\d+)", size + 1),
    ):
        assert len(set(all_pages(editor, path, pattern))) == count, path
    assert editor.get(f"{study}/panel", links=2).text.count("End the link") == 10
    editor.submit(f"{study}/panel?page=2", expert="E105", weight="2.5")
    ranking = api.get(f"{study}/ranking").json
    assert [e["name"] for e in ranking["experts"] if e["weight"] == 2.5] == ["E105"]
    risks, bought = {}, {pick["substation"] for pick in ranking["to_buy"]["picks"]}
    for start in range(0, ranking["total"], 500):
        for b in api.get(f"{study}/ranking", offset=start, limit=500).json["breakers"]:
            risks[b["substation"]] = risks.get(b["substation"], 0) + b["saving_per_yr"]

    def by(sort):
        return all_pages(editor, f"{study}/substations?sort={sort}", r'substation\?name=(\w+)"')

    assert by("-risk") == sorted(risks, key=risks.get, reverse=True) == by("risk")[::-1]
    assert {*by("-monitors")[: len(bought)]} == bought


@sqlite_only
def test_a_long_list_of_notes_pages(database):
    notes = Notes("Warnings", [f"note {n}" for n in range(250)])
    with Api(database).app.test_request_context("/studies/1/panel?table=warnings&rows=3"):
        shown = get_template_attribute("blocks.html", "all")([notes])
    assert re.findall(r"<li>note (\d+)", shown) == [str(n) for n in range(200, 250)]
    assert "rows=2" in shown and "Rows 201 to 250 of 250" in shown


@pytest.mark.parametrize(
    ("text", "any_name", "names"),
    [
        ("Monitor Q1 first, then Q10 and North/Q1.", False, ["Q1", "Q10", "North/Q1"]),
        ("Of 'Q1 132 kV', 7 are North of 2020 (100007).", False, ["Q1 132 kV", "100007"]),
        ("Breakers!Q1, cell Q1 and Q1.5 and Q1-T are others.", False, []),
        ("Set cost_per_kwh, or fit_prior=yes.", False, ["cost_per_kwh", "fit_prior"]),
        ("7, North and 7 more", True, ["7", "North"]),
    ],
)
def test_a_name_is_found_whole_and_never_in_a_word_or_figure(text, any_name, names):
    known = Names(["Q1", "Q10", "North/Q1", "Q1 132 kV", "7", "North", "2020", "100007"])
    pieces = list(known.split(text, any_name))
    assert "".join(piece for piece, _ in pieces) == text
    assert [piece for piece, named in pieces if named] == names
