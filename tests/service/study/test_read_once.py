"""A study's files are read once, and a column is declared once. All data here are made up."""

import random
import runpy
from dataclasses import replace

import pytest

from benchmarks.fleet import fleet, with_all_modes, with_failures
from questionnaires import InputFile, limits, study_cache
from questionnaires.examples import regional_example
from questionnaires.problems import Diagnostics
from questionnaires.register import schema
from questionnaires.register.updates import Updates
from questionnaires.settings import SPECS, Settings
from questionnaires.study_files import Sources, read_files
from questionnaires.tables.columns import Column
from service.decision import rank
from service.decision.assessment.methods import assess_case
from service.decision.editing.drafts import draft_of
from service.decision.editing.inventory import inventory_of
from service.decision.editing.workbook import workbook_of
from service.decision.inputs import Case, study_of
from service.decision.ranking.priorities import ranking_of
from service.json_text import to_json
from service.store.stored_json import parse
from service.study.content import Content
from service.study.updates import Change, Update
from tests.support import ROOT, csv_file, csv_files, questionnaire

CELLS = {"commissioned": range(1960, 2011), "monitoring_cost": range(1000, 9000)}
CELLS |= {"location": ["indoor", "outdoor", ""]}
SETTINGS = {"cost_per_kwh": range(1, 30), "switching_time_h": [1, 2], "method": ["paper", "risk"]}
SETTINGS |= {"as_of": ["2026-01-01", "2031-01-01"], "equal_judgment": ["paper", "exact"]}


@pytest.fixture
def readings(monkeypatch):
    found = []
    monkeypatch.setattr(study_cache, "_cache", [])
    monkeypatch.setattr(study_cache, "read_files", lambda *a: found.append(a) or read_files(*a))
    return found


def test_updates_to_cached_files_rank_as_a_file_with_those_values_does(readings):
    rng, tables = random.Random(23), with_failures(with_all_modes(fleet(2)), 6)
    header, *rows = tables["Breakers"]
    failed = {row[0] for row in tables["Failures"]}
    settings = {"method": "risk", "as_of": "2026-01-01", "samples": 10}
    case = Case(csv_files(tables), [questionnaire("Made-up expert")], settings, stored=True)
    edits = {}
    for step in range(30):
        before = len(readings)
        name = rng.choice([*CELLS, *CELLS, *SETTINGS])
        if name in CELLS:
            row = rng.choice([row for row in rows if row[0] not in failed])
            row[header.index(name)] = value = rng.choice(CELLS[name])
            edits.setdefault(row[0], {})[name] = value or None
        else:
            settings[name] = rng.choice(SETTINGS[name])
        warm = ranking_of(assess_case(replace(case, updates=Updates(edits))))
        cold = rank(csv_files(tables), case.questionnaires, settings)
        assert (warm.breakers, warm.failure_model) == (cold.breakers, cold.failure_model)
        assert not step or name in study_cache.READ_UNDER or len(readings) == before


def test_the_cache_stays_within_its_limit(readings, monkeypatch):
    monkeypatch.setattr(limits, "CACHED_CELLS", 7)
    small, other, large = (
        Case(
            [csv_file("Breakers.csv", [["id", "age"], *([name, 5] for name in names)])], stored=True
        )
        for names in ("a", "b", "abcd")
    )
    for case, count in ((small, 1), (small, 1), (other, 2), (small, 3), (large, 4), (large, 5)):
        assert study_of(case, Diagnostics()).breakers and len(readings) == count


def test_the_readers_use_no_setting_that_the_cache_overlooks(monkeypatch):
    used, look_up = set(), Settings.__getattribute__
    sources = Sources(regional_example()[0], [], Updates().amendments, "breakers", True)
    monkeypatch.setattr("questionnaires.study_files.replace", lambda own, **_: own)
    monkeypatch.setattr(Settings, "__getattribute__", lambda s, n: used.add(n) or look_up(s, n))
    read_files(sources, {"method": "risk"}, None, Diagnostics())
    assert {"method", "level"} <= used & SPECS.keys() <= set(study_cache.READ_UNDER)


@pytest.mark.parametrize(
    ("kind", "filed", "typed"),
    [
        ("number", "4", 7.0),
        ("text", "red", "blue"),
        ("flag", "no", "yes"),
        ("date", "2001", "2002"),
    ],
)
def test_a_new_column_needs_only_its_declaration(monkeypatch, kind, filed, typed):
    column = Column("colour", "Colour", kind, "Made up.")
    monkeypatch.setattr(schema, "_OTHERS", (*schema._OTHERS, column))
    file = csv_file("Breakers.csv", [["ID", "Age", "Colour"], ["a", 5, filed], ["b", 6, filed]])
    blobs = {file.sha256: file.data}
    content = draft_of(Content([]), Change([file]), {}).content
    content = draft_of(content, Change(updates=[Update("b", "colour", typed)]), blobs).content
    case = Case.of(parse(Content, to_json(content)), blobs)
    exported = Case([InputFile("saved.xlsx", workbook_of(case, ""))])
    for own in (case, exported):
        form = inventory_of(own)
        assert column in form.columns
        assert [b.cells["colour"] for b in form.breakers] == [filed, f"{typed}".removesuffix(".0")]
    manual = runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]()["sheets.md"]
    assert "| `colour` |  | Made up. |" in manual
    study_cache._cache.clear()
