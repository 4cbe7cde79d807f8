"""The paper's study, written as people write registers, always gives the same ranking."""

import io
import re
import subprocess
import sys
import zipfile
from datetime import date, datetime, timedelta

import pytest
from msoffcrypto.format.ooxml import OOXMLFile

from questionnaires import InputFile
from service.decision import rank
from tests.support import (
    ROOT,
    assert_paper_ranking,
    csv_file,
    csv_files,
    libreoffice,
    on_disk,
    paper_tables,
    problems_of,
    set_cell,
    xlsx_file,
)

YEAR = date.today().year


def untidy_tables():
    tables = paper_tables()
    tables["Breakers"] = [
        ["Circuit breaker register"],
        [],
        [
            "Station",
            "Asset ID",
            "Year installed",
            "Interrupting medium",
            "Mechanism",
            "Operations per year",
            "Duty",
            "Location",
            "Access",
            "Maker",
        ],
        ["Sample", "CB1", YEAR - 35, "SF₆", "Spring", 10, "Line", "Outdoors", "normal", "x"],
        [
            None,
            "CB2",
            datetime(YEAR - 45, 3, 1),
            "sf6",
            "HYDRAULIC",
            100,
            "line feeder",
            "outdoor",
            "Normal",
        ],
        [None, " CB3 ", f"13.04.{YEAR - 45}", "SF6 gas", "spring", 99, "line", "outdoor", "normal"],
        [],
        ["Sample", "CB4", f"{YEAR - 45}", "SF-6", "hydraulic", 365, "line", "outdoor", "normal"],
        [
            "Sample",
            "CB5",
            f"04/03/{YEAR - 35}",
            "SF6",
            "hydraulic",
            40,
            "line",
            "outdoor",
            "normal",
        ],
        ["Sample", "CB6", YEAR - 35, "SF6", "pneumatic", "high", "line", "outdoor", "normal"],
        ["Total", 6, None, None, None, 614],
        ["Source: made up for this test"],
    ]
    tables["Loads"] = [
        ["Load point", "Bus", "Demand"],
        [None, None, "(MW)"],
        ["LP1", "Out1", 1],
        ["LP2", "Out4", "1000 kW"],
        ["Total", None, 2],
    ]
    set_cell(tables, "Components", 6, "repair_time_h", timedelta(hours=0.18))
    set_cell(tables, "Components", 7, "failure_rate_per_yr", "=100+50")
    return tables


def merge(book):
    book["Breakers"].merge_cells("A1:F1")
    book["Breakers"].merge_cells("A4:A6")


def assert_unchanged(ranking):
    assert_paper_ranking(ranking)
    assert {(b.substation, *b.estimated) for b in ranking.breakers} == {("Sample",)}
    # CB3 alone saves 36.8 kWh a year of the two loads of 1,000 kW.
    assert ranking.breakers[0].saving_per_yr == pytest.approx(44.58788 - 7.83, rel=1e-3)


@pytest.mark.parametrize("suffix", ["", "xlsx", "xlsm", "xls", "ods"])
def test_an_untidy_workbook_in_each_format(suffix, tmp_path):
    files = [xlsx_file(untidy_tables(), then=merge)]
    ranking = rank(libreoffice(tmp_path, files, suffix) if suffix else files)
    assert_unchanged(ranking)
    assert "low under 10, high from 100" in " ".join(ranking.warnings)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_an_error_cell_is_never_taken_for_blank(suffix, tmp_path):
    tables = paper_tables()
    set_cell(tables, "Breakers", 2, "age_yr", "=1/0")
    [problem] = problems_of(rank, libreoffice(tmp_path, [xlsx_file(tables)], suffix))
    assert (problem.cell, "#DIV/0!" in problem.message) == ("I3", True)


@pytest.mark.parametrize(
    ("encoding", "separator", "name"),
    [
        ("utf-8-sig", ";", "Łódź Θ"),
        ("utf-16", "\t", "Подстанция"),
        ("utf-16-le", ",", "Süd"),
        ("cp1252", ";", "Müllerstraße Est-Côte"),
        ("cp1250", ";", "Łódź Żerań"),
        ("cp1250", "|", "Přeštice"),
        ("cp1254", ";", "Ağrı Şişli"),
        ("cp1251", ";", "Подстанция Северная"),
    ],
)
def test_csv_in_any_encoding_separator_and_decimal_mark(encoding, separator, name):
    tables = {
        sheet: [
            [
                str(v).replace(".", ",") if isinstance(v, float) else name if v == "Sample" else v
                for v in row
            ]
            for row in rows
        ]
        for sheet, rows in paper_tables().items()
    }
    set_cell(tables, "Loads", 1, "load_kw", "1.000")
    ranking = rank(csv_files(tables, encoding=encoding, delimiter=separator))
    assert_paper_ranking(ranking)
    assert ranking.breakers[0].substation == name


def test_what_can_be_read_two_ways_is_refused_with_its_cause():
    rows = [["id", "commissioned", "monitoring_cost"], ["a", "01/12/1990", "1.500"]]
    found = problems_of(
        rank, [csv_file("Breakers.csv", rows, delimiter=";")], [], {"as_of": "2030-06-01"}
    )
    assert ["day or month first" in found[0].message, "1500 or 1.5" in found[1].message] == [
        True,
        True,
    ]
    assert (
        rank(
            [csv_file("Breakers.csv", rows, delimiter=";")],
            [],
            {"decimal_mark": "comma", "as_of": "2025"},
        )
        .breakers[0]
        .monitoring_cost
        == 1500
    )


def test_a_blank_attribute_takes_the_mean_score_and_is_marked():
    rows = [
        ["id", "location", "quenching_medium"],
        ["a", "GIS", "air blast"],
        ["b", None, "air"],
        ["c", "outdoor", "air"],
    ]
    found = {b.id: b for b in rank([csv_file("register.csv", rows)]).breakers}
    a, b, c = (found[name].qualitative for name in "abc")
    assert (b - a) / (c - a) == pytest.approx((1 / 3 - 0.143) / (0.571 - 0.143))
    assert "location" in found["b"].estimated and "location" not in found["a"].estimated


def test_sheets_columns_and_levels_can_be_picked_step_by_step():
    words = {"id": "Numer", "drive_mechanism": "Napęd", "spring": "sprężynowy"}
    tables = paper_tables()
    tables["Wyłączniki"] = [[words.get(v, v) for v in row] for row in tables.pop("Breakers")]
    files, picks = [xlsx_file(tables)], {}
    meaning = {v: k for k, v in words.items()} | {"Wyłączniki": "Breakers"}
    for _ in range(3):
        for choice in filter(None, (p.choice for p in problems_of(rank, files, [], picks))):
            picks[choice.setting] = meaning[choice.setting.rpartition(".")[2]]
            assert picks[choice.setting] in choice.options
    assert_paper_ranking(rank(files, [], picks))
    assert_paper_ranking(
        rank([xlsx_file(tables | {"Settings": [["key", "value"], *picks.items()]})])
    )


def rewritten(file, change):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(file.data)) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/" in name else old.read(name))
    return InputFile(file.name, buffer.getvalue())


def stray_cell():
    return xlsx_file(
        paper_tables(), then=lambda book: book["Breakers"].cell(1_048_576, 16_384, "stray")
    )


def wrong_size(file):
    return rewritten(
        file, lambda xml: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"', xml)
    )


def test_a_wrong_declared_size_loses_no_row():
    for file in (xlsx_file(paper_tables()), stray_cell()):
        assert_paper_ranking(rank([wrong_size(file)]))


def test_a_result_of_zero_from_a_program_that_cannot_calculate_is_not_believed():
    tables = paper_tables()
    set_cell(tables, "Components", 7, "failure_rate_per_yr", "=100+50")
    stale = rewritten(
        xlsx_file(tables), lambda xml: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", xml)
    )
    assert_paper_ranking(rank([stale]))


def bomb():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("Breakers.csv", "w") as member,
    ):
        for _ in range(401):
            member.write(b"0" * 2**20)
    return InputFile("study.zip", buffer.getvalue())


def many_rows():
    row = b"<row><c><v>1</v></c></row>"
    return rewritten(
        xlsx_file({"Breakers": [["id"]]}),
        lambda xml: xml.replace(b"</sheetData>", row * 501_000 + b"</sheetData>"),
    )


def locked():
    OOXMLFile(io.BytesIO(xlsx_file(paper_tables()).data)).encrypt("secret", buffer := io.BytesIO())
    return InputFile("study.xlsx", buffer.getvalue())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.parametrize(
    ("make", "status", "words"),
    [
        (stray_cell, 0, "XFD1048576: 'stray' stands outside the table"),
        (bomb, 2, "unpacks to more than 400 MB"),
        (many_rows, 2, "more than 500,000 rows"),
        (
            lambda: InputFile("Breakers.csv", b"id,age_yr\n" + b"a,1\n" * 501_000),
            2,
            "more than 500,000 rows",
        ),
        (lambda: InputFile("Breakers.csv", b"id" + b"," * 40_000_000), 2, "10,000,000 cells"),
        (lambda: None, 2, "larger than 50 MB"),
        (locked, 2, "protected by a password"),
    ],
)
def test_limits_hold_under_a_memory_cap(make, status, words, tmp_path):
    if file := make():
        [path] = on_disk(tmp_path, file)
    else:
        with (path := tmp_path / "huge.xlsx").open("wb") as stream:
            stream.truncate(3 * 2**30)
    capped = (
        "import resource as r; r.setrlimit(r.RLIMIT_DATA, (600 << 20,) * 2); from service.cli "
        "import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", capped, "rank", path],
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=60,
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    assert (done.returncode, words in done.stderr) == (status, True), done.stderr
