"""Studies that were worked out by hand: the shared ones, and made-up ones of the same kinds."""

import pytest

from questionnaires import files_at
from service.decision import cut_sets, rank, simulate
from tests.support import case, csv_files, expected

COMPONENT = ["id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h"]


@pytest.mark.parametrize(
    "name",
    [
        "feeder-tie-ignored",
        "feeders-on-a-bus",
        "feeder-breaker-reversed",
        "cent-sign",
        "per-mille-sign",
        "blank-switching-time",
        "standby-never-fails-to-close",
        "substation-cost-charged-again",
        "plan-buys-the-new-breaker",
        "standby-bay-stays-closed",
        "tie-maintenance-counted-twice",
        "blank-energy-price",
        "types-row-drops-short-circuits",
    ],
)
def test_a_shared_study(name):
    wanted, files = expected("wrong-numbers")[name], files_at(case("wrong-numbers") / name)
    if "frequency_per_yr" in wanted:
        assert cut_sets(files).loads[0].frequency_per_yr == pytest.approx(
            wanted["frequency_per_yr"]
        )
        return
    found = rank(files)
    savings = {breaker.id: breaker.saving_per_yr for breaker in found.breakers}
    if "saving_per_yr" in wanted:
        assert savings == pytest.approx(wanted["saving_per_yr"], rel=1e-4)
    elif "saving_at_most" in wanted:
        assert all(savings[name] <= most for name, most in wanted["saving_at_most"].items())
    elif "plan" in wanted:
        assert {field: getattr(found.plan, field) for field in wanted["plan"]} == wanted["plan"]
    else:
        words = wanted.get("warning_names", "no short circuits")
        assert any(words in text and "0 is allowed" in text for text in found.warnings)


def supplied(*components, more=()):
    return csv_files(
        {
            "Breakers": [["id"], *([row[0]] for row in components if row[1] == "breaker")],
            "Components": [[*COMPONENT, *more], *components],
            "Loads": [["id", "node", "load_kw", "cost_per_kwh"], ["L", "L", 1000, 10]],
            "Sources": [["id", "node"], ["G", "G"]],
        }
    )


def assert_simulated(files, years):
    [load] = simulate(files, {"simulation_years": years, "confidence": 0.999}).loads
    assert load.agrees


def test_a_blank_switching_time_is_the_setting_also_beside_quicker_ones():
    files = supplied(
        ["Q", "breaker", "G", "L", 0.2, 50, 0.1, None],
        ["T1", "disconnector", "G", "m", 0, 0, None, "yes"],
        ["T2", "disconnector", "m", "L", 0, 0, 0.5, "yes"],
        more=["switching_time_h", "normally_open"],
    )
    assert cut_sets(files, {"switching_time_h": 2}).loads[0].outage_h_per_yr == pytest.approx(0.4)
    assert_simulated(files, 20_000)


def test_a_failure_while_the_way_round_is_in_maintenance_counts_once():
    files = supplied(
        ["Q", "breaker", "G", "L", 0.5, 10, None, None, None],
        ["T", "disconnector", "G", "L", 0, 0, 4, 100, "yes"],
        more=["maintenance_rate_per_yr", "maintenance_time_h", "normally_open"],
    )
    # For 400 h a year the load waits for the first of the two to end, not for 1 h.
    hours = 0.5 * (1 + 400 / 8760 * (10 * 100 / 110 - 1))
    [load] = cut_sets(files).loads
    assert (load.frequency_per_yr, load.outage_h_per_yr) == pytest.approx((0.5, hours))
    assert_simulated(files, 20_000)


@pytest.mark.parametrize(
    ("second_way", "wait"), [([], 24), ([["D", "disconnector", "G", "L", 0, 0, "yes", 4, None]], 4)]
)
def test_a_standby_that_fails_to_close_leaves_the_next_way_round_or_the_repair(second_way, wait):
    files = supplied(
        ["Line", "line", "G", "L", 0.5, 24, None, None, None],
        ["S", "breaker", "G", "L", 0, 0, "yes", None, 0.1],
        *second_way,
        more=["normally_open", "switching_time_h", "close_failure_probability"],
    )
    added = 0.5 * 0.1 * (wait - 1)
    [load] = cut_sets(files).loads
    assert (load.frequency_per_yr, load.outage_h_per_yr) == pytest.approx((0.5, 0.5 + added))
    assert rank(files).breakers[0].saving_per_yr == pytest.approx(added * 0.87 * 10_000)
    assert_simulated(files, 100_000)


@pytest.mark.parametrize("second_h", [1, 3])
def test_two_standbys_can_both_fail_to_close(second_h):
    files = supplied(
        ["Line", "line", "G", "L", 0.5, 24, None, None, None],
        ["S", "breaker", "G", "L", 0, 0, "yes", 1, 0.2],
        ["T", "breaker", "G", "L", 0, 0, "yes", second_h, 0.3],
        more=["normally_open", "switching_time_h", "close_failure_probability"],
    )
    wait = 0.8 * 1 + 0.2 * 0.7 * second_h + 0.2 * 0.3 * 24
    assert cut_sets(files).loads[0].outage_h_per_yr == pytest.approx(0.5 * wait)
    assert_simulated(files, 50_000)


@pytest.mark.parametrize("standby", range(3))
@pytest.mark.parametrize("layout", ["double bus double breaker", "ring", "breaker-and-a-half"])
def test_a_standby_bay_opens_every_breaker_that_leads_to_it(layout, standby):
    """Only the line of the other source fails, and each time the load waits for the switching."""
    kinds = [("A", "source", "line", None, None), ("L", "load", None, None, 10)]
    kinds.insert(standby, ("B", "source", None, "yes", None))
    header = ["substation", "layout", "bay", "kind", "branch", "normally_open", "load_kw"]
    rows = [[*header, "breaker", "second_breaker"]]
    for place, bay in enumerate(kinds):
        second = layout.startswith("double") or (layout != "ring" and place != 1)
        rows.append(["S", layout, *bay, f"{bay[0]}1", f"{bay[0]}2" if second else None])
    types = [["type", *COMPONENT[4:]], ["breaker", 0, 5], ["bus", 0, 5], ["line", 0.65, 5]]
    [load] = cut_sets(csv_files({"Bays": rows, "Types": types})).loads
    assert (load.frequency_per_yr, load.outage_h_per_yr) == pytest.approx((0.65, 0.65))


@pytest.mark.parametrize("ends", [("B", "F"), ("F", "B")])
def test_an_outgoing_breaker_counts_for_its_feeder_whichever_way_it_is_typed(ends):
    sections = [["id", "from", "to", "device", *COMPONENT[4:], "load_kw"]]
    sections += [["QF", "B", "n", "breaker", 2, 4, 300], ["X", "B", "x", "breaker", 5, 4, 700]]
    tables = {
        "Breakers": [["id"], ["QF"]],
        "Components": [
            [*COMPONENT, "stuck_probability"],
            ["I", "line", "G", "B", 0, 0, None],
            ["QF", "breaker", *ends, 0.02, 24, 0.01],
        ],
        "Loads": [["id", "node", "cost_per_kwh"], ["L", "B", 10]],
        "Sections": sections,
        "Sources": [["id", "node"], ["G", "G"]],
    }
    found = rank(csv_files(tables))
    # Its own failures cut off its feeder alone; when it sticks, the whole bus waits an hour.
    saved_kwh = 0.02 * 24 * 0.961 * 300 + 2 * 0.01 * 0.87 * 1000
    assert found.breakers[0].saving_per_yr == pytest.approx(10 * saved_kwh)
    assert not any("typo" in text for text in found.warnings)
