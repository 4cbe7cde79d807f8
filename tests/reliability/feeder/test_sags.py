"""Sags against OpenDSS, on a meshed 33 kV ring with two 11 kV networks and 415 V customers."""

import random

import numpy as np
import pytest

from reliability.feeder import Feeders, Section
from reliability.feeder.curves import TOLERANCES, Clearing
from reliability.feeder.grid import Grid, Infeed, Link
from reliability.feeder.sags import Faults, SagStudy, sags

INFEED = Infeed("A", 33, 0.2 + 2j, 0.3 + 3j)
RING = [
    Link(a + b, a, b, 33, z, 3 * z)
    for a, b, z in (("A", "B", 1 + 2j), ("B", "C", 0.5 + 1.5j), ("C", "A", 2 + 3j))
]
TRANSFORMERS = [
    Link(f"T{a}", a, a.lower() + "bus", 11, 0.06 + 0.9j, 0.06 + 0.9j, True) for a in "BC"
]


def study(kind, fault_ohm):
    rng, sections = random.Random(4), []
    for supply in ("bbus", "bbus", "cbus", "A"):
        own = []
        for _ in range(3):
            name = f"s{len(sections) + len(own)}"
            own.append(
                Section(
                    name,
                    rng.choice(own).to_node if own else supply,
                    f"n{name}",
                    "fuse" if own else "breaker",
                    1 + rng.random(),
                    1,
                )
            )
        sections += own
    z1 = {s.id: complex(rng.uniform(0.2, 2), rng.uniform(0.3, 2)) for s in sections}
    z0 = {name: complex(1.5 * z.real, 4 * z.imag) for name, z in z1.items()}
    clearing = {
        s.id: Clearing("fixed", 0.6 if s.device == "breaker" else 0.3 - 0.01 * n)
        for n, s in enumerate(sections)
    }
    shares = tuple(float(kind == n) for n in range(3))
    return SagStudy(
        Feeders(sections),
        Grid([INFEED], RING + TRANSFORMERS),
        z1,
        z0,
        clearing,
        TOLERANCES["ITIC"],
        shares,
        fault_ohm,
    )


def opendss_voltages(given, node, kind):
    """The lowest phase voltage at every node, and at 415 V behind it, during a fault at `node`."""
    import opendssdirect as dss

    def ohms(z1, z0):
        return f"r1={z1.real} x1={z1.imag} r0={z0.real} x0={z0.imag}"

    def transformer(name, high, low, kvs, z_percent):
        return (
            f"new transformer.{name} buses=[{high} {low}] conns=[delta wye] kvs={kvs} "
            f"kvas=[10000 10000] xhl={z_percent.imag} %loadloss={z_percent.real}"
        )

    feeders = given.feeders
    kv = dict(given.grid.kv)
    lines = [(x.id, x.from_node, x.to_node, x.z1_ohm, x.z0_ohm) for x in RING]
    for s in feeders.sections:
        kv[s.to_node] = kv[s.from_node]
        lines.append((s.id, s.from_node, s.to_node, given.z1_ohm[s.id], given.z0_ohm[s.id]))
    commands = [
        "clear",
        f"new circuit.c bus1=A basekv=33 pu=1 {ohms(INFEED.z1_ohm, INFEED.z0_ohm)}",
    ]
    commands += [
        f"new line.{name} bus1={a} bus2={b} {ohms(z1, z0)} c1=0 c0=0 length=1"
        for name, a, b, z1, z0 in lines
    ]
    commands += [
        transformer(t.id, t.from_node, t.to_node, "[33 11]", t.z1_ohm / 12.1 * 100)
        for t in TRANSFORMERS
    ]
    commands += [
        transformer(f"lv{n}", n, f"lv{n}", f"[{own} 0.415]", 1 + 5j) for n, own in kv.items()
    ]
    where = (
        f"phases=3 bus1={node}",
        f"phases=1 bus1={node}.2 bus2={node}.3",
        f"phases=1 bus1={node}.1",
    )[kind]
    for command in (*commands, f"new fault.f {where} r={given.fault_ohm or 1e-5}", "solve"):
        dss.Text.Command(command)

    def lowest(bus, base_kv):
        dss.Circuit.SetActiveBus(bus)
        return min(dss.Bus.VMagAngle()[0:6:2]) / (base_kv * 1000 / 3**0.5)

    return {n: (lowest(n, own), lowest(f"lv{n}", 0.415)) for n, own in kv.items()}


@pytest.mark.parametrize("fault_ohm", [0, 2])
@pytest.mark.parametrize("kind", range(3), ids=["three-phase", "line-to-line", "line-to-ground"])
def test_remaining_voltages_and_their_tallies_agree_with_opendss(kind, fault_ohm):
    given = study(kind, fault_ohm)
    feeders, faults = given.feeders, Faults(given)
    names = [*feeders.supplies, *(s.to_node for s in feeders.sections)]
    by_depth, low = np.zeros((len(names), 18)), np.zeros(len(names))
    for i, section in enumerate(feeders.sections):
        theirs, own = opendss_voltages(given, section.to_node, kind), faults.supply[i]
        for other, supply in enumerate(feeders.supplies):
            shifted = given.grid.shifted[supply] != given.grid.shifted[feeders.supplies[own]]
            ours = faults.remaining(
                faults.current[i, kind],
                np.array(kind),
                *(z[other, own] for z in faults.between),
                shifted,
            )
            assert ours == pytest.approx(theirs[supply], abs=1e-3)
        # The device on the faulted section is the fastest, and those below it are interrupted.
        interrupted = [s.to_node for s in feeders.sections[i : feeders.end[i]]]
        for row, (here, behind) in (
            (r, theirs[n]) for r, n in enumerate(names) if n not in interrupted
        ):
            by_depth[row, min(int(20 * here), 17)] += section.failure_rate_per_yr * (here < 0.9)
            low[row] += section.failure_rate_per_yr * (behind < 0.9)
    found = sags(given)
    assert found.by_depth_and_duration.sum(axis=2) == pytest.approx(by_depth)
    assert found.low_voltage == pytest.approx(low)
    assert by_depth.any(axis=0).sum() > 5
