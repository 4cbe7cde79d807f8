"""Where each breaker's benefit comes from: by load point, and its weightiest events."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.substation.analysis import Analysis
from reliability.substation.events import Form, Mode
from reliability.substation.failure_data import Floats
from reliability.substation.monitoring import InterruptionCosts, Monitoring, shifts

_KEPT = 10


class Event(NamedTuple):
    """`figures` are its frequency and outage hours today, and the cost that monitoring saves."""

    form: Form
    point: int
    members: list[int]
    figures: list[float]


@dataclass
class Attribution:
    """`points` holds a vertex with the interruptions, hours and cost saved there; most first.

    `modes` holds the same three figures for each failure mode.
    """

    event_count: int = 0
    modes: dict[Mode, list[float]] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    points: list[tuple[int, float, float, float]] = field(default_factory=list)


def attribute(
    analysis: Analysis, monitoring: Monitoring, horizon_yr: float, breakers: NDArray[Any]
) -> dict[int, Attribution]:
    """The attribution of each of the given components that is a member of any event."""
    outage_costs = InterruptionCosts.of(analysis.network, horizon_yr)
    graph = analysis.network.graph
    size = len(graph.kinds)
    # A load that is spread over several points counts once in the sums of a mode.
    shares = np.bincount(graph.load_vertices, [x.portion.share for x in graph.portions], size)
    counted = np.column_stack((shares.clip(max=1), shares.clip(max=1), np.ones(size)))
    wanted = np.zeros(len(analysis.network.components), dtype=bool)
    wanted[breakers] = True
    found: defaultdict[int, Attribution] = defaultdict(Attribution)
    counts = np.zeros(len(wanted), dtype=np.int64)
    slots, sums = [np.zeros(0, dtype=np.int64)], [np.zeros((0, 3))]
    by_mode: defaultdict[Mode, Floats] = defaultdict(lambda: np.zeros((len(wanted), 3)))
    # The lightest event that a breaker's list holds, once the list is full.
    threshold = np.full(len(wanted), -np.inf)
    monitored = monitoring.monitored(analysis.data)
    for events, owners, [(frequency, outage_h)] in shifts(analysis, wanted, monitored):
        saving = 0.0 - outage_costs.at(events).cost(frequency, outage_h)
        counts += np.bincount(owners, minlength=len(wanted))
        saved = np.column_stack((0.0 - frequency, 0.0 - outage_h, saving))
        slot, total = _summed(owners, saved * counted[events.points])
        by_mode[events.form.mode][slot] += total
        slot, total = _summed(owners * size + events.points, saved)
        slots.append(slot)
        sums.append(total)
        rows = _heaviest(owners, saving, saving > threshold[owners])
        top = events.where(rows)
        figures = np.column_stack((*top.indices(analysis.data), saving[rows])).tolist()
        listed = zip(top.points.tolist(), top.members.tolist(), figures, strict=True)
        for owner, event in zip(owners[rows].tolist(), listed, strict=True):
            found[owner].events.append(Event(events.form, *event))
        for owner in np.unique(owners[rows]).tolist():
            kept = found[owner].events
            kept.sort(key=lambda event: -event.figures[2])
            del kept[_KEPT:]
            threshold[owner] = kept[-1].figures[2] if len(kept) == _KEPT else -np.inf
    slot, total = _summed(np.concatenate(slots), np.concatenate(sums))
    order = np.argsort(-total[:, 2], kind="stable")
    for code, figures in zip(slot[order].tolist(), total[order].tolist(), strict=True):
        found[code // size].points.append((code % size, *figures))
    for owner, attribution in found.items():
        attribution.event_count = int(counts[owner])
        modes = (mode for mode in Mode if mode in by_mode and by_mode[mode][owner].any())
        attribution.modes = {mode: by_mode[mode][owner].tolist() for mode in modes}
    return dict(found)


def _summed(keys: NDArray[np.int64], values: Floats) -> tuple[NDArray[np.int64], Floats]:
    unique, inverse = np.unique(keys, return_inverse=True)
    columns = [np.bincount(inverse, column, len(unique)) for column in values.T]
    return unique, np.column_stack(columns).astype(float)


def _heaviest(owners: NDArray[Any], weight: Floats, eligible: NDArray[np.bool_]) -> NDArray[Any]:
    """The rows of each owner's heaviest events."""
    rows = np.flatnonzero(eligible)
    rows = rows[np.lexsort((-weight[rows], owners[rows]))]
    place = np.arange(len(rows)) - np.searchsorted(owners[rows], owners[rows])
    return np.asarray(rows[place < _KEPT])
