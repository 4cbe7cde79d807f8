import random
from itertools import combinations

import pytest

from reliability.budget.problem import SelectionProblem
from reliability.budget.selection import best_within
from reliability.budget.ties import preferred


def planned(problem, budget, priority):
    return preferred(problem, best_within(problem, budget, 10)[0], budget, priority, 10)


@pytest.mark.parametrize("seed", range(25))
def test_equal_savings_go_to_the_higher_priority_as_in_an_exhaustive_search(seed):
    rng, ids = random.Random(seed), range(8)
    terms = {(i,): rng.choice([100.0, 200.0, 300.0]) for i in ids}
    terms |= {(i, i + 1): -50.0 for i in range(0, 8, 2) if rng.random() < 0.5}
    costs = {i: rng.choice([10, 20]) for i in ids}
    problem = SelectionProblem(
        terms, costs, {i: f"S{i // 2}" for i in ids}, {f"S{i}": 5 * (seed % 2) for i in range(4)}
    )
    priority, budget = {i: rng.random() for i in ids}, rng.choice([25, 45, 70])

    def worth(chosen):
        value = sum(v for members, v in terms.items() if set(members) <= set(chosen))
        return value, sum(priority[i] for i in chosen)

    sets = (set(own) for size in range(9) for own in combinations(ids, size))
    assert planned(problem, budget, priority) == max(
        (s for s in sets if problem.cost(s) <= budget), key=worth
    )


def test_in_a_fleet_of_like_breakers_the_highest_priorities_are_bought():
    rng, ids = random.Random(1), range(600)
    terms = {(i,): 100 * (1 + rng.choice([0, 1e-15])) for i in ids}
    problem = SelectionProblem(terms, dict.fromkeys(ids, 10), dict.fromkeys(ids, ""), {"": 0})
    priority = {i: rng.random() for i in ids}
    assert planned(problem, 400, priority) == set(sorted(ids, key=priority.get)[-40:])
