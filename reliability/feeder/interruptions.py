"""How often and how long each node is out (Koner and Ledwich, eq. 3 to 5)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliability.feeder.model import MOMENTARY_H, Feeders, Floats, Practice
from reliability.feeder.protection import responses
from reliability.feeder.restoration import Zones


@dataclass(frozen=True)
class Interruptions:
    """The first three are per node. The rest list each kind of fault: the section that it is on,
    its rate, and the customer hours of one occurrence."""

    frequency_per_yr: Floats
    outage_h_per_yr: Floats
    momentary_per_yr: Floats
    fault_sections: np.ndarray
    fault_rates: Floats
    fault_customer_hours: Floats


class _Tally:
    """Adds to ranges of nodes in constant time, by noting where each range starts and stops."""

    def __init__(self, feeders: Feeders) -> None:
        self.steps = [[0.0] * (len(feeders.sections) + 1) for _ in range(3)]
        self._customers = feeders.customers_before

    def add(
        self, nodes: range, rate: float, hours: float, instead_of: float | None = None
    ) -> float:
        """Interrupt the nodes, or change how long for. Returns the change in customer hours."""
        start, stop = nodes.start, nodes.stop
        total = 0.0
        for sign, time in ((1, hours), (-1, instead_of)):
            if time is None:
                continue
            if time > MOMENTARY_H:
                changes = [(self.steps[0], sign * rate), (self.steps[1], sign * rate * time)]
                total += sign * time * (self._customers[stop] - self._customers[start])
            else:
                changes = [(self.steps[2], sign * rate)]
            for steps, change in changes:
                steps[start] += change
                steps[stop] -= change
        return total

    def sums(self) -> list[Floats]:
        sums = [np.cumsum(steps[:-1]) for steps in self.steps]
        # What is left where ranges cancel is rounding, not an interruption.
        return [np.where(x > 1e-12 * x.max(initial=0), x, 0.0) for x in sums]


def interruptions(
    feeders: Feeders, practice: Practice, supplies: Mapping[str, tuple[float, float]] | None = None
) -> Interruptions:
    """`supplies` gives the interruptions and outage hours a year that come from outside the
    feeders: at a supply node for all that it feeds, or at any other node for that one alone."""
    supplies = supplies or {}
    zones, tally, sections = Zones(feeders), _Tally(feeders), feeders.sections
    restored = lru_cache(1024)(zones.restored)
    quick = _quick_switches(feeders, practice)
    faults: list[tuple[int, float, float]] = []
    for i, (opens, blinks) in enumerate(responses(feeders, practice)):
        section = sections[i]
        zone, tripped = zones.at[2 * i], zones.span(2 * opens)
        given = section.switching_time_h, sections[zone // 2].switching_time_h
        switching_h = next((time for time in given if time is not None), practice.switching_time_h)
        for rate, repair_h in section.permanent_faults:
            # Each wider circle of customers is back sooner than the one inside it.
            circles = [] if blinks is None or blinks == opens else [(zones.span(2 * blinks), 0.0)]
            (switch, quick_h), switched_h = quick[2 * i], min(switching_h, repair_h)
            if switch > 2 * opens:
                circles += [(tripped, min(quick_h, switched_h)), (zones.span(switch), switched_h)]
            else:
                circles.append((tripped, switched_h))
            circles.append((zones.span(zone), repair_h))
            hours, before = 0.0, None
            for nodes, time in circles:
                hours, before = hours + tally.add(nodes, rate, time, before), time
            for nodes, time in restored(zone, switching_h):
                hours += tally.add(nodes, rate, min(time, repair_h), repair_h)
            faults.append((i, rate, hours))
        if (rate := section.temporary_faults) and blinks is not None:
            tally.add(zones.span(2 * blinks), rate, 0.0)
        elif rate:
            fuse_h = practice.fuse_replacement_time_h if sections[opens].device == "fuse" else None
            manual_h = switching_h if fuse_h is None else fuse_h
            faults.append((i, rate, tally.add(tripped, rate, manual_h)))
    frequency, outage_h, momentary = tally.sums()
    for head in feeders.heads if supplies else ():
        own, of_supply = slice(head, feeders.end[head]), supplies.get(sections[head].from_node)
        outages = [supplies.get(s.to_node) or of_supply or (0, 0) for s in sections[own]]
        per_yr, supply_h = np.array(outages).T
        frequency[own] += per_yr
        outage_h[own] += supply_h
        if rate := per_yr.max():
            faults.append((head, rate, supply_h @ feeders.customers[own] / rate))
    where, rates, lost_h = np.array(faults).reshape(-1, 3).T
    return Interruptions(frequency, outage_h, momentary, where.astype(int), rates, lost_h.clip(0))


def _quick_switches(feeders: Feeders, practice: Practice) -> list[tuple[int, float]]:
    """For each position, the nearest remote switch at or above it, and its time."""
    nearest: list[tuple[int, float]] = []
    for i, (section, above) in enumerate(zip(feeders.sections, feeders.parent, strict=True)):
        switch, own = nearest[2 * above + 1] if above >= 0 else (-1, 0.0), section.switching_time_h
        quick = own if own is not None and own <= MOMENTARY_H else None
        time = practice.remote_switching_time_h if section.remote else quick
        for position, present in enumerate(section.switches, 2 * i):
            switch = (position, time) if present and time is not None else switch
            nearest.append(switch)
    return nearest
