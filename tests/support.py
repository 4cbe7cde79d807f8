"""Inputs and runners that many tests share."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
from itertools import combinations, cycle
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from fahp import DEFAULT_CRITERIA
from questionnaires import InputError, InputFile
from questionnaires.examples.paper import study_rows
from questionnaires.templates.questionnaire import questionnaire_template
from service.cli import main

ROOT = Path(__file__).parent.parent
CASES = ROOT.parent / "shared" / "cases"
without_tools = False

# Computed independently of this code from the paper's data.
PAPER_PRIORITIES = {
    "CB3": 0.2648295,
    "CB2": 0.1851672,
    "CB1": 0.1673771,
    "CB4": 0.1540231,
    "CB6": 0.121531,
    "CB5": 0.1070721,
}


def case(name):
    """A reference case's folder. Where there are reference cases, none may be missing."""
    if not CASES.is_dir():
        pytest.skip(f"the reference case {name} needs the folder ../shared/cases")
    if not (CASES / name).exists():
        pytest.fail(f"the reference case {name} is missing from ../shared/cases")
    return CASES / name


def expected(name):
    return json.loads((case(name) / "expected.json").read_text())


def tool(*names):
    """The path of an outside program. CI must have it; elsewhere the test skips."""
    if without_tools:
        pytest.skip("a quick run uses no outside program")
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    report = pytest.fail if os.environ.get("BREAKERRANK_TEST_REQUIRE_TOOLS") else pytest.skip
    return report(f"{names[0]} is not installed")


def paper_tables():
    """The paper's study as sheet name to rows, the header first."""
    return {
        name: [list(rows[0]), *[list(r.values()) for r in rows]]
        for name, rows in study_rows().items()
    }


def set_cell(tables, sheet, row, column, value):
    """Change one value, adding the column if need be. Row 1 is the first below the header."""
    rows = tables[sheet]
    if column not in rows[0]:
        for number, values in enumerate(rows):
            values.append(None if number else column)
    rows[row][rows[0].index(column)] = value


def csv_file(name, rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return InputFile(name, text.getvalue().encode(encoding))


def csv_files(tables, **options):
    return [csv_file(f"{name}.csv", rows, **options) for name, rows in tables.items()]


def xlsx_file(tables, name="study.xlsx", then=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    then(book)
    return saved(book, name)


def saved(book, name):
    buffer = io.BytesIO()
    book.save(buffer)
    return InputFile(name, buffer.getvalue())


def workbook(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def on_disk(folder, *files):
    folder.mkdir(exist_ok=True)
    for file in files:
        (folder / file.name).write_bytes(file.data)
    return [folder / file.name for file in files]


def libreoffice(folder, files, suffix="xlsx"):
    """The files as LibreOffice saves them, with their formulas calculated."""
    command = [
        tool("soffice", "libreoffice"),
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
    ]
    command += ["--headless", "--convert-to", suffix, "--outdir", folder / "out"]
    paths = on_disk(folder / "in", *files)
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=120)
    names = [path.with_suffix(f".{suffix}").name for path in paths]
    return [InputFile(name, (folder / "out" / name).read_bytes()) for name in names]


def run(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def run_json(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def priorities(ranking):
    return {breaker.id: breaker.priority for breaker in ranking.breakers}


def assert_paper_ranking(ranking):
    assert list(priorities(ranking)) == list(PAPER_PRIORITIES)
    assert priorities(ranking) == pytest.approx(PAPER_PRIORITIES, rel=1e-5)


def problems_of(function, *arguments):
    with pytest.raises(InputError) as raised:
        function(*arguments)
    return raised.value.problems


def assert_close(actual, wanted, rel=1e-5):
    """Everything in `wanted` is in `actual`, numbers to a tolerance."""
    if isinstance(wanted, dict):
        for name, value in wanted.items():
            assert_close(actual[name], value, rel)
    elif isinstance(wanted, list):
        for one, other in zip(actual, wanted, strict=True):
            assert_close(one, other, rel)
    else:
        assert actual == (pytest.approx(wanted, rel=rel) if isinstance(wanted, float) else wanted)


sqlite_only = pytest.mark.parametrize("config", ["sqlite"], indirect=True)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and limits")
PAIRS = list(combinations([criterion.id for criterion in DEFAULT_CRITERIA], 2))


def questionnaire(name, file_name="", favourite="location", times=3):
    """A made-up expert to whom one criterion matters more than all others, which are equal."""
    answers = {
        (a, b): times if a == favourite else 1 / times if b == favourite else 1 for a, b in PAIRS
    }
    return InputFile(
        file_name or f"{name}.xlsx", questionnaire_template(name=name, answers=answers)
    )


def erratic_questionnaire(name="Erratic"):
    answers = dict(zip(PAIRS, cycle([9, 1 / 9]), strict=False))
    return InputFile(f"{name}.xlsx", questionnaire_template(name=name, answers=answers))


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]
