"""Among sets of equal value, the one with the most priority."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from math import fsum

from reliability.budget.formulation import formulate
from reliability.budget.problem import SelectionProblem
from reliability.budget.selection import SMALL
from reliability.programs import ProgramLimitError

_EQUAL = 1e-10
_MOST_TRIED = 200


def preferred(
    problem: SelectionProblem,
    chosen: set[int],
    budget: float,
    priority: Mapping[int, float],
    seconds: float,
) -> set[int]:
    """A set of the same value as `chosen`: the best in a small problem, else by single swaps."""
    useful = {i for i, gain in problem.best_gains.items() if gain > 0} | chosen
    chosen = _swapped(problem, chosen, budget, priority)
    if not chosen or not len(chosen) < len(useful) <= SMALL:
        return chosen
    program, bought, lost, spending, _ = formulate(problem, useful)
    value, goal = problem.value(chosen), {bought[i]: -priority[i] for i in useful}
    with suppress(ProgramLimitError):
        if solution := program.minimise(goal, [(spending, budget), (lost, -value)], seconds):
            found = problem.pruned({i for i in useful if solution.x[bought[i]] > 0.5})
            # The solver's tolerances are wider than ours.
            if (
                problem.value(found) >= value - _EQUAL * abs(value)
                and problem.cost(found) <= budget * (1 + 1e-12)
                and fsum(map(priority.__getitem__, found)) > fsum(map(priority.__getitem__, chosen))
            ):
                return found
    return chosen


def _swapped(
    problem: SelectionProblem, chosen: set[int], budget: float, priority: Mapping[int, float]
) -> set[int]:
    def alone(i: int) -> str:
        return f"{problem.terms.get((i,), 0):.9e}"

    left_out = defaultdict(list)
    for i in sorted(problem.costs.keys() - chosen, key=lambda i: (-priority[i], i)):
        left_out[alone(i)].append(i)
    chosen, spent = set(chosen), problem.cost(chosen)
    at_site = Counter(problem.sites[i] for i in chosen)

    def price(i: int) -> float:
        return problem.costs[i] + problem.fees[problem.sites[i]] * (not at_site[problem.sites[i]])

    for i in sorted(chosen - problem.forced, key=lambda i: (priority[i], -i)):
        chosen.remove(i)
        at_site[problem.sites[i]] -= 1
        spent, gain, like = spent - price(i), problem.gain(i, chosen), left_out[alone(i)]
        taken = i
        for j in [j for j in like[:_MOST_TRIED] if priority[j] > priority[i]]:
            affordable = spent + price(j) <= budget * (1 + 1e-12)
            if affordable and problem.gain(j, chosen) >= gain * (1 - _EQUAL):
                like.remove(taken := j)
                break
        spent += price(taken)
        chosen.add(taken)
        at_site[problem.sites[taken]] += 1
    return chosen
