"""Events that are kept give what a new search gives, and stay within their memory."""

import random
from dataclasses import replace

import numpy as np

from reliability.substation import Monitoring, analyse, breaker_impact, unsupplied_loads
from reliability.substation.parts import Portion, Standby
from reliability.substation.search import EventCache
from tests.networks import random_network, renamed, with_modes


def edited(network, rng):
    nodes = sorted(network.graph.nodes)
    hours, node, chance = rng.choice([None, 0.2, 3]), rng.choice(nodes), rng.choice([0, 0.01, 0.02])
    components, sources, loads = map(list, (network.components, network.sources, network.loads))
    items, field, value = rng.choice(
        [
            (components, "repair_time_h", rng.uniform(1, 50)),
            (components, "active_failure_rate_per_yr", chance / 10),
            (components, "stuck_probability", chance),
            (components, "maintenance_rate_per_yr", chance),
            (components, "close_failure_probability", chance),
            (components, "switching_time_h", hours),
            (components, "normally_open", rng.random() < 0.5),
            (components, "to_node", node),
            (components, "type", rng.choice(["breaker", "line", "feeder", "passing fault"])),
            (components, "own_load_counts", rng.random() < 0.5),
            (sources, "node", node),
            (loads, "node", node),
            (loads, "portions", (Portion(node, standby=Standby(rng.choice(nodes), hours)),)),
            (loads, "cost_per_kwh", rng.random()),
        ]
    )
    n = rng.choice([n for n, item in enumerate(items) if getattr(item, "type", "") != "bus"])
    items[n] = items[n]._replace(**{field: value})
    default_h = rng.choice([network.switching_time_h] * 9 + [0.1, 4])
    return type(network)(components, sources, loads, default_h)


def figures(analysis):
    impact = breaker_impact(analysis, Monitoring())
    arrays = analysis.at_vertices, impact.cost_benefit, impact.frequency_tort
    events = [(e.form, e.points.tolist(), e.members.tolist()) for e in analysis.events]
    return events, analysis.never_maintained, [array.tolist() for array in arrays]


def is_searched(network, cache, order=3, **options):
    steps = []
    analyse(network, order, cache=cache, progress=steps.append, **options)
    return bool(steps)


def test_warm_equals_cold_after_random_edits():
    rng, cache, steps, compared = random.Random(1), EventCache(10**8), [], 0
    for _ in range(12):
        network = with_modes(random_network(rng, priced=True), rng, ties=True)
        for _ in range(40):
            if not unsupplied_loads(new := edited(network, rng)):
                network, order, compared = new, rng.choice([3] * 9 + [2]), compared + 1
                warm = analyse(network, order, cache=cache, progress=steps.append)
                assert figures(warm) == figures(analyse(network, order))
    assert 0.2 * compared < steps.count(0) < 0.8 * compared


def test_other_rates_need_no_search_but_another_limit_does():
    rng, cache = random.Random(2), EventCache(10**8)
    network = with_modes(random_network(rng), rng)
    assert is_searched(network, cache)
    assert not is_searched(replace(network), cache, data=Monitoring().worst(network.data))
    assert is_searched(network, cache, work_limit=10**6)


def test_the_topology_that_was_used_longest_ago_makes_room():
    rng = random.Random(3)
    network = with_modes(random_network(rng), rng)
    one, two, three = (renamed(network, rng, "x") for _ in range(3))
    arrays = [array for e in analyse(network).events for array in (e.points, e.members)]
    size = sum(np.asarray(array).nbytes + 1000 for array in arrays) + 1000
    cache = EventCache(int(2.5 * size))
    order = [one, two, one, three, one, two]
    assert [is_searched(n, cache) for n in order] == [True, True, False, True, False, True]
    small = EventCache(size // 2)
    assert is_searched(one, small) and is_searched(one, small)
