"""From saving a change to the new ranks, on a real server, against `rank` from the file.

The study has 12,000 breakers, the risk method, all failure modes and 500 failures.
"""

import random
import re
import statistics
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import requests

from benchmarks.fleet import Tables, fleet, with_all_modes, with_failures
from benchmarks.harness import BREAKERRANK, process, row, workbook
from questionnaires import InputFile
from service.config import Config
from tests.servers import Server

EDITS = 20
Edit = tuple[str | None, str, str]
"""A breaker, or None for the settings; a field; and its new value."""


def run(folder: Path) -> None:
    tables = with_failures(with_all_modes(fleet(1000)), 500)
    tables["Settings"].append(["method", "risk"])
    path, edits = workbook(folder, "fleet", tables), made_up_edits(tables)
    rank = process(*BREAKERRANK, "rank", path, "--format", "json").seconds
    config = Config(home=str(folder), log_file=str(folder / "log"))
    with Server(config, "--demo") as server, requests.Session() as browser:
        made = server.upload("/studies", study=[InputFile(path.name, path.read_bytes())]).json()
        study, number = f"/studies/{made['id']}", made["id"]
        browser.trust_env = False
        browser.get(server.link)

        def on_page(edit: Edit) -> tuple[float, list[str]]:
            """Through the page that the form leads to, and on to the ranking."""
            breaker, field, value = edit
            form = server.url + study + (f"/breakers/edit?id={breaker}" if breaker else "/settings")
            hidden = re.findall(r'"hidden" name="(\w+)" value="([^"]*)', browser.get(form).text)
            started = time.perf_counter()
            saved = browser.post(form, {**dict(hidden), "save": "yes", field: value})
            assert saved.ok and saved.history and "Nothing changed" not in saved.text
            while "being ranked again" in (
                page := browser.get(f"{server.url}{study}/ranking").text
            ):
                time.sleep(0.05)
            return time.perf_counter() - started, re.findall(r'<td><a href="[^"]*id=([^"]+)', page)

        def at_leisure(edit: Edit) -> float:
            seconds, shown = on_page(edit)
            assert shown == [b["id"] for b in server.ranking(number, limit=100)["breakers"]]
            return seconds

        def by_api(edit: Edit) -> float:
            breaker, field, value = edit
            started = time.perf_counter()
            address = study + (f"/breakers/{breaker}" if breaker else "/settings")
            receipt = server.call("PATCH", address, json={field: value}).json()
            while (answer := server.call("GET", f"{study}/ranking")).status_code == 202:
                pass
            seconds, ranking = time.perf_counter() - started, answer.json()
            assert (ranking["run_id"], len(ranking["breakers"])) == (receipt["run_id"], 12_000)
            return seconds

        for what, timed, target in (
            ("An edit on a page, to the new ranks", at_leisure, max(0.25, 1 / rank)),
            ("The same, with no pause between edits", lambda edit: on_page(edit)[0], None),
            ("A PATCH, to the whole new ranking", by_api, 0.6),
        ):
            server.ranking(number, limit=0)
            times = sorted(timed(next(edits)) for _ in range(EDITS))
            row(f"{what}; 19 in 20", times[-2], "`rank`", rank, target and round(target, 2))
            row("Its median", statistics.median(times), "`rank`", rank, None)


def made_up_edits(tables: Tables) -> Iterator[Edit]:
    """An attribute, a price and a setting in turn, each of which moves ranks."""
    rng = random.Random(1)
    breakers = rng.sample([row[0] for row in tables["Breakers"][1:]], 10 * EDITS)
    for number, (breaker, kind) in enumerate(zip(breakers, cycle(range(3)), strict=False)):
        yield (
            (breaker, "commissioned", str(rng.randint(1950, 1969))),
            (breaker, "monitoring_cost", str(rng.randint(100, 999))),
            (None, "monitored_rate_factor", f"{0.2 + number / 1000:.4f}"),
        )[kind]
