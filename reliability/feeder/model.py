"""Feeders as a forest in depth-first order, so that all below a section is one range of numbers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
RECLOSING = ("breaker", "recloser")
PROTECTIVE = (*RECLOSING, "sectionalizer", "interrupter", "fuse")
MOMENTARY_H = 5 / 60 + 1e-9
"""IEEE 1366: an interruption of up to five minutes is momentary."""


class Section(NamedTuple):
    """The device is at the start; customers, load and any end switch are at the end."""

    id: str
    from_node: str
    to_node: str
    device: str = "none"
    failure_rate_per_yr: float = 0.0
    repair_time_h: float = 0.0
    temporary_rate_per_yr: float = 0.0
    transformer_failure_rate_per_yr: float = 0.0
    transformer_repair_time_h: float = 0.0
    customers: float = 0.0
    load_kw: float = 0.0
    end_switch: bool = False
    switching_time_h: float | None = None
    remote: bool = False
    fuse_saving: bool | None = None
    can_clear: bool = True
    phases: int = 3
    underground: bool = False

    @property
    def switches(self) -> tuple[bool, bool]:
        """Whether it can be opened at its start, and at its end."""
        return self.device != "none", self.end_switch

    @property
    def permanent_faults(self) -> list[tuple[float, float]]:
        """Rates with their repair times. Underground, every fault is permanent."""
        line = self.failure_rate_per_yr + self.temporary_rate_per_yr * self.underground
        transformer = self.transformer_failure_rate_per_yr, self.transformer_repair_time_h
        return [fault for fault in ((line, self.repair_time_h), transformer) if fault[0]]

    @property
    def permanent_faults_per_yr(self) -> float:
        return sum(rate for rate, _ in self.permanent_faults)

    @property
    def temporary_faults(self) -> float:
        return 0.0 if self.underground else self.temporary_rate_per_yr

    @property
    def faults_per_yr(self) -> float:
        """Permanent and temporary together."""
        return self.permanent_faults_per_yr + self.temporary_faults


class Tie(NamedTuple):
    """A normally open switch between two nodes, or from one to an outside supply."""

    id: str
    from_node: str
    to_node: str | None = None
    switching_time_h: float | None = None
    capacity_kw: float | None = None


@dataclass(frozen=True)
class Practice:
    """How the utility operates. Without `fuse_replacement_time_h`, it is the switching time."""

    switching_time_h: float = 1.0
    remote_switching_time_h: float = 0.05
    fuse_saving: bool = False
    fuse_replacement_time_h: float | None = None


class Feeders:
    """Section i feeds node i. All below it, itself included, is `range(i, end[i])`.

    A section that closes a loop is cut off from its end node, and a notional tie joins the two.
    """

    def __init__(self, sections: Iterable[Section], ties: Iterable[Tie] = ()) -> None:
        given = sorted(sections, key=lambda section: section.id)
        leaving: defaultdict[str, list[Section]] = defaultdict(list)
        for section in given:
            leaving[section.from_node].append(section)
        self.supplies = sorted(leaving.keys() - {section.to_node for section in given})
        # Of two sections into a node, the one nearer to a supply feeds it.
        feeding: dict[str, Section] = {}
        queue = list(self.supplies)
        for node in queue:
            queue += [
                s.to_node for s in leaving.get(node, ()) if feeding.setdefault(s.to_node, s) is s
            ]
        self.sections: list[Section] = []
        self.parent: list[int] = []
        self.loops: list[int] = []
        self.node: dict[str, int] = {}
        stack = [(section, -1) for supply in self.supplies for section in leaving[supply]][::-1]
        while stack:
            section, above = stack.pop()
            here = len(self.sections)
            self.sections.append(section)
            self.parent.append(above)
            if feeding[section.to_node] is section:
                self.node[section.to_node] = here
                stack += [(child, here) for child in reversed(leaving.get(section.to_node, ()))]
            else:
                self.loops.append(here)
        fed = {*feeding, *self.supplies}
        self.unsupplied = [section.id for section in given if section.from_node not in fed]
        self.ties = sorted(ties, key=lambda tie: tie.id)
        self.end = list(range(1, len(self.sections) + 1))
        for child in range(len(self.sections) - 1, -1, -1):
            if (above := self.parent[child]) >= 0 and self.end[child] > self.end[above]:
                self.end[above] = self.end[child]
        self.heads = [i for i, above in enumerate(self.parent) if above < 0]
        self.customers = self._at_nodes([section.customers for section in self.sections])
        self.load_kw = self._at_nodes([section.load_kw for section in self.sections])

    @cached_property
    def customers_before(self) -> list[float]:
        """A running sum: a range of nodes has the difference of its two ends."""
        return [0.0, *self.customers.cumsum().tolist()]

    def _at_nodes(self, values: Sequence[float]) -> Floats:
        nodes = np.array([self.node[section.to_node] for section in self.sections], dtype=np.int64)
        return np.bincount(nodes, values, len(nodes)).astype(float)

    def with_devices(self, devices: Mapping[str, str]) -> "Feeders":
        sections = [s._replace(device=devices.get(s.id, s.device)) for s in self.sections]
        return Feeders(sections, self.ties)

    def below(self, values: Floats) -> Floats:
        """For each section, the sum of the values at its end and at all nodes below."""
        running = np.concatenate(([0], np.cumsum(values)))
        return np.asarray(running[self.end] - running[:-1])

    def fuse_saving(self, practice: Practice) -> list[bool]:
        """Whether a fuse on each section is saved: as said there, else above, else by practice."""
        saved: list[bool] = []
        for section, above in zip(self.sections, self.parent, strict=True):
            inherited = saved[above] if above >= 0 else practice.fuse_saving
            saved.append(inherited if section.fuse_saving is None else section.fuse_saving)
        return saved
