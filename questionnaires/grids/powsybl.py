"""CGMES, XIIDM and UCTE, through pypowsybl, in node-breaker or bus-breaker topology."""

import io
import re
import traceback
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any
from zipfile import ZipFile

import pypowsybl
from defusedxml.ElementTree import iterparse

from questionnaires import InputFile
from questionnaires.grids import model
from questionnaires.grids.ids import clean
from questionnaires.grids.model import Element, Grid, Node, element, is_wind_or_solar, rating_mw

_CONTAINERS = {"NETWORK", "SUBSTATION", "VOLTAGE_LEVEL", "AREA", "BUS"}
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
Spot = tuple[str, Any]
"""A voltage level, and a node or bus in it."""


def read(files: Sequence[InputFile], format: str | None) -> Grid:
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        for file in files:
            if re.search(rb"<!(DOCTYPE|ENTITY)", file.data):
                raise ValueError("it declares a DOCTYPE, which no grid model needs")
            name = PurePosixPath(file.name).name
            is_xml = file.data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<")
            archive.writestr("grid.xiidm" if format == "XIIDM" and is_xml else name, file.data)
    try:
        network = pypowsybl.network.load_from_binary_buffer(packed)
    except Exception as error:
        # Its frames hold a view of the buffer, which Python 3.13 then fails to close.
        traceback.clear_frames(error.__traceback__)
        raise
    lengths = {k: v for file in files for k, v in _lengths(file)} if format == "CGMES" else {}
    return _Reader(network, lengths).read()


def _lengths(file: InputFile) -> Iterator[tuple[str, float]]:
    """pypowsybl leaves out Conductor.length, which CGMES gives in km."""
    if b"Conductor.length" not in file.data:
        return
    for _, item in iterparse(io.BytesIO(file.data)):
        if name := item.get(f"{_RDF}ID") or item.get(f"{_RDF}about"):
            if length := (item.findtext("{*}Conductor.length") or "").strip():
                yield _bare(name), float(length)
            item.clear()


def _bare(identifier: str) -> str:
    return identifier.removeprefix("urn:uuid:").lstrip("#_")


class _Reader:
    def __init__(self, network: Any, lengths: dict[str, float]) -> None:
        self._network, self._lengths, self._grid = network, lengths, Grid()
        self._seen: set[str] = set()
        levels = network.get_voltage_levels(all_attributes=True)
        self._levels = {level.Index: level for level in levels.itertuples()}
        self._stations = network.get_substations()["name"].to_dict()
        self._nodes: dict[Spot, Node] = {}
        self._same: dict[Spot, Spot] = {}

    def read(self) -> Grid:
        grid = self._grid
        self._read_buses()
        for switch, row in self._rows("switches", "disconnector"):
            if row.kind == "BREAKER" and not row.fictitious:
                switch.kind = "breaker"
            elif row.kind != "DISCONNECTOR":
                grid.note("Load switches and fictitious breakers, taken as disconnectors", switch)
            switch.is_open = bool(row.open)
            grid.add(switch, *(self._node(row.voltage_level_id, row, side) for side in "12"))
        self._read_branches()
        self._read_injections()
        self._read_boundaries()
        self._read_converters()
        self._find_busbars()
        for identifier, kind in self._network.get_identifiables()["type"].items():
            if identifier not in self._seen and kind not in _CONTAINERS:
                what = kind.lower().replace("_", " ")
                grid.note(f"Elements of the kind {what} dropped", identifier)
        return grid

    def _rows(self, table: str, kind: str) -> Iterator[tuple[Element, Any]]:
        for row in getattr(self._network, f"get_{table}")(all_attributes=True).itertuples():
            self._seen.add(row.Index)
            yield element(kind, clean(row.name) or clean(row.Index), clean(row.Index)), row

    def _has_nodes(self, level: str) -> bool:
        return bool(self._levels[level].topology_kind == "NODE_BREAKER")

    def _new_node(self, spot: Spot, name: str, reference: str, busbar: bool) -> Node:
        level = self._levels[spot[0]]
        station = clean(self._stations.get(level.substation_id)) or clean(level.substation_id)
        node = Node(name, reference, busbar, station, level.nominal_v)
        self._nodes[spot] = self._grid.node(node)
        return node

    def _read_buses(self) -> None:
        network = self._network
        joined: defaultdict[Spot, list[Spot]] = defaultdict(list)
        for level, row in self._levels.items():
            if self._has_nodes(level):
                links = network.get_node_breaker_topology(level).internal_connections
                for one, other in zip(links["node1"], links["node2"], strict=True):
                    joined[level, one].append((level, other))
                    joined[level, other].append((level, one))
                continue
            # A fictitious level is a tee, or a boundary point.
            for bus, name in network.get_bus_breaker_topology(level).buses["name"].items():
                label = clean(name) or clean(bus)
                self._new_node((level, bus), label, clean(bus), not row.fictitious)
        self._same = model.groups(list(joined), joined.__getitem__)
        for section, row in self._rows("busbar_sections", "bus"):
            spot = self._same.get(own := (row.voltage_level_id, row.node), own)
            if spot in self._nodes:
                merged = "Bus sections merged with one that they are solidly joined to"
                self._grid.note(merged, section)
            else:
                self._new_node(spot, section.name, section.reference, True)

    def _find_busbars(self) -> None:
        by_level: defaultdict[str, list[Node]] = defaultdict(list)
        for (level, _), node in self._nodes.items():
            if not self._levels[level].fictitious:
                by_level[level].append(node)
        self._grid.find_busbars(own for own in by_level.values() if not any(n.busbar for n in own))

    def _node(self, level: str, row: Any, side: str = "") -> Node:
        column = f"node{side}" if self._has_nodes(level) else f"bus_breaker_bus{side}_id"
        spot = self._same.get(own := (level, getattr(row, column)), own)
        if spot in self._nodes:
            return self._nodes[spot]
        label = clean(self._levels[level].name) or clean(level)
        return self._new_node(spot, "", f"{label} node {spot[1]}", False)

    def _end(self, row: Any, side: str = "") -> tuple[Node, bool]:
        """Among nodes, what is disconnected stands behind an open switch, which is kept."""
        level = getattr(row, f"voltage_level{side}_id")
        connected = getattr(row, f"connected{side}") or self._has_nodes(level)
        return self._node(level, row, side), bool(connected)

    def _add_branch(self, branch: Element, ends: Sequence[tuple[Node, bool]]) -> None:
        live = sum(connected for _, connected in ends) >= 2
        nodes = (node if connected or not live else None for node, connected in ends)
        self._grid.add(branch, *nodes, in_service=live)

    def _read_branches(self) -> None:
        for table, kind, sides in (
            ("lines", "line", "12"),
            ("2_windings_transformers", "transformer", "12"),
            ("3_windings_transformers", "transformer", "123"),
        ):
            for branch, row in self._rows(table, kind):
                branch.length_km = self._length(row.Index)
                self._add_branch(branch, [self._end(row, side) for side in sides])

    def _length(self, *identifiers: str) -> float | None:
        return sum(max(self._lengths.get(_bare(name), 0), 0) for name in identifiers) or None

    def _read_injections(self) -> None:
        network, grid = self._network, self._grid
        properties = network.get_elements_properties()
        classes = properties[properties["key"] == "CGMES.originalClass"]["value"].to_dict()
        slacks = set(network.get_extensions("slackTerminal")["bus_id"]) - {""}
        units = self._rows("generators", "generator")
        for unit, row in sorted(units, key=lambda pair: -rating_mw(pair[1].max_p, 0)):
            node, connected = self._end(row)
            unit.megawatts = rating_mw(row.max_p, row.target_p)
            unit.intermittent = is_wind_or_solar(row.energy_source)
            if classes.get(row.Index) == "ExternalNetworkInjection" or row.bus_id in slacks:
                unit.kind = "infeed"
                slacks.discard(row.bus_id)
            elif classes.get(row.Index) == "EquivalentInjection":
                unit.kind = "infeed"
                grid.add_link(unit, node, row.target_p, connected)
                continue
            grid.add(unit, node, in_service=connected)
        for load, row in self._rows("loads", "load"):
            node, connected = self._end(row)
            load.megawatts = row.p0
            grid.add(load, node, in_service=connected)

    def _read_boundaries(self) -> None:
        halves = {row.Index: (half, row) for half, row in self._rows("boundary_lines", "infeed")}
        for line, row in self._rows("tie_lines", "line"):
            both = (row.boundary_line1_id, row.boundary_line2_id)
            line.length_km = self._length(*both)
            self._add_branch(line, [self._end(halves.pop(name)[1]) for name in both])
        generated = self._network.get_boundary_lines_generation()["target_p"].fillna(0).to_dict()
        for name, (half, row) in halves.items():
            node, connected = self._end(row)
            self._grid.add_link(half, node, generated.get(name, 0) - row.p0, connected)

    def _read_converters(self) -> None:
        inward: dict[str, float] = {}
        for _, row in self._rows("hvdc_lines", ""):
            rectifies = row.converters_mode.startswith("SIDE_1_RECTIFIER")
            forward = row.target_p if rectifies else -row.target_p
            inward |= {row.converter_station1_id: -forward, row.converter_station2_id: forward}
        for table in ("lcc_converter_stations", "vsc_converter_stations"):
            for station, row in self._rows(table, "infeed"):
                node, connected = self._end(row)
                self._grid.add_converter(station, node, inward.get(row.Index, 0), connected)
