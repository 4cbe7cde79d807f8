"""One set of judgments, written down in many ways, always gives the same weights."""

import random
from datetime import datetime
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fahp
from fahp.scale import SCALE
from questionnaires import files_at
from questionnaires.examples import paper_example
from service.decision import rank, weights
from tests.support import PAIRS, case, csv_file, expected, libreoffice, problems_of, xlsx_file

ALLOW = {"allow_inconsistent": "yes"}
NAMES = {criterion.id: criterion.name for criterion in fahp.DEFAULT_CRITERIA}
TERMS = {1: "Equally", 3: "Moderately", 5: "Strongly", 7: "Very strongly", 9: "Exceedingly"}
GLYPHS = dict(zip(range(2, 10), "½⅓¼⅕⅙⅐⅛⅑", strict=True))


class Answers(dict):
    def __missing__(self, pair):
        return 1 if pair[0] == pair[1] else 1 / self[pair[::-1]]


def made_up(rng):
    return Answers({pair: rng.choice(SCALE) for pair in PAIRS})


def wanted(*panel, shares=None):
    shares = shares or [1] * len(panel)
    experts = [
        fahp.Expert("", {p: fahp.fuzzify(v) for p, v in a.items()}, s)
        for a, s in zip(panel, shares, strict=True)
    ]
    return pytest.approx(fahp.weigh(list(NAMES), experts).weights)


def read(*files, **settings):
    return {
        criterion.id: criterion.weight for criterion in weights(files, ALLOW | settings).criteria
    }


def fraction(value):
    return str(Fraction(value).limit_denominator(9))


def term(value):
    degree = round(max(value, 1 / value))
    return (
        f"{TERMS[degree]} {'more ' if value > 1 else 'less ' * (value < 1)}important"
        if degree % 2
        else value
    )


CELLS = {
    "number": lambda v: v,
    "fraction": fraction,
    "rounded": lambda v: round(v, 2),
    "comma": lambda v: f"{v:.3f}".replace(".", ","),
    "glyph": lambda v: GLYPHS[round(1 / v)] if v < 1 else v,
    "term": term,
    "triple": lambda v: "({}; {}; {})".format(*map(fraction, fahp.fuzzify(v))),
    "formula": lambda v: f"={fraction(v)}",
    "date": lambda v: datetime(2026, round(1 / v), 1) if v < 1 else v,
}
PARTS = {
    "full": lambda i, j, v: True,
    "upper": lambda i, j, v: i < j,
    "lower": lambda i, j, v: i > j,
    "winners": lambda i, j, v: v > 1 or (v == 1 and i < j),
}


def matrix(answers, rows=None, columns=None, cell=fraction, part="upper", diagonal=1):
    rows, columns = rows or list(NAMES), columns or rows or list(NAMES)
    table = [["Criteria", *(NAMES[c] for c in columns)]]
    for i, a in enumerate(rows):
        values = [
            diagonal
            if a == b
            else cell(answers[a, b])
            if PARTS[part](i, rows.index(b), answers[a, b])
            else None
            for b in columns
        ]
        table.append([f"CRI.{list(NAMES).index(a) + 1}", *values])
    return table


@pytest.mark.slow
@given(st.integers(0, 10**6), st.sampled_from(list(CELLS)), st.sampled_from(list(PARTS)))
def test_a_matrix_anywhere_in_any_form(seed, cell, part):
    rng = random.Random(seed)
    answers, order = made_up(rng), rng.sample(list(NAMES), 7)
    table = matrix(
        answers,
        order,
        rng.choice([order, rng.sample(order, 7)]),
        CELLS[cell],
        part,
        rng.choice([1, "-", "—", None]),
    )
    sums = [sum(answers[a, b] for a in order) for b in order]
    table[0].append("Priority vector")
    for row in table[1:]:
        row.append(rng.random())
    table.append(["Sum", *sums])
    scaled = [[None, *(NAMES[c] for c in order)]]
    scaled += [
        [NAMES[a], *(answers[a, b] / s for b, s in zip(order, sums, strict=True))] for a in order
    ]
    if rng.random() < 0.5:
        table += [[], ["Normalised"], *scaled]
    else:
        table = [[*left, None, *right] for left, right in zip(table, [*scaled, []], strict=True)]
    shift = [None] * rng.randint(0, 3)
    rows = [["Pairwise comparisons, second round"], []] + [shift + row for row in table]
    assert read(xlsx_file({"Notes": [["Read me"]], "Answers": rows})) == wanted(answers)


def pair_list(answers):
    """After the BPMSG template: a header of two rows, and A written once for its group."""
    rows = [
        ["Participant 1"],
        [None, None, "Criteria", None, "more important ?", "Scale"],
        ["i", "j", "A", "B", "A or B", "(1-9)"],
    ]
    for number, (a, b) in enumerate(PAIRS):
        v = answers[a, b]
        first = NAMES[a] if number == 0 or PAIRS[number - 1][0] != a else None
        rows.append([1, 2, first, NAMES[b], "A" if v >= 1 else "B", round(max(v, 1 / v))])
    return [
        *rows,
        [],
        [None, None, "Intensity", "Definition"],
        [None, None, 3, "Moderate importance"],
    ]


def marks(answers):
    header = [None, *range(9, 1, -1), *range(1, 10), None]
    rows = [["Put one x in each row"]]
    for number, (a, b) in enumerate(PAIRS):
        rows += [header] * (number % 6 == 0)
        rows.append(
            [NAMES[a], *("x" if v == answers[a, b] else None for v in SCALE[::-1]), NAMES[b]]
        )
    return rows


def survey(*panel):
    pairs = [pair if number % 2 else pair[::-1] for number, pair in enumerate(PAIRS)]
    header = [
        "Timestamp",
        "Your name",
        *(f"Which matters more? [{NAMES[a]} vs {NAMES[b]}]" for a, b in pairs),
        "Comments or questions",
    ]
    return [header] + [
        ["2026-01-05 10:00", f"E{n}", *(fraction(a[p]) for p in pairs), "none, thanks"]
        for n, a in enumerate(panel)
    ]


def signed(answers):
    values = [-round(v) if v > 1 else round(1 / v) for v in map(answers.get, PAIRS)]
    return [["start_time", "end_time", *(f"{a}_{b}" for a, b in PAIRS)], [1, 2, *values]]


LAYOUTS = (matrix, pair_list, marks, survey, signed)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_as_workbook_and_as_csv(layout):
    for seed in range(5):
        answers = made_up(random.Random(seed))
        for file in (
            xlsx_file({"Sheet1": layout(answers)}),
            csv_file("q.csv", layout(answers), delimiter=";\t,"[seed % 3]),
        ):
            assert read(file) == wanted(answers)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_sheet_per_expert_in_older_formats_gives_an_unchanged_ranking(suffix, tmp_path):
    panel = [made_up(random.Random(seed)) for seed in range(6)]
    sheets = {f"In{n}": layout(panel[n]) for n, layout in enumerate(LAYOUTS)}
    sheets |= {
        "Dates": matrix(panel[5], cell=CELLS["date"]),
        "Unused": matrix(panel[0], cell=lambda v: None),
        "Summary": matrix(panel[0]),
    }
    original = xlsx_file(sheets, "panel.xlsx")
    [converted] = libreoffice(tmp_path, [original], suffix)
    assert read(converted) == wanted(*panel)
    assert (
        rank(paper_example()[0], [converted], ALLOW).breakers
        == rank(paper_example()[0], [original], ALLOW).breakers
    )


def test_the_sign_is_stated_and_can_be_flipped():
    answers = made_up(random.Random(1))
    file = csv_file("q.csv", signed(answers))
    assert "negative one means that the left" in " ".join(weights([file], ALLOW).warnings)
    assert read(file, negative_means="right") == wanted(
        Answers({p: 1 / v for p, v in answers.items()})
    )


def test_experts_can_be_weighted_or_left_out():
    panel = [made_up(random.Random(seed)) for seed in range(3)]
    rows = [
        [*row, weight] for row, weight in zip(survey(*panel), ["Weight", 3, 1, None], strict=True)
    ]
    file = csv_file("q.csv", rows)
    assert read(file) == wanted(*panel, shares=[3, 1, 1])
    assert read(file, **{"expert_weight.e1": 0, "expert_weight.E2": "2"}) == wanted(
        panel[0], panel[2], shares=[3, 2]
    )


def test_the_pairs_on_which_the_panel_is_split():
    rows = [
        ["Expert", "a vs b", "a vs c", "b vs c"],
        ["1", 5, 3, 1],
        ["2", "1/5", 3, 1],
        ["3", 1, 2, None],
        ["4", 4, 3, 2],
    ]
    [split] = weights([csv_file("q.csv", rows)], ALLOW).split_pairs
    assert (split.pair, split.shares) == (("a", "b"), (0.5, 0.25))


def changed(layout, row, column, value):
    rows = layout(Answers(dict.fromkeys(PAIRS, 3)))
    rows[row][column] = value
    return xlsx_file({"Q": rows})


@pytest.mark.parametrize(
    ("file", "cell", "words"),
    [
        (changed(matrix, 2, 1, 3), "B3", "B3 ('3') and C2 ('3') disagree"),
        (changed(matrix, 2, 1, 0.25), "B3", "disagree"),
        (changed(matrix, 1, 2, 12), "C2", "off the scale"),
        (changed(matrix, 1, 2, 0), "C2", "off the scale"),
        (changed(matrix, 1, 2, "(3)"), "C2", "may be negative"),
        (changed(matrix, 1, 2, -3), "C2", "off the scale"),
        (changed(matrix, 1, 2, "#REF!"), "C2", "shows the error"),
        (changed(matrix, 1, 2, "=1/0"), "C2", "#DIV/0!"),
        (changed(matrix, 1, 2, "=SUM(A1:A2)"), "C2", "has no result"),
        (changed(matrix, 1, 2, datetime(2026, 3, 2)), "C2", "holds a date"),
        (changed(matrix, 1, 7, "a lot"), "H2", "not a judgment"),
        (changed(matrix, 2, 2, 3), "C3", "diagonal"),
        (changed(matrix, 6, 0, "Swiching frequency"), "A7", "has no column"),
        (changed(marks, 2, 1, "x"), "B3", "several marks"),
        (changed(pair_list, 3, 4, "C"), "E4", "neither side"),
        (changed(survey, 1, 2, 10), "C2", "off the scale"),
        (changed(signed, 1, 2, 0), "C2", "signed numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_cell_is_named_and_never_taken_for_blank(file, cell, words):
    problem = problems_of(weights, [file])[0]
    assert problem.cell == cell and words in problem.message


def test_criteria_that_no_comparison_joins_are_named():
    rows = [["A", "B", "Value"], ["a", "b", 2], ["c", "d", 3]]
    assert (
        "groups of criteria: a, b; c, d"
        in problems_of(weights, [csv_file("q.csv", rows)])[0].message
    )


def test_a_criterion_under_another_name_can_be_picked():
    answers = made_up(random.Random(3))
    rows = [[{"Age": "Wiek"}.get(v, v) for v in row] for row in pair_list(answers)]
    [problem] = problems_of(rank, paper_example()[0], [file := csv_file("q.csv", rows)])
    ranking = rank(paper_example()[0], [file], ALLOW | {problem.choice.setting: "age"})
    assert {criterion.id: criterion.weight for criterion in ranking.criteria} == wanted(answers)


def test_every_reference_questionnaire():
    folder, checked = case("questionnaires"), set()
    for pattern, figures in expected("questionnaires").items():
        for path in folder.glob(pattern):
            checked.add(path.name)
            result = weights(files_at(path), ALLOW)
            expert = result.experts[0]
            found = {
                "weights": read(*files_at(path)),
                "weights_with_defuzzification_buckley": read(
                    *files_at(path), defuzzification="buckley"
                ),
                "consistency_ratio": result.consistency_ratio,
                "worst_pair": expert.suggestions and list(expert.suggestions[0].pair),
                "filled": {" vs ".join(filled.pair): filled.value for filled in expert.filled},
            }
            for name, value in figures.items():
                assert found[name] == value or found[name] == pytest.approx(
                    value, rel=1e-3 if name == "filled" else 1e-5
                ), path
    assert checked == {path.name for path in folder.iterdir()} - {"expected.json"}


@pytest.mark.slow
def test_too_many_criteria_or_experts_are_refused():
    many = [["A", "B", "Value"], *([f"k{a}", f"k{b}", 1] for a, b in combinations(range(31), 2))]
    assert "At most 30 criteria" in problems_of(weights, [csv_file("q.csv", many)])[0].message
    crowd = [["Expert", "a vs b", "b vs c"], *([f"E{n}", 2, 3] for n in range(2001))]
    assert "2,000 experts" in problems_of(weights, [csv_file("q.csv", crowd)])[0].message
    assert len(weights([csv_file("q.csv", crowd[:-1])]).experts) == 2000
