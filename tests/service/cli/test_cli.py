import csv
import io
import json
import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from questionnaires.examples import paper_example
from service.reports.document import figure
from tests.support import (
    PAPER_PRIORITIES,
    ROOT,
    assert_close,
    case,
    csv_files,
    erratic_questionnaire,
    expected,
    on_disk,
    paper_tables,
    run,
    run_json,
    set_cell,
    workbook,
    xlsx_file,
)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_reference_case(form, tmp_path):
    folder, wanted = case("breaker-and-a-half"), expected("breaker-and-a-half")
    study, panel = folder / "study", folder / "panel.csv"
    if form == "xlsx":
        run("demo", "--copy", tmp_path)
        study, panel = tmp_path / "paper-substation.xlsx", tmp_path / "paper-panel.xlsx"
    keys = ("criteria", "consistency_ratio", "breakers")
    assert_close(run_json("rank", study, panel), {name: wanted[name] for name in keys})
    assert_close(run_json("cutsets", study)["loads"], wanted["loads"])


def test_an_inconsistent_panel_gets_no_ranking_unless_allowed_and_is_then_marked(tmp_path):
    files = on_disk(tmp_path, xlsx_file(paper_tables()), erratic_questionnaire())
    refused = run("rank", *files)
    assert (refused.exit_code, refused.stdout) == (3, "")
    assert "allow_inconsistent=yes" in refused.stderr
    allowed = ("rank", *files, "--set", "allow_inconsistent=yes")
    assert run_json(*allowed)["consistent"] is False
    assert "WARNING: The panel is inconsistent" in run(*allowed).stdout
    assert run(*allowed, "--format", "csv").stdout.count("inconsistent panel") == 6
    diagnosis = run("weights", files[1], "--format", "json")
    assert diagnosis.exit_code == 3
    assert len(json.loads(diagnosis.stdout)["experts"][0]["suggestions"]) == 3


def test_check_and_rank_report_the_same_problems(tmp_path):
    tables = paper_tables()
    set_cell(tables, "Components", 1, "repair_time_h", -1)
    files = on_disk(tmp_path, *csv_files(tables))
    for arguments in ([tmp_path], files):
        checked = run("check", *arguments, "--format", "json")
        [problem] = json.loads(checked.stdout)["problems"]
        assert (checked.exit_code, problem["file"], problem["cell"]) == (2, "Components.csv", "F2")
    ranked = run("rank", tmp_path)
    assert (ranked.exit_code, ranked.stdout) == (2, "")
    assert f"Components.csv, cell F2: {problem['message']}" in ranked.stderr


def test_check_tells_studies_from_questionnaires(tmp_path):
    on_disk(tmp_path, *(file for files in paper_example() for file in files))
    result = run_json("check", tmp_path)
    assert result["problems"] == []
    assert {"matrix", "Breakers table"} <= {reading["layout"] for reading in result["understood"]}


def test_exports_hold_real_numbers_and_text_stays_text(tmp_path):
    tables = paper_tables()
    set_cell(tables, "Breakers", 3, "substation", "=1+1")
    set_cell(tables, "Breakers", 2, "substation", "<script>Łódź")
    on_disk(tmp_path / "study", *csv_files(tables))
    for suffix in ("xlsx", "csv", "html"):
        assert run("rank", tmp_path / "study", "-o", tmp_path / f"out.{suffix}").exit_code == 0
    sheet = workbook((tmp_path / "out.xlsx").read_bytes())["Ranking"]
    assert {r[1]: r[3] for r in list(sheet.values)[1:]} == pytest.approx(PAPER_PRIORITIES, rel=1e-5)
    assert (sheet["C2"].value, sheet["C2"].data_type) == ("=1+1", "s")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig"))))
    assert [row["substation"] for row in rows[:2]] == ["'=1+1", "<script>Łódź"]
    assert "&lt;script&gt;Łódź" in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["rank", "absent.xlsx"], "Cannot read it"),
        (["demo", "--set", "qualitative_share=2"], "from 0 to 1"),
        (["demo", "--set", "qualitative_share"], "=VALUE"),
        (["demo", "-o", "out.doc"], ".xlsx"),
        (["demo", "-o", "absent/out.csv"], "Cannot write"),
        (["rank", "study.xlsx", "-o", "study.xlsx"], "overwrite an input"),
        (["template", "study", "study.xlsx"], "exists already"),
    ],
)
def test_bad_usage_exits_with_2_and_loses_nothing(arguments, words, tmp_path, monkeypatch):
    study = xlsx_file(paper_tables())
    [path] = on_disk(tmp_path, study)
    monkeypatch.chdir(tmp_path)
    result = run(*arguments)
    assert (result.exit_code, path.read_bytes()) == (2, study.data)
    assert words in result.stderr


def test_help_loads_no_heavy_library():
    code = "import sys, service.cli; print({'numpy', 'flask', 'openpyxl'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip()
        == "set()"
    )


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.0175180, "0.0175"),
        (999.7, "1,000"),
        (1234567, "1,230,000"),
        (2.5e-7, "2.50e-07"),
        (0, "0"),
    ],
)
def test_three_significant_digits(number, text):
    assert figure(number) == text


@pytest.mark.slow
@pytest.mark.parametrize("command", [["simulate"], ["plan", "--budget", "20000"], ["robustness"]])
def test_a_terminal_shows_progress(command, tmp_path):
    ours, theirs = pytest.importorskip("pty").openpty()
    [study] = on_disk(tmp_path, xlsx_file(paper_tables()))
    arguments = [sys.executable, "-m", "service", *command, study, "--set", "simulation_years=20"]
    env, shown = os.environ | {"TERM": "xterm"}, b""
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=theirs, env=env) as process:
        os.close(theirs)
        with suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:
            while more := terminal.read(4096):
                shown += more
    assert process.returncode == 0 and re.search(rb"[1-9]\d%", shown)
