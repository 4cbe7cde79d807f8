"""What is told of the running service: the access log, and the metrics."""

import logging
import time
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, current_app, g, request
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from service import __version__
from service.jobs import child_processes
from service.jobs.workers import Workers
from service.logs import ACCESS
from service.store import health
from service.store.database import Database

_log = logging.getLogger(ACCESS)
_PROBES = ("/healthz", "/readyz", "/metrics")
_BUCKETS_S = (0.01, 0.05, 0.25, 1, 5, 30, 120)


class _Gauges(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> Iterator[GaugeMetricFamily]:
        def gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
            return GaugeMetricFamily(f"breakerrank_{name}", meaning, value)

        def by(
            name: str, meaning: str, labels: list[str], values: dict[Any, int]
        ) -> GaugeMetricFamily:
            family = GaugeMetricFamily(f"breakerrank_{name}", meaning, labels=labels)
            for key, value in values.items():
                family.add_metric(key, value)
            return family

        found, load = health.standing(self._database), child_processes.slots.load()
        since = found.waiting_since
        waited = time.time() - datetime.fromisoformat(since).timestamp() if since else 0
        yield by("build_info", "The version.", ["version"], {(__version__,): 1})
        yield by("jobs", "Stored jobs.", ["kind", "status"], found.jobs)
        yield gauge("oldest_job_seconds", "Age of the oldest unfinished job.", max(waited, 0))
        yield gauge("failed_deliveries", "Deliveries whose last try failed.", found.undelivered)
        yield gauge("database_bytes", "Size of the database.", found.bytes)
        yield gauge("disk_free_bytes", "Room for data and temporary files.", found.free_bytes)
        yield gauge("workers_up", "1 if this server's workers live.", Workers.live(self._database))
        yield by(
            "processes",
            "This server's calls that have a child process, or wait for one.",
            ["work", "state"],
            {(lane.value, state): count for (lane, state), count in load.items()},
        )


def metrics_text() -> bytes:
    return generate_latest(current_app.extensions["metrics"])


def register(app: Flask, database: Database) -> None:
    registry = app.extensions["metrics"] = CollectorRegistry()
    registry.register(_Gauges(database))
    labels = ["method", "route"]
    requests = Counter("breakerrank_requests", "Requests.", [*labels, "status"], registry=registry)
    seconds = Histogram(
        "breakerrank_request_seconds", "Their time.", labels, registry=registry, buckets=_BUCKETS_S
    )

    @app.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def record(response: Response) -> Response:
        taken, rule = time.perf_counter() - g.get("started", time.perf_counter()), request.url_rule
        # Only what the application declares becomes a label, so that their number is bounded.
        own = (request.method, rule.rule) if rule else ("", "")
        requests.labels(*own, response.status_code).inc()
        seconds.labels(*own).observe(taken)
        routine = request.path in _PROBES and response.status_code == 200
        # The query is left out: it may hold a code or a search.
        _log.log(
            logging.DEBUG if routine else logging.INFO,
            '%s "%s" %s %s %s %s %.0fms',
            *(request.remote_addr, g.caller.name if g.get("caller") else "-"),
            *(request.method[:20], quote(request.path)[:500], response.status_code),
            *(response.content_length or 0, 1000 * taken),
        )
        return response
