"""What can be bought: the candidates' costs, and their values alone and together."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import fsum

Set = tuple[int, ...]


@dataclass(frozen=True)
class SelectionProblem:
    """A set's value is the sum of the `terms` of its subsets. `costs` holds every candidate.

    Each site's fee is due once, if any of its candidates is chosen. A `net` problem's terms have
    the costs taken off, and the fees come off its values too.
    """

    terms: Mapping[Set, float]
    costs: Mapping[int, float]
    sites: Mapping[int, str]
    fees: Mapping[str, float]
    forced: frozenset[int] = frozenset()
    net: bool = False

    def less_costs(self, worth: Mapping[int, float]) -> "SelectionProblem":
        """The net problem in which a yearly value counts `worth` times; the least, if shared."""
        terms = {m: value * min(map(worth.__getitem__, m)) for m, value in self.terms.items()}
        for i, cost in self.costs.items():
            terms[i,] = terms.get((i,), 0.0) - cost
        return replace(self, terms=terms, net=True)

    @cached_property
    def _at_site(self) -> dict[str, set[int]]:
        found = defaultdict(set)
        for i, site in self.sites.items():
            found[site].add(i)
        return found

    @cached_property
    def _terms_of(self) -> dict[int, list[Set]]:
        found: dict[int, list[Set]] = {i: [] for i in self.costs}
        for members in self.terms:
            for i in members:
                found[i].append(members)
        return found

    def cost(self, chosen: Collection[int]) -> float:
        return fsum(self.costs[i] for i in chosen) + self._fees(chosen)

    def price(self, i: int, opened: Container[str]) -> float:
        """With its site's fee, unless that site is among those that are paid for."""
        return self.costs[i] + self.fees[self.sites[i]] * (self.sites[i] not in opened)

    def _fees(self, chosen: Collection[int]) -> float:
        return fsum(self.fees[site] for site in {self.sites[i] for i in chosen})

    def value(self, chosen: set[int]) -> float:
        once = (m for i in chosen for m in self._terms_of[i] if m[0] == i and chosen.issuperset(m))
        return fsum(self.terms[m] for m in once) - (self._fees(chosen) if self.net else 0)

    def gain(self, i: int, chosen: set[int]) -> float:
        """What a candidate adds to the others that are chosen."""
        complete = (m for m in self._terms_of[i] if all(j == i or j in chosen for j in m))
        gain = fsum(self.terms[m] for m in complete)
        fee = self.fees[site := self.sites[i]] if self.net else 0
        return gain - fee if fee and (chosen & self._at_site[site]) <= {i} else gain

    def pruned(self, chosen: Collection[int]) -> set[int]:
        """Without those that add nothing."""
        kept = set(chosen)
        for i in sorted(kept - self.forced):
            if self.gain(i, kept) <= 0:
                kept.remove(i)
        return kept

    def in_order(self, order: Iterable[int], budget: float) -> set[int]:
        """Go down a list, and buy whatever the money left is enough for."""
        chosen, spent = set(self.forced), self.cost(self.forced)
        opened = {self.sites[i] for i in chosen}
        for i in (i for i in order if i not in self.forced):
            if spent + (price := self.price(i, opened)) <= budget * (1 + 1e-12):
                chosen.add(i)
                opened.add(self.sites[i])
                spent += price
        return chosen

    def greedy(self, start: Collection[int], budget: float) -> Iterator[tuple[int, float]]:
        """Each time the affordable candidate that adds most for its price, with that ratio."""
        chosen, opened, spent = set(start), {self.sites[i] for i in start}, self.cost(start)

        def alone(i: int) -> tuple[float, int]:
            return -self.terms.get((i,), 0) / max(self.price(i, opened), 1e-9), i

        heap = [alone(i) for i in self.costs if i not in chosen]
        heapq.heapify(heap)
        while heap:
            _, i = heapq.heappop(heap)
            if i in chosen or spent + (price := self.price(i, opened)) > budget * (1 + 1e-12):
                continue
            ratio = self.gain(i, chosen) / max(price, 1e-9)
            if heap and ratio + 1e-12 * abs(ratio) < -heap[0][0]:
                heapq.heappush(heap, (-ratio, i))
            elif ratio > 0:
                spent += price
                chosen.add(i)
                yield i, ratio
                if self.fees[site := self.sites[i]] and site not in opened:
                    opened.add(site)
                    for other in self._at_site[site]:
                        heapq.heappush(heap, alone(other))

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
