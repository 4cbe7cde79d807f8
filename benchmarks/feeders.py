"""The three feeder studies, as whole processes, beside OpenDSS and pandapower."""

import csv
import json
import random
import sys
from pathlib import Path
from typing import Any

from benchmarks.harness import BREAKERRANK, Cost, process, row

_OPENDSS = """
import csv, sys, opendssdirect as dss
commands = ["new circuit.c bus1=bus basekv=11"]
for r in csv.DictReader(open(sys.argv[1] + "/Sections.csv")):
    commands.append(f"new line.{r['id']} bus1={r['from']} bus2={r['to']} length=1 r1={r['r1_ohm']} "
        f"x1={r['x1_ohm']} faultrate={r['failure_rate_per_yr']} pctperm=100 repair=4")
    commands.append(f"new load.{r['id']} bus1={r['to']} kv=11 kw=0.1 numcust={r['customers']}")
    if r["device"] != "none" and r["device"] != "switch":
        kind = {"breaker": "relay"}.get(r["device"], r["device"])
        commands.append(f"new {kind}.{r['id']} monitoredobj=line.{r['id']}")
commands += ["new energymeter.m element=line.s0", "set controlmode=off", "solve", "relcalc"]
dss.Text.Commands(commands)
dss.Meters.First()
print(dss.Meters.SAIFI())
"""
_PANDAPOWER = """
import csv, sys, time, pandapower as pp, pandapower.shortcircuit as sc
rows = list(csv.DictReader(open(sys.argv[1] + "/Sections.csv")))
net = pp.create_empty_network()
bus = dict(zip(["bus", *(r["to"] for r in rows)], pp.create_buses(net, len(rows) + 1, 11)))
pp.create_ext_grid(net, 0, s_sc_max_mva=130, rx_max=0.1, x0x_max=1, r0x0_max=0.1)
column = lambda name: [float(r[name]) for r in rows]
pp.create_lines_from_parameters(net, [bus[r["from"]] for r in rows], [bus[r["to"]] for r in rows],
    1, column("r1_ohm"), column("x1_ohm"), 0, 1, r0_ohm_per_km=column("r0_ohm"),
    x0_ohm_per_km=column("x0_ohm"), c0_nf_per_km=0)
started = time.perf_counter()
for fault in ("3ph", "1ph"):
    sc.calc_sc(net, fault=fault)
print(time.perf_counter() - started)
"""


def write_feeder(folder: Path, count: int, reach: int = 30, candidates: bool = False) -> Path:
    """A made-up feeder. Each section hangs on one of the `reach` before it, so it runs deep."""
    rng, rows = random.Random(1), []
    for i in range(count):
        device = (
            rng.choices(["none", "switch", "fuse", "recloser"], [85, 8, 5, 2])[0]
            if i
            else "breaker"
        )
        section: dict[str, Any] = {
            "id": f"s{i}",
            "from": f"n{rng.randint(max(0, i - reach), i - 1)}" if i else "bus",
            "to": f"n{i}",
        }
        section |= {
            "device": "none" if candidates and i else device,
            "failure_rate_per_yr": round(rng.uniform(0.001, 0.02), 4),
            "repair_time_h": 4,
        }
        section |= {
            "temporary_rate_per_yr": round(rng.uniform(0, 0.05), 4) * candidates,
            "customers": rng.randint(1, 50),
            "load_kw": rng.randint(5, 200),
        }
        section |= {
            "r1_ohm": 0.02,
            "x1_ohm": 0.03,
            "r0_ohm": 0.04,
            "x0_ohm": 0.1,
            "clearing_time_s": round(0.8 - 0.7 * i / count, 4),
        }
        rows.append(section | {"allowed": "recloser|fuse|none" if candidates and i else ""})
    (study := folder / f"feeder-{count}-{reach}").mkdir()
    with (study / "Sections.csv").open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    (study / "Sources.csv").write_text(
        "id,node,kv,r1_ohm,x1_ohm,r0_ohm,x0_ohm\nG,bus,11,0.1,0.9,0.1,0.9\n"
    )
    return study


def ours(command: str, study: Path, *more: str, repeat: int = 3) -> Cost:
    return process(*BREAKERRANK, command, study, "--format", "json", *more, repeat=repeat)


def run(folder: Path) -> None:
    study = write_feeder(folder, 10_000)
    plain = ours("feeder", study, repeat=7)
    theirs = process(sys.executable, "-c", _OPENDSS, study, repeat=7)
    assert abs(json.loads(plain.output)["system"]["saifi"] / float(theirs.output) - 1) < 1e-6
    row("`feeder`, 10,000 sections", plain.seconds, "OpenDSS, build and RelCalc", theirs.seconds, 1)
    row(
        "`feeder`, 100,000 sections in one chain",
        ours("feeder", write_feeder(folder, 100_000, reach=1), repeat=1).seconds,
        "10,000",
        plain.seconds,
        12,
    )
    placed = ours(
        "place", write_feeder(folder, 201, 8, candidates=True), "--set", "max_reclosers=6", repeat=1
    )
    assert json.loads(placed.output)["gap"] == 0
    row("`place`, 200 places, 6 reclosers, with its curve", placed.seconds, "The goal", 10, 1)
    small = write_feeder(folder, 1000)
    sags, peer = ours("sags", small), process(sys.executable, "-c", _PANDAPOWER, small)
    row("`sags`, 1,000 nodes", sags.seconds, "pandapower, 3ph and 1ph", peer.seconds, 1)
    row(
        "The same",
        sags.seconds,
        "Its two `calc_sc` calls alone",
        float(peer.output.split()[-1]),
        None,
    )
    row(
        "`sags`, 10,000 nodes, memory",
        ours("sags", study, repeat=1).megabytes,
        "One complex matrix",
        10_000**2 * 16 / 2**20,
        1,
        "MB",
    )
