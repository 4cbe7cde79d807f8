"""A process that has seen a study's network ranks its edits as a new process would."""

import random

import pytest

from benchmarks.fleet import fleet, with_all_modes, with_failures
from reliability.substation.search import EventCache
from service.decision import rank
from service.decision.network import load_points
from tests.support import csv_files


def edit(tables, settings, rng):
    """Returns whether the failure events can change with it."""
    sheet, column, values, topology = rng.choice(
        [
            ("Breakers", "commissioned", range(1960, 2011), False),
            ("Breakers", "location", ["indoor", "outdoor"], False),
            ("Breakers", "monitoring_cost", range(1000, 9000), False),
            ("Loads", "cost_per_kwh", range(1, 30), False),
            ("Components", "repair_time_h", range(2, 90), False),
            ("Components", "maintenance_rate_per_yr", [0], True),
            ("Types", "stuck_probability", [0, 0.02], True),
            (None, "condition_rate_ratio", range(2, 30), False),
            (None, "monitored_rate_factor", [0.2, 0.7], False),
            (None, "max_cut_set_order", [2, 3], True),
        ]
    )
    if sheet:
        header, *rows = tables[sheet]
        rng.choice(rows)[header.index(column)] = rng.choice(values)
    else:
        settings[column] = rng.choice(values)
    return topology


@pytest.mark.parametrize("method", ["paper", "risk"])
def test_warm_rankings_equal_cold_ones_after_random_edits(method, monkeypatch):
    rng, kept = random.Random(method), EventCache(10**7)
    tables = with_failures(with_all_modes(fleet(2)), 6)
    settings = {"method": method, "as_of": "2026-01-01", "samples": 20}

    def ranked(cache):
        monkeypatch.setattr(load_points, "EVENTS", cache)
        steps = []
        ranking = rank(csv_files(tables), [], settings, lambda step, share: steps.append(step))
        return ranking, "Finding cut sets" in steps

    assert ranked(kept)[1]
    for _ in range(12):
        topology = edit(tables, settings, rng)
        warm, searched = ranked(kept)
        assert (warm, True) == ranked(EventCache(0))
        assert topology or not searched
