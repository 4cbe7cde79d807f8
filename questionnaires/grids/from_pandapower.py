"""pandapower networks, saved as JSON."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandapower

from questionnaires import InputFile
from questionnaires.grids.draft import Draft, groups

_READ = {"bus", "switch", "line", "trafo", "trafo3w", "impedance", "ext_grid", "gen", "load"}
_ENDS = {
    "line": ("from_bus", "to_bus"),
    "impedance": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus", "lv_bus"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}


def read(file: InputFile) -> Draft:
    return _Reader(
        pandapower.from_json_string(file.data.decode("utf-8-sig"), convert=True), Draft(file.name)
    ).read()


class _Reader:
    def __init__(self, net: Any, draft: Draft) -> None:
        self._net, self._draft = net, draft
        self._nodes: dict[int, str] = {}
        self._stations: dict[int, str] = {}
        self._switches: defaultdict[tuple[str, int, int], list[Any]] = defaultdict(list)

    def read(self) -> Draft:
        net, draft = self._net, self._draft
        self._buses()
        for switch in net.switch.itertuples():
            if switch.et != "b":
                self._switches[_SWITCHED[switch.et], switch.element, switch.bus].append(switch)
            elif {switch.bus, switch.element} <= self._nodes.keys():
                self._switch(switch, self._nodes[switch.bus], self._nodes[switch.element])
            else:
                self._switches["bus", switch.element, switch.bus].append(switch)
        for table in _ENDS:
            self._branches(table)
        for switch in (switch for unused in self._switches.values() for switch in unused):
            draft.notes["Switches dropped with what they connect"].append(f"switch {switch.Index}")
        for table in ("ext_grid", "gen"):
            for name, row in self._rows(table, "bus"):
                if table == "ext_grid" or row.slack:
                    draft.sources.append({"id": name, "node": self._nodes[row.bus]})
                else:
                    draft.notes["Generators dropped, as only a slack can carry every load"].append(
                        name
                    )
        for name, row in self._rows("load", "bus"):
            draft.add_load(name, self._nodes[row.bus], row.p_mw * row.scaling)
        for table, frame in net.items():
            if (
                table not in _READ
                and not table.startswith(("res_", "_"))
                and any("bus" in str(c) for c in getattr(frame, "columns", ()))
            ):
                for index in frame.index:
                    draft.notes[f"Elements of the table {table} dropped"].append(f"{table} {index}")
        return draft

    def _rows(self, table: str, *ends: str) -> Iterator[tuple[str, Any]]:
        for row in self._net[table].itertuples():
            name = self._draft.name(row.name, f"{table} {row.Index}")
            if row.in_service and all(getattr(row, end) in self._nodes for end in ends):
                yield name, row
            else:
                self._draft.notes["Dropped, as out of service"].append(name)

    def _buses(self) -> None:
        """A substation is all that switches and transformers join."""
        net, buses = self._net, list(self._rows("bus"))
        self._nodes = {row.Index: name for name, row in buses}
        links = [(s.bus, s.element) for s in net.switch.itertuples() if s.et == "b"]
        for table in ("trafo", "trafo3w"):
            links += [
                (r.hv_bus, getattr(r, end))
                for r in net[table].itertuples()
                for end in _ENDS[table][1:]
            ]
        self._stations = {
            bus: self._nodes[first] for bus, first in groups(list(self._nodes), links).items()
        }
        self._draft.notes["Substations are named after their first bus"] += dict.fromkeys(
            self._stations.values()
        )
        for name, row in buses:
            if row.type in ("n", "m"):
                self._draft.notes["Nodes and joints, taken as points that never fail"].append(name)
            else:
                self._draft.add(name, "bus", self._stations[row.Index])

    def _switch(self, switch: Any, start: str, end: str | None = None) -> str:
        """Add a switch, and return the node behind it."""
        draft = self._draft
        name = draft.name(switch.name, f"switch {switch.Index}")
        if switch.type in ("LS", "LBS"):
            draft.notes["Load switches, taken as disconnectors"].append(name)
        elif switch.type not in ("CB", "DS"):
            draft.notes[
                "Switches of no known type, taken as disconnectors and not as breakers"
            ].append(name)
        end = end or draft.name(f"{name} end", name)
        kind = "breaker" if switch.type == "CB" else "disconnector"
        draft.add(
            name,
            kind,
            self._stations[switch.bus],
            start,
            end,
            normally_open=None if switch.closed else "yes",
        )
        return end

    def _branches(self, table: str) -> None:
        draft = self._draft
        for name, row in self._rows(table, *_ENDS[table]):
            ends = []
            for bus in (getattr(row, end) for end in _ENDS[table]):
                node = self._nodes[bus]
                for switch in self._switches.pop((table, row.Index, bus), ()):
                    node = self._switch(switch, node)
                ends.append(node)
            station = self._stations[getattr(row, _ENDS[table][0])]
            for circuit in range(int(getattr(row, "parallel", 1))):
                own = draft.name(f"{name} circuit {circuit + 1}", name) if circuit else name
                if table == "trafo3w":
                    draft.add_three_windings(own, station, ends)
                elif table == "trafo":
                    draft.add(own, "transformer", station, *ends)
                else:
                    if (kind := getattr(row, "type", None)) not in ("cs", "ol"):
                        draft.notes["Branches of no known type, taken as overhead lines"].append(
                            own
                        )
                    draft.add_line(
                        own,
                        "cable" if kind == "cs" else "line",
                        station,
                        ends,
                        getattr(row, "length_km", None),
                    )
