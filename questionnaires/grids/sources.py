"""Which of a grid's generation counts as a source, which never fails and carries every load."""

import math
from collections import defaultdict

from questionnaires.grids.model import SWITCHES, Element, Grid, Node, spread
from questionnaires.grids.policy import Policy


def settle_loads(grid: Grid) -> None:
    for load in grid.of_kind("load"):
        if load.megawatts < 0:
            load.kind, load.megawatts = "generator", -load.megawatts
            grid.note("Negative loads, taken as generation", load)
        elif not math.isfinite(load.megawatts):
            load.kind = "dropped"
            grid.note("Loads dropped, as their power is not known", load)
    grid.elements = [element for element in grid.elements if element.kind != "dropped"]


def choose_sources(grid: Grid, policy: Policy) -> None:
    """Afterwards every generator that is left is an infeed."""
    limit_mw = policy.min_source_mw
    loads = [load.megawatts for load in grid.of_kind("load") if load.megawatts]
    basis = "the mean load" if limit_mw is None else "as chosen"
    limit = math.fsum(loads) / (len(loads) or 1) if limit_mw is None else limit_mw
    if infeeds := grid.of_kind("infeed"):
        grid.notes["Sources: slacks, boundaries and HVDC infeeds"] += [
            _with_size(e) if e.megawatts > 0 else e for e in infeeds
        ]
    generators = grid.of_kind("generator")
    grid.elements = [element for element in grid.elements if element.kind != "generator"]
    if policy.wind_and_solar == "drop":
        grid.notes["Wind and solar dropped, as they cannot carry a load at every hour"] += [
            _with_size(unit) for unit in generators if unit.intermittent
        ]
        generators = [unit for unit in generators if not unit.intermittent]
    taken = (
        f"Generation of at least {limit:.4g} MW at a node ({basis}), taken as sources that never "
        "fail and can carry every load; delete those that cannot be counted on"
    )
    # Units that are too small in their own bays may be large enough together, at their busbar.
    closed = grid.across(lambda element: element.kind in SWITCHES and not element.is_open)
    for place in ({}, spread([node for node in grid.nodes if node.busbar], closed)):
        at_node: defaultdict[Node, list[Element]] = defaultdict(list)
        for unit in generators:
            at_node[place.get(unit.ends[0], unit.ends[0])].append(unit)
        generators = []
        for node, units in at_node.items():
            size = math.fsum(unit.megawatts for unit in units if unit.megawatts > 0)
            if size and size >= limit * (1 - 1e-9):
                largest = max(units, key=lambda unit: unit.megawatts)
                largest.kind, largest.ends = "infeed", [node]
                grid.elements.append(largest)
                more = f" with {len(units) - 1} more" * (len(units) > 1)
                grid.note(taken, f"{largest}{more} ({size:.4g} MW at {node})")
            else:
                generators += units
    grid.notes[f"Generation under {limit:.4g} MW at a node, dropped"] += map(_with_size, generators)


def _with_size(unit: Element) -> str:
    return f"{unit} ({unit.megawatts:.4g} MW)" if unit.megawatts >= 0 else str(unit)
