"""A sequential Monte Carlo simulation, as a check that shares no event enumeration.

It plays through the years: components fail, breakers trip or stick, switches close, repairs end.
After each step it looks which loads are connected to a source. It knows no cut sets and no order.
"""

import heapq
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliability.counts import poisson_interval
from reliability.graphs import reach
from reliability.substation.network import Network
from reliability.substation.parts import FEEDER_FAULTS, Component, Load, Portion, Standby

BATCHES = 40
_YEAR_H = 8760.0
Names = frozenset[str]


@dataclass(frozen=True)
class Estimate:
    """The means per year at one load, each with the bounds of its confidence interval."""

    id: str
    interruptions: int
    frequency_per_yr: float
    frequency_interval: tuple[float, float]
    outage_h_per_yr: float
    outage_interval: tuple[float, float]


def simulate(
    network: Network,
    years: float,
    seed: int = 1,
    confidence: float = 0.95,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Estimate]:
    """Intervals are from the means of 40 equal periods, and never narrower than Poisson's."""
    islands, estimates = list(_islands(network)), []
    for number, (components, loads) in enumerate(islands):
        portions = [portion for load in loads for portion in load.spread]
        world = _World(network, components, portions, random.Random(f"{seed} {loads[0].id}"))
        periods = []
        for batch in range(BATCHES):
            periods.append(world.run_until((batch + 1) * years / BATCHES * _YEAR_H))
            progress((number + batch / BATCHES) / len(islands))
        by_portion = iter(np.array(periods).transpose(1, 2, 0))
        for load in loads:
            series = np.sum([portion.share * next(by_portion) for portion in load.spread], axis=0)
            estimates.append(_estimate(load.id, series, years, (1 - confidence) / 2))
    return sorted(estimates, key=lambda estimate: estimate.id)


def _estimate(load: str, series: np.ndarray, years: float, tail: float) -> Estimate:
    """From its interruptions and its hours, in each period."""
    from scipy.special import stdtrit

    count, mean = round(series[0].sum()), series.sum(axis=1) / years
    half = stdtrit(BATCHES - 1, 1 - tail) * series.std(axis=1, ddof=1) * BATCHES**0.5 / years
    (f, u), low, high = (x.clip(0).tolist() for x in (mean, mean - half, mean + half))
    least, most = poisson_interval(count, tail)
    of_frequency = min(low[0], least / years), max(high[0], most / years)
    return Estimate(load, count, f, of_frequency, u, (low[1], high[1]))


def _islands(network: Network) -> Iterator[tuple[list[Component], list[Load]]]:
    """Parts that share no node do not affect each other, and are simulated one after another."""
    at: defaultdict[str, list[Component]] = defaultdict(list)
    for component in network.components:
        for node in component.ends:
            at[node].append(component)
    loads: defaultdict[str, list[Load]] = defaultdict(list)
    tied: defaultdict[str, set[str]] = defaultdict(set)
    for load in network.loads:
        loads[load.node].append(load)
        for portion in load.portions:
            if portion.standby and (other := portion.standby.node):
                tied[portion.node].add(other)
                tied[other].add(portion.node)
    seen: set[str] = set()
    for start in (node for node in loads if node not in seen):
        nodes = reach([start], lambda n: sorted(tied[n].union(*(c.ends for c in at[n]))))
        seen.update(nodes)
        components = sorted({c for node in nodes for c in at[node]}, key=lambda c: c.id)
        yield components, [load for node in nodes for load in loads.get(node, ())]


class _World:
    """One island. Things are named by id; a bus that is out takes its node with it."""

    def __init__(
        self,
        network: Network,
        components: list[Component],
        loads: list[Portion],
        rng: random.Random,
    ) -> None:
        self._by_id, self._loads, self._random = {c.id: c for c in components}, loads, rng
        self._default_h, self._feeder_nodes = network.switching_time_h, network.feeder_nodes
        # The far end of each standby is watched like a load, and comes after them.
        self._standbys = {i: x.standby for i, x in enumerate(loads) if x.standby}
        far = {i: standby.node for i, standby in self._standbys.items() if standby.node}
        self._far_end = {load: number for number, load in enumerate(far, len(loads))}
        self._watched = [*(load.node for load in loads), *far.values()]
        self._moved: set[int] = set()
        self._branches: defaultdict[str, list[tuple[Component, str]]] = defaultdict(list)
        for c in (c for c in components if c.type != "bus"):
            one, other = c.ends
            self._branches[one].append((c, other))
            self._branches[other].append((c, one))
        self._buses = frozenset(c.id for c in components if c.type == "bus")
        nodes = {*self._branches, *self._buses, *(load.node for load in loads)}
        self._sources = [source.node for source in network.sources if source.node in nodes]
        self._ties = sorted(
            (c for c in components if c.normally_open), key=lambda c: -self._switching_h([c])
        )
        self._all_ties = frozenset(tie.id for tie in self._ties)
        self._out: Names = frozenset()
        self._closed: Names = frozenset()
        self._jammed: dict[str, str] = {}
        self._tripped: list[Names] = []
        self._spilt: list[frozenset[int]] = []
        self._in_maintenance = False
        self._dark_without = lru_cache(50_000)(self._find_dark)
        self._ties_needed = lru_cache(50_000)(self._find_ties)
        self._dark: frozenset[int] = frozenset()
        self._now, self._ticket = 0.0, 0
        self._agenda: list[tuple[float, int, Callable[..., None], tuple[object, ...]]] = []
        for c in components:
            self._await(c.failure_rate_per_yr, self._fail, c)
            self._await(
                c.active_failure_rate_per_yr * (c.type in FEEDER_FAULTS), self._feeder_fault, c
            )
            self._await(c.maintenance_rate_per_yr, self._maintenance_due, c)

    def run_until(self, end_h: float) -> list[list[float]]:
        """Each load's interruptions and dark hours from now until then."""
        tally = [[0.0, 0.0] for _ in self._loads]
        while True:
            time = min(self._agenda[0][0], end_h) if self._agenda else end_h
            for load in self._dark:
                tally[load][1] += time - self._now
            self._now = time
            if time == end_h:
                return tally
            _, _, action, arguments = heapq.heappop(self._agenda)
            action(*arguments)
            dark = self._dark_without(self._out, self._closed, frozenset().union(*self._tripped))
            dark = self._with_standbys(dark.union(*self._spilt))
            for load in dark - self._dark:
                tally[load][0] += 1
            self._dark = dark

    def _with_standbys(self, dark: frozenset[int]) -> frozenset[int]:
        if not self._standbys:
            return dark
        self._moved &= dark
        carried = {load for load in self._moved if self._far_end.get(load) not in dark}
        return dark.difference(carried, self._far_end.values())

    def _after(self, hours: float, action: Callable[..., None], *arguments: object) -> None:
        self._ticket += 1
        heapq.heappush(self._agenda, (self._now + hours, self._ticket, action, arguments))

    def _await(self, rate_per_yr: float, action: Callable[..., None], component: Component) -> None:
        if rate_per_yr:
            self._after(self._random.expovariate(rate_per_yr / _YEAR_H), action, component)

    def _switching_h(self, components: Iterable[Component | Standby]) -> float:
        times = (c.switching_time_h for c in components)
        return max(self._default_h if hours is None else hours for hours in times)

    def _fail(self, component: Component) -> None:
        self._await(component.failure_rate_per_yr, self._fail, component)
        if component.id in self._out:
            return
        drawn = self._random.random() * component.failure_rate_per_yr
        if drawn < component.active_failure_rate_per_yr:
            self._tripped.append(zone := self._trip(component))
            self._after(self._switching_h([component]), self._tripped.remove, zone)
        self._out |= {component.id}
        # A repair cannot end before the switching does; the rest of its mean time is random.
        slowest = self._switching_h([component, *self._ties[:1], *self._standbys.values()])
        least = min(component.repair_time_h, slowest)
        repair_h = least + (component.repair_time_h - least) * self._random.expovariate(1)
        self._after(repair_h, self._back, component)
        for tie in self._ways_round(component):
            self._after(self._switching_h([component, self._by_id[tie]]), self._close, tie)
        cut_off = self._dark_without(self._out, self._closed, frozenset())
        for load in sorted(cut_off.intersection(self._standbys)):
            self._after(self._switching_h([component, self._standbys[load]]), self._moved.add, load)

    def _needed(self) -> Names:
        return self._ties_needed(self._out.union(self._jammed), self._closed)

    def _ways_round(self, failed: Component) -> list[str]:
        """The switches that will close. One that fails to stays open until the repair is done."""
        tried = set(self._closed)
        while untried := sorted(self._needed() - tried):
            tried.add(tie := untried[0])
            chance = self._by_id[tie].close_failure_probability
            if chance and self._random.random() < chance:
                self._jammed[tie] = failed.id
        return sorted(self._needed() - self._closed)

    def _feeder_fault(self, feeder: Component) -> None:
        """See `Component` for whom it counts."""
        self._await(feeder.active_failure_rate_per_yr, self._feeder_fault, feeder)
        zone, own = self._trip(feeder), self._feeder_nodes[feeder.id]
        stuck = zone != self._trip(feeder, sticking=False)
        if feeder.type == "passing fault" and not stuck:
            return
        spilt = self._dark_without(self._out, self._closed, zone)
        if not (stuck and feeder.own_load_counts):
            spilt = frozenset(load for load in spilt if self._watched[load] not in own)
        if spilt:
            self._spilt.append(spilt)
            self._after(self._switching_h([feeder]), self._spilt.remove, spilt)

    def _close(self, tie: str) -> None:
        self._closed |= {tie} & self._needed()

    def _back(self, component: Component, from_maintenance: bool = False) -> None:
        self._out -= {component.id}
        self._in_maintenance &= not from_maintenance
        self._jammed = {tie: until for tie, until in self._jammed.items() if until != component.id}
        needed = self._needed()
        for tie in sorted(needed - self._closed):
            self._after(self._switching_h([self._by_id[tie]]), self._close, tie)
        if needed <= self._closed:
            self._closed = needed

    def _maintenance_due(self, component: Component) -> None:
        if not self._dark_without(frozenset([component.id]), self._all_ties, frozenset()):
            self._await(component.maintenance_rate_per_yr, self._maintenance_due, component)
            self._maintain(component)

    def _maintain(self, component: Component) -> None:
        """One at a time, with the switching done first, and never if it would cut off a load."""
        out = self._out | {component.id}
        busy = self._in_maintenance or self._tripped or out == self._out
        if busy or self._dark_without(out, self._all_ties, frozenset()):
            self._after(24 + 7 * 24 * self._random.random(), self._maintain, component)
            return
        self._out, self._in_maintenance = out, True
        self._closed = self._ties_needed(out, self._closed)
        hours = component.maintenance_time_h * self._random.expovariate(1)
        self._after(hours, self._back, component, True)

    def _trip(self, faulty: Component, sticking: bool = True) -> Names:
        """The nodes that the fault reaches. Each breaker that it meets opens, or sticks."""
        nodes, met = list(faulty.ends), {faulty.id}
        gone = self._out & self._buses
        for node in nodes:
            for branch, other in self._branches[node] if node not in gone else ():
                if branch.id in met or not self._conducts(branch, self._out, self._closed):
                    continue
                met.add(branch.id)
                if other not in nodes and (
                    branch.type != "breaker"
                    or self._random.random() < branch.stuck_probability * sticking
                ):
                    nodes.append(other)
        return frozenset(nodes)

    @staticmethod
    def _conducts(branch: Component, out: Names, closed: Names) -> bool:
        return branch.id not in out and (not branch.normally_open or branch.id in closed)

    def _find_dark(self, out: Names, closed: Names, tripped: Names) -> frozenset[int]:
        dead = tripped | (out & self._buses)

        def onward(node: str) -> list[str]:
            return [far for c, far in self._branches[node] if self._conducts(c, out, closed)]

        reached = set(reach(set(self._sources) - dead, onward, but=dead))
        return frozenset(i for i, node in enumerate(self._watched) if node not in reached)

    def _find_ties(self, out: Names, closed: Names) -> Names:
        """The fewest open switches that bring back all they can; closed and quick ones first."""
        chosen = self._all_ties
        best = self._dark_without(out, chosen, frozenset())
        for tie in sorted(self._ties, key=lambda tie: tie.id in closed):
            if self._dark_without(out, chosen - {tie.id}, frozenset()) == best:
                chosen -= {tie.id}
        return chosen
