"""How sure a ranking is, and what-ifs."""

import numpy as np
import pytest

import fahp
from fahp.sampling import sample_weights, weights_without_each
from questionnaires.examples import paper_example
from service.decision import rank, robustness
from service.decision.inputs import Case
from service.decision.ranking.what_if import what_if
from tests.support import (
    questionnaire,
)


@pytest.mark.slow
def test_sampled_weights_follow_the_triangles_and_the_choice_of_experts():
    def expert(name, triangle):
        return fahp.Expert(name, {("a", "b"): fahp.Triangle(*triangle)})

    rng = np.random.default_rng(1)
    ratios = np.divide(*sample_weights("ab", [expert("x", (2, 3, 7))], 20_000, rng).T)
    assert (ratios.mean(), (ratios < 3).mean()) == pytest.approx((4, 0.2), rel=0.04)
    panel = [expert("x", (1, 1, 1)), expert("y", (9, 9, 9))]
    values, counts = np.unique(
        np.divide(*sample_weights("ab", panel, 8000, rng).T).round(6), return_counts=True
    )
    assert (list(values), list(counts / 8000)) == (
        [1, 3, 9],
        pytest.approx([0.25, 0.5, 0.25], abs=0.02),
    )
    assert weights_without_each("ab", panel, "mean") == pytest.approx(
        np.array([[0.9, 0.1], [0.5, 0.5]])
    )


def test_robustness_is_seeded_and_its_upsets_are_real():
    study, _ = paper_example()
    panel = [
        questionnaire("Drives", favourite="drive_mechanism", times=9),
        questionnaire("Use", favourite="switching_frequency", times=9),
    ]
    settings = {"qualitative_share": 0.95, "samples": 200}
    found = robustness(study, panel, settings)
    assert (
        found
        == robustness(study, panel[::-1], settings)
        != robustness(study, panel, settings | {"seed": 2})
    )
    assert sum(breaker.chance_in_top for breaker in found.breakers) == pytest.approx(3)
    assert all(b.rank_low <= b.rank <= b.rank_high for b in found.breakers)

    def top(panel, **more):
        return {breaker.id for breaker in rank(study, panel, settings | more).breakers[:3]}

    upsets = {upset.change: set(upset.enters) for upset in found.upsets}
    assert [upsets.get(f"Leaving out {name}", set()) for name in ("Drives", "Use")] == [
        top([p]) - top(panel) for p in panel[::-1]
    ]
    assert any(change.startswith("Leaving out") for change in upsets) and found.share_changes
    for change in found.share_changes:
        share = float(change.change.split()[-1])
        nearer = round(share + (0.01 if share < 0.95 else -0.01), 2)
        assert set(change.enters) == top(panel, qualitative_share=share) - top(
            panel, qualitative_share=nearer
        )


def test_what_if_lowers_the_worth_of_a_monitored_breakers_neighbours():
    trial = {b.id: b.saving_per_yr for b in what_if(Case(*paper_example()), "CB3").breakers}
    alone = rank(*paper_example()).breakers[0].saving_per_yr
    assert "CB3" not in trial
    assert (alone + trial["CB4"], alone + trial["CB2"]) == pytest.approx((44.58788, 37.50617))
