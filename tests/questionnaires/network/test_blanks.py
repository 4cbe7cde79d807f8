"""A blank means what the manual says, and one that counts as zero among others is named."""

import pytest

from questionnaires.sheets import SHEETS
from service.decision import cut_sets, feeder, rank
from tests.support import csv_files, set_cell


def two_bays():
    data = ["failure_rate_per_yr", "repair_time_h", "active_failure_rate_per_yr"]
    data += ["stuck_probability", "maintenance_rate_per_yr", "maintenance_time_h"]
    return {
        "Breakers": [["id"], ["Q1"], ["Q2"], ["T1"], ["T2"]],
        "Components": [
            ["id", "type", "from", "to", *data, "normally_open", "close_failure_probability"],
            *(
                [f"Q{n}", "breaker", "G", f"L{n}", 0.01, 48, 0.001, 0.01, 1, 8, "", ""]
                for n in "12"
            ),
            *(
                [f"T{n}", "breaker", "H", f"L{n}", 0.01, 48, 0.001, "", "", "", "yes", 0.01]
                for n in "12"
            ),
        ],
        "Loads": [
            ["id", "node", "load_kw", "cost_per_kwh", "cost_per_kw", "customers"],
            *([f"L{n}", f"L{n}", 2000, 10, 2, 50] for n in "12"),
        ],
        "Sources": [["id", "node"], ["G", "G"], ["H", "H"]],
    }


def test_every_optional_number_and_flag_says_what_a_blank_means():
    columns = [(table.name, column) for table in SHEETS.tables for column in table.columns]
    optional = [(name, c) for name, c in columns if not c.required and c.kind in ("number", "flag")]
    assert len(optional) > 60
    assert [(name, column.name) for name, column in optional if not column.blank] == []


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell"),
    [
        ("Loads", 1, "cost_per_kwh", "D2"),
        ("Loads", 2, "cost_per_kw", "E3"),
        ("Loads", 1, "customers", "F2"),
        ("Components", 2, "active_failure_rate_per_yr", "G3"),
        ("Components", 1, "stuck_probability", "H2"),
        ("Components", 1, "maintenance_rate_per_yr", "J2"),
        ("Components", 4, "close_failure_probability", "L5"),
    ],
)
def test_a_blank_among_values_is_named_and_a_typed_zero_is_not(sheet, row, column, cell):
    tables = two_bays()
    for value in (None, 0):
        set_cell(tables, sheet, row, column, value)
        named = [text for text in rank(csv_files(tables)).warnings if "0 is allowed" in text]
        assert len(named) == (value is None)
        assert all(
            f"cell {cell}" in t and tables[sheet][row][0] in t and column in t for t in named
        )


def test_prices_for_interruptions_alone_are_named():
    tables = two_bays()
    for row in (1, 2):
        set_cell(tables, "Loads", row, "cost_per_kwh", None)
    assert any("L1, L2 have no price for energy" in t for t in rank(csv_files(tables)).warnings)


def test_a_types_row_says_which_failure_modes_it_switches_off():
    bays = [["substation", "layout", "bay", "kind", "breaker", "load_kw"]]
    bays += [["S", "single bus", "A", "source", "QA", None], ["S", None, "L", "load", "QL", 10]]
    types = [["type", "failure_rate_per_yr", "repair_time_h"], ["breaker", 0.003, 24]]
    said = "\n".join(cut_sets(csv_files({"Bays": bays, "Types": types})).warnings)
    assert "QA, QL: active_failure_rate_per_yr is blank, so they have no short circuits" in said
    assert "QA, QL: stuck_probability is blank, so they never stick" in said
    assert "is blank" not in "\n".join(cut_sets(csv_files({"Bays": bays})).warnings)


@pytest.mark.parametrize(
    ("column", "place"),
    [("load_kw", "H"), ("temporary_rate_per_yr", "I"), ("transformer_failure_rate_per_yr", "J")],
)
def test_a_blank_of_a_section_that_like_sections_fill_is_named(column, place):
    header = ["id", "from", "to", "device", "failure_rate_per_yr", "repair_time_h", "customers"]
    header += ["load_kw", "temporary_rate_per_yr", "transformer_failure_rate_per_yr"]
    full = [1, 4, 10, 50, 2, 0.01, 9]
    rows = [[*header, "transformer_repair_time_h"], ["1", "S", "a", "breaker", *full]]
    rows += [["2", "a", "b", None, 0, 4, *[None] * 5], ["3", "b", "c", None, *full]]
    rows[3][header.index(column)] = None
    [text] = feeder(csv_files({"Sections": rows})).warnings
    assert f"cell {place}4: 3: {column} is blank" in text
