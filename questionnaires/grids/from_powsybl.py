"""CGMES and XIIDM, through pypowsybl, in node-breaker or bus-breaker topology."""

import io
from collections.abc import Iterator
from typing import Any

import pypowsybl

from questionnaires import InputFile
from questionnaires.grids.draft import Draft, groups

_CONTAINERS = {"NETWORK", "SUBSTATION", "VOLTAGE_LEVEL", "AREA", "BUS"}


def read(file: InputFile) -> Draft:
    if file.data.startswith(b"PK"):
        network = pypowsybl.network.load_from_binary_buffer(io.BytesIO(file.data))
    else:
        network = pypowsybl.network.load_from_string(
            "grid.xiidm" if b"iidm" in file.data[:2000] else file.name,
            file.data.decode("utf-8-sig"),
        )
    return _Reader(network, Draft(file.name)).read()


class _Reader:
    def __init__(self, network: Any, draft: Draft) -> None:
        self._network, self._draft = network, draft
        self._seen: set[str] = set()
        self._levels = network.get_voltage_levels(all_attributes=True)
        names = network.get_substations()["name"].to_dict()
        self._stations = {
            v: names.get(s) or s or v for v, s in self._levels["substation_id"].items()
        }
        self._nodes: dict[tuple[str, Any], str] = {}
        self._same: dict[tuple[str, Any], tuple[str, Any]] = {}

    def read(self) -> Draft:
        draft = self._draft
        self._buses()
        for name, row in self._rows("switches"):
            level = row.voltage_level_id
            ends = [self._node(level, row, side) for side in "12"]
            breaker = row.kind == "BREAKER" and not row.fictitious
            if not breaker and row.kind != "DISCONNECTOR":
                draft.notes["Load switches and fictitious breakers, taken as disconnectors"].append(
                    name
                )
            kind = "breaker" if breaker else "disconnector"
            draft.add(
                name, kind, self._stations[level], *ends, normally_open="yes" if row.open else None
            )
        self._branches()
        for name, row in self._rows("generators"):
            if row.max_p > 0 and self._attached(name, row.voltage_level_id, row.connected):
                draft.notes[
                    "Generators, taken as sources that can carry every load; delete those "
                    "that cannot"
                ].append(name)
                draft.sources.append({"id": name, "node": self._node(row.voltage_level_id, row)})
            elif not row.max_p > 0:
                draft.notes["Generators dropped, as they give no power"].append(name)
        for name, row in self._rows("loads"):
            if self._attached(name, row.voltage_level_id, row.connected):
                draft.add_load(name, self._node(row.voltage_level_id, row), row.p0)
        for identifier, kind in self._network.get_identifiables()["type"].items():
            if identifier not in self._seen and kind not in _CONTAINERS:
                draft.notes[
                    f"Elements of the kind {kind.lower().replace('_', ' ')} dropped"
                ].append(identifier)
        return draft

    def _rows(self, table: str) -> Iterator[tuple[str, Any]]:
        for row in getattr(self._network, f"get_{table}")(all_attributes=True).itertuples():
            self._seen.add(row.Index)
            yield self._draft.name(row.name or row.Index, row.Index), row

    def _has_nodes(self, level: str) -> bool:
        return bool(self._levels.at[level, "topology_kind"] == "NODE_BREAKER")

    def _buses(self) -> None:
        draft, network = self._draft, self._network
        sections = list(self._rows("busbar_sections"))
        links = []
        for level in self._levels.index:
            if self._has_nodes(level):
                joined = network.get_node_breaker_topology(level).internal_connections
                links += [
                    ((level, a), (level, b))
                    for a, b in zip(joined["node1"], joined["node2"], strict=True)
                ]
                continue
            draft.notes[
                "Voltage levels without their switchgear: no breaker stands at their branches"
            ].append(level)
            for bus, label in network.get_bus_breaker_topology(level).buses["name"].items():
                self._nodes[level, bus] = name = draft.name(label or bus, bus)
                draft.add(name, "bus", self._stations[level])
        self._same = groups([end for link in links for end in link], links)
        for name, row in sections:
            place = self._same.get(
                (row.voltage_level_id, row.node), (row.voltage_level_id, row.node)
            )
            if self._nodes.setdefault(place, name) == name:
                draft.add(name, "bus", self._stations[row.voltage_level_id])
            else:
                draft.notes["Bus sections merged with one that they are solidly joined to"].append(
                    name
                )

    def _node(self, level: str, row: Any, side: str = "") -> str:
        place = (
            level,
            getattr(row, f"node{side}" if self._has_nodes(level) else f"bus_breaker_bus{side}_id"),
        )
        place = self._same.get(place, place)
        if place not in self._nodes:
            label = self._levels.at[level, "name"] or level
            self._nodes[place] = self._draft.name(f"{label} node {place[1]}", level)
        return self._nodes[place]

    def _attached(self, name: str, level: str, connected: bool) -> bool:
        """Among nodes, what is disconnected stands behind an open switch, which is kept."""
        if not (connected or self._has_nodes(level)):
            self._draft.notes["Dropped, as disconnected"].append(name)
            return False
        return True

    def _branches(self) -> None:
        draft = self._draft
        for table, sides in (
            ("lines", "12"),
            ("2_windings_transformers", "12"),
            ("3_windings_transformers", "123"),
        ):
            for name, row in self._rows(table):
                levels = {side: getattr(row, f"voltage_level{side}_id") for side in sides}
                if all(
                    self._attached(name, level, getattr(row, f"connected{side}"))
                    for side, level in levels.items()
                ):
                    ends, station = (
                        [self._node(level, row, side) for side, level in levels.items()],
                        self._stations[levels["1"]],
                    )
                    if table == "lines":
                        draft.add_line(name, "line", station, ends, None)
                    elif len(sides) == 2:
                        draft.add(name, "transformer", station, *ends)
                    else:
                        draft.add_three_windings(name, station, ends)
        halves = {
            row.Index: row
            for row in self._network.get_boundary_lines(all_attributes=True).itertuples()
        }
        for name, row in self._rows("tie_lines"):
            both = [halves[row.boundary_line1_id], halves[row.boundary_line2_id]]
            self._seen.update(half.Index for half in both)
            if all(self._attached(name, half.voltage_level_id, half.connected) for half in both):
                ends = [self._node(half.voltage_level_id, half) for half in both]
                draft.add_line(name, "line", self._stations[both[0].voltage_level_id], ends, None)
