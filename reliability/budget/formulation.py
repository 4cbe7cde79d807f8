"""A selection problem as a binary program."""

from collections import defaultdict
from typing import NamedTuple

from reliability.budget.problem import SelectionProblem, Set
from reliability.programs import Program, Terms


class Formulation(NamedTuple):
    program: Program
    bought: dict[int, int]
    """Each candidate's variable."""
    lost: Terms
    """The value, with its sign turned."""
    spending: Terms
    dropped: float
    """The most that the terms left out can add."""


def formulate(problem: SelectionProblem, core: set[int], slack: float = 0.0) -> Formulation:
    """Over the candidates in `core`. Small terms that sum to no more than `slack` are left out."""
    program = Program()
    products: dict[Set, int] = {(i,): program.variable(whole=True) for i in sorted(core)}

    def product(members: Set) -> int:
        """A variable that is 1 exactly if all members are chosen."""
        if members not in products:
            products[members] = own = program.variable()
            for place in range(len(members)):
                others = members[:place] + members[place + 1 :]
                program.constrain({own: 1, product(others): -1}, high=0)
            first, last = product(members[:-1]), products[members[-1:]]
            program.constrain({own: -1, first: 1, last: 1}, high=1)
        return products[members]

    objective: Terms = defaultdict(float)
    dropped = 0.0
    within = filter(core.issuperset, problem.terms)
    for members in sorted(within, key=lambda m: abs(problem.terms[m])):
        value = problem.terms[members]
        if len(members) > 1 and (slack := slack - abs(value)) > 0:
            dropped += max(value, 0)
        else:
            objective[product(members)] -= value
    spending: Terms = {products[i,]: problem.costs[i] for i in core}
    opened: dict[str, int] = {}
    for i in sorted(core):
        if i in problem.forced:
            program.constrain({products[i,]: 1}, low=1)
        if fee := problem.fees[site := problem.sites[i]]:
            if site not in opened:
                opened[site] = program.variable(whole=True)
                spending[opened[site]] = fee
                objective[opened[site]] += fee * problem.net
            program.constrain({products[i,]: 1, opened[site]: -1}, high=0)
    return Formulation(program, {i: products[i,] for i in core}, objective, spending, dropped)
