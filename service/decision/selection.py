"""Choosing the set of breakers of greatest value within a budget, interactions counted."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import fsum, inf

from reliability.programs import Program, ProgramLimitError, Terms

SMALL = 100
"""Up to this many candidates, nothing is left out of the program and no gap is allowed."""

_GAP = 0.001
Set = tuple[int, ...]


@dataclass(frozen=True)
class Market:
    """A set's value is the sum of the `terms` of its subsets. `costs` holds every candidate.

    Each site's fee is due once, if any of its candidates is chosen.
    """

    terms: Mapping[Set, float]
    costs: Mapping[int, float]
    sites: Mapping[int, str]
    fees: Mapping[str, float]
    forced: frozenset[int] = frozenset()

    @cached_property
    def _terms_of(self) -> dict[int, list[Set]]:
        found: dict[int, list[Set]] = {i: [] for i in self.costs}
        for members in self.terms:
            for i in members:
                found[i].append(members)
        return found

    def cost(self, chosen: Collection[int]) -> float:
        return fsum(self.costs[i] for i in chosen) + fsum(
            self.fees[site] for site in {self.sites[i] for i in chosen}
        )

    def value(self, chosen: set[int]) -> float:
        return fsum(
            self.terms[m]
            for i in chosen
            for m in self._terms_of[i]
            if m[0] == i and chosen.issuperset(m)
        )

    def gain(self, i: int, chosen: set[int]) -> float:
        """What a candidate adds to the others that are chosen."""
        return fsum(
            self.terms[m] for m in self._terms_of[i] if all(j == i or j in chosen for j in m)
        )

    def in_order(self, order: Iterable[int], budget: float) -> set[int]:
        """Go down a list, and buy whatever the money left is enough for."""
        chosen, opened, spent = (
            set(self.forced),
            {self.sites[i] for i in self.forced},
            self.cost(self.forced),
        )
        for i in (i for i in order if i not in self.forced):
            price = self.costs[i] + self.fees[self.sites[i]] * (self.sites[i] not in opened)
            if spent + price <= budget * (1 + 1e-12):
                chosen.add(i)
                opened.add(self.sites[i])
                spent += price
        return chosen

    def greedy(self, start: Collection[int], budget: float) -> Iterator[tuple[int, float]]:
        """Each time the affordable candidate that adds most for its price, with that ratio."""
        chosen, opened, spent = set(start), {self.sites[i] for i in start}, self.cost(start)
        at_site = defaultdict(list)
        for i, site in self.sites.items():
            at_site[site].append(i)

        def price(i: int) -> float:
            return self.costs[i] + self.fees[self.sites[i]] * (self.sites[i] not in opened)

        heap = [
            (-self.terms.get((i,), 0) / max(price(i), 1e-9), i)
            for i in self.costs
            if i not in chosen
        ]
        heapq.heapify(heap)
        while heap:
            _, i = heapq.heappop(heap)
            if i in chosen or spent + price(i) > budget * (1 + 1e-12):
                continue
            ratio = self.gain(i, chosen) / max(price(i), 1e-9)
            if heap and ratio < -heap[0][0] * (1 - 1e-12):
                heapq.heappush(heap, (-ratio, i))
            elif ratio > 0:
                spent += price(i)
                chosen.add(i)
                yield i, ratio
                if self.fees[site := self.sites[i]] and site not in opened:
                    opened.add(site)
                    for other in at_site[site]:
                        heapq.heappush(
                            heap, (-self.terms.get((other,), 0) / max(price(other), 1e-9), other)
                        )

    @cached_property
    def best_gains(self) -> dict[int, float]:
        """For each candidate, a bound on what it can add to any set."""
        pairs: defaultdict[Set, float] = defaultdict(float)
        for members, value in self.terms.items():
            for pair in combinations(members, 2) if len(members) == 2 or value > 0 else ():
                pairs[pair] += value
        gains = {i: self.terms.get((i,), 0.0) for i in self.costs}
        for both, value in pairs.items():
            for i in both if value > 0 else ():
                gains[i] += value
        return gains


def best_within(
    market: Market, budget: float, seconds: float, rivals: Sequence[set[int]] = ()
) -> tuple[set[int], float]:
    """The chosen set, which is no worse than any of the `rivals`, and its proven gap."""
    steps = list(market.greedy(market.forced, budget))
    greedy, gains = {*market.forced, *(i for i, _ in steps)}, market.best_gains
    ratios = {
        i: gain / max(market.costs[i], 1e-9)
        for i, gain in gains.items()
        if gain > 0 and market.costs[i] <= budget
    }
    # Candidates far below the last that is worth buying enter only as one bound on them all.
    floor = 0.7 * min((ratio for _, ratio in steps[: max(1, len(steps) - 2)]), default=0)
    ordered = sorted(ratios, key=lambda i: -ratios[i])
    core = greedy | {i for place, i in enumerate(ordered) if place < SMALL or ratios[i] >= floor}
    rest = max((ratio for i, ratio in ratios.items() if i not in core), default=0.0)
    slack = _GAP * market.value(greedy) * (len(core) > SMALL)
    try:
        solved, bound = _solve(market, core, budget, rest, 0.0, slack, seconds)
    except ProgramLimitError:
        solved, bound = greedy, fsum(max(gain, 0) for gain in gains.values())
    solved = solved if market.cost(solved) <= budget * (1 + 1e-12) else greedy
    solved |= {i for i, _ in market.greedy(solved, budget)}
    chosen = max(
        (solved, greedy, *rivals),
        key=lambda one: (float(f"{market.value(one):.12g}"), -market.cost(one)),
    )
    chosen = set(chosen)
    for i in sorted(chosen - market.forced):
        if market.gain(i, chosen) <= 0:
            chosen.remove(i)
    gap = bound / market.value(chosen) - 1 if market.value(chosen) > 0 else 0.0
    return chosen, gap if gap > 1e-7 else 0.0


def most_profitable(market: Market, worth: float, seconds: float) -> set[int]:
    """The set with the most `worth` x value less cost, at any budget and with none forced."""
    market = replace(market, forced=frozenset())
    core = {i for i, gain in market.best_gains.items() if gain * worth > market.costs[i]}
    slack = _GAP * market.value(core) / 10 * (len(core) > SMALL)
    return _solve(market, core, inf, 0.0, 1 / worth, slack, seconds)[0] if core else set()


def _solve(
    market: Market,
    core: set[int],
    budget: float,
    rest: float,
    charge: float,
    slack: float,
    seconds: float,
) -> tuple[set[int], float]:
    """The program over `core`, and a bound on the value of any set.

    Money that is left may earn the ratio `rest`, and money spent costs `charge`. Small terms that
    sum to no more than `slack` are left out, and added to the bound.
    """
    program = Program()
    products: dict[Set, int] = {(i,): program.variable(whole=True) for i in sorted(core)}

    def product(members: Set) -> int:
        """A variable that is 1 exactly if all members are chosen."""
        if members not in products:
            products[members] = own = program.variable()
            for place in range(len(members)):
                program.constrain(
                    {own: 1, product(members[:place] + members[place + 1 :]): -1}, high=0
                )
            program.constrain(
                {own: -1, product(members[:-1]): 1, products[members[-1:]]: 1}, high=1
            )
        return products[members]

    objective: Terms = defaultdict(float)
    dropped = 0.0
    for members in sorted(
        (m for m in market.terms if core.issuperset(m)), key=lambda m: abs(market.terms[m])
    ):
        value = market.terms[members]
        if len(members) > 1 and (slack := slack - abs(value)) > 0:
            dropped += max(value, 0)
        else:
            objective[product(members)] -= value
    spending: Terms = {products[i,]: market.costs[i] for i in core}
    opened: dict[str, int] = {}
    for i in sorted(core):
        if i in market.forced:
            program.constrain({products[i,]: 1}, low=1)
        if fee := market.fees[site := market.sites[i]]:
            if site not in opened:
                opened[site] = program.variable(whole=True)
                spending[opened[site]] = fee
            program.constrain({products[i,]: 1, opened[site]: -1}, high=0)
    for variable, cost in spending.items():
        objective[variable] += charge * cost
    if rest:
        spending[left := program.variable()] = budget
        objective[left] = -rest * budget
    if not core:
        return set(), rest * budget
    solution = program.minimise(
        objective, [(spending, budget)] * (budget < inf), seconds, _GAP * (len(core) > SMALL)
    )
    assert solution is not None  # The forced set alone is affordable.
    return {i for i in core if solution.x[products[i,]] > 0.5}, dropped - solution.bound
