"""Files that look ordinary, and that a careless reader would turn into wrong numbers."""

import io
import random
from datetime import date, timedelta
from zipfile import ZipFile

import pytest

from questionnaires import InputFile
from service.decision import cut_sets, fault_tree, plan, rank, weights
from tests.questionnaires.judgments.test_layouts import (
    ALLOW,
    NAMES,
    made_up,
    matrix,
    read,
    survey,
    wanted,
)
from tests.support import (
    PAIRS,
    assert_paper_ranking,
    csv_file,
    csv_files,
    libreoffice,
    paper_tables,
    problems_of,
    set_cell,
    xlsx_file,
)

ANSWERS, OTHER = made_up(random.Random(3)), made_up(random.Random(4))
SIDES = {
    "More important (A/B)": lambda a, b, first: ["A" if first else "B"],
    "More important (1 or 2)": lambda a, b, first: [1 if first else 2],
    "Less important": lambda a, b, first: [b if first else a],
    "Your choice": lambda a, b, first: [a if first else b],
    "Wichtiger": lambda a, b, first: ["A" if first else "B"],
    "A more important|B more important": lambda a, b, first: ["x", ""] if first else ["", "x"],
}


def sided(header, side):
    rows = [["Criterion A", "Criterion B", *header.split("|"), "Intensity"]]
    for (a, b), value in ((pair, ANSWERS[pair]) for pair in PAIRS):
        names = NAMES[a], NAMES[b]
        rows.append([*names, *side(*names, value >= 1), round(max(value, 1 / value))])
    return csv_file("list.csv", rows)


@pytest.mark.parametrize("header", SIDES)
def test_the_side_is_found_under_any_header(header):
    assert read(sided(header, SIDES[header])) == wanted(ANSWERS)


def test_a_side_that_is_not_understood_is_not_dropped_in_silence():
    file = sided("Seite", lambda a, b, first: ["links" if first else "rechts"])
    assert "No answer favours the second" in weights([file], ALLOW).warnings[0]


def test_examples_and_averages_are_no_experts():
    sheets = {
        "Example": matrix(OTHER),
        "One": [["Name", "One"], ["Weight", "75%"], [], *matrix(ANSWERS)],
        "Two": [["Name", "Two"], ["Weight", 0.25], [], *matrix(OTHER)],
        "Average": matrix(ANSWERS),
    }
    assert read(xlsx_file(sheets)) == wanted(ANSWERS, OTHER, shares=[3, 1])


def test_numbered_columns_and_a_title_that_turns_the_matrix():
    rows = [[f"{n}. {NAMES[a]}", *(ANSWERS[a, b] for b in NAMES)] for n, a in enumerate(NAMES, 1)]
    assert read(xlsx_file({"Sheet1": [[None, *range(1, 8)], *rows]})) == wanted(ANSWERS)
    title = ["How much more does the COLUMN matter than the ROW?"]
    assert "transpose" in weights([xlsx_file({"S": [title, *matrix(ANSWERS)]})], ALLOW).warnings[0]


def test_anonymous_is_no_name():
    header, *rows = survey(ANSWERS, OTHER)
    pairs = [i for i, text in enumerate(header) if " vs " in str(text)]
    table = [["Email", *(header[i] for i in pairs)]]
    table += [["anonymous", *(row[i] for i in pairs)] for row in rows if row]
    experts = weights([csv_file("forms.csv", table)], ALLOW).experts
    assert [expert.name for expert in experts] == ["forms - row 2", "forms - row 3"]


def rescaled(sheet, column, header, factor):
    tables = paper_tables()
    index = tables[sheet][0].index(column)
    tables[sheet][0][index] = header
    for row in tables[sheet][1:]:
        row[index] *= factor
    return tables, index


def formatted(tables, sheet, index, code):
    def apply(book):
        for row in book[sheet].iter_rows(min_row=2):
            row[index].number_format = code

    return xlsx_file(tables, then=apply)


def test_a_picked_column_keeps_its_unit():
    tables, _ = rescaled("Loads", "load_kw", "Peak (MW)", 0.001)
    ranking = rank(csv_files(tables), [], {"column.Loads.Peak (MW)": "load_kw"})
    assert ranking.breakers[0].saving_per_yr == pytest.approx(
        rank(csv_files(paper_tables())).breakers[0].saving_per_yr
    )
    tables, _ = rescaled("Loads", "load_kw", "Peak (MVA)", 1)
    found = rank(csv_files(tables), [], {"column.Loads.Peak (MVA)": "load_kw"})
    assert "with no conversion" in found.warnings[0]
    tables, _ = rescaled("Components", "failure_rate_per_yr", "MTBF (yr)", 1)
    pick = {"column.Components.MTBF (yr)": "failure_rate_per_yr"}
    assert "not a rate" in problems_of(rank, csv_files(tables), [], pick)[0].message


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_units_in_number_formats(suffix, tmp_path):
    tables, index = rescaled("Loads", "load_kw", "Load", 0.001)
    megawatts = formatted(tables, "Loads", index, '0.0 "MW"')
    tables, index = rescaled("Components", "failure_rate_per_yr", "Failure rate (%/yr)", 1)
    percent = formatted(tables, "Components", index, "0.00%")
    files = [type(file)(f"{n}.xlsx", file.data) for n, file in enumerate((megawatts, percent))]
    megawatts, percent = files if suffix == "xlsx" else libreoffice(tmp_path, files, suffix)
    assert "Head the column 'Load (MW)'" in problems_of(rank, [megawatts])[0].message
    assert cut_sets([percent]).loads[0].frequency_per_yr == pytest.approx(
        cut_sets(csv_files(paper_tables())).loads[0].frequency_per_yr
    )


def test_two_currencies_are_not_added():
    tables = paper_tables()
    set_cell(tables, "Breakers", 1, "monitoring_cost", "$12000")
    set_cell(tables, "Breakers", 2, "monitoring_cost", "€7000")
    assert "one currency" in problems_of(rank, csv_files(tables))[0].message


def test_a_year_typed_into_a_date_cell_and_a_placeholder_date():
    def ranked(value):
        tables = paper_tables()
        set_cell(tables, "Breakers", 1, "commissioned", value)
        return rank([xlsx_file(tables)], [], {"as_of": "2020-01-01"}).breakers

    assert ranked(date(1899, 12, 30) + timedelta(2015)) == ranked(2015) != ranked(1950)
    assert "too early" in problems_of(ranked, "1900-01-01")[0].message


def test_headings_footers_and_counts_are_no_breakers():
    tables = paper_tables()
    header, *rows = tables["Breakers"]
    gap = [None] * header.index("id")
    for variant in ([[*gap, "North yard"], *rows, [*gap, "Prepared by"]], [*rows, [*gap, 6]]):
        assert_paper_ranking(rank([xlsx_file(tables | {"Breakers": [header, *variant]})]))


def test_one_substation_in_two_spellings_costs_once():
    tables = paper_tables()
    set_cell(tables, "Breakers", 3, "substation", "SAMPLE ")
    set_cell(tables, "Breakers", 4, "substation", '"')
    found = plan(csv_files(tables), [], {"budget": 21000, "substation_cost": 1000})
    assert (found.breakers, found.cost) == (["CB3", "CB4"], 21000)


def test_a_short_id_is_no_unit_and_a_long_switching_time_is_doubted():
    header = ["id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h"]
    tables = {
        "Components": [
            [*header, "active_failure_rate_per_yr", "switching_time_h"],
            ["L", "line", "s", "h", 2, 5, 1, 20],
        ],
        "Sources": [["id", "node"], ["S", "s"]],
        "Loads": [["id", "node", "load_kw"], ["A", "h", 1]],
    }
    found = cut_sets(csv_files(tables))
    assert found.loads[0].frequency_per_yr == 2
    assert any("longer than the repair time" in warning for warning in found.warnings)


def test_a_forgotten_down_time_is_named():
    events = [["id", "failure_rate_per_yr", "unavailability"], ["e1", 1, None], ["e2", None, 0.1]]
    gates = [["id", "type", "inputs"], ["top", "or", "e1;e2"]]
    assert "leaves out e1" in fault_tree(csv_files({"Events": events, "Gates": gates})).warnings[0]


def test_equal_percentages_side_by_side_are_each_converted(tmp_path):
    header = ["id", "type", "from", "to", "repair_time_h", "Failure rate (%/yr)"]
    lines = [[f"L{n}", "line", "bus", f"end{n}", 5, 0.5, 0.5] for n in (1, 2)]
    tables = {
        "Components": [[*header, "Active failure rate (%/yr)"], *lines],
        "Sources": [["id", "node"], ["G", "bus"]],
        "Loads": [["id", "node", "load_kw"], ["P", "end1", 1]],
    }

    def percent(book):
        for row in book["Components"]["F2:G3"]:
            for cell in row:
                cell.number_format = "0%"

    [file] = libreoffice(tmp_path, [xlsx_file(tables, then=percent)], "ods")
    # Its own line's failures, and the short circuits of the other.
    assert cut_sets([file]).loads[0].frequency_per_yr == pytest.approx(1.0)


def test_a_workbook_with_macros_reads_like_any_other():
    with_macros = io.BytesIO()
    with (
        ZipFile(io.BytesIO(xlsx_file(paper_tables()).data)) as old,
        ZipFile(with_macros, "w") as new,
    ):
        for name in old.namelist():
            kind = b"openxmlformats-officedocument.spreadsheetml.sheet.main"
            new.writestr(name, old.read(name).replace(kind, b"ms-excel.sheet.macroEnabled.main"))
    assert_paper_ranking(rank([InputFile("study.xlsm", with_macros.getvalue())]))
