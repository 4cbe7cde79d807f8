import io
import zipfile

import pytest

from questionnaires import InputFile
from service.decision import cut_sets, rank
from tests.support import (
    assert_paper_ranking,
    csv_files,
    paper_tables,
    problems_of,
    set_cell,
    xlsx_file,
)


def test_all_problems_come_at_once_each_with_its_cell_and_remedy():
    tables = paper_tables()
    set_cell(tables, "Breakers", 2, "drive_mechanism", "hydralic")
    set_cell(tables, "Breakers", 4, "id", "CB1")
    set_cell(tables, "Components", 1, "failure_rate_per_yr", -18)
    set_cell(tables, "Components", 4, "to", "Out44")
    matrix = [[None, "location", "age"], ["location", 1, "(4, 3, 2)"], ["age", None, 1]]
    panel = xlsx_file({"Answers": matrix}, "panel.xlsx")
    found = {
        (p.file, p.sheet, p.cell, p.severity): p.message
        for p in problems_of(rank, [xlsx_file(tables)], [panel])
    }
    for place, words in {
        ("study.xlsx", "Breakers", "H3", "error"): "Did you mean 'hydraulic'?",
        ("study.xlsx", "Breakers", "G5", "error"): "duplicate of G2. Give each row an id",
        ("study.xlsx", "Components", "E2", "error"): "cannot be negative",
        ("study.xlsx", "Loads", "B3", "error"): "no path to a source. Check the node names",
        ("study.xlsx", "Components", "D5", "warning"): "Did you mean 'Out4'?",
        ("panel.xlsx", "Answers", "C2", "error"): "out of order. Write it as",
    }.items():
        assert words in found[place]


@pytest.mark.parametrize(
    ("sheet", "column", "value", "words"),
    [
        ("Components", "repair_time_h", None, "is blank"),
        ("Components", "repair_time_h", "soon", "not a number"),
        ("Components", "repair_time_h", "nan", "not a number"),
        ("Components", "repair_time_h", "1e999", "at most"),
        ("Components", "repair_time_h", True, "not a number"),
        ("Components", "repair_time_h", 500, "more than the year"),
        ("Components", "repair_time_h", "#DIV/0!", "shows the error #DIV/0!"),
        ("Components", "repair_time_h", "=VLOOKUP(A1,B:C,2)", "has no result"),
        ("Components", "type", "lne", "Did you mean 'line'?"),
        ("Components", "to", None, "a node at each end"),
        ("Components", "to", "N1", "Both ends"),
        ("Breakers", "accessibility", "#N/A", "shows the error #N/A"),
        ("Breakers", "age_yr", 1985, "under Commissioned"),
        ("Breakers", "age_yr", -1, "cannot be negative"),
        ("Breakers", "commissioned", 2999, "lies after"),
        ("Breakers", "monitored", "perhaps", "neither yes nor no"),
        ("Breakers", "id", "x" * 201, "longer than 200"),
        ("Breakers", "id", "L1", "here it is a line"),
    ],
)
def test_a_bad_cell_is_named(sheet, column, value, words):
    tables = paper_tables()
    set_cell(tables, sheet, 1, column, value)
    errors = [p for p in problems_of(rank, [xlsx_file(tables)]) if p.severity == "error"]
    assert len(errors) == 1
    assert words in errors[0].message
    assert errors[0].cell.endswith("2")


@pytest.mark.parametrize("sheet", ["Breakers", "Components", "Sources", "Loads"])
def test_a_missing_sheet_is_named(sheet):
    tables = paper_tables()
    del tables[sheet]
    assert f"{sheet} is missing" in problems_of(rank, [xlsx_file(tables)])[0].message


def test_cut_sets_need_no_breakers_sheet():
    tables = paper_tables()
    set_cell(tables, "Breakers", 1, "location", "nowhere")
    assert len(cut_sets(csv_files(tables)).loads[0].cut_sets) == 21


def test_ids_are_text():
    tables = {
        "Breakers": [["id", "age_yr"], [11.0, 5], ["007", 5], ["NA", 5]],
        "Components": [
            ["id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h"],
            ["11", "breaker", 1, "2", 1, 1],
            ["007", "breaker", 2.0, 3, 1, 1],
            ["NA", "breaker", "3", 4, 1, 1],
        ],
        "Sources": [["id", "node"], ["G", "1"]],
        "Loads": [["id", "node", "load_kw"], ["L", 4, 1]],
    }
    ranking = rank([xlsx_file(tables)])
    assert [(b.id, b.saving_per_yr) for b in ranking.breakers] == [
        (name, pytest.approx(1 - 0.13 * 0.3)) for name in ("007", "11", "NA")
    ]


def test_a_zip_of_csv_files_from_a_mac():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for file in csv_files(paper_tables()):
            archive.writestr(f"study/{file.name}", file.data)
            archive.writestr(f"__MACOSX/study/._{file.name}", b"\0\5\26")
    assert_paper_ranking(rank([InputFile("study.zip", buffer.getvalue())]))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "cannot be read"),
        (xlsx_file(paper_tables()).data[:2000], "damaged"),
        (bytes(range(256)) * 9, "cannot be read"),
    ],
    ids=["empty", "pdf", "cut short", "binary"],
)
def test_a_file_that_is_no_study(data, words):
    assert words in problems_of(rank, [InputFile("study.xlsx", data)])[0].message


def test_an_unquoted_decimal_comma_does_not_shift_the_row_unseen():
    files = csv_files(paper_tables())
    files[1] = InputFile(files[1].name, files[1].data.replace(b"18,0.78", b"18,0,78"))
    assert "more cells than the header" in problems_of(rank, files)[0].message


def test_node_names_that_may_be_slips_get_warnings():
    tables = paper_tables()
    for row in (7, 8):
        set_cell(tables, "Components", row, "from", "bus1")
    set_cell(tables, "Components", 9, "substation", "North")
    set_cell(tables, "Components", 11, "substation", "South")
    warnings = " ".join(rank(csv_files(tables)).warnings)
    assert "Nothing connects to the bus 'Bus1'" in warnings
    assert "'N3' joins North and South" in warnings


def test_settings_on_the_sheet_yield_to_overrides_and_typos_are_refused():
    tables = paper_tables() | {"Settings": [["key", "value"], ["Qualitative share", 1]]}
    assert rank(csv_files(tables)).breakers[0].id == "CB2"
    assert_paper_ranking(rank(csv_files(tables), settings={"qualitative_share": "0,5"}))
    found = problems_of(rank, csv_files(tables), [], {"qualitativ_share": "1", "as_of": "soon"})
    assert "Did you mean 'qualitative_share'?" in found[0].message
    assert "year-month-day" in found[1].message


def condition(breakers, criteria, questionnaire=None, **settings):
    """Qualitative weights in a study of the named criteria alone."""
    defaults = ["location", "switching_current", "quenching_medium", "drive_mechanism", "age"]
    defaults += ["switching_frequency", "accessibility"]
    header = " ".join(breakers[0]).replace("commissioned", "age")
    drops = [[name, None, "drop"] for name in defaults if name not in header]
    tables = {
        "Breakers": breakers,
        "Criteria": [["criterion", "level", "score"], *drops, *criteria],
    }
    panel = [xlsx_file({"Q": questionnaire})] if questionnaire else []
    return {b.id: b.qualitative for b in rank([xlsx_file(tables)], panel, settings).breakers}


def test_age_bands_include_their_lower_edge():
    scores = condition([["id", "age_yr"], ["a", 9.99], ["b", 10], ["c", 40], ["d", "30-40"]], [])
    assert [scores[i] / scores["a"] * 0.12 for i in "bcd"] == pytest.approx([0.145, 0.355, 0.203])


def test_a_breaker_changes_band_on_its_anniversary():
    rows = [["id", "commissioned"], ["a", "1990-06-15"], ["b", "1990-06-16"], ["c", 1990]]
    scores = condition(rows, [], as_of="2030-06-15")
    assert scores["a"] == scores["c"] == pytest.approx(scores["b"] * 0.355 / 0.203)


def test_criteria_can_be_rescored_added_and_dropped():
    scores = condition(
        [["id", "accessibility", "Spare parts"], ["a", "hard", "none"], ["b", "normal", "stocked"]],
        [
            ["accessibility", "hard", 3],
            ["accessibility", "normal", 1],
            ["Spare parts", "none", 1],
            ["Spare parts", "stocked", 9],
        ],
        [[None, "Accessibility", "spare_parts"], ["Accessibility", 1, 1], ["spare_parts", None, 1]],
    )
    assert scores == pytest.approx({"a": (0.75 + 0.1) / 2, "b": (0.25 + 0.9) / 2})


def test_one_level_can_be_added_and_bands_replaced():
    added = condition(
        [["id", "drive_mechanism"], ["a", "magnetic"], ["b", "hydraulic"]],
        [["CRI.4", "magnetic", 2]],
    )
    assert added == pytest.approx({"a": 2 / 12, "b": 10 / 12})
    bands = condition(
        [["id", "age_yr"], ["a", 24], ["b", 25]], [["age", "<25", 1], ["age", "25+", 4]]
    )
    assert bands == pytest.approx({"a": 0.2, "b": 0.8})


def test_a_new_criterion_needs_a_questionnaire():
    tables = paper_tables() | {"Criteria": [["criterion", "level", "score"], ["Leaks", "yes", 9]]}
    assert "did not judge Leaks" in problems_of(rank, csv_files(tables))[0].message
