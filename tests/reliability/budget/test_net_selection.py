"""Selection problems whose values have their costs taken off, against trying every set."""

import random
from itertools import combinations

import pytest

from reliability.budget import selection
from reliability.budget.problem import SelectionProblem


def made_up(rng, count):
    terms = {(i,): rng.choice([0, 30, rng.uniform(0, 200)]) for i in range(count)}
    for pair in rng.sample(list(combinations(range(count), 2)), count):
        terms[pair] = rng.uniform(-0.5, 0.3) * min(terms[pair[:1]], terms[pair[1:]])
    costs = {i: rng.choice([300, 300, 800]) for i in range(count)}
    sites, fees = {i: rng.choice("XYZ") for i in costs}, {s: rng.choice([0, 500]) for s in "XYZ"}
    return SelectionProblem(terms, costs, sites, fees), {i: rng.choice([3, 9]) for i in costs}


def net_values(problem, worth):
    for chosen in (set(c) for n in range(len(worth) + 1) for c in combinations(worth, n)):
        earned = sum(
            v * min(map(worth.get, m)) for m, v in problem.terms.items() if chosen >= set(m)
        )
        cost = sum(map(problem.costs.get, chosen))
        cost += sum(problem.fees[site] for site in {problem.sites[i] for i in chosen})
        yield cost, earned - cost


@pytest.mark.parametrize("small", [100, 2])
@pytest.mark.parametrize("seed", range(12))
def test_the_best_set_and_its_gap(seed, small, monkeypatch):
    monkeypatch.setattr(selection, "SMALL", small)
    rng = random.Random(seed)
    problem, worth = made_up(rng, 10)
    budget, net = rng.choice([700, 2000, 10_000]), problem.less_costs(worth)
    outcomes = list(net_values(problem, worth))
    best = max(value for cost, value in outcomes if cost <= budget)
    chosen, gap = selection.best_within(net, budget, 10)
    assert net.cost(chosen) <= budget
    assert net.value(chosen) - 1e-6 <= best <= net.value(chosen) * (1 + gap) + 1e-6
    assert gap == 0 or small == 2
    most = net.value(selection.most_profitable(net, 10))
    assert most == pytest.approx(max(value for _, value in outcomes), rel=2e-3)


def test_candidates_that_lose_the_same_are_all_passed_over():
    problem = SelectionProblem({}, dict.fromkeys(range(3), 5), dict.fromkeys(range(3), ""), {"": 0})
    assert list(problem.less_costs(dict.fromkeys(range(3), 1)).greedy([], 100)) == []
