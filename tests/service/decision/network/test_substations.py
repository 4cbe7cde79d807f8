import re
from xml.etree import ElementTree

import pytest

from questionnaires.examples import paper_example
from questionnaires.network.layouts import LAYOUTS
from service.decision import cut_sets, rank, simulate
from service.reports.figures.single_line import draw
from tests.drawings import assert_drawn
from tests.networks import bays_study
from tests.support import case, csv_files, expected, problems_of, run_json, set_cell


def test_the_ring_bus_reference_case():
    loads = run_json("cutsets", case("ring-bus") / "study")["loads"]
    for load, wanted in zip(loads, expected("ring-bus")["loads"], strict=True):
        assert load["by_mode"]["outage"]["frequency_per_yr"] == pytest.approx(
            wanted["frequency_from_cut_sets_alone_per_yr"]
        )
        for figure in ("frequency_per_yr", "outage_h_per_yr"):
            assert load[figure] == pytest.approx(wanted[figure], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_analysis_lies_within_the_simulations_interval(layout):
    # 28 figures are compared in all, so each interval is at 99.9 %.
    for load in simulate(
        csv_files(bays_study(layout)), {"simulation_years": 60_000, "confidence": 0.999}
    ).loads:
        low, high = load.frequency_interval
        assert low < load.analysis_frequency_per_yr < high < 1.3 * low
        assert load.outage_interval[0] < load.analysis_outage_h_per_yr < load.outage_interval[1]


@pytest.mark.parametrize(
    ("layout", "alone", "with_q2"),
    [
        ("single bus", ["bus 1", "Q2"], []),
        ("sectionalised single bus", ["bus 1", "Q2"], []),
        ("main and transfer", ["bus 1", "Q2"], []),
        ("double bus single breaker", ["bus 1", "load 2/selector 1", "Q2"], []),
        ("double bus double breaker", [], ["bus 2", "Q2b"]),
        ("ring", ["load 2"], ["source 1", "Q1"]),
        ("breaker-and-a-half", [], ["Q1b"]),
    ],
)
def test_each_layout_is_wired_as_in_the_textbook(layout, alone, with_q2):
    tables = bays_study(layout)
    found = [
        {name.removeprefix("North/") for name in cut}
        for cut in cut_sets(csv_files(tables)).loads[0].cut_sets
    ]
    singles = {name for cut in found if len(cut) == 1 for name in cut}
    assert singles == {"load 2/transformer", *alone}
    assert {name for cut in found if len(cut) == 2 and "Q2" in cut for name in cut - {"Q2"}} == set(
        with_q2
    )


def test_defaults_are_shown_with_their_source_and_a_row_of_components_overrides_them():
    tables = bays_study("single bus")
    tables["Types"] = [
        ["type", "failure_rate_per_yr", "repair_time_h", "source"],
        ["bus", 0, 0, "Our records"],
    ]
    tables["Components"] = [
        ["id", "type", "failure_rate_per_yr"],
        ["North/load 2/transformer", "transformer", 1],
    ]
    result = cut_sets(csv_files(tables), {"max_cut_set_order": 1})
    assert result.loads[0].by_mode["outage"].outage_h_per_yr == pytest.approx(1 * 10 + 0.003 * 24)
    text = " ".join(result.warnings)
    assert "for 1 bus: failure_rate_per_yr 0, repair_time_h 0. Source: Our records" in text
    assert re.search(r"for 4 breakers: failure_rate_per_yr 0.003.*?CIGRE", text)


def test_cut_sets_reach_across_linked_substations():
    header = ["substation", "layout", "bay", "kind", "breaker", "branch", "to", "load_kw"]
    rows = [
        ["A", "single bus", "in", "source", "A1"],
        *(["A", None, f"out {n}", "link", f"A{n + 1}", "line", f"B/in {n}"] for n in (1, 2)),
        *(["B", "single bus", f"in {n}", "link", f"B{n}"] for n in (1, 2)),
        ["B", None, "town", "load", "B3", None, None, 10],
    ]
    found = cut_sets(csv_files({"Bays": [header, *rows]})).loads[0].cut_sets
    assert {("A1",), ("A2", "B2"), ("A/out 2/line", "B1")} <= set(found)
    assert len(found) == 4 + 3 * 3


@pytest.mark.parametrize(
    ("layout", "sheet", "column", "value", "words"),
    [
        ("ring", "Bays", "layout", "rnig", "Did you mean 'ring'"),
        ("ring", "Bays", "layout", None, "has no layout"),
        ("ring", "Bays", "second_breaker", "Q9", "no place for the breaker Q9"),
        ("ring", "Bays", "breaker", "Q2", "duplicate"),
        ("ring", "Bays", "kind", "load", "needs its load"),
        ("breaker-and-a-half", "Bays", "second_breaker", None, "needs a second breaker"),
        ("double bus single breaker", "Bays", "bus", None, "Enter 1 or 2"),
        ("single bus", "Bays", "layout", "main and transfer", "kind coupler"),
        ("ring", "Types", "active_failure_rate_per_yr", 1, "cannot exceed"),
        ("ring", "Types", "maintenance_time_h", None, "needs a duration"),
        ("ring", "Types", "stuck_probability", 2, "at most 1"),
    ],
)
def test_bad_bays_and_types_are_named_by_cell(layout, sheet, column, value, words):
    tables = bays_study(layout)
    set_cell(tables, sheet, 1, column, value)
    problem = problems_of(rank, csv_files(tables))[0]
    assert (problem.sheet, words in problem.message, bool(problem.cell)) == (sheet, True, True)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_drawn_whole(layout):
    ranking = rank(csv_files(bays_study(layout)))
    assert [schematic.substation for schematic in ranking.schematics] == ["North"]
    assert_drawn(ranking)


def test_a_chosen_cut_set_is_highlighted_and_the_first_breaker_is_darkest():
    ranking = rank(*paper_example())
    root = ElementTree.fromstring(draw(ranking.schematics[0], ranking.breakers, ["CB1", "CB3"]))
    assert {t.text for t in root.iterfind("{*}text") if t.get("fill") == "#b3372f"} == {
        "CB1",
        "#3",
        "CB3",
        "#1",
    }
    assert [box.get("fill") for box in root.iterfind("{*}rect")].count("#1f3a5f") == 1
