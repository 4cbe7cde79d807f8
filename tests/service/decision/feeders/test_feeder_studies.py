import csv
import json
import random
from itertools import product

import pytest

from questionnaires import InputFile, files_at
from questionnaires.examples import example
from service.decision import cut_sets, feeder, place, rank, sags, simulate
from tests.support import (
    assert_close,
    case,
    csv_files,
    expected,
    on_disk,
    problems_of,
    run,
    run_json,
    set_cell,
    sqlite_only,
    workbook,
)


def by_id(rows):
    return {row["id"]: row for row in rows}


def test_all_seven_layouts_of_the_first_paper():
    rows = list(
        csv.reader((case("feeder-7-section") / "study" / "Sections.csv").read_text().splitlines())
    )
    for layout in expected("feeder-7-section")["layouts"]:
        changed = [
            [*row[:3], "recloser" if row[0] in layout["reclosers"] else row[3], *row[4:]]
            for row in rows
        ]
        assert feeder(csv_files({"Sections": changed})).system.saifi == pytest.approx(
            layout["saifi"], rel=1e-5
        )


@pytest.mark.parametrize("name", ["feeder-7-section", "feeder-8-section"])
def test_the_published_optima(name):
    for optimum in expected(name)["optima"]:
        settings = [
            f"--set={key}={value}" for key, value in optimum.items() if key.startswith("max_")
        ]
        found = run_json(
            "place", case(name) / "study", "--minimize", optimum.get("minimize", "saifi"), *settings
        )
        assert (
            sorted(s for s, device in found["devices"].items() if device == "recloser")
            == optimum["reclosers"]
        )
        assert_close(
            found,
            {key: optimum[key] for key in ("saifi", "asifi", "cost") if key in optimum}
            | {"gap": 0},
        )


def test_the_curve_and_an_unreachable_target():
    study = case("feeder-8-section") / "study"
    result = run("place", study, "--minimize", "cost", "--set", "max_saifi=1", "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["target_met"], found["saifi"]) == (
        3,
        False,
        pytest.approx(2.19),
    )
    curve = place(files_at(case("feeder-7-section") / "study")).curve
    assert [point.value for point in curve[:3]] == pytest.approx([6.228571, 3.557143, 3.3])


@pytest.mark.parametrize(
    ("command", "name"), [("feeder", "rbts-bus2"), ("sags", "two-feeder-sags")]
)
def test_the_reference_cases_at_every_node(command, name):
    found, wanted = run_json(command, case(name) / "study"), expected(name)
    assert_close(
        found | {"nodes": by_id(found["nodes"])}, wanted | {"nodes": by_id(wanted["nodes"])}
    )


def two_feeders():
    header = [
        "id",
        "from",
        "to",
        "device",
        "failure_rate_per_yr",
        "repair_time_h",
        "customers",
        "load_kw",
        "x1_ohm",
        "r1_ohm",
        "clearing_time_s",
    ]
    rows = [
        ["A1", "Bus", "a1", "breaker", 1, 4, 100, 50, 1, 0, 0.3],
        ["A2", "a1", "a2", "fuse", 2, 4, 300, 50, 3, 0, 0.6],
        ["B1", "Bus", "b1", "breaker", 0.5, 4, 100, 50, 2, 0, 0.015],
    ]
    shares = [["share_three_phase", 1], ["share_line_to_line", 0], ["share_line_to_ground", 0]]
    return {
        "Sections": [header, *rows],
        "Sources": [["id", "node", "kv", "r1_ohm", "x1_ohm"], ["G", "Bus", 11, 0, 1]],
        "Settings": [["key", "value"], *shares],
    }


def test_bins_severity_and_tolerance_curves_by_hand():
    # The breaker is faster than the fuse, so it clears both faults of feeder A.
    bus, a1, *_ = sags(csv_files(two_feeders())).nodes
    assert bus.bins == [(0.5, 0.3, 1), (0.65, 0, 0.5), (0.8, 0.3, 2)]
    assert (bus.sarfi_70, bus.by_severity_ratio, a1.sags_per_yr, a1.severe_per_yr) == (
        1.5,
        [1, 1, 1, 1],
        0.5,
        0,
    )
    own = two_feeders() | {"Curves": [["curve", "time_s", "voltage_pu"], ["Drive", 0.1, 0.75]]}
    assert sags(csv_files(own), {"tolerance_curve": "drive"}).nodes[0].by_severity_ratio == [
        3.5,
        3.5,
        1.5,
        1.5,
    ]
    assert sags(csv_files(own), {"tolerance_curve": "semi f47"}).nodes[0].severe_per_yr == 1


@pytest.mark.parametrize(
    ("analyse", "row", "column", "value", "cell", "words"),
    [
        (feeder, 2, "from", "a11", "D3", "no path to a supply"),
        (feeder, 1, "from", "a2", "B2", "no path to a supply"),
        (feeder, 3, "device", "switch", "D4", "no head device"),
        (feeder, 2, "failure_rate_per_yr", None, "E3", "no failure rate"),
        (feeder, 2, "device", "fuze", "D3", "Did you mean 'fuse'"),
        (sags, 2, "x1_ohm", None, "I3", "x1_ohm is missing"),
        (sags, 2, "clearing_time_s", None, "K3", "how fast this fuse clears"),
        (sags, 3, "pickup_a", 9000, "A4", "No device clears"),
        (sags, 3, "from", "Elsewhere", "B4", "Add a row in Sources"),
        (place, 2, "allowed", "recloser|fuze", "L3", "Did you mean 'fuse'"),
        (place, 2, "conflicts_with", "A9", "L3", "no section 'A9'"),
    ],
)
def test_bad_feeders_are_named_by_cell(analyse, row, column, value, cell, words):
    tables = two_feeders()
    set_cell(tables, "Sections", row, column, value)
    problem = problems_of(analyse, csv_files(tables))[0]
    assert (problem.cell, words in problem.message) == (cell, True)


def test_recorded_years_are_set_beside_the_model():
    records = [
        ["date", "section", "customers", "duration_h"],
        [2020, "B1", 100, 100],
        ["2022-05-01", "A2", 100, 1],
        [2022, "A2", 400, 0.05],
    ]
    years = {
        (y.feeder, y.year): y
        for y in feeder(csv_files(two_feeders() | {"Faults": records})).recorded_years
    }
    assert [years[None, year].saidi_h for year in (2020, 2021, 2022)] == [20, 0, 0.2]
    assert (years["B1", 2020].worse_than, years["B1", 2021].worse_than) == (1, 0)


def substation_with_feeders():
    components = [
        ["id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h", "stuck_probability"]
    ]
    components += [
        ["QA", "breaker", "Bus", "OutA", 0.01, 10, 0.02],
        ["QB", "breaker", "Bus", "OutB", 0, 0, 0],
    ]
    tables = two_feeders()
    for row, node in ((1, "OutA"), (3, "OutB")):
        set_cell(tables, "Sections", row, "from", node)
    set_cell(tables, "Sections", 1, "temporary_rate_per_yr", 2)
    return tables | {
        "Breakers": [["id"], ["QA"], ["QB"]],
        "Components": components,
        "Loads": [["id", "node"], ["A", "OutA"], ["B", "OutB"]],
    }


def test_feeders_and_their_substation_act_on_each_other():
    files = csv_files(substation_with_feeders())
    # QA is called on 3 times a year, as the fuse clears the rest; when it sticks, B is out for 1 h.
    a, b = cut_sets(files).loads
    assert (a.frequency_per_yr, b.frequency_per_yr) == pytest.approx((0.01, 0.06))
    assert {n.id: n.outage_h_per_yr for n in feeder(files).nodes} == pytest.approx(
        {"a1": 4.1, "a2": 12.1, "b1": 2.06}
    )
    first = rank(files).breakers[0]
    hours_a, hours_b = 0.1 * (1 - 0.039), 0.06 * 0.87
    assert first.saving_per_yr == pytest.approx(100 * hours_a + 50 * hours_b)
    assert first.customer_minutes_saved_per_yr == pytest.approx(
        60 * (400 * hours_a + 100 * hours_b)
    )
    assert first.saidi_saved_h == pytest.approx((400 * hours_a + 100 * hours_b) / 500)
    assert all(
        load.agrees
        for load in simulate(files, {"simulation_years": 30_000, "confidence": 0.999}).loads
    )


def test_a_stuck_breaker_can_count_for_its_own_feeder_after_temporary_faults():
    files, chosen = csv_files(substation_with_feeders()), {"stuck_counts_own_feeder": "yes"}
    assert any("Set stuck_counts_own_feeder" in text for text in rank(files).warnings)
    # A's 2 temporary faults a year find QA stuck with the chance 0.02, and then last 1 h.
    assert {n.id: n.outage_h_per_yr for n in feeder(files, chosen).nodes} == pytest.approx(
        {"a1": 4.14, "a2": 12.14, "b1": 2.06}
    )
    with_own, without = (rank(files, (), own).breakers[0].saving_per_yr for own in (chosen, {}))
    assert with_own - without == pytest.approx(100 * 0.04 * 0.87)
    found = simulate(files, chosen | {"simulation_years": 30_000, "confidence": 0.999})
    assert all(load.agrees for load in found.loads)


@sqlite_only
def test_over_http_on_the_breakers_page_and_in_the_report(api):
    for route, key in (("/feeder", "system"), ("/place", "devices"), ("/sags", "nodes")):
        assert api.upload(route, study=[example("feeders.xlsx")]).json[key]
    path = api.store(csv_files(substation_with_feeders()))
    assert "Customer minutes saved" in api.visitor("viewer").get(f"{path}/breaker", id="QA").text
    assert (
        "What customers gain" in workbook(api.get(f"{path}/ranking", format="xlsx").data).sheetnames
    )


def test_check_reads_feeders(tmp_path):
    tables = two_feeders()
    set_cell(tables, "Sections", 3, "device", "switch")
    on_disk(tmp_path / "bad", *csv_files(tables))
    assert run("check", tmp_path / "bad").exit_code == 2
    assert (
        run_json("check", *on_disk(tmp_path, InputFile("f.xlsx", example("feeders.xlsx").data)))[
            "problems"
        ]
        == []
    )


@pytest.mark.parametrize("seed", range(4))
def test_placement_counts_the_stuck_breaker_outages_that_a_device_spares(seed):
    rng, tables = random.Random(seed), substation_with_feeders()
    a, b = (row[1] for row in tables["Loads"][1:])
    for row in (1, 2):
        set_cell(tables, "Loads", row, "load_kw", 100)
    header = ["id", "from", "to", "device", "failure_rate_per_yr", "temporary_rate_per_yr"]
    header += ["repair_time_h", "customers", "allowed"]
    places = {"2": "a1", "3": rng.choice(["a1", "a2"]), "4": "a3"}
    faults = {name: (rng.uniform(0, 3), rng.uniform(0, 6), 4, rng.randint(1, 9)) for name in places}
    settings = {"fuse_saving": seed % 2 == 1, "max_reclosers": 1, "max_fuses": 1}

    def study(devices, allowed=None):
        rows = [[n, start, f"a{n}", devices[n], *faults[n], allowed] for n, start in places.items()]
        heads = [
            ["1", a, "a1", "breaker", 1, 0, 4, 5, None],
            ["9", b, "b1", "breaker", 0, 0, 4, 900, None],
        ]
        return csv_files(tables | {"Sections": [header, *heads, *rows]})

    outcomes = []
    for choice in product(("none", "fuse", "recloser"), repeat=3):
        devices = dict(zip(places, choice, strict=True))
        above = {"2": [], "3": [places["3"][1]], "4": ["3", places["3"][1]]}
        barred = any(
            devices[n] == "recloser" and "fuse" in map(devices.get, above[n]) for n in places
        )
        if not barred and max(choice.count("fuse"), choice.count("recloser")) <= 1:
            outcomes.append(feeder(study(devices), settings).system.saifi)
    today = dict.fromkeys(places, "none") | {"2": rng.choice(["none", "recloser"])}
    found = place(study(today, "recloser|fuse|none"), settings)
    assert (found.saifi, found.curve[1].value) == pytest.approx((min(outcomes),) * 2)
    assert not any("five minutes" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("start", "end", "words"), [("town", "B", "If 'Town' is meant"), ("B", "Town", "swap From")]
)
def test_a_slip_at_a_recloser_does_not_pass_for_a_supply(start, end, words):
    rows = [
        ["id", "from", "to", "device", "failure_rate_per_yr", "repair_time_h", "customers"],
        ["1", "S", "Town", "breaker", 0.1, 4, 10],
        ["2", start, end, "recloser", 0.2, 4, 20],
    ]
    ties = [["id", "from", "capacity_kw"], ["T", "Town", 10]]
    warnings = feeder(csv_files({"Sections": rows, "Ties": ties})).warnings
    assert "cell B3" in warnings[0] and words in warnings[0] and "Fill in load_kw" in warnings[1]
