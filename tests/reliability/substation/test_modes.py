"""Failure modes against hand calculations, a brute force, and the simulation."""

import random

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
from reliability.substation.simulation import simulate
from tests.networks import live_nodes, random_network, with_modes


def figures(*components, sources=("a",), load="z", **options):
    network = Network(components, [Source(s, s) for s in sources], [Load("L", load, 1)], **options)
    analysis = analyse(network)
    return pytest.approx((analysis.frequency_per_yr[0], analysis.outage_h_per_yr[0]), rel=1e-9)


def line(name, rate, repair, start, end, kind="line", **more):
    return Component(name, kind, rate, repair, start, end, **more)


def test_maintenance_overlap_is_billinton_and_allans():
    one = line("1", 0.5, 10, "a", "z", maintenance_rate_per_yr=2, maintenance_time_h=8)
    other = line("2", 0.2, 30, "a", "z")
    planned = 2 * 8 / 8760 * 0.2
    forced = (0.5 * 0.2 * 40 / 8760, 0.5 * 0.2 * 300 / 8760)
    assert figures(one, other) == (forced[0] + planned, forced[1] + planned * 8 * 30 / 38)


def test_maintenance_that_would_cut_off_any_load_never_starts():
    feed = line("1", 0.5, 10, "a", "m", maintenance_rate_per_yr=2, maintenance_time_h=8)
    assert figures(feed, load="m") == (0.5, 5)
    assert analyse(Network([feed], [Source("a", "a")], [Load("L", "m", 1)])).never_maintained == [
        "1"
    ]


@pytest.mark.parametrize(
    ("own", "tie", "wait"),
    [(None, None, 2), (0.5, None, 2), (None, 0.25, 2), (0.5, 0.25, 0.5), (3, 0.25, 3)],
)
def test_a_load_that_an_open_switch_can_resupply_waits_for_the_switching_only(own, tie, wait):
    main = line("main", 0.5, 10, "a", "z", switching_time_h=own)
    switch = line("tie", 0, 0, "m", "z", "disconnector", normally_open=True, switching_time_h=tie)
    spare = line("spare", 0.2, 30, "a", "m")
    # The spare line can fail while it carries the load, or be out when it is needed.
    wanted = (0.5 + 0.2 * 0.5 * 10 / 8760, 0.5 * wait + 0.5 * 10 * 0.2 * 30 / 8760)
    assert figures(main, switch, spare, switching_time_h=2) == wanted


def test_the_quickest_open_switch_is_used():
    ties = [
        line(f"t{h}", 0, 0, "a", "z", "disconnector", normally_open=True, switching_time_h=h)
        for h in (4, 0.1)
    ]
    assert figures(line("main", 0.5, 10, "a", "z", switching_time_h=0.05), *ties) == (0.5, 0.05)


def tripped(network, faulty, stuck=None):
    """The nodes that a short circuit takes out, and the breakers that it calls on."""
    nodes = {faulty.id} if faulty.type == "bus" else {faulty.from_node, faulty.to_node}
    while True:
        touching = [
            c for c in network.components if c is not faulty and {c.from_node, c.to_node} & nodes
        ]
        wider = nodes.union(
            *({c.from_node, c.to_node} for c in touching if c.type != "breaker" or c is stuck)
        )
        if wider == nodes:
            return nodes, [c for c in touching if c.type == "breaker"]
        nodes = wider


def test_short_circuits_and_stuck_breakers_equal_brute_force():
    rng = random.Random(5)
    for _ in range(150):
        network = with_modes(random_network(rng), rng)
        by_mode = analyse(network).by_mode
        for index, load in enumerate(network.loads):

            def dark(*out, load=load, network=network):
                return load.node not in live_nodes(network, set().union(*out))

            active = stuck = 0
            for a in network.components:
                zone, called = tripped(network, a)
                if dark(zone):
                    active += a.active_failure_rate_per_yr * (not dark([a.id]))
                    continue
                stuck += sum(
                    a.active_failure_rate_per_yr * b.stuck_probability
                    for b in called
                    if dark(tripped(network, a, b)[0])
                )
                for x in network.components:
                    if dark(zone, [x.id]) and not dark([a.id, x.id]):
                        active += (
                            a.active_failure_rate_per_yr
                            * x.failure_rate_per_yr
                            * (x.repair_time_h + (a.switching_time_h or 1))
                            / 8760
                        )
            found = [
                by_mode[mode][0][index] if mode in by_mode else 0
                for mode in ("short circuit", "stuck breaker")
            ]
            assert found == pytest.approx([active, stuck])


def test_benefit_and_tort_follow_a_re_evaluation_in_all_modes():
    rng = random.Random(6)
    for _ in range(15):
        network = with_modes(random_network(rng, priced=True), rng, ties=True)
        planned = [
            c._replace(maintenance_rate_per_yr=1, maintenance_time_h=8) for c in network.components
        ]

        def cost(components, network=network):
            found = analyse(Network(components, network.sources, network.loads))
            rows = zip(network.loads, found.frequency_per_yr, found.outage_h_per_yr, strict=True)
            return sum(x.load_kw * (x.cost_per_kw * f + x.cost_per_kwh * u) for x, f, u in rows)

        impact, now = (
            breaker_impact(analyse(Network(planned, network.sources, network.loads)), Monitoring()),
            cost(planned),
        )
        for i, c in enumerate(planned):
            for factor, repair, change in (
                ((0.13, 0.3, -impact.cost_benefit[i]), (3, 1, impact.cost_tort[i]))
                if c.type == "breaker"
                else ()
            ):
                names = ("failure_rate_per_yr", "active_failure_rate_per_yr", "stuck_probability")
                names += ("close_failure_probability",)
                other = c._replace(
                    repair_time_h=c.repair_time_h * repair,
                    **{n: getattr(c, n) * factor for n in names},
                )
                assert cost([*planned[:i], other, *planned[i + 1 :]]) - now == pytest.approx(
                    change, abs=1e-9 * now
                )


def test_the_simulation_finds_the_exact_figures_of_one_component_and_repeats_itself():
    network = Network([line("1", 20, 100, "a", "z")], [Source("a", "a")], [Load("L", "z", 1)])
    [found] = simulate(network, 2000, confidence=0.999)
    frequency = 20 / (1 + 20 * 100 / 8760)
    assert found.frequency_interval[0] < frequency < found.frequency_interval[1] < 1.03 * frequency
    assert found.outage_interval[0] < 100 * frequency < found.outage_interval[1]
    assert simulate(network, 50) == simulate(network, 50) != simulate(network, 50, seed=2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_analysis_agrees_with_the_simulation_on_random_networks(seed):
    rng = random.Random(seed)
    network = with_modes(random_network(rng), rng, ties=True)
    analysis = analyse(network)
    for found, f, u in zip(
        simulate(network, 20_000, confidence=0.999),
        analysis.frequency_per_yr,
        analysis.outage_h_per_yr,
        strict=True,
    ):
        assert found.frequency_interval[0] <= f <= found.frequency_interval[1]
        assert found.interruptions < 30 or found.outage_interval[0] <= u <= found.outage_interval[1]
