"""What an import makes of a grid, whatever its format. Expected rates are sums of the defaults."""

import pytest

from service.decision import cut_sets, rank
from tests.grids import (
    BREAKER,
    BREAKER_SHORT,
    BUS,
    LINE_PER_KM,
    STUCK,
    TRANSFORMER,
    assumed,
    buses,
    frequencies,
    ids,
    imported,
    line,
    pandapower_file,
    radial,
    study_of,
    switch,
)
from tests.support import csv_files, problems_of, workbook

RADIAL = 2 * BUS + 2 * BREAKER + 10 * LINE_PER_KM


def ring(**tables):
    lines = [line("AB", 0, 1), line("BC", 1, 2), line("CA", 2, 0)]
    return radial(**{"bus": buses("A", "B", "C"), "line": lines} | tables)


def test_a_bus_branch_model_equals_the_same_grid_with_its_breakers():
    ends = {"AB": (0, 1), "BC": (1, 2), "CA": (2, 0)}
    breakers = [
        switch(f"{name} at {'ABC'[bus]}", "CB", bus, number, "l")
        for number, (name, own) in enumerate(ends.items())
        for bus in own
    ]
    bare, whole = imported(ring()), imported(ring(switch=breakers))
    assert assumed(bare) == ids(whole, "Breakers") == {row["name"] for row in breakers}
    assert not assumed(whole)
    assert frequencies(bare) == pytest.approx(frequencies(whole))
    # Two buses, their four breakers, four stuck breakers, and two pairs of lines out together.
    by_hand = 2 * BUS + 4 * BREAKER_SHORT + 4 * 0.65 * STUCK + 2 * 0.65**2 * 10 / 8760
    assert frequencies(bare)["Town"] == pytest.approx(by_hand, rel=0.005)
    ranking = rank(study_of(bare))
    assert [breaker.assumed for breaker in ranking.breakers] == [["breaker"]] * 6
    assert "lacked 6 breakers" in " ".join(ranking.warnings)


def test_without_assumed_breakers_every_analysis_warns_of_the_wide_zone():
    result = imported(ring(), assume_breakers="none")
    found = cut_sets(study_of(result))
    assert found.loads[0].frequency_per_yr == pytest.approx(3 * (BUS + 0.65), rel=1e-3)
    assert "zone holds 3 lines (AB, BC, CA) and 3 substations" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Q", "breaker", "A", "n"], ["L1", "line", "n", "B"]], None),
        ([["L1", "line", "A", "B"]], "1 line (L1) and 2 substations (A, B)"),
        (
            [["Q", "breaker", "A", "n"], ["L1", "line", "n", "B"], ["L2", "cable", "n", "B"]],
            "2 lines (L1, L2):",
        ),
    ],
)
def test_a_typed_network_gets_the_same_warning(rows, words):
    header = ["id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h"]
    rows = [["A", "bus", None, None], ["B", "bus", None, None], *rows]
    tables = {
        "Components": [header, *([*row, 0.1, 5] for row in rows)],
        "Sources": [["id", "node"], ["G", "A"]],
        "Loads": [["id", "node", "load_kw"], ["Town", "B", 1]],
    }
    zones = [text for text in cut_sets(csv_files(tables)).warnings if "protection zone" in text]
    assert [words in text for text in zones] == [True] * bool(words)


def test_loads_and_infeeds_get_a_breaker_if_they_have_a_bay_or_if_asked():
    assert assumed(imported(radial())) == {"AB at A", "AB at B"}
    everywhere = imported(radial(), assume_breakers="all")
    assert assumed(everywhere) == {"AB at A", "AB at B", "Grid at A", "Town at B"}
    assert frequencies(everywhere)["Town"] == pytest.approx(RADIAL + 2 * BREAKER)
    in_bay = radial(
        bus=[*buses("A", "B"), *buses("bay", type="n")],
        switch=[switch("LS", "LBS", 1, 2)],
        load=[{"name": "Town", "bus": 2, "p_mw": 5}],
    )
    assert "Town at B" in assumed(imported(in_bay))


def test_a_bay_with_two_selectors_gets_one_breaker_behind_them():
    result = imported(
        radial(
            bus=[*buses("A", "B1", "B2"), *buses("fork", type="auxiliary")],
            line=[line("AB", 0, 3)],
            switch=[
                switch("S1", "DS", 1, 3),
                switch("S2", "DS", 2, 3, closed=False),
                switch("Coupler", "CB", 1, 2),
            ],
        )
    )
    [row] = (row for row in result.rows["Components"] if row["id"] == "AB at B1")
    assert (assumed(result), row["from"]) == ({"AB at A", "AB at B1"}, "fork")


@pytest.mark.parametrize(
    "tables",
    [
        {  # Nodes of a bay that are left at the type bus
            "bus": buses("A", "B", "A1", "B1"),
            "line": [line("AB", 2, 3)],
            "switch": [switch("QA", "CB", 0, 2), switch("QB", "CB", 1, 3)],
        },
        {  # An open bypass
            "bus": [*buses("A", "B"), *buses("bay", type="n")],
            "line": [line("AB", 2, 1)],
            "switch": [
                switch("QA", "CB", 0, 2),
                switch("Bypass", "DS", 0, 2, closed=False),
                switch("QB", "CB", 1, 0, "l"),
            ],
        },
        {  # A ring bus, whose corners are bus sections
            "bus": buses("A", "B", "R1", "R2"),
            "line": [line("L1", 0, 2), line("L2", 0, 3)],
            "switch": [
                *(switch(f"Q{n}", "CB", 0, n, "l") for n in (0, 1)),
                *(switch(f"R{a}{b}", "CB", a, b) for a, b in ((1, 2), (2, 3), (3, 1))),
            ],
        },
    ],
)
def test_no_breaker_is_added_to_a_bay_that_has_one(tables):
    assert not assumed(imported(radial(**tables)))


def test_a_coupler_is_no_lines_own_breaker():
    result = imported(
        radial(
            bus=buses("A1", "B1", "A2", "B2"),
            line=[line("L1", 0, 1), line("L2", 2, 3)],
            switch=[switch("QA", "CB", 0, 2), switch("QB", "CB", 1, 3)],
        )
    )
    assert assumed(result) == {"L1 at A1", "L1 at B1", "L2 at A2", "L2 at B2"}


def test_names_numbers_and_substations_are_kept_and_auxiliary_nodes_never_fail():
    result = imported(
        radial(
            bus=[
                *buses(7, substation="North"),
                *buses(9.0, substation="South"),
                *buses("bay", type="auxiliary"),
            ],
            line=[line(7, 2, 1)],
            switch=[switch("Q0", "CB", 0, 2), switch("Q0", "CB", 1, 0, "l")],
        )
    )
    assert ids(result, "Components") == {"7", "9", "North/Q0", "South/Q0", "7 (line 0)"}
    assert frequencies(result)["Town"] == pytest.approx(RADIAL)


def test_a_line_out_of_service_is_a_way_round_that_trips_nothing():
    lines = [line("AB", 0, 1), line("Spare", 0, 1, in_service=False)]
    [town] = cut_sets(study_of(imported(radial(line=lines)))).loads
    assert town.frequency_per_yr == pytest.approx(RADIAL + 2 * BREAKER_SHORT, rel=1e-3)
    # The line's faults last the hour of switching, not the five of its repair.
    assert town.outage_h_per_yr == pytest.approx(0.65 + 2 * BUS * 6 + 0.008, rel=0.01)


def test_an_idle_tertiary_leaves_its_transformer():
    result = imported(
        radial(
            bus=[*buses("A", "B"), *buses("C", in_service=False)],
            line=[],
            trafo3w=[{"name": "T1", "hv_bus": 0, "mv_bus": 1, "lv_bus": 2}],
        )
    )
    assert frequencies(result)["Town"] == pytest.approx(2 * BUS + 2 * BREAKER + TRANSFORMER)


@pytest.mark.parametrize(
    ("tables", "policy", "is_source"),
    [
        ({"gen": [{"bus": 1, "p_mw": 0, "max_p_mw": 50}]}, {}, True),
        ({"gen": [{"bus": 1, "p_mw": 49}]}, {}, False),
        ({"gen": [{"bus": 1, "p_mw": 1, "max_p_mw": 1e9}]}, {}, False),
        ({"gen": [{"bus": 1, "p_mw": 30}], "sgen": [{"bus": 1, "p_mw": 20}]}, {}, True),
        ({"gen": [{"bus": 1, "p_mw": 200}]}, {"min_source_mw": 201}, False),
        ({"gen": [{"bus": 1, "p_mw": 2}]}, {"min_source_mw": 2}, True),
        ({"gen": [{"bus": 1, "p_mw": 2, "slack": True}]}, {}, True),
        ({"sgen": [{"bus": 1, "p_mw": 200, "type": "PV"}]}, {}, False),
        ({"sgen": [{"bus": 1, "p_mw": 200, "type": "Wind"}]}, {"wind_and_solar": "count"}, True),
        ({"dcline": [{"from_bus": 0, "to_bus": 1, "p_mw": 1}]}, {}, True),
        ({"dcline": [{"from_bus": 1, "to_bus": 0, "p_mw": 1}]}, {}, False),
        ({"xward": [{"bus": 1, "ps_mw": -5}]}, {}, True),
    ],
)
def test_what_counts_as_a_source_beside_a_load_of_50_mw(tables, policy, is_source):
    # With a source at B, only B's own bus and breaker, or that breaker sticking, cut Town off.
    beside = BUS + BREAKER_SHORT + 0.65 * STUCK
    found = frequencies(imported(radial(**tables), **policy))["Town"]
    assert found == pytest.approx(beside if is_source else RADIAL, rel=1e-3)


def test_the_notes_give_the_sizes_and_reach_the_check_of_the_workbook():
    units = [{"name": "Plant", "bus": 0, "p_mw": 200}, {"name": "Mill", "bus": 1, "p_mw": 0.5}]
    notes = " ".join(
        row[0] for row in workbook(imported(radial(gen=units)).workbook())["Notes"].values
    )
    assert "at least 50 MW" in notes and "Plant (200 MW at A)" in notes
    assert "dropped (1): Mill (0.5 MW)" in notes


def test_a_grid_that_cannot_be_a_study_is_refused_with_the_reason():
    assert "no source" in problems_of(imported, radial(ext_grid=[]))[0].message
    assert "no load" in problems_of(imported, radial(load=[]))[0].message
    broken = pandapower_file(bus=buses("A"), line=[line("AB", 0, 5)])
    assert "cannot be read as a grid" in problems_of(imported, broken)[0].message
    assert "breakerrank import" in problems_of(rank, [radial()])[0].message
