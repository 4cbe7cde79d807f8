"""Choosing the set of breakers of greatest value within a budget, interactions counted."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum, inf

from reliability.budget.formulation import formulate
from reliability.budget.problem import SelectionProblem
from reliability.programs import ProgramLimitError

SMALL = 100
"""Up to this many candidates, nothing is left out of the program and no gap is allowed."""

_GAP = 0.001


def best_within(
    problem: SelectionProblem, budget: float, seconds: float, rivals: Sequence[set[int]] = ()
) -> tuple[set[int], float]:
    """The chosen set, which is no worse than any of the `rivals`, and its proven gap."""
    steps = list(problem.greedy(problem.forced, budget))
    greedy, gains = {*problem.forced, *(i for i, _ in steps)}, problem.best_gains
    useful = (i for i, gain in gains.items() if gain > 0 and problem.costs[i] <= budget)
    ratios = {i: gains[i] / max(problem.costs[i], 1e-9) for i in useful}
    # Candidates far below the last that is worth buying enter only as one bound on them all.
    floor = 0.7 * min((ratio for _, ratio in steps[: max(1, len(steps) - 2)]), default=0)
    if problem.net and problem.cost(greedy) + max(problem.costs.values(), default=0) < budget:
        floor = 0.0  # With money left over, all that pays is worth buying.
    ordered = sorted(ratios, key=lambda i: -ratios[i])
    core = greedy | {i for place, i in enumerate(ordered) if place < SMALL or ratios[i] >= floor}
    rest = max((ratio for i, ratio in ratios.items() if i not in core), default=0.0)
    slack = _GAP * abs(problem.value(greedy)) * (len(core) > SMALL)
    try:
        solved, bound = _solve(problem, core, budget, rest, slack, seconds)
    except ProgramLimitError:
        solved, bound = greedy, fsum(max(gain, 0) for gain in gains.values())
    solved = solved if problem.cost(solved) <= budget * (1 + 1e-12) else greedy
    solved |= {i for i, _ in problem.greedy(solved, budget)}
    chosen = max(
        (solved, greedy, *rivals),
        key=lambda one: (float(f"{problem.value(one):.12g}"), -problem.cost(one)),
    )
    chosen = problem.pruned(chosen)
    value = problem.value(chosen)
    # Where nothing is bought, the gap is all or nothing.
    gap = (bound - value) / abs(value) if value else float(problem.net and bound > 0.01)
    return chosen, gap if gap > 1e-7 else 0.0


def most_profitable(problem: SelectionProblem, seconds: float) -> set[int]:
    """The best set of a net problem, at any budget and with none forced."""
    problem = replace(problem, forced=frozenset())
    core = {i for i, gain in problem.best_gains.items() if gain > 0}
    slack = _GAP * (problem.value(core) + problem.cost(core)) / 10 * (len(core) > SMALL)
    return problem.pruned(_solve(problem, core, inf, 0.0, slack, seconds)[0])


def _solve(
    problem: SelectionProblem,
    core: set[int],
    budget: float,
    rest: float,
    slack: float,
    seconds: float,
) -> tuple[set[int], float]:
    """The program over `core`, and a bound on the value of any set.

    Money that is left may earn the ratio `rest`.
    """
    program, bought, objective, spending, dropped = formulate(problem, core, slack)
    if rest:
        spending[left := program.variable()] = budget
        objective[left] = -rest * budget
    if not core:
        return set(), rest and rest * budget
    caps = [(spending, budget)] * (budget < inf)
    solution = program.minimise(objective, caps, seconds, _GAP * (len(core) > SMALL))
    assert solution is not None  # The forced set alone is affordable.
    return {i for i in core if solution.x[bought[i]] > 0.5}, dropped - solution.bound
