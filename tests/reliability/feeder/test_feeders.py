"""Feeders against hand calculations, a fault-by-fault brute force, and exhaustive search."""

import random
from itertools import product

import numpy as np
import pytest

from reliability.feeder import Feeders, Practice, Section, Tie, interruptions
from reliability.feeder.curves import TOLERANCES, Clearing
from reliability.feeder.indices import indices, sample_years
from reliability.feeder.placement import Placement, Rules, cost_of


def random_sections(rng, count, devices):
    sections = []
    for i in range(count):
        above = rng.choice(sections).to_node if i > (count > 8) else "bus"
        sections.append(
            Section(
                f"s{i}",
                above,
                f"n{i}",
                "breaker" if above == "bus" else rng.choice(devices),
                rng.random(),
                rng.uniform(3, 9),
                rng.random(),
                customers=rng.randint(1, 300),
                load_kw=rng.uniform(10, 900),
                end_switch=rng.random() < 0.2,
                phases=rng.choice([1, 3]),
            )
        )
    return sections


def brute_force(sections, ties, saving):
    """For each fault: trip, isolate, and look who can be reached. Switching takes 1 h, ties 2 h."""
    feeding = {s.to_node: s for s in sections}
    joints = [(s.from_node, s.id, s.device != "none") for s in sections] + [
        (s.id, s.to_node, s.end_switch) for s in sections
    ]

    def reach(start, links):
        found = set(start)
        while more := {x for a, b in links if (a in found) != (b in found) for x in (a, b)}:
            found |= more
        return found

    def path(section):
        return [
            section,
            *(path(feeding[section.from_node]) if section.from_node in feeding else []),
        ]

    totals = {node: np.zeros(3) for node in feeding}
    for fault in sections:
        opens = next(s for s in path(fault) if s.device in ("breaker", "recloser", "fuse"))
        recloses = next(s for s in path(fault) if s.device in ("breaker", "recloser"))
        zone = reach([fault.id], [(a, b) for a, b, switch in joints if not switch])
        sound = [(a, b) for a, b, _ in joints if not {a, b} & zone]
        tied = [
            (t.from_node, t.to_node or "bus") for t in ties if not {t.from_node, t.to_node} & zone
        ]
        near, far = reach(["bus"], sound), reach(["bus"], sound + tied)
        for node, section in feeding.items():
            rate, temporary = fault.failure_rate_per_yr, fault.temporary_rate_per_yr
            blown = opens.device == "fuse" and not saving
            if opens in path(section):
                totals[node] += (
                    rate,
                    rate * (1 if node in near else 2 if node in far else fault.repair_time_h),
                    0,
                )
                totals[node] += (temporary, temporary, 0) if blown else (0, 0, temporary)
            elif recloses in path(section) and not blown:
                totals[node][2] += rate + temporary
    return totals


@pytest.mark.parametrize("saving", [False, True])
def test_random_feeders_equal_brute_force(saving):
    rng = random.Random(saving)
    for _ in range(80):
        sections = random_sections(
            rng, rng.randint(2, 16), ["none", "none", "switch", "fuse", "recloser"]
        )
        nodes = [s.to_node for s in sections]
        ties = [
            Tie(f"t{i}", *rng.sample([*nodes, *nodes], 1), rng.choice([None, *nodes]), 2)
            for i in range(rng.randint(0, 4))
        ]
        feeders = Feeders(rng.sample(sections, len(sections)), ties)
        found = interruptions(feeders, Practice(fuse_saving=saving))
        for node, wanted in brute_force(sections, ties, saving).items():
            i = feeders.node[node]
            assert (
                found.frequency_per_yr[i],
                found.outage_h_per_yr[i],
                found.momentary_per_yr[i],
            ) == pytest.approx(wanted)
        assert found.fault_rates @ found.fault_customer_hours == pytest.approx(
            found.outage_h_per_yr @ feeders.customers
        )


def chain(fault_on, *devices, ties=(), extra=(), temporary=0, **special):
    """Each node's figures on a row of sections of 100 kW, with one fault of 10 h a year."""
    sections = [
        Section(
            str(i),
            f"n{i - 1}",
            f"n{i}",
            device,
            float(i == fault_on),
            10,
            temporary * (i == fault_on),
            load_kw=100,
            **special.get(f"s{i}", {}),
        )
        for i, device in enumerate(("breaker", *devices))
    ]
    feeders = Feeders([*sections, *extra], ties)
    found = interruptions(feeders, Practice())
    rows = [feeders.node[s.to_node] for s in sections]
    return [
        list(x[rows].round(9))
        for x in (found.frequency_per_yr, found.outage_h_per_yr, found.momentary_per_yr)
    ]


def test_a_sectionalizer_or_a_weak_recloser_blinks_those_above():
    wanted = [[0, 1], [0, 10], [3, 2]]
    assert (
        chain(1, "sectionalizer", temporary=2)
        == chain(1, "recloser", temporary=2, s1={"can_clear": False})
        == wanted
    )


def test_an_interrupter_does_not_reclose_and_a_cable_has_no_temporary_faults():
    assert chain(1, "interrupter", temporary=2) == [[0, 3], [0, 12], [0, 0]]
    assert chain(1, "recloser", temporary=2, s1={"underground": True}) == [[0, 3], [0, 30], [0, 0]]


def test_a_remote_switch_makes_the_interruption_above_it_momentary():
    assert chain(2, "switch", "switch", s1={"remote": True}) == [[0, 1, 1], [0, 1, 10], [1, 0, 0]]


@pytest.mark.parametrize(
    ("capacity", "hours"), [(99, [10] * 4), (250, [10, 10, 2, 2]), (300, [10, 2, 2, 2])]
)
def test_a_tie_takes_whole_zones_up_to_its_capacity(capacity, hours):
    assert (
        chain(0, "switch", "switch", "switch", ties=[Tie("t", "n3", None, 2, capacity)])[1] == hours
    )


def test_two_limited_ties_share_the_load():
    ties = [Tie("a", "n3", None, 2, 100), Tie("b", "n1", None, 3, 200)]
    assert chain(0, "switch", "switch", "switch", ties=ties)[1] == [10, 3, 3, 2]


def test_a_small_quick_tie_does_not_block_a_large_one():
    sections = [
        Section(end, start, end, "switch", customers=customers, load_kw=100)
        for start, end, customers in (("A", "B", 1000), ("B", "C", 10), ("C", "D", 10))
    ]
    head = Section("A", "S", "A", "breaker", 1, 4)
    ties = [Tie("quick", "C", None, 1, 100), Tie("large", "D", None, 2, 300)]
    found = interruptions(Feeders([head, *sections], ties), Practice())
    assert list(found.outage_h_per_yr) == pytest.approx([4, 2, 2, 2])


def test_a_closed_loop_acts_as_a_tie():
    back = Section("z", "n0", "side", "switch"), Section("zz", "side", "n2", "switch")
    assert chain(1, "switch", "switch", extra=back)[1] == [1, 10, 1]


@pytest.mark.slow
def test_a_long_chain_needs_no_recursion():
    sections = [
        Section(f"{i:05}", f"n{i}", f"n{i + 1}", "switch" if i else "breaker", 1e-4, 5, customers=1)
        for i in range(20_000)
    ]
    feeders = Feeders(sections, [Tie("t", "n20000")])
    assert indices(feeders, interruptions(feeders, Practice())).saidi_h == pytest.approx(2 + 4e-4)


@pytest.mark.parametrize("rate", [3, 3000])
def test_sampled_years_have_the_mean_and_variance_of_a_compound_poisson_sum(rate):
    years = sample_years(
        np.array([rate, 1.0]), np.array([2.0, 5.0]), 40_000, np.random.default_rng(1), varying=True
    )
    assert (years.mean(), years.var()) == pytest.approx(
        (2 * rate + 5, 2 * (4 * rate + 25)), rel=0.04
    )


def permitted(feeders, rules, most_reclosers):
    devices = {s.id: s.device for s in feeders.sections}
    gear = {
        name
        for name, device in devices.items()
        if device in ("recloser", "sectionalizer", "interrupter")
    }
    for i, section in enumerate(feeders.sections):
        if section.device == "fuse" and gear & {s.id for s in feeders.sections[i : feeders.end[i]]}:
            return False
    counts = list(devices.values())
    return (
        not any(set(pair) <= gear for pair in rules.conflicts)
        and not any(
            devices[a] == "fuse" and devices[b] in ("fuse", "breaker", "recloser", "sectionalizer")
            for a, b in rules.fuse_conflicts
        )
        and counts.count("recloser") <= most_reclosers
        and counts.count("fuse") <= rules.counts["fuse", 0]
    )


@pytest.mark.parametrize("seed", range(30))
def test_placement_equals_exhaustive_search(seed):
    rng = random.Random(seed)
    sections, practice = (
        random_sections(rng, rng.randint(3, 7), ["none", "switch"]),
        Practice(fuse_saving=seed % 3 == 0),
    )
    names, most = [s.id for s in sections[1:]], rng.randint(0, 3)
    menus = [
        ("recloser", "none"),
        ("recloser", "fuse"),
        ("recloser", "fuse", "none"),
        ("fuse",),
        ("sectionalizer", "fuse", "none"),
    ]
    allowed = {name: rng.choice(menus) for name in names if rng.random() < 0.85}
    rules = Rules(
        allowed,
        [tuple(rng.sample(names, 2))],
        [tuple(rng.sample(names, 2))],
        {("fuse", 0): rng.randint(2, 5)},
    )
    feeders, outcomes = Feeders(sections), []

    def figures(devices):
        placed = feeders.with_devices(devices)
        found = indices(placed, interruptions(placed, practice))
        return {
            "saifi": round(found.saifi, 9),
            "asifi": round(found.asifi, 9),
            "cost": cost_of(placed, rules.costs),
        }

    for devices in (
        dict(zip(allowed, choice, strict=True)) for choice in product(*allowed.values())
    ):
        if permitted(feeders.with_devices(devices), rules, most):
            outcomes.append(figures(devices))
    program = Placement(feeders, practice, rules)
    target = float(np.median([o["saifi"] for o in outcomes] or [1])) + 1e-6
    for goals, limits in (
        (("saifi", "cost"), {}),
        (("asifi", "cost"), {}),
        (("cost", "saifi"), {"saifi": target}),
    ):
        best = min(
            ([o[g] for g in goals] for o in outcomes if o["saifi"] <= limits.get("saifi", 1e9)),
            default=None,
        )
        choice = program.solve(goals, {"reclosers": most, **limits}, 10)
        assert (choice and [figures(choice.devices)[g] for g in goals]) == best
        assert not choice or choice.gap == 0


@pytest.mark.parametrize(
    ("clearing", "seconds"),
    [
        # At ten times the pickup, the IEC curves take 2.97, 1.5, 0.808 and 13.3 s.
        (Clearing("IEC standard inverse", 1, 100), 2.97),
        (Clearing("IEC very inverse", 1, 100), 1.5),
        (Clearing("IEC extremely inverse", 1, 100), 0.808),
        (Clearing("IEC long-time inverse", 1, 100), 13.33),
        (Clearing("IEEE very inverse", 2, 100), 2 * (19.61 / 99 + 0.491)),
        (Clearing("fuse", 10, 100), 0.1),
        (Clearing("points", points=((100, 10), (10_000, 0.1))), 1),
    ],
)
def test_clearing_times(clearing, seconds):
    assert list(clearing.seconds(np.array([1000.0, 99.0]))) == [
        pytest.approx(seconds, rel=1e-3),
        np.inf,
    ]


def test_tolerance_curves():
    voltages = np.array([0.1, 0.5, 0.7, 0.79, 0.8])
    assert list(TOLERANCES["ITIC"].tolerated_s(voltages)) == [0.02, 0.02, 0.5, 0.5, 10]
    assert list(TOLERANCES["SEMI F47"].tolerated_s(voltages)) == [0, 0.2, 0.5, 0.5, 1]
