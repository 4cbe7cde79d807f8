"""Next year's export and the work done, in Chromium. All data here are made up."""

from playwright.sync_api import expect

from tests.browsing import choose, follow, inspect, press, visit
from tests.servers import PASSWORD, Server
from tests.service.study.test_edits_and_newer_files import HEADER, ROWS, export


def test_a_newer_export_is_reviewed_and_work_is_recorded(browser, new_config):
    with Server(new_config()) as server, visit(browser, server) as page:
        for label, text in (
            ("Name", "admin"),
            ("New password", PASSWORD),
            ("The same again", PASSWORD),
        ):
            page.get_by_label(label).fill(text)
        press(page, "Create the admin")
        rows = [[*row, "air"] for row in ROWS]
        made = server.upload("/studies", study=export(rows, [*HEADER, "Medium"])).json()
        server.call("PATCH", f"/studies/{made['id']}/settings", json={"monitoring_cost": 9000})
        study = f"{server.url}/studies/{made['id']}"
        page.goto(f"{study}/breakers/edit?id=A")
        page.get_by_label("Commissioned", exact=True).fill("1950")
        press(page, "Save")
        follow(page, "Work")
        page.get_by_label("Breaker", exact=True).fill("Harbour/Q1")
        press(page, "Record")
        expect(page.get_by_role("row", name="Q1")).to_contain_text("9,000 the study's price")
        inspect(page, "work")
        follow(page, "Files")
        newer = [["A", "North", 1971, 11], ["Q1", "Harbour", 1981, 21], ["Q1", "Quarry", 2026, 0]]
        choose(page, "study", export(newer))
        press(page, "Upload")
        page.get_by_role("row", name="A: commissioned").get_by_label("Keep").check()
        inspect(page, "newer-file")
        press(page, "Add to the study")
        follow(page, "Breakers")
        expect(page.get_by_role("row", name="A North")).to_contain_text(
            "air1950", use_inner_text=False
        )
        expect(page.get_by_role("row", name="Harbour/Q1")).to_contain_text("monitored")
        follow(page, "History")
        page.get_by_role("link", name="Run").first.click()
        expect(page.get_by_role("row", name="A: commissioned")).to_contain_text("yes")
        inspect(page, "version-changes")
