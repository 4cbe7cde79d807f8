"""Criteria in groups, from the Criteria sheet to the ranking. All panels are made up."""

import random

import numpy as np
import pytest

import fahp
from fahp.hierarchy import Hierarchy, pairs_to_ask
from questionnaires import InputFile, files_at
from questionnaires.study_files import criteria_of
from questionnaires.templates.questionnaire import questionnaire_template
from service.decision import NoAnswerError, rank, robustness, weights
from tests.questionnaires.judgments.made_up_files import Answers, placed, square, weights_of
from tests.support import (
    csv_files,
    libreoffice,
    on_disk,
    paper_tables,
    problems_of,
    run,
    workbook,
    xlsx_file,
)

GROUPS = {
    "Design": ["Quenching medium", "Drive mechanism", "Age"],
    "Duty": ["Switching current", "Switching frequency"],
    "Site": ["Location", "Accessibility"],
}
TABLES = {"": list(GROUPS), **GROUPS}
STUDY = csv_files(paper_tables())
GROUPED = csv_files(
    paper_tables()
    | {"Criteria": [["Criterion", "Group"], *([n, g] for g in GROUPS for n in GROUPS[g])]}
)


def consistent(**worth):
    """For any pair of names, by their first two letters."""

    class Own(Answers):
        def __missing__(self, pair):
            return worth.get(pair[0][:2], 1) / worth.get(pair[1][:2], 1)

    return Own()


ONE, TWO = consistent(De=4, Du=2, Ag=3, Lo=2), consistent(Si=3, Qu=2, Dr=4)


def sheet(own, title="Within {}", tables=TABLES):
    found = [
        (title.format(g) * bool(g), square(names, lambda a, b: own[a, b]))
        for g, names in tables.items()
    ]
    return placed(random.Random(0), found, "below")["Data"]


def global_weights(*panel):
    local = {group: weights_of(panel, names) for group, names in TABLES.items()}
    return pytest.approx({n: local[""][g] * local[g][n] for g in GROUPS for n in GROUPS[g]})


def by_name(result):
    return {criterion.name: criterion.weight for criterion in result.criteria}


def test_global_weights_rank_the_breakers():
    file = xlsx_file({"Expert 1": sheet(ONE), "Expert 2": sheet(TWO)})
    ranking = rank(STUDY, [file])
    assert by_name(ranking) == by_name(weights([file])) == global_weights(ONE, TWO)
    assert [(g.name, len(g.expert_ratios)) for g in ranking.groups] == [
        (g or "First level", 2) for g in TABLES
    ]
    assert all(np.mean(c.fuzzy_weight) == pytest.approx(c.weight) for c in ranking.criteria)
    assert robustness(STUDY, [file], {"samples": 50}).tried > 10


def test_each_table_has_its_ratio_and_the_worst_decides(tmp_path):
    circular = consistent(De=4)
    circular |= {tuple(GROUPS["Design"][n : n + 2]): 5 for n in (0, 1)}
    circular |= {(b, a): 0.2 for a, b in list(circular)}
    file = xlsx_file({"Expert 1": sheet(circular), "Expert 2": sheet(ONE)})
    with pytest.raises(NoAnswerError, match="inconsistent within Design") as refusal:
        weights([file])
    assert [g.consistent for g in refusal.value.weights.groups] == [True, False, True, True]
    assert by_name(weights([file], {"exclude_inconsistent_experts": "yes"})) == global_weights(ONE)
    run("weights", *on_disk(tmp_path, file), "--mark", tmp_path / "out")
    [copy] = files_at(tmp_path / "out" / "Expert 1.xlsx")
    assert by_name(weights([copy], {"allow_inconsistent": "yes"})) == global_weights(circular)
    assert sum(bool(cell.comment) for row in workbook(copy.data).active for cell in row) == 3


def test_an_expert_counts_for_the_tables_answered():
    file = xlsx_file({"Expert 1": sheet(ONE), "Expert 2": sheet(TWO, tables={"": list(GROUPS)})})
    top, found = weights_of([ONE, TWO], list(GROUPS)), weights([file])
    assert by_name(found)["Age"] == pytest.approx(
        top["Design"] * weights_of([ONE], GROUPS["Design"])["Age"]
    )
    assert "Expert 2 has no table for Design, Duty, Site" in found.warnings[0]


def test_untitled_tables_are_placed_by_the_study_or_by_a_pick():
    file = xlsx_file({"Q": sheet(ONE, "")})
    assert by_name(rank(GROUPED, [file])) == global_weights(ONE)
    [question] = problems_of(weights, [file])
    picks = {own.setting: g for own, g in zip(question.tables[2:], GROUPS, strict=True)}
    assert by_name(weights([file], picks)) == global_weights(ONE)
    assert list(by_name(weights([file], {"criteria": question.choice.options[0]}))) == list(GROUPS)


def test_with_a_study_the_tables_on_its_criteria_count():
    names = [name for own in GROUPS.values() for name in own]
    other = square(["Price", "Looks", "Age"], lambda a, b: TWO[a, b])
    ranking = rank(
        STUDY, [xlsx_file({"Cars": other, "Breakers": square(names, lambda a, b: ONE[a, b])})]
    )
    assert by_name(ranking) == pytest.approx(weights_of([ONE], names))
    assert sum("on other criteria" in text for text in ranking.warnings) == 1


def test_questionnaires_with_other_groups_are_refused():
    flat = {"": [name for own in GROUPS.values() for name in own]}
    files = [
        xlsx_file({"Q": sheet(ONE)}, "a.xlsx"),
        xlsx_file({"Q": sheet(TWO, tables=flat)}, "b.xlsx"),
    ]
    [problem] = problems_of(rank, STUDY, files)
    assert "need the same groups" in problem.message


def test_the_template_asks_in_groups_and_reads_back(tmp_path):
    criteria = criteria_of(GROUPED)
    names = {c.id: c.name for c in criteria} | {f"group {group}": group for group in GROUPS}
    answers = {(a, b): ONE[names[a], names[b]] for a, b in pairs_to_ask(criteria)}
    assert len(answers) == 8
    filled = InputFile("q.xlsx", questionnaire_template(criteria, "Made-up expert", answers))
    for study in (GROUPED, STUDY):
        ranking = rank(study, [filled])
        assert (by_name(ranking), len(ranking.experts)) == (global_weights(ONE), 1)
    [saved] = libreoffice(tmp_path, [filled])
    texts = [cell.value for cell in workbook(saved.data, data_only=True).active["A"]]
    assert texts.count("3 of 3 answered. Consistency ratio: 0.000 (good)") == 2


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["age", None, None, "Location"]], "is a criterion"),
        ([["age", None, None, "A"], ["age", None, None, "B"]], "Keep one group"),
        ([["Colour", None, None, "A"]], "has no level"),
        ([["age", ">40", None, None]], "Score is blank"),
    ],
)
def test_a_group_that_cannot_be_is_named(rows, words):
    tables = paper_tables() | {"Criteria": [["Criterion", "Level", "Score", "Group"], *rows]}
    assert words in problems_of(rank, csv_files(tables))[0].message


def test_samples_and_absences_multiply_down_the_levels():
    def crisp(name, top, below):
        pairs = {("g", "c"): top, ("a", "b"): below}
        return fahp.Expert(name, {p: fahp.Triangle(v, v, v) for p, v in pairs.items() if v})

    tree = Hierarchy({"": ["g", "c"], "g": ["a", "b"]})
    panel = [crisp("x", 4, 3), crisp("y", 1, None)]
    others = tree.without_each("abc", panel, "mean")
    assert others == pytest.approx(np.array([[3 / 8, 1 / 8, 1 / 2], [0.6, 0.2, 0.2]]))
    samples = tree.sample("abc", panel, 200, np.random.default_rng(1))
    assert set(samples[:, 2].round(3)) == {0.2, 0.333, 0.5}
    assert samples[:, 0] == pytest.approx(3 * samples[:, 1])
