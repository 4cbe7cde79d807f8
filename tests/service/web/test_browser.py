"""The pages in Chromium."""

import re

from playwright.sync_api import expect

from benchmarks.fleet import fleet
from questionnaires.examples import example, paper_example
from tests.browsing import choose, create, drop, export, follow, inspect, listed, press, visit
from tests.questionnaires.judgments.test_groups import GROUPED, ONE, TWO, sheet
from tests.servers import PASSWORD, Server
from tests.support import (
    PAPER_PRIORITIES,
    csv_files,
    erratic_questionnaire,
    paper_tables,
    set_cell,
    workbook,
    xlsx_file,
)


def test_from_the_first_start_to_an_export(browser, new_config):
    with Server(new_config()) as server, visit(browser, server) as page:
        inspect(page, "setup")
        page.get_by_label("Name").fill("admin")
        page.get_by_label("New password").fill(PASSWORD)
        page.get_by_label("The same again").fill(PASSWORD)
        press(page, "Create the admin")
        bad = paper_tables()
        set_cell(bad, "Breakers", 2, "drive_mechanism", "hydralic")
        page.get_by_label("Name").fill("Sample substation")
        choose(page, "study", [xlsx_file(bad)])
        press(page, "Continue")
        expect(page.get_by_label("hydralic means")).to_be_visible()
        inspect(page, "problems")
        follow(page, "Cancel")
        [study], panel = paper_example()
        drop(page, "study", study)
        choose(page, "questionnaires", panel)
        press(page, "Continue")
        press(page, "Create the study")
        inspect(page, "overview")
        follow(page, "Ranking")
        expect(listed(page)).to_have_text(list(PAPER_PRIORITIES))
        inspect(page, "ranking")
        assert workbook(export(page, "XLSX"))["Ranking"]["B2"].value == "CB3"
        follow(page, "CB3")
        expect(page.locator(".lead")).to_contain_text("2.29 times the mean")
        inspect(page, "breaker")
        follow(page, "Files")
        choose(page, "questionnaires", [erratic_questionnaire()])
        press(page, "Upload")
        press(page, "Add to the study")
        expect(page.get_by_role("status")).to_contain_text("Answers of Erratic added")
        inspect(page, "files")
        follow(page, "Settings")
        for topic in ("Ranking", "Panel"):
            page.locator("summary", has_text=topic).click()
        page.get_by_label("Share of condition in the priority").fill("0.9")
        page.get_by_label("Leave out inconsistent experts").select_option("yes")
        press(page, "Save and rank")
        inspect(page, "settings")
        follow(page, "Experts")
        expect(page.get_by_role("row", name="Erratic").first).to_contain_text("left out")
        inspect(page, "panel")
        follow(page, "History")
        inspect(page, "history")
        follow(page, "Run 3")
        expect(page.get_by_role("row", name="CB3 Sample")).to_contain_text("down")
        inspect(page, "run")
        press(page, "Reproduce")
        expect(page.locator(".lead")).to_contain_text("the same as in run 3")
        follow(page, "Reports")
        follow(page, "New schedule")
        page.get_by_label("Repeat").select_option("weekly")
        page.get_by_label("Time zone").select_option("Europe/Warsaw")
        press(page, "Show the next times")
        expect(page.get_by_role("status")).to_contain_text(
            "At 06:00 on Monday (Europe/Warsaw). Next: Mon"
        )
        inspect(page, "schedule")
        press(page, "Save")
        press(page, "Run now")
        assert export(page, "PDF").startswith(b"%PDF")
        inspect(page, "reports")
        for name in (
            "Studies",
            "Manual",
            "API",
            "Administration",
            "Status",
            "API tokens",
            "Audit log",
            "admin",
        ):
            follow(page, name)
            inspect(page, name.lower().replace(" ", "-") + "-page")
        press(page, "Sign out")
        inspect(page, "sign-in")


def test_the_demo_link_leads_to_the_example_and_every_tool_runs_its_own(browser, new_config):
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        expect(page.locator(".lead")).to_contain_text("Monitor CB3 first")
        follow(page, "Tools")
        inspect(page, "tool")
        for title in page.get_by_label("Tools").get_by_role("link").all_inner_texts():
            follow(page, title)
            press(page, "try the example")
            assert len(workbook(export(page, "XLSX")).sheetnames) > 1
            inspect(page, "tool-" + title.lower().replace(" ", "-"))
        follow(page, "Fault trees")
        choose(page, "files", [example("pott-schemes.xlsx")])
        press(page, "Calculate")
        [top] = page.get_by_label("Tree to draw").select_option(index=2)
        press(page, "Draw")
        expect(page.get_by_role("heading", name=f"The tree of {top}")).to_be_visible()


def test_a_fleet_can_be_paged_sorted_and_filtered(browser, new_config):
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        create(page, study=csv_files(fleet(1000)))
        follow(page, "Ranking")
        expect(listed(page)).to_have_count(100)
        inspect(page, "fleet")
        follow(page, "Next")
        expect(page.locator("tbody td").first).to_have_text("101")
        follow(page, "Substations")
        expect(page.locator("tbody tr")).to_have_count(100)
        follow(page, "To buy")
        expect(page.locator("tbody tr").first.locator("td").nth(4)).to_have_text(re.compile(r"\d"))
        inspect(page, "substations")
        page.get_by_label("Name").fill("s0007")
        press(page, "Search")
        follow(page, "S0007")
        follow(page, "Breaker")
        expect(listed(page)).to_have_text(sorted(f"S0007-Q{n}" for n in range(1, 13)))
        inspect(page, "substation")
        follow(page, "Ranking")
        page.get_by_label("Breaker or substation").fill("s0007 q11")
        press(page, "Search")
        expect(listed(page)).to_have_text(["S0007-Q11"])


def test_odd_names_stay_text(browser, new_config):
    names = {
        "CB3": "<script>alert(1)</script>",
        "CB2": "=1+1",
        "CB1": "'; --",
        "CB4": "$a/../b#c?$",
    }
    tables = {
        sheet: [[names.get(v, v) for v in row] for row in rows]
        for sheet, rows in paper_tables().items()
    }
    wanted = [names.get(name, name) for name in PAPER_PRIORITIES]
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        study = server.upload("/studies", wanted[0], study=csv_files(tables)).json()["id"]
        assert [breaker["id"] for breaker in server.ranking(study)["breakers"]] == wanted
        assert server.call("GET", f"/studies/{study}/breakers/'; --").json()["rank"] == 3
        follow(page, "Studies")
        follow(page, wanted[0])
        follow(page, "Ranking")
        cells = workbook(export(page, "XLSX"))["Ranking"]["B"][1:]
        assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in wanted]
        assert b",'=1+1," in export(page, "CSV")
        assert b"<script" not in export(page, "HTML")
        for name in names.values():
            expect(listed(page)).to_have_text(wanted)
            listed(page).filter(has_text=name).click()
            expect(page.locator("h2").first).to_have_text(re.compile(f"^{re.escape(name)}, "))
            inspect(page, "odd")
            follow(page, "Ranking")


def test_picking_what_names_mean_and_answering_through_a_personal_link(browser, new_config):
    words = {"id": "Numer", "spring": "sprężynowy"}
    tables = paper_tables()
    tables["Breakers"] = [[words.get(v, v) for v in row] for row in tables["Breakers"]]
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        follow(page, "Studies")
        choose(page, "study", [xlsx_file(tables)])
        press(page, "Continue")
        for meaning, word in words.items():
            page.get_by_label(word).first.select_option(meaning)
            inspect(page, "picks")
            press(page, "Create the study")
        follow(page, "Ranking")
        expect(listed(page)).to_have_text(list(PAPER_PRIORITIES))
        follow(page, "Files")
        set_cell(tables, "Breakers", 1, "age_yr", 36)
        choose(page, "study", [xlsx_file(tables)])
        press(page, "Upload")
        expect(page.locator(".lead")).to_contain_text("Nothing stands in the way")
        press(page, "Add to the study")
        expect(page.get_by_role("heading", name="Version 2")).to_be_visible()
        inspect(page, "understood")
        follow(page, "Experts")
        page.get_by_label("Expert's name").fill("Made-up expert")
        press(page, "Make a link")
        server.link = page.get_by_role("status").locator("code").inner_text()
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        press(page, "Copy")
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        assert page.evaluate("navigator.clipboard.readText()") == server.link
        with visit(browser, server) as expert:
            for width in (360, 768, 1280):
                expert.set_viewport_size({"width": width, "height": 900})
                box = expert.locator(".steps label").nth(3).bounding_box()
                assert min(box["width"], box["height"]) >= 44
                inspect(expert, f"answer-{width}")
            for number in range(21):
                expert.locator(f"[name=pair{number}]").nth(8 if number > 1 else 16 * number).check()
            expect(expert.get_by_role("status")).to_contain_text("21 of 21 answered")
            expect(expert.get_by_role("status")).to_contain_text("too high")
            expect(expert.locator("[data-pair='0']")).to_contain_text("Look again")
            inspect(expert, "answer")
            press(expert, "Save my answers")
            expect(expert.get_by_role("alert")).to_contain_text("do not count yet")
            expect(expert.locator("input:checked")).to_have_count(21)
            expert.goto(page.url)
            expect(expert.get_by_role("heading")).to_have_text("Sign in")
        follow(page, "Overview")
        follow(page, "wait for an editor's review")
        inspect(page, "panel-held")
        press(page, "Accept them")
        inspect(page, "panel-inconsistent")
        marked = workbook(export(page, "The questionnaire of Made-up expert, with these marked"))
        assert marked.active["E15"].comment
        follow(page, "Overview")
        expect(page.locator(".stale")).to_contain_text("Out of date")
        expect(page.locator(".lead")).to_contain_text("Monitor CB3 first")
        inspect(page, "stale")
        press(page, "Go back to version 2")
        expect(page.get_by_role("status")).to_contain_text("Back to version 2")
        expect(page.locator(".stale")).to_have_count(0)


def test_from_the_regional_ranking_to_a_decision(browser, new_config):
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        follow(page, "Studies")
        follow(page, "Example: a made-up regional utility")
        inspect(page, "regional-overview")
        follow(page, "Ranking")
        first = listed(page).first.inner_text()
        inspect(page, "regional")
        follow(page, first)
        page.get_by_label("Event to highlight").select_option("2")
        press(page, "Show")
        expect(page.get_by_role("heading", name="What a monitor is worth")).to_be_visible()
        inspect(page, "regional-breaker")
        follow(page, "Plans")
        page.get_by_label("Budget", exact=True).fill("50000")
        page.get_by_text("Goal, and breakers").click()
        page.get_by_label("Must exclude").fill(first)
        press(page, "Make the plan")
        expect(page.locator(".lead")).to_contain_text("With a budget of 50,000")
        expect(page.get_by_role("cell", name=first, exact=True)).to_have_count(0)
        inspect(page, "plan")
        follow(page, "Certainty")
        press(page, "Sample")
        expect(page.get_by_role("heading", name="Rank intervals")).to_be_visible()
        inspect(page, "certainty")
        follow(page, "What if")
        page.get_by_label("Share of failures that a monitor leaves").fill("0.7")
        page.get_by_label("Take as monitored").fill(first)
        press(page, "Try it")
        expect(page.get_by_text("Nothing has been saved")).to_be_visible()
        expect(page.get_by_text("monitors prevent 30 % of failures")).to_be_visible()
        inspect(page, "what-if")
        follow(page, "Failures")
        expect(page.locator(".lead")).to_contain_text("The records bear the experts out")
        inspect(page, "failures")
        page.goto(f"{server.url}/studies/1/what-if")
        page.get_by_label("Share of condition").fill("0.9")
        press(page, "Try it")
        expect(page.get_by_text("Nothing has been saved")).to_be_visible()
        assert server.call("GET", "/studies/2").json()["version"] == 1


def test_picking_among_previews_and_answering_in_groups(browser, new_config):
    sheets = {"North": sheet(ONE), "South": sheet(ONE), "West": sheet(TWO)}
    with Server(new_config(), "--demo") as server, visit(browser, server) as page:
        create(page, study=GROUPED, questionnaires=[xlsx_file(sheets, "panel.xlsx")])
        expect(page.locator(".cards table.preview")).to_have_count(12)
        inspect(page, "table-picks")
        page.get_by_label("The table at South!A1,").select_option("ignore")
        press(page, "Create the study")
        follow(page, "Experts")
        expect(page.locator(".facts")).to_contain_text("2 questionnaires")
        page.get_by_label("Expert's name").fill("Made-up expert")
        press(page, "Make a link")
        server.link = page.get_by_role("status").locator("code").inner_text()
        with visit(browser, server) as expert:
            for number in range(8):
                expert.locator(f"[name=pair{number}]").nth(8).check()
            expect(expert.get_by_role("status")).to_contain_text("8 of 8 answered")
            inspect(expert, "answer-in-groups")
            press(expert, "Save my answers")
            expect(expert.get_by_text("Your answers are saved")).to_be_visible()
        follow(page, "Experts")
        expect(page.locator(".facts")).to_contain_text("3 questionnaires")
        expect(page.get_by_role("cell", name="Within Design")).to_be_visible()
        inspect(page, "panel-in-groups")
        page.get_by_label("Expert's name").fill("North")
        press(page, "Make a link")
        inspect(page, "link-for-one-who-answered")
        follow(page, "Files")
        choose(page, "questionnaires", [xlsx_file({"North": sheet(TWO), "Final": sheet(ONE)})])
        press(page, "Upload")
        inspect(page, "whose-answers")
        page.get_by_label("Replace the answers of North").check()
        page.get_by_label("Name for study.xlsx, sheet Final").fill("East")
        press(page, "Add to the study")
        expect(page.get_by_role("status")).to_contain_text("East added. Answers of North replaced")
