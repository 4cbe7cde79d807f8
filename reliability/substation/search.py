"""Finding a network's failure events, and keeping them for as long as its topology stays."""

import hashlib
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from reliability.substation.events import Events, Form, Mode
from reliability.substation.failure_data import Mask
from reliability.substation.graph import Graph, Indices
from reliability.substation.limits import Work, WorkLimitError
from reliability.substation.modes import Wanted, island_events

Progress = Callable[[float], None]


class Topology(NamedTuple):
    """All that the events depend on. No rate, price or name is part of it."""

    graph: Graph
    modes: Mask
    """Three rows: which components have short circuits, may stick, and are maintained."""
    feeders: list[tuple[int, bool, list[int]]]
    """For a component that is a feeder's faults: its `own_load_counts`, and that load's nodes."""
    max_order: int
    work_limit: float

    @property
    def digest(self) -> bytes:
        graph, modes, *rest = self
        return hashlib.sha256(graph.digest + modes.tobytes() + repr(rest).encode()).digest()


class Found(NamedTuple):
    events: tuple[Events, ...]
    vital: Indices
    """The components whose maintenance would cut off a load."""

    @property
    def size(self) -> int:
        """In bytes, with an allowance for the objects around the arrays."""
        arrays = [self.vital, *(array for e in self.events for array in (e.points, e.members))]
        return sum(array.nbytes + 1000 for array in arrays)


class EventCache:
    """The events of the topologies that were used last, up to `most_bytes` in all."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes, self._lock = most_bytes, threading.Lock()
        self._kept: dict[bytes, Found] = {}

    def find(self, topology: Topology, progress: Progress) -> Found:
        key, work = topology.digest, Work(topology.work_limit)
        try:
            found = self._kept.get(key) or _search(topology, work, progress)
        except WorkLimitError:
            raise WorkLimitError(_advice(topology, work)) from None
        with self._lock:
            self._kept.pop(key, None)
            if found.size <= self._most_bytes:
                self._kept[key] = found
            while sum(kept.size for kept in self._kept.values()) > self._most_bytes:
                del self._kept[next(iter(self._kept))]
        return found


def _advice(topology: Topology, work: Work) -> str:
    """A lower order is named only once it has been tried."""
    fitting = 0
    with suppress(WorkLimitError):
        for order in range(1, topology.max_order):
            trial = Work(work.limit)
            _search(topology._replace(max_order=order), trial, lambda share: None)
            fitting = order
            if trial.spent > work.limit / 25:
                break
    lower = "No lower max_cut_set_order fits, so"
    if fitting:
        lower = f"It fits with max_cut_set_order={fitting}. Or"
    needed = f"{float(f'{work.needed / 1e6:.2g}'):,g}"
    more = f", and at least about {needed} million" * (work.needed > 1.1 * work.limit)
    return (
        f"The network needs more than {work.limit / 1e6:g} million steps of work{more}. {lower} "
        "split it into smaller studies, or raise work_limit_millions and allow more time."
    )


def _search(topology: Topology, work: Work, progress: Progress) -> Found:
    active, stuck, planned = topology.modes
    wanted = Wanted(topology.max_order, *(bool(row.any()) for row in topology.modes))
    # What each role needs in the way of data; an event without it never happens.
    needs = {Mode.MAINTENANCE: [planned], Mode.SHORT_CIRCUIT: [active], Mode.STUCK: [active, stuck]}
    parts: defaultdict[Form, list[Indices]] = defaultdict(list)
    vital: set[int] = set()
    shapes = topology.graph.islands()
    for done, (shape, islands) in enumerate(shapes.items()):
        progress(done / len(shapes))
        rows, own_vital = island_events(shape, wanted, work)
        vital.update(islands[:, sorted(own_vital)].ravel().tolist())
        for form, template in rows.items():
            work.spend(len(template) * (len(islands) - 1))
            table = islands[:, template].reshape(-1, form.order + 1)
            overlap = form.planned and form.mode == Mode.SHORT_CIRCUIT
            roles = [active, planned] if overlap else needs.get(form.mode, [])
            for place, has_data in enumerate(roles, 1):
                table = table[has_data[table[:, place]]]
            parts[form].append(table)
    found = []
    for form in sorted(parts, key=repr):
        table = np.concatenate(parts.pop(form))
        if topology.feeders and form.mode in (Mode.SHORT_CIRCUIT, Mode.STUCK):
            table = table[~_left_to_feeders(topology, form, table)]
        table.flags.writeable = False
        found += [Events(form, table[:, 0], table[:, 1:])] * bool(len(table))
    return Found(tuple(found), np.array(sorted(vital), dtype=np.int32))


def _left_to_feeders(topology: Topology, form: Form, table: Indices) -> Mask:
    """The rows in which a feeder's fault interrupts its own load, as its own study counts."""
    of_load, of_fault = (np.full(len(topology.graph.kinds), none) for none in (-1, -2))
    for component, own_load_counts, nodes in topology.feeders:
        if not (own_load_counts and form.mode == Mode.STUCK):
            of_load[nodes] = of_fault[component] = nodes[0]
    return np.asarray(of_load[table[:, 0]] == of_fault[table[:, 1]])
