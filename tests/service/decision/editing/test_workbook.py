"""A study as one workbook. All registers and panels here are made up."""

from dataclasses import replace

import pytest

from questionnaires import InputFile
from questionnaires.amendments import Amendments
from questionnaires.corrections import Correction, row_marks
from questionnaires.examples import paper_example, regional_example
from questionnaires.files.opening import open_sheets
from questionnaires.problems import Diagnostics
from questionnaires.register.updates import Updates
from service.decision import NoAnswerError, rank
from service.decision.assessment.methods import assess_case
from service.decision.editing import workbook as writing
from service.decision.inputs import Case
from service.decision.ranking.comparison import compare
from service.decision.ranking.priorities import ranking_of
from tests.questionnaires.judgments.test_groups import GROUPED, ONE, TWO, sheet
from tests.support import csv_file, csv_files, paper_tables, questionnaire, workbook, xlsx_file

EXPORT = csv_file(
    "export.csv",
    [
        ["Equipment", "Site", "Location", "Baujahr", "Medium", "User status", "Load (MW)"],
        ["Q0", "North", "N-110-E01", "13/02/1984", "bulk oil", "INST", "1,5"],
        ["Q0", "South", "S-110-E01", "01/02/1999", "C4-FN", "INST", "2,25"],
        ["Q1", "South", "S-110-E02", "2O01", "Vakuumröhre", "INST", ""],
        ["Q2", "South", "S-110-E03", "1971", "SF6", "INAK", "3"],
    ],
    delimiter=";",
)
MARKS = row_marks(open_sheets([EXPORT], Diagnostics())[0])
AMENDED = Case(
    [EXPORT],
    [questionnaire("Made-up expert", favourite="age")],
    {"level.quenching_medium.Vakuumröhre": "vacuum", "cost_per_kwh": 9},
    Updates(
        {"North/Q0": {"drive_mechanism": "hydraulic"}},
        Amendments(
            {
                "Criteria": [{"criterion": "quenching_medium", "level": "C4-FN", "score": "3"}],
                "Breakers": [{"id": "R1", "substation": "Ridge", "commissioned": "1990"}],
                "Types": [{"type": "breaker", "failure_rate_per_yr": 0.01, "repair_time_h": 30}],
                "Bays": [
                    {"substation": "Ridge", "layout": "single bus", "bay": "in", "kind": "source"}
                    | {"breaker": "R1"},
                    {"substation": "Ridge", "bay": "out", "kind": "load", "breaker": "R2"}
                    | {"load_kw": 5000},
                ],
            },
            [Correction("export.csv", "export", "D4", "2001", MARKS[3])],
        ),
    ),
)
REGISTER = csv_file("assets.csv", [["Name", "Year built"], ["cb3", 1961], ["CB9", 1999]])
CASES = {
    "paper": Case(*paper_example(), registers=[REGISTER]),
    "the paper's panel": Case(paper_example()[0], settings={"equal_judgment": "paper"}),
    "regional": Case(*regional_example(), {"samples": 10, "budget": ""}),
    "groups": Case(
        GROUPED,
        [xlsx_file({"North": sheet(ONE), "South": sheet(TWO)}, "panel.xlsx")],
        {"expert_weight.South": 2},
    ),
    "amended": AMENDED,
    "amended, by risk": AMENDED.with_settings({"method": "risk", "samples": 10}),
}


def saved(case):
    return InputFile("saved.xlsx", writing.workbook_of(case, "Made up."))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_it_gives_the_same_ranking_by_itself(name):
    before, after = ranking_of(assess_case(CASES[name])), rank([saved(CASES[name])])
    assert compare(before, after).identical
    assert [e.name for e in after.experts] == [e.name for e in before.experts]
    assert [b.assumed for b in after.breakers] == [b.assumed for b in before.breakers]


def test_it_keeps_breakers_out_of_service_and_the_registers_own_columns():
    header, *rows = workbook(saved(AMENDED).data)["Breakers"].values
    found = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert (found["Q2"]["Status"], found["Q1"]["Commissioned"]) == ("decommissioned", 2001)
    assert found["North/Q0"]["Register: Location"] == "N-110-E01"


def test_questionnaires_take_the_place_of_its_answers_with_a_warning():
    file, other = saved(AMENDED), questionnaire("Another")
    ranking = rank([file], [other])
    assert [expert.name for expert in ranking.experts] == ["Another"]
    assert any("do not count" in text for text in ranking.warnings)
    assert len(rank([file], [file, other]).experts) == 2


def test_one_that_would_rank_differently_is_refused(monkeypatch):
    whole = writing.whole_study
    monkeypatch.setattr(
        writing,
        "whole_study",
        lambda study, panel, note: whole(study, replace(panel, members=[]), note),
    )
    case = Case(csv_files(paper_tables()), [questionnaire("Made-up expert")])
    with pytest.raises(NoAnswerError, match="would not give the same ranking"):
        saved(case)
