"""Voltage sags at every node, from faults at the far end of every section.

The voltage at a node depends only on where its path parts from the fault's. So each section's
faults are looked at from the node above it, and the tallies are handed down the tree: no
node-by-node matrix is ever formed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reliability.feeder.curves import Clearing, Tolerance
from reliability.feeder.grid import Complexes, Grid
from reliability.feeder.model import Feeders, Floats

DEPTH_EDGES_PU = np.arange(18) * 0.05
DURATION_EDGES_S = np.concatenate((np.arange(10) / 10, np.arange(1, 11)))
SEVERITY_RATIOS = (1, 2, 5, 10)
SAG_PU = 0.9
_BINS = len(DEPTH_EDGES_PU) * len(DURATION_EDGES_S)
_WIDTH = _BINS + len(SEVERITY_RATIOS) + 2
_TURN = np.exp(2j * np.pi / 3)


class UnclearedFaultError(Exception):
    """No device above the section sees enough current to operate."""

    def __init__(self, section: str, current_a: float) -> None:
        super().__init__(section, current_a)
        self.section, self.current_a = section, current_a


@dataclass(frozen=True)
class SagStudy:
    """`z1_ohm`, `z0_ohm` and `clearing` are by section id; `shares` are those of three-phase,
    line-to-line and line-to-ground faults."""

    feeders: Feeders
    grid: Grid
    z1_ohm: Mapping[str, complex]
    z0_ohm: Mapping[str, complex]
    clearing: Mapping[str, Clearing]
    tolerance: Tolerance
    shares: tuple[float, float, float] = (0.15, 0.15, 0.7)
    fault_ohm: complex = 0


@dataclass(frozen=True)
class Sags:
    """Sags a year. The rows are the supply nodes, then the end of each section."""

    by_depth_and_duration: Floats
    above_severity_ratio: Floats
    low_voltage: Floats
    low_voltage_severe: Floats


class Faults:
    """Every section's faults. Arrays have a row per section and a column per kind of fault."""

    def __init__(self, study: SagStudy) -> None:
        self.study, feeders = study, study.feeders
        number = {node: i for i, node in enumerate(feeders.supplies)}
        self.between = study.grid.impedances(feeders.supplies)
        self.supply = np.zeros(len(feeders.sections), dtype=np.int64)
        for head in feeders.heads:
            self.supply[head : feeders.end[head]] = number[feeders.sections[head].from_node]
        kv = np.array([study.grid.kv[node] for node in feeders.supplies])[self.supply]
        self.z1 = self._from_source(self.between[0], study.z1_ohm, kv)
        self.z0 = self._from_source(self.between[1], study.z0_ohm, kv)
        fault = study.fault_ohm / kv**2
        loops = (self.z1 + fault, 2 * self.z1 + fault, 2 * self.z1 + self.z0 + 3 * fault)
        self.current = 1 / np.column_stack(loops)
        self.rates = self._rates()
        amperes = np.abs(self.current) * [1, np.sqrt(3), 3] * (1000 / np.sqrt(3) / kv)[:, None]
        self.seconds, self.cleared_by = self._clearing(amperes)

    def _from_source(self, between: Complexes, own: Mapping[str, complex], kv: Floats) -> Complexes:
        feeders = self.study.feeders
        path: list[complex] = []
        for section, above in zip(feeders.sections, feeders.parent, strict=True):
            path.append(own.get(section.id, 0) + (path[above] if above >= 0 else 0))
        return np.asarray(between.diagonal()[self.supply] + np.array(path, dtype=complex) / kv**2)

    def _rates(self) -> Floats:
        """A section of fewer phases has only the kinds of fault that it can."""
        sections = self.study.feeders.sections
        possible = np.array([(s.phases == 3, s.phases >= 2, True) for s in sections])
        shares = possible * np.array(self.study.shares)
        shares[:, 2] += 1 - shares.sum(axis=1).clip(max=1).round(12)
        totals = [section.faults_per_yr for section in sections]
        return np.asarray(shares * np.array(totals)[:, None])

    def _clearing(self, amperes: Floats) -> tuple[Floats, np.ndarray]:
        feeders = self.study.feeders
        seconds, by = np.full(amperes.shape, np.inf), np.full(amperes.shape, -1)
        for i, section in enumerate(feeders.sections):
            if clearing := self.study.clearing.get(section.id):
                below = slice(i, feeders.end[i])
                own = clearing.seconds(amperes[below])
                first = own <= seconds[below]
                seconds[below][first], by[below][first] = own[first], i
        for i, kind in np.argwhere(np.isinf(seconds) & (self.rates > 0))[:1]:
            raise UnclearedFaultError(feeders.sections[i].id, float(amperes[i, kind]))
        return seconds.round(9), by

    def remaining(
        self, current: Complexes, kind: np.ndarray, z1: complex, z0: complex, shifted: bool
    ) -> tuple[Floats, Floats]:
        """The lowest phase voltage at a place with these transfer impedances, and behind a
        delta-star transformer there, which drops the zero sequence and turns the negative."""
        drop = z1 * current
        positive = 1 - drop
        negative = drop * np.array([0, 1, -1])[kind] * (-1 if shifted else 1)
        zero = -z0 * current * (kind == 2)
        phases = [(positive * t, negative * t.conjugate()) for t in (1 + 0j, _TURN, _TURN**2)]
        here = np.minimum.reduce([np.abs(zero + a + b) for a, b in phases])
        behind = np.minimum.reduce([np.abs(a - b) for a, b in phases])
        # Rounding keeps a voltage that lies exactly on an edge from falling to either side.
        return here.round(9), behind.round(9)

    def tally(self, sections: slice, z1: complex, z0: complex, shifted: bool = False) -> Floats:
        """The sags at a place above these sections, from faults cleared among them."""
        cleared = self.cleared_by[sections] >= sections.start
        rows, kind = np.nonzero(cleared & (self.rates[sections] > 0))
        if not len(rows):
            return np.zeros(_WIDTH)
        at = rows + sections.start, kind
        rates, seconds = self.rates[at], self.seconds[at]
        here, behind = self.remaining(self.current[at], kind, z1, z0, shifted)
        sags, low_sags = rates * (here < SAG_PU), rates * (behind < SAG_PU)
        depth = np.minimum((here * 20 + 1e-9).astype(np.int64), len(DEPTH_EDGES_PU) - 1)
        duration = np.searchsorted(DURATION_EDGES_S, seconds, side="right") - 1
        bins = depth * len(DURATION_EDGES_S) + duration
        tolerated = self.study.tolerance.tolerated_s(here)  # Eq. 2 grades by the ratio to this.
        graded = [sags @ (seconds > ratio * tolerated * (1 + 1e-12)) for ratio in SEVERITY_RATIOS]
        low = [low_sags.sum(), low_sags @ (seconds > self.study.tolerance.tolerated_s(behind))]
        return np.concatenate((np.bincount(bins, sags, _BINS), graded, low))


def sags(study: SagStudy) -> Sags:
    faults, feeders = Faults(study), study.feeders
    supplies = len(feeders.supplies)
    totals = np.zeros((supplies + len(feeders.sections), _WIDTH))
    shifted = [study.grid.shifted[node] for node in feeders.supplies]
    z1, z0 = faults.between
    for i, above in enumerate(feeders.parent):
        below, own = slice(i, feeders.end[i]), int(faults.supply[i])
        if above >= 0:
            seen = faults.tally(below, faults.z1[above], faults.z0[above])
        else:
            seen = faults.tally(below, z1[own, own], z0[own, own])
            for other in np.flatnonzero(np.abs(z1[:, own]) > 1e-3 * abs(z1[own, own])):
                if other != own:
                    turned = shifted[other] != shifted[own]
                    totals[other] += faults.tally(below, z1[other, own], z0[other, own], turned)
        # All that hangs on the node above sees these, except what lies on the way to the faults.
        totals[supplies + above if above >= 0 else own] += seen
        totals[supplies + i] -= seen
    for i, above in enumerate(feeders.parent):
        totals[supplies + i] += totals[supplies + above if above >= 0 else faults.supply[i]]
    totals[totals < 1e-13 * faults.rates.sum()] = 0
    binned = totals[:, :_BINS].reshape(len(totals), len(DEPTH_EDGES_PU), -1)
    return Sags(binned, totals[:, _BINS:-2], totals[:, -2], totals[:, -1])
