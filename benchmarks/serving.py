"""A 100-row page of a stored 12,000-breaker ranking against /healthz, with 8 clients."""

import http.client
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.fleet import fleet, to_xlsx
from benchmarks.harness import row
from questionnaires import InputFile
from service.config import Config
from tests.servers import Server

CLIENTS, REQUESTS = 8, 300


def run(folder: Path) -> None:
    with Server(Config(home=str(folder))) as server:
        study = server.upload(
            "/studies", study=[InputFile("fleet.xlsx", to_xlsx(fleet(1000)))]
        ).json()["id"]
        assert server.ranking(study, limit=1)["total"] == 12_000

        def client(path: str) -> list[float]:
            connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
            offsets, times = random.Random(1), []
            for _ in range(REQUESTS):
                started = time.perf_counter()
                headers = {"Authorization": f"Bearer {server.token}"}
                connection.request("GET", path.format(offsets.randrange(11_900)), headers=headers)
                answer = connection.getresponse()
                answer.read()
                times.append(time.perf_counter() - started)
                assert answer.status == 200
            connection.close()
            return times

        def mean_ms(path: str) -> float:
            with ThreadPoolExecutor(CLIENTS) as pool:
                return 1000 * statistics.mean(
                    t for times in pool.map(client, [path] * CLIENTS) for t in times
                )

        page = f"/api/v1/studies/{study}/ranking?limit=100&offset={{}}"
        rounds = [(mean_ms(page), mean_ms("/healthz")) for _ in range(3)]
        ours, baseline = map(statistics.median, zip(*rounds, strict=True))
        row("API page of 100 from 12,000, 8 clients", ours, "`/healthz`", baseline, 5, "ms")
