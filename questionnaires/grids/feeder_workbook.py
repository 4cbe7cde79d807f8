"""A distribution circuit as the sheets Sections and Ties."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from questionnaires.grids.model import Notes
from questionnaires.templates.study import Rows

Row = dict[str, Any]
_STRENGTH = ("none", "switch", "fuse", "recloser", "breaker")


@dataclass(eq=False)
class Branch:
    """`devices` holds what stands at each end, by that end's bus."""

    id: str
    start: str
    end: str
    phases: int
    is_open: bool
    length_km: float | None = None
    permanent_per_yr: float = 0.0
    temporary_per_yr: float = 0.0
    repair_h: float = 0.0
    devices: dict[str, str] = field(default_factory=dict)
    metered: bool = False


@dataclass
class Circuit:
    """`loads` gives the customers and the kW at each bus."""

    sources: list[str] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    loads: dict[str, tuple[float, float]] = field(default_factory=dict)
    notes: Notes = field(default_factory=lambda: defaultdict(list))


def feeder_rows(circuit: Circuit) -> Rows:
    notes = circuit.notes
    branches = _without_parallels(circuit)
    tree = _below_meters(_tree(circuit.sources, branches), circuit)
    fed = {branch.end for branch in tree}
    sections = [row for own in tree for row in _sections(own, own.start not in fed, circuit)]
    nodes, used, ties = fed | {branch.start for branch in tree}, set(tree), []
    for branch in (branch for branch in branches if branch not in used):
        if {branch.start, branch.end} <= nodes:
            ties.append({"id": branch.id, "from": branch.start, "to": branch.end})
            what = "Open or out of service" if branch.is_open else "Branches that close a loop"
            notes[f"{what}, kept as normally open ties"].append(branch.id)
        else:
            why = "they lie above the meters or have no supply"
            notes[f"Branches left out, as {why}"].append(branch.id)
    for bus, (_, load_kw) in circuit.loads.items():
        if bus not in fed:
            notes["Loads dropped, as no section feeds them"].append(f"{bus} ({load_kw:g} kW)")
    return {"Sections": sections, "Ties": ties}


def _without_parallels(circuit: Circuit) -> list[Branch]:
    """One branch for each phase, as in a bank of regulators, is one section."""
    kept: dict[tuple[frozenset[str], bool], Branch] = {}
    for branch in circuit.branches:
        first = kept.setdefault((frozenset((branch.start, branch.end)), branch.is_open), branch)
        if first is branch:
            continue
        circuit.notes["Branches in parallel, merged into one section"].append(branch.id)
        if rate := first.permanent_per_yr + branch.permanent_per_yr:
            first.repair_h = sum(b.permanent_per_yr * b.repair_h for b in (first, branch)) / rate
        first.permanent_per_yr = rate
        first.temporary_per_yr += branch.temporary_per_yr
        first.phases = min(first.phases + branch.phases, 3)
        first.metered |= branch.metered
        for bus, device in branch.devices.items():
            first.devices[bus] = max(device, first.devices.get(bus, "none"), key=_STRENGTH.index)
    return list(kept.values())


def _tree(sources: list[str], branches: list[Branch]) -> list[Branch]:
    """The closed branches that feed each bus, turned to point away from the supply."""
    at_bus = defaultdict(list)
    for branch in (branch for branch in branches if not branch.is_open):
        at_bus[branch.start].append(branch)
        at_bus[branch.end].append(branch)
    queue, reached, tree = list(dict.fromkeys(sources)), set(sources), []
    for bus in queue:
        for branch in at_bus[bus]:
            if (far := branch.end if branch.start == bus else branch.start) not in reached:
                branch.start, branch.end = bus, far
                reached.add(far)
                queue.append(far)
                tree.append(branch)
    return tree


def _below_meters(tree: list[Branch], circuit: Circuit) -> list[Branch]:
    """OpenDSS's feeders begin at their meters. That holds here too, if it loses no load."""
    metered: set[str] = set()
    for branch in tree:
        if branch.metered or branch.start in metered:
            metered.add(branch.end)
    above = (branch.end for branch in tree if branch.end not in metered)
    if not metered or any(bus in circuit.loads for bus in above):
        return tree
    return [branch for branch in tree if branch.end in metered]


def _sections(branch: Branch, is_head: bool, circuit: Circuit) -> list[Row]:
    """A section's device stands at its start, so one at the far end gets a section of its own."""
    device, far = (branch.devices.get(bus, "none") for bus in (branch.start, branch.end))
    if is_head and device not in ("breaker", "recloser"):
        circuit.notes["A breaker is assumed where a feeder starts"].append(branch.id)
        device = "breaker"
    customers, load_kw = circuit.loads.get(branch.end, (0.0, 0.0))
    if load_kw < 0:
        circuit.notes["Negative loads, taken as 0"].append(branch.end)
    load = {"customers": customers or None, "load_kw": max(load_kw, 0) or None}
    row = {
        "id": branch.id,
        "from": branch.start,
        "to": branch.end,
        "device": device,
        "end_switch": "yes" if far == "switch" else None,
        "failure_rate_per_yr": float(f"{branch.permanent_per_yr:.9g}"),
        "temporary_rate_per_yr": float(f"{branch.temporary_per_yr:.9g}"),
        "length_km": branch.length_km,
        "repair_time_h": branch.repair_h,
        "phases": str(branch.phases),
    }
    if far in ("none", "switch"):
        return [row | load]
    joint = f"{branch.id} end"
    second: Row = {"id": f"{branch.id} {far}", "from": joint, "device": far, "length_km": None}
    second |= {"failure_rate_per_yr": 0, "temporary_rate_per_yr": 0}
    return [row | {"to": joint}, row | second | load]
