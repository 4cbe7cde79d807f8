"""Rates, values and plans by the risk method."""

import math
import random
from itertools import combinations

import pytest

from benchmarks.fleet import fleet, with_all_modes, with_failures
from questionnaires import files_at
from reliability.substation import Network
from reliability.substation.parts import DATA_FIELDS
from service.decision import failures, plan, rank
from service.decision.assessment.methods import assess_case
from service.decision.inputs import Case
from service.decision.ranking.explanation import explain
from service.decision.ranking.rank_changes import trace_changes
from service.decision.ranking.what_if import what_if
from tests.service.decision.assessment.studies import (
    ANNUITY,
    RISK,
    TRAITS,
    TYPES,
    any_traits,
    by_id,
    factor_of,
    radial,
    register,
    table,
)
from tests.service.decision.fleets import made_up_network, scaled, tables_of, yearly_cost
from tests.support import assert_close, case, csv_files, expected, questionnaire, run_json

PRICED = RISK | {"cost_per_kwh": 10, "monitoring_cost": 1000}


def test_the_shared_study():
    wanted, study = expected("risk"), case("risk") / "study"
    assert_close(run_json("rank", study)["breakers"], wanted["breakers"], 1e-5)
    found = run_json("plan", study, "--budget", wanted["plan"]["budget"])
    assert_close(found | {"breakers": sorted(found["breakers"])}, wanted["plan"], 1e-5)


@pytest.mark.parametrize("name", ["monitored-keeps-old-rates", "unrelated-substation"])
def test_the_shared_wrong_numbers(name):
    wanted = expected("wrong-numbers")[name]
    settings = dict(pair.split("=") for pair in wanted["set"])
    found = by_id(rank(files_at(case("wrong-numbers") / name), [], settings))
    if "order" in wanted:
        assert list(found) == wanted["order"]
    else:
        savings = {name: breaker.saving_per_yr for name, breaker in found.items()}
        assert savings == pytest.approx(wanted["saving_per_yr"], rel=1e-3)


def test_the_worst_breaker_at_45_fails_the_ratio_times_as_often_as_the_best_at_5():
    worst, best = ({c.id: pick(c.scores, key=c.scores.get) for c in TRAITS} for pick in (max, min))
    study = register(
        {"id": "W", "age_yr": 45, **worst}, {"id": "B", "age_yr": 5, **best}, {"id": "X"}
    )
    found = by_id(rank(study, [questionnaire("A")], RISK | {"condition_rate_ratio": 16}))
    assert [found[name].rate_factor for name in "WBX"] == pytest.approx([4, 0.25, 1])


def test_the_criteria_multiply_to_the_factor_and_the_account_adds_up():
    rng = random.Random(1)
    breakers = [
        {"id": f"Q{n}", "kw": 3000, "retired": 2029 + n, **any_traits(rng)} for n in range(6)
    ]
    settings = PRICED | {"failure_cost": 50_000, "monitoring_cost_per_yr": 30}
    ranking = rank(radial(*breakers), [], settings)
    why = explain(assess_case(Case(radial(*breakers), [], settings)))
    for years, given in enumerate(breakers, 3):
        found, factor = by_id(ranking)[given["id"]], factor_of(given, ranking)
        assert math.prod(why[found.id].rate.multipliers.values()) == pytest.approx(factor)
        saving = 0.5 * 0.004 * factor * 10 * 3000 * 10
        net = saving + 0.5 * 0.004 * factor * 50_000 - 30
        value = sum(net / 1.06**year for year in range(1, years + 1)) - 1000
        assert (
            found.rate_factor,
            found.saving_per_yr,
            found.net_saving_per_yr,
            found.net_value,
        ) == (pytest.approx((factor, saving, net, value)))


def test_a_rate_on_the_breakers_own_row_is_taken_as_measured():
    breakers = [{"id": name, "kw": 1000, "age_yr": 60} for name in "AB"]
    rows = [{"id": n, "type": "breaker", "from": "G", "to": f"n{n}"} for n in "AB"]
    rows[0]["failure_rate_per_yr"] = 0.01
    study = [f for f in radial(*breakers) if f.name != "Components.csv"]
    study += csv_files({"Components": table(*rows)})
    ranking = rank(study, [], PRICED)
    assert by_id(failures(study, [], PRICED))["A"].failure_rate_per_yr == 0.01
    rates = [by_id(ranking)[name].failure_rate_per_yr for name in "AB"]
    assert rates == pytest.approx([0.01, 0.004 * factor_of(breakers[1], ranking)])
    assert ranking.measured_rates == 1 and any("as measured" in w for w in ranking.warnings)


def test_condition_scales_the_covered_events_of_a_fault_tree():
    trees = {
        "Events": [["id", "unavailability", "covered"], ["Coil", 0.01, "yes"], ["DC", 0.002, "no"]],
        "Gates": [["id", "type", "inputs"], ["Top", "or", "Coil; DC"]],
    }
    breaker = {"id": "A", "kw": 1000, "age_yr": 70, "protection": "Top"}
    study = radial(breaker, **trees)
    factor = factor_of(breaker, rank(study, [], RISK))
    tree = explain(assess_case(Case(study, [], RISK)))["A"].protection
    wanted = [1 - 0.998 * (1 - 0.01 * factor * left) for left in (1, 0.5)]
    assert [tree.stuck_probability, tree.monitored] == pytest.approx(wanted)


def test_the_plan_sees_condition():
    for old, new in ("AB", "BA"):
        study = radial({"id": old, "kw": 900, "age_yr": 61}, {"id": new, "kw": 1000, "age_yr": 0})
        assert plan(study, [], PRICED | {"budget": 1000}).breakers == [old]


def test_breakers_outside_the_network_are_valued_marked_and_bought():
    line, coil = {"switching_current": "line feeder"}, {"switching_current": "transformer"}
    inside = [(1000, line), (2000, line), (9000, line), (40_000, coil)]
    breakers = [{"id": f"N{n}", "kw": kw, **duty} for n, (kw, duty) in enumerate(inside)]
    breakers += [
        {"id": "Loaded", "load_kw": 7000, "age_yr": 50},
        {"id": "Line", **line},
        {"id": "Coupler", "switching_current": "bus coupler"},
    ]
    ranking = rank(radial(*breakers), [], PRICED | {"budget": 3000})
    for given, kw in zip(breakers[4:], (7000, 2000, 5500), strict=True):
        found = by_id(ranking)[given["id"]]
        assert found.saving_per_yr == pytest.approx(0.002 * factor_of(given, ranking) * kw * 100)
        assert "impact" in found.estimated
    bought = {item.id: item.estimated for item in ranking.plan.items}
    assert bought == {"N3": False, "N2": False, "Loaded": True} and not ranking.plan.alerts


def test_customers_below_a_modelled_substation_are_not_counted_twice():
    study = radial(
        {"id": "N", "substation": "S", "kw": 1000},
        {"id": "Below", "substation": "S", "load_kw": 100, "customers": 50},
        {"id": "Apart", "substation": "T", "load_kw": 100, "customers": 100},
    )
    loads = [["id", "node", "load_kw", "cost_per_kwh", "customers"], ["L", "nN", 1000, 10, 400]]
    study = [*(f for f in study if f.name != "Loads.csv"), *csv_files({"Loads": loads})]
    assert by_id(rank(study, [], PRICED))["Below"].saidi_saved_h == pytest.approx(0.02 * 50 / 500)


@pytest.mark.parametrize(
    ("loads", "settings", "by", "first"),
    [
        ((100, 900), PRICED, "net value", "New"),
        ((100, 900), RISK | {"cost_per_kwh": 10}, "net saving", "New"),
        ((100, 900), RISK | {"monitoring_cost": 5}, "saving", "New"),
        ((None, None), RISK, "failure rate", "Old"),
        ((None, None), RISK | {"failure_cost": 1e6, "monitoring_cost": 5}, "net value", "Old"),
    ],
)
def test_a_register_alone_ranks_by_the_best_figure_that_it_allows(loads, settings, by, first):
    pairs = zip(("Old", "New"), (50, 5), loads, strict=True)
    ranking = rank(
        register(*({"id": n, "age_yr": a, "load_kw": kw} for n, a, kw in pairs)), [], settings
    )
    assert (ranking.ranked_by, ranking.breakers[0].id) == (by, first)


def test_money_stays_unspent_when_nothing_more_pays():
    study = radial({"id": "Pays", "kw": 1000}, {"id": "Loses", "kw": 100})
    found = plan(study, [], PRICED | {"budget": 5000})
    assert (found.breakers, found.unspent, found.nothing_more_pays) == (["Pays"], 4000, True)
    assert found.net_value == pytest.approx(200 * ANNUITY - 1000)
    assert not plan(study, [], PRICED | {"budget": 999}).nothing_more_pays
    forced = plan(study, [], PRICED | {"budget": 1000, "must_include": "Loses"})
    assert "loses money" in forced.alerts[0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_the_plan_equals_exhaustive_search(seed):
    """Each year's saving comes from analysing the network with the monitors that are left."""
    rng = random.Random(seed)
    network = made_up_network(rng)
    typical = next(c for c in network.components if c.type == "breaker")
    data = {name: getattr(typical, name) for name in DATA_FIELDS}
    parts = [c._replace(**data) if c.type == "breaker" else c for c in network.components]
    network = Network(parts, network.sources, network.loads)
    tables = tables_of(network) | {"Types": [["type", *data], ["breaker", *data.values()]]}
    for row in (row for row in tables["Components"] if row[1] == "breaker"):
        row[5:] = [None] * len(data)
    size = yearly_cost(network) / 4
    given = {
        c.id: any_traits(rng)
        | {"id": c.id, "substation": rng.choice("XY"), "retired": rng.choice([None, 2028, 2032])}
        | {"monitoring_cost": rng.uniform(0, size), "monitored": "no"}
        for c in parts
        if c.type == "breaker"
    }
    fitted = set(rng.sample(list(given), seed % 3 == 0))
    for name in fitted:
        given[name] |= {"monitored": "yes", "substation": "Z"}
    forced = rng.choice(sorted(given.keys() - fitted)) if seed % 2 else ""
    fee, upkeep, failure, budget = size / 5, size / 100, size / 10, size * rng.uniform(1.3, 3)
    study = csv_files(tables | {"Breakers": table(*given.values())})
    settings = RISK | {"budget": budget, "substation_cost": fee, "must_include": forced}
    settings |= {"monitoring_cost_per_yr": upkeep, "failure_cost": failure, "samples": 20}
    ranking = rank(study, [], settings)
    factors = {name: factor_of(breaker, ranking) for name, breaker in given.items()}
    sets = [
        c for n in range(len(given) + 1) for c in combinations(sorted(given.keys() - fitted), n)
    ]
    costs = {
        c: yearly_cost(
            scaled(network, {n: f / (1 + (n in {*c, *fitted})) for n, f in factors.items()})
        )
        for c in sets
    }

    def net_saving(chosen):
        direct = sum(
            0.5 * typical.failure_rate_per_yr * factors[n] * failure - upkeep for n in chosen
        )
        return costs[()] - costs[chosen] + direct

    def cost(chosen):
        stations = {given[name]["substation"] for name in chosen}
        return sum(given[name]["monitoring_cost"] for name in chosen) + fee * len(stations)

    def value(chosen):
        left = (
            tuple(n for n in chosen if (given[n]["retired"] or 9999) >= 2026 + y)
            for y in range(1, 16)
        )
        return sum(net_saving(own) / 1.06**year for year, own in enumerate(left, 1)) - cost(chosen)

    found, chosen = ranking.plan, tuple(sorted(ranking.plan.breakers))
    best = max(value(c) for c in sets if cost(c) <= budget and (not forced or forced in c))
    assert (found.net_value, value(chosen), found.net_saving_per_yr, found.gap) == pytest.approx(
        (best, best, net_saving(chosen), 0), abs=1e-7 * size
    )
    alone = {b.id: value((b.id,)) + fee for b in ranking.breakers}
    assert {b.id: b.net_value for b in ranking.breakers} == pytest.approx(alone, abs=1e-7 * size)


@pytest.mark.parametrize("seed", range(3))
def test_an_unrelated_substation_changes_no_value(seed):
    def values(substations):
        tables = with_failures(with_all_modes(fleet(substations, seed)), 0)
        tables["Types"] = TYPES
        del tables["Failures"], tables["Settings"]
        ranking = rank(csv_files(tables), [], RISK | {"samples": 20})
        return {b.id: b.net_value for b in ranking.breakers if b.substation == "S0001"}

    alone, among = values(1), values(4)
    assert among == pytest.approx(alone, rel=1e-9) and list(among) == list(alone)


def test_a_what_if_equals_the_study_so_changed():
    tables = with_failures(with_all_modes(fleet(1)), 0)
    del tables["Failures"], tables["Settings"]
    tried = what_if(Case(csv_files(tables), [], RISK), "S0001-Q2")
    tables["Breakers"] = [
        [*row, "monitored" if not n else row[0] == "S0001-Q2"]
        for n, row in enumerate(tables["Breakers"])
    ]
    changed = rank(csv_files(tables), [], RISK)
    assert [b.net_value for b in tried.breakers] == pytest.approx(
        [b.net_value for b in changed.breakers]
    )


def test_what_changed_follows_the_method():
    """Only the risk method sees that a retirement draws near."""
    study = radial({"id": "Leaving", "kw": 3000, "retired": 2036}, {"id": "Staying", "kw": 1000})
    old, new = (Case(study, [], PRICED | {"as_of": day}) for day in ("2026-01-01", "2034-01-01"))
    before, after = (rank(study, [], own.settings) for own in (old, new))
    moves = trace_changes(old, before, new, after, 10).moves
    found = {move.id: (move.rank, cause) for move, cause in moves}
    assert found == {"Staying": (1, "ageing"), "Leaving": (2, "ageing")}


def test_the_papers_method_says_when_the_experts_hardly_count():
    ranking = rank(radial({"id": "A", "kw": 1000}, {"id": "B", "kw": 10}))
    assert ranking.condition_share_of_variation == pytest.approx(0)
    assert any("the experts hardly count" in warning for warning in ranking.warnings)
