"""A grid as the sheets of a study, with the notes on all that was dropped or assumed."""

from typing import Any

from questionnaires.grids.assumed_breakers import assume_breakers
from questionnaires.grids.ids import Names, name_all, name_substations
from questionnaires.grids.model import Element, Grid, Named, Node, spread
from questionnaires.grids.policy import Policy
from questionnaires.grids.sources import choose_sources, settle_loads
from questionnaires.network.checks import UNUSED
from questionnaires.network.failure_data import BUILT_IN
from questionnaires.templates.study import Rows

_DEFAULT_LENGTH_KM = 10
Row = dict[str, Any]


def study_rows(grid: Grid, policy: Policy) -> Rows:
    """The one policy for every format. It adds to the grid's notes."""
    settle_loads(grid)
    _drop_loose_nodes(grid)
    name_substations(grid)
    names = name_all(grid)
    choose_sources(grid, policy)
    _drop_dark_loads(grid)
    if policy.assume_breakers != "none":
        assume_breakers(grid, names, policy.assume_breakers == "all")
    attached = grid.attached()
    for node in (node for node in grid.nodes if not node.busbar and len(attached[node]) == 1):
        names.give(node, f"{node.name[:130]} {UNUSED}")
    components = [
        *(_row(node, "bus", node) for node in grid.nodes if node.busbar and attached[node]),
        *(row for e in grid.elements if len(e.ends) > 1 for row in _component(e, grid, names)),
    ]
    kinds = {row["type"] for row in components}
    return {
        "Breakers": [{"id": e.name, "substation": e.substation} for e in grid.of_kind("breaker")],
        "Components": components,
        "Sources": [{"id": e.name, "node": e.ends[0].name} for e in grid.of_kind("infeed")],
        "Loads": [
            {"id": e.name, "node": e.ends[0].name, "load_kw": round(1000 * e.megawatts, 3)}
            for e in grid.of_kind("load")
        ],
        "Types": [
            {"type": kind, **data.values, "source": data.source}
            for kind, data in BUILT_IN.items()
            if kind in kinds
        ],
    }


def _drop_loose_nodes(grid: Grid) -> None:
    attached = grid.attached()
    for node in (node for node in grid.nodes if node.busbar and not attached[node]):
        grid.note("Buses dropped, as nothing is connected to them", node)
    grid.nodes = [node for node in grid.nodes if attached[node]]


def _drop_dark_loads(grid: Grid) -> None:
    around = grid.across(lambda element: not element.is_open)
    live = spread([infeed.ends[0] for infeed in grid.of_kind("infeed")], around)
    dark = {load: None for load in grid.of_kind("load") if load.ends[0] not in live}
    for load in dark:
        grid.note("Loads dropped, as no source reaches them", f"{load} ({load.megawatts:.4g} MW)")
    grid.elements = [element for element in grid.elements if element not in dark]


def _row(thing: Named, kind: str, at: Node, *ends: Named) -> Row:
    joined = dict(zip(("from", "to"), (end.name for end in ends), strict=False))
    return {"id": thing.name, "type": kind, "substation": at.substation, **joined}


def _component(element: Element, grid: Grid, names: Names) -> list[Row]:
    ends = element.ends
    state: Row = {"normally_open": "yes"} if element.is_open else {}
    if len(ends) > 2:
        grid.note("Three windings: modelled as a bus with a transformer's failure data", element)
        rows = [_row(element, "bus", ends[0]) | dict(BUILT_IN["transformer"].values)]
        for number, end in enumerate(ends, 1):
            names.give(winding := Named("", "winding"), f"{element} winding {number}")
            row = _row(winding, "transformer", ends[0], element, end) | state
            rows.append(row | {"failure_rate_per_yr": 0, "repair_time_h": 0})
        return rows
    row = _row(element, element.kind, ends[0], *ends) | state
    if element.kind in ("line", "cable"):
        if not element.length_km:
            grid.note(f"No length is known, so {_DEFAULT_LENGTH_KM} km is assumed", element)
        lengths = (element.length_km or _DEFAULT_LENGTH_KM) / _DEFAULT_LENGTH_KM
        rate = BUILT_IN[element.kind].values["failure_rate_per_yr"] * lengths
        row["failure_rate_per_yr"] = float(f"{rate:.4g}")
    if element.is_open and element.kind in ("line", "cable", "transformer"):
        row["active_failure_rate_per_yr"] = 0  # It is dead, and so trips nothing.
    return [row | ({"assumed": "yes"} if element.assumed else {})]
