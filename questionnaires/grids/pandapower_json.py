"""pandapower networks, saved as JSON.

The file is read as plain data. pandapower's own reader would import any module that it names.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from questionnaires import InputFile
from questionnaires.grids.ids import clean
from questionnaires.grids.model import Element, Grid, Node, element, is_wind_or_solar, rating_mw

Row = dict[str, Any]
_End = tuple[str, int, int]
"""A branch's table and index, and one of its buses."""
_BRANCHES = {
    "line": ("from_bus", "to_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_NO_BUSBAR = ("n", "m", "node", "muff", "auxiliary", "aux")
_MOST_CIRCUITS = 100


def read(file: InputFile) -> Grid:
    net = json.loads(file.data.decode("utf-8-sig"))["_object"]
    return _Reader(json.loads(net) if isinstance(net, str) else net).read()


def _number(row: Row, name: str, default: float = math.nan) -> float:
    value = row.get(name)
    return float(value) if isinstance(value, int | float) and value == value else default


def _megawatts(row: Row) -> float:
    if "p_a_mw" in row:
        return math.fsum(_number(row, f"p_{phase}_mw", 0) for phase in "abc")
    if "pn_mech_mw" in row:
        loading = _number(row, "loading_percent", 100) / _number(row, "efficiency_percent", 100)
        return _number(row, "pn_mech_mw") * loading
    return _number(row, "p_mw")


class _Reader:
    def __init__(self, net: dict[str, Any]) -> None:
        self._net, self._grid = net, Grid()
        self._read: set[str] = set()
        self._buses: dict[int, Node | None] = {}
        self._switches: defaultdict[_End, list[tuple[Element, Row]]] = defaultdict(list)

    def _table(self, name: str) -> dict[str, Any]:
        frame = self._net.get(name)
        if not isinstance(frame, dict) or frame.get("_class") != "DataFrame":
            return {"columns": [], "index": [], "data": []}
        table = json.loads(frame["_object"])
        if frame.get("orient", "split") == "split":
            return dict(table)
        index = list(next(iter(table.values()), ()))
        data = [[column[label] for column in table.values()] for label in index]
        index = [int(label) if label.isdigit() else label for label in index]
        return {"columns": list(table), "index": index, "data": data}

    def _rows(self, table: str, kind: str) -> Iterator[tuple[Element, Row]]:
        self._read.add(table)
        frame = self._table(table)
        if "p_kw" in frame["columns"]:
            raise ValueError("it is from pandapower 1; save it again with a newer one")
        for index, values in zip(frame["index"], frame["data"], strict=True):
            row = dict(zip(frame["columns"], values, strict=True), index=index)
            row["in_service"] = bool(row.get("in_service", True))
            yield element(kind, clean(row.get("name")), f"{table} {index}"), row

    def read(self) -> Grid:
        grid = self._grid
        self._read_buses()
        for switch, row in self._rows("switch", "disconnector"):
            if row["et"] == "b":
                self._add_switch(switch, row, self._buses[row["bus"]], self._buses[row["element"]])
            else:
                end = _SWITCHED[row["et"]], row["element"], row["bus"]
                self._switches[end].append((switch, row))
        for table in _BRANCHES:
            self._read_branches(table)
        for switch, _ in (pair for unused in self._switches.values() for pair in unused):
            grid.note("Switches dropped with what they connect", switch)
        self._read_injections()
        self._read_links()
        for table in sorted(self._net.keys() - self._read):
            columns = () if table.startswith(("res_", "_")) else self._table(table)["columns"]
            connected = "bus" in columns or "from_bus" in columns
            for thing, _ in self._rows(table, "") if connected else ():
                grid.note(f"Elements of the table {table} dropped", thing)
        return grid

    def _read_buses(self) -> None:
        for bus, row in self._rows("bus", "bus"):
            busbar = clean(row.get("type")).casefold() not in _NO_BUSBAR
            station, kv = clean(row.get("substation")), _number(row, "vn_kv", 0)
            node = Node(bus.name, bus.reference, busbar, station, kv)
            self._buses[row["index"]] = self._grid.bus(node, row["in_service"])
            if row["in_service"] and not busbar:
                self._grid.note("Nodes and joints, taken as points that never fail", node)

    def _add_switch(self, switch: Element, row: Row, *ends: Node | None) -> None:
        kind = clean(row.get("type")).upper()
        if kind == "CB":
            switch.kind = "breaker"
        elif kind in ("LS", "LBS"):
            self._grid.note("Load switches, taken as disconnectors", switch)
        elif kind != "DS":
            taken = "taken as disconnectors and not as breakers"
            self._grid.note(f"Switches of no known type, {taken}", switch)
        switch.is_open = not row["closed"]
        self._grid.add(switch, *ends)

    def _behind_switches(self, table: str, index: int, bus: int) -> Node | None:
        node = self._buses[bus]
        for switch, row in self._switches.pop((table, index, bus), ()) if node else ():
            assert node
            behind = Node(f"{switch} end", switch.reference, False, node.substation, node.kv)
            self._add_switch(switch, row, node, self._grid.node(behind))
            node = behind
        return node

    def _read_branches(self, table: str) -> None:
        grid, lengths = self._grid, []
        for branch, row in self._rows(table, "transformer" if "trafo" in table else "line"):
            buses = [row[end] for end in _BRANCHES[table]]
            ends = [self._buses[bus] for bus in buses]
            if sum(map(bool, ends)) > 1:
                ends = [self._behind_switches(table, row["index"], bus) for bus in buses]
            if table == "impedance" and len({end.kv for end in ends if end}) > 1:
                branch.kind = "transformer"
            elif row.get("type") == "cs":
                branch.kind = "cable"
            elif branch.kind == "line" and row.get("type") != "ol":
                grid.note("Branches of no known type, taken as overhead lines", branch)
            if (length := _number(row, "length_km", 0)) > 0:
                branch.length_km = length
                lengths.append(length)
            grid.add(branch, *ends, in_service=row["in_service"])
            for circuit in range(2, min(int(_number(row, "parallel", 1)), _MOST_CIRCUITS) + 1):
                twin = element(branch.kind, f"{branch} circuit {circuit}", branch.reference)
                twin.length_km = branch.length_km
                grid.add(twin, *ends, in_service=row["in_service"])
        if len(lengths) > 2 and set(lengths) == {1}:
            doubt = "Every line is 1 km long, as converters write where they know no length"
            grid.note(f"{doubt}; correct the failure rates", f"{len(lengths):,} lines")

    def _read_injections(self) -> None:
        for kind, tables in (
            ("infeed", ("ext_grid",)),
            ("generator", ("gen", "sgen", "asymmetric_sgen")),
            ("load", ("load", "asymmetric_load", "motor")),
        ):
            for thing, row in (pair for table in tables for pair in self._rows(table, kind)):
                if kind == "load":
                    thing.megawatts = _megawatts(row) * _number(row, "scaling", 1)
                elif row.get("slack"):
                    thing.kind = "infeed"
                else:
                    thing.megawatts = rating_mw(_number(row, "max_p_mw"), _megawatts(row))
                    thing.intermittent = is_wind_or_solar(row.get("type"))
                self._grid.add(thing, self._buses[row["bus"]], in_service=row["in_service"])

    def _read_links(self) -> None:
        grid, buses = self._grid, self._buses
        for link, row in self._rows("dcline", "infeed"):
            power = _number(row, "p_mw", 0)
            for side, inward in (("from", -power), ("to", power)):
                end = element("infeed", f"{link} {side} end", link.reference)
                grid.add_converter(end, buses[row[f"{side}_bus"]], inward, row["in_service"])
        for link, row in (*self._rows("ward", "infeed"), *self._rows("xward", "infeed")):
            inward = -_number(row, "ps_mw", 0) - _number(row, "pz_mw", 0)
            grid.add_link(link, buses[row["bus"]], inward, row["in_service"])
