"""Ranges and break-even shares, against closed forms and against analysing anew."""

import math

import numpy as np
import pytest

from benchmarks.fleet import fleet, with_all_modes, with_failures
from service.decision import failures, plan, rank, robustness
from tests.service.decision.assessment.studies import ANNUITY, RISK, radial, register
from tests.support import csv_files

CERTAIN = {f"{name}_error_factor": 1 for name in ("rate", "type", "duration")}
CERTAIN |= RISK | {"monitored_rate_spread": 0, "samples": 4000, "cost_per_kwh": 10}
CERTAIN |= {"monitoring_cost": 100, "budget": 1e6}


def lognormal_range(mean, factor):
    median = mean * math.exp(-((math.log(factor) / 1.645) ** 2) / 2)
    return median / factor, median * factor


@pytest.mark.parametrize("study", [radial, register])
@pytest.mark.parametrize(
    ("error", "one", "each_of_all"),
    [
        ({}, (200, 200), (200, 200)),
        ({"monitored_rate_spread": 0.25}, (110, 290), (110, 290)),
        ({"type_error_factor": 2}, lognormal_range(200, 2), lognormal_range(200, 2)),
        ({"duration_error_factor": 3}, lognormal_range(200, 3), lognormal_range(200, 3)),
        ({"rate_error_factor": 2}, lognormal_range(200, 2), (200 - 23, 200 + 23)),
    ],
)
def test_the_errors_that_a_fleet_shares_do_not_average_out(study, error, one, each_of_all):
    """Nothing is known of these breakers, so the law adds no error. Each saves 200 a year."""
    column = "kw" if study is radial else "load_kw"
    ranking = rank(study(*({"id": f"Q{n}", column: 1000} for n in range(40))), [], CERTAIN | error)
    assert ranking.breakers[0].outlook.saving_per_yr == pytest.approx(one, rel=0.06)
    assert np.divide(ranking.plan.outlook.saving_per_yr, 40) == pytest.approx(each_of_all, rel=0.06)


def test_the_fitted_level_is_sampled_for_the_whole_fleet():
    breakers = [{"id": f"Q{n}", "load_kw": 1000} for n in range(100)]
    study = register(
        *breakers, Failures=[["breaker", "date"], *([f"Q{n}", 2016 + n] for n in range(9))]
    )
    settings = CERTAIN | {"records_from": 2016, "type_error_factor": 5}
    interval = failures(study, [], settings).fit.level_interval
    found = plan(study, [], settings).outlook.saving_per_yr
    assert found == pytest.approx(np.multiply(interval, 100 * 200), rel=0.04)


def test_the_chance_of_paying_and_the_break_even_share_of_one_load():
    study = radial({"id": "Q", "kw": 1000})
    cost = 0.6 * 400 * ANNUITY
    settings = CERTAIN | {"monitored_rate_spread": 0.25, "monitoring_cost": cost}
    outlook = robustness(study, [], settings).breakers[0].outlook
    assert outlook.break_even_share == pytest.approx(0.6)
    assert outlook.chance_of_paying == pytest.approx(0.3, abs=0.02)
    hopeless = rank(study, [], settings | {"monitoring_cost": 2 * cost}).breakers[0].outlook
    assert (hopeless.break_even_share, hopeless.chance_of_paying) == (None, 0)


def test_at_its_break_even_share_a_plan_is_worth_nothing():
    study = csv_files(with_failures(with_all_modes(fleet(3)), 4))
    settings = RISK | {"budget": 60_000, "failure_cost": 80_000, "monitoring_cost_per_yr": 90}
    found = plan(study, [], settings)
    settings |= {"must_include": ";".join(found.breakers), "budget": found.cost}
    again = plan(
        study, [], settings | {"monitored_rate_factor": 1 - found.outlook.break_even_share}
    )
    assert len(found.breakers) > 1 and abs(again.net_value) < 0.003 * found.cost


def test_a_saving_that_is_not_known_has_no_range():
    study = radial({"id": "A", "kw": 1000, "monitored": "yes"}, {"id": "B"})
    [breaker] = rank(study, [], RISK | {"samples": 20}).breakers
    assert (breaker.saving_per_yr, breaker.outlook.saving_per_yr) == (None, None)
