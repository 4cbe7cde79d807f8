"""Valuation on arrays alone: against sums by hand, and against analysing anew."""

import random

import numpy as np
import pytest

from reliability.substation import (
    Component,
    Load,
    Monitoring,
    Network,
    Source,
    analyse,
    breaker_impact,
)
from reliability.valuation.monitors import Prices, value_monitors
from reliability.valuation.network import BreakersInNetwork
from reliability.valuation.samplers import ImpactSampler, SavingSampler
from reliability.valuation.unmodelled import Loads
from tests.service.decision.fleets import made_up_network, scaled, yearly_cost


def test_a_breaker_in_the_network_one_with_a_load_and_one_with_neither():
    breaker = Component("Q", "breaker", 0.01, 10, "g", "n")
    network = Network([breaker], [Source("G", "g")], [Load("L", "n", 1000, cost_per_kwh=4)])
    placed = BreakersInNetwork(analyse(network), np.array([0, -1, -1]), Monitoring(0.5, 1), 1)
    loads = Loads(np.array([np.nan, 500, np.nan]), np.full(3, np.nan), np.full(3, ""), 6)
    prices = Prices(np.full(3, 100.0), np.full(3, 5.0), np.full(3, 1000.0), None, 0.1)
    found = value_monitors(placed, np.array([9, 0.02, 0.03]), loads, prices, np.full(3, 2))
    savings = np.array([0.005 * 10 * 1000 * 4, 0.01 * 6 * 500 * 4, 3 * 0.005 * 10 * 1000 * 4])
    net = savings + np.array([5, 10, 15]) - 5
    wanted = [savings, net, net / 1.1 + net / 1.21 - 100]
    assert np.array(found.figures) == pytest.approx(np.array(wanted))
    assert found.unmodelled.guessed.tolist() == [False, False, True]
    assert found.ranked_by == "net value"


def test_sampled_impacts_equal_a_new_analysis():
    rng = random.Random(9)
    for _ in range(10):
        network = made_up_network(rng)
        factors = {c.id: rng.uniform(0.3, 3) for c in network.components}
        rows = np.array([i for i, c in enumerate(network.components) if c.type == "breaker"])
        sampler = ImpactSampler(BreakersInNetwork(analyse(network), rows, Monitoring(), 1))
        anew = breaker_impact(analyse(scaled(network, factors)), Monitoring())
        wanted = np.array(
            [anew.frequency_benefit, anew.frequency_tort, anew.cost_benefit, anew.cost_tort]
        )[:, rows]
        assert sampler.impacts(np.array([list(factors.values())]).T)[:, 0] == pytest.approx(wanted)


@pytest.mark.parametrize("seed", range(8))
def test_a_sample_equals_a_new_analysis(seed):
    rng = random.Random(seed)
    network = made_up_network(rng)
    ids, data = [c.id for c in network.components], network.data
    rows = np.array([n for n, c in enumerate(network.components) if c.type == "breaker"])
    rates, slower, left = {name: rng.uniform(0.5, 2) for name in ids}, 1.3, rng.random()
    times = ("repair_time_h", "switching_time_h", "maintenance_time_h")
    parts = [
        c._replace(**{t: getattr(c, t) * slower for t in times if getattr(c, t)})
        for c in network.components
    ]
    drawn = scaled(Network(parts, network.sources, network.loads, slower), rates)

    def saving(chosen):
        return yearly_cost(drawn) - yearly_cost(scaled(drawn, {ids[n]: left for n in chosen}))

    known = (
        BreakersInNetwork(analyse(network), rows, Monitoring(), 0),
        lambda f: (data, Monitoring(f, 1).monitored(data)),
    )
    sample = np.array([[rates[name]] for name in ids]), np.array([slower]), np.array([left])
    each = SavingSampler.of_each(*known).savings(*sample)[:, 0]
    assert each == pytest.approx([saving([n]) for n in rows], rel=0.03, abs=1e-4 * max(each))
    together = SavingSampler.of_sets(*known, [network.is_breaker], np.ones((1, 1)))
    assert together.savings(*sample)[0, 0] == pytest.approx(saving(rows), rel=0.03)
