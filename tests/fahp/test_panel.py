import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fahp import DEFAULT_CRITERIA, PAPER_PANEL, Expert, Triangle, fuzzify, weigh
from fahp.consistency import random_index
from fahp.scale import PAPER_EQUAL, SCALE

IDS = [criterion.id for criterion in DEFAULT_CRITERIA]


def expert(criteria, values, name="A", weight=1.0):
    pairs = zip(combinations(criteria, 2), values, strict=True)
    return Expert(name, {pair: fuzzify(v) for pair, v in pairs if v}, weight)


@pytest.mark.parametrize(
    ("intensity", "triangle"),
    [
        (1, (1, 1, 1)),
        (2, (1, 2, 3)),
        (9, (8, 9, 9)),
        (1 / 3, (1 / 4, 1 / 3, 1 / 2)),
        (1.5, (1, 1.5, 2.5)),
        (8.5, (7.5, 8.5, 9)),
    ],
)
def test_scale(intensity, triangle):
    assert fuzzify(intensity) == pytest.approx(triangle)


@pytest.mark.parametrize("corners", [(1, 1, 1), (1, 1, 2), (8, 9, 9), (1, 2, 6), (1, 1, 1 + 2e-16)])
def test_the_centroid_is_the_mean_of_the_corners(corners):
    assert Triangle(*corners).centroid() == pytest.approx(sum(corners) / 3)


def test_the_papers_panel_has_the_eigenvalue_of_its_upper_triangle():
    assert weigh(IDS, [PAPER_PANEL]).consistency_ratio * 1.32 * 6 + 7 == pytest.approx(7.139, 1e-4)


def test_a_consistent_matrix_has_ratio_zero():
    assert weigh("abc", [expert("abc", [2, 6, 3])]).consistency_ratio == 0


def test_two_criteria_by_hand():
    a = (math.sqrt(2) + math.sqrt(3) + 2) / 3
    b = (1 / 2 + 1 / math.sqrt(3) + 1 / math.sqrt(2)) / 3
    assert weigh("ab", [expert("ab", [3])]).weights["a"] == pytest.approx(a / (a + b))


def test_only_the_papers_equal_favours_the_first_criterion():
    ours = weigh("abc", [expert("abc", [1, 1, 1])]).weights
    assert list(ours.values()) == pytest.approx([1 / 3] * 3)
    theirs = weigh("abc", [Expert("A", dict.fromkeys(combinations("abc", 2), PAPER_EQUAL))]).weights
    assert theirs["a"] > theirs["b"] > theirs["c"]


def test_an_expert_of_weight_two_counts_as_two_experts():
    one, other = [3, 5, 2], [1 / 2, 4, 7]
    twice = weigh("abc", [expert("abc", one), expert("abc", one), expert("abc", other)])
    weighted = weigh("abc", [expert("abc", one, weight=2), expert("abc", other)])
    assert weighted.weights == pytest.approx(twice.weights)
    assert weighted.consensus == pytest.approx(twice.consensus)


def test_consensus_runs_from_opposed_to_unanimous():
    for_a, for_b = (Expert("x", {("a", "b"): Triangle(v, v, v)}) for v in (9, 1 / 9))
    assert weigh("ab", [for_a, for_a]).consensus == pytest.approx(1)
    assert weigh("ab", [for_a, for_b]).consensus == pytest.approx(0, abs=1e-12)


def test_a_missing_pair_follows_from_the_others():
    filled = weigh("abc", [expert("abc", [2, None, 3])]).experts[0].filled
    assert filled == pytest.approx({("a", "c"): 6})


def test_unconnected_criteria_are_named():
    with pytest.raises(ValueError, match=r"\['a', 'b'\], \['c'\]"):
        weigh("abc", [expert("abc", [2, None, None])])


def test_saatys_house_example_gets_his_correction():
    # Saaty (2003), section 4: a37 = 6 is worst; 1/2 brings the ratio from 0.17 to 0.08.
    upper = [5, 3, 7, 6, 6, 1 / 3, 1 / 4, 1 / 3, 5, 3, 3, 1 / 5, 1 / 7, 6, 3, 4, 6, 1 / 5]
    upper += [1 / 3, 1 / 4, 1 / 7, 1 / 8, 1 / 2, 1 / 5, 1 / 6, 1 / 5, 1 / 6, 1 / 2]
    result = weigh("12345678", [expert("12345678", upper)]).experts[0]
    worst = result.worst_judgments[0]
    assert (worst.pair, worst.given, worst.suggested) == (("3", "7"), 6, 0.5)
    assert (round(result.consistency_ratio, 2), round(worst.consistency_ratio, 2)) == (0.17, 0.08)


@pytest.mark.parametrize("n", [11, 15, 30])
def test_the_random_index_beyond_ten_agrees_with_simulation(n):
    logs = np.triu(np.log(np.random.default_rng(n).choice(SCALE, (600, n, n))), 1)
    largest = np.linalg.eigvals(np.exp(logs - logs.transpose(0, 2, 1))).real.max(axis=1)
    assert random_index(n) == pytest.approx((largest.mean() - n) / (n - 1), rel=0.02)


@given(st.randoms(use_true_random=False), st.integers(2, 7), st.sampled_from(["mean", "buckley"]))
def test_the_order_of_criteria_and_experts_never_matters(rng, n, method):
    criteria = IDS[:n]
    experts = []
    for name in "ABC":
        # Pairs with the first criterion are always answered, so that all are connected.
        values = [rng.choice(SCALE if a == IDS[0] else [*SCALE, None, None, None])
                  for a, _ in combinations(criteria, 2)]  # fmt: skip
        experts.append(expert(criteria, values, name, rng.randint(1, 3)))
    turned = [
        Expert(e.name, {(b, a): t.reciprocal() for (a, b), t in e.judgments.items()}, e.weight)
        for e in rng.sample(experts, 3)
    ]
    one, other = weigh(criteria, experts, method), weigh(rng.sample(criteria, n), turned, method)
    assert other.weights == pytest.approx(one.weights, rel=1e-12)
    assert other.consistency_ratio == pytest.approx(one.consistency_ratio, abs=1e-12)
    assert other.consensus == pytest.approx(one.consensus, abs=1e-12)


def test_adding_a_level_keeps_the_proportions_of_the_rest():
    scores = DEFAULT_CRITERIA[3].with_points({"magnetic": 2}).scores
    assert sum(scores.values()) == pytest.approx(1)
    assert scores["magnetic"] / scores["hydraulic"] == pytest.approx(2 / 10)
    assert scores["spring"] / scores["hydraulic"] == pytest.approx(0.167 / 0.5)
