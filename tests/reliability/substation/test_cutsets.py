"""Cut sets against brute force, and breakers' indices against a full re-evaluation."""

import random
from math import prod

import pytest

from reliability.substation import (
    Component,
    Load,
    Monitoring,
    Network,
    Source,
    WorkLimitError,
    analyse,
    breaker_impact,
    minimal_cut_sets,
)
from tests.networks import brute_force_cut_sets, random_network, renamed


@pytest.mark.parametrize("seed", range(12))
def test_cut_sets_equal_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(25):
        network, order = random_network(rng), rng.choice([1, 2, 3, 3, 4, 5])
        assert minimal_cut_sets(network, order) == brute_force_cut_sets(network, order)


def test_islands_of_one_shape_keep_their_own_components():
    rng = random.Random(1)
    for _ in range(15):
        one, other = random_network(rng), random_network(rng)
        parts = [renamed(n, rng, f"{i}_") for i, n in enumerate([one, other, one, one])]
        fleet = Network(
            [c for p in parts for c in p.components],
            [s for p in parts for s in p.sources],
            [x for p in parts for x in p.loads],
        )
        expected = {k: v for p in parts for k, v in brute_force_cut_sets(p, 3).items()}
        assert minimal_cut_sets(fleet) == expected


def indices(network, cut_sets):
    """F and EC of eq. 9, 12 and 13, written out."""
    by_id = {c.id: c for c in network.components}
    total_f = total_ec = 0
    for load in network.loads:
        for cut_set in cut_sets[load.id]:
            members = [by_id[name] for name in cut_set]
            u = prod(c.failure_rate_per_yr * c.repair_time_h for c in members)
            u /= 8760 ** (len(members) - 1)
            f = u * sum(1 / c.repair_time_h for c in members)
            total_f += load.importance * f
            if load.priced:
                total_ec += load.load_kw * (f * load.cost_per_kw + u * load.cost_per_kwh)
            else:
                total_ec += load.load_kw * u * (load.importance + 5 * load.importance_growth_per_yr)
    return total_f, total_ec


@pytest.mark.parametrize("priced", [False, True])
def test_one_pass_equals_re_evaluating_each_breaker(priced):
    rng = random.Random(2)
    for _ in range(25):
        network = random_network(rng, priced=priced)
        cut_sets = brute_force_cut_sets(network, 3)
        impact = breaker_impact(analyse(network), Monitoring(), horizon_yr=5)
        f, ec = indices(network, cut_sets)
        for i, breaker in enumerate(network.components):
            if breaker.type != "breaker":
                continue
            changed = []
            for rate, repair in ((0.13, 0.3), (3, 1)):
                components = list(network.components)
                components[i] = breaker._replace(
                    failure_rate_per_yr=breaker.failure_rate_per_yr * rate,
                    repair_time_h=breaker.repair_time_h * repair,
                )
                changed.append(indices(Network(components, [], network.loads), cut_sets))
            assert impact.frequency_benefit[i] == pytest.approx(f - changed[0][0], abs=1e-12 * f)
            assert impact.frequency_tort[i] == pytest.approx(changed[1][0] - f, abs=1e-12 * f)
            assert impact.cost_benefit[i] == pytest.approx(ec - changed[0][1], abs=1e-12 * ec)
            assert impact.cost_tort[i] == pytest.approx(changed[1][1] - ec, abs=1e-12 * ec)


def chain(*links):
    components = [Component(f"C{i}", "line", *link) for i, link in enumerate(links)]
    return Network(components, [Source("G", links[0][2])], [Load("L", links[-1][3], 1)])


def test_two_in_parallel_give_the_textbook_figures():
    analysis = analyse(chain((0.5, 10, "a", "b"), (0.2, 30, "a", "b")))
    assert analysis.frequency_per_yr[0] == pytest.approx(0.5 * 0.2 * (10 + 30) / 8760)
    assert analysis.outage_h_per_yr[0] == pytest.approx(0.5 * 0.2 * 10 * 30 / 8760)


def test_a_repair_time_of_zero_still_interrupts():
    analysis = analyse(chain((0.5, 0, "a", "b")))
    assert (analysis.frequency_per_yr[0], analysis.outage_h_per_yr[0]) == (0.5, 0)


@pytest.mark.slow
def test_a_long_chain_needs_no_recursion():
    network = chain(*[(0.001, 1, f"n{i}", f"n{i + 1}") for i in range(5000)])
    assert analyse(network).frequency_per_yr[0] == pytest.approx(5)


@pytest.mark.slow
def test_the_work_limit_refuses_instead_of_shortening_the_list():
    links = [(1, 1, f"{s}{i}" if i else "a", f"{s}{i + 1}" if i < 49 else "b")
             for s in "xyz" for i in range(50)]  # fmt: skip
    assert len(minimal_cut_sets(chain(*links))["L"]) == 50**3
    with pytest.raises(WorkLimitError, match="max_cut_set_order"):
        analyse(chain(*links), work_limit=10_000)


def test_a_load_without_supply_is_refused():
    with pytest.raises(ValueError, match="no path to a source: L"):
        analyse(chain((1, 1, "a", "b"), (1, 1, "c", "d")))
