"""PSS/E RAW and RAWX, with the switchgear of the substations that have it."""

from collections import defaultdict

from questionnaires import InputFile
from questionnaires.grids.ids import clean
from questionnaires.grids.model import Element, Grid, Node, element, rating_mw
from questionnaires.grids.psse_records import Record, Records, read_records
from questionnaires.tables.quantities import KM_PER_MILE

_SLACK, _ISOLATED, _BREAKER = 3, 4, 2
_IDLE_WINDING = {4: 0, 2: 1, 3: 2}
_JUMPER_PU = 1e-4
Ends = list[Node | None]


def read(file: InputFile, miles: bool) -> Grid:
    return _Reader(read_records(file), miles).read()


def _number(record: Record, name: str, default: float = 0) -> float:
    return default if record.get(name) in (None, "") else float(record[name])


def _whole(record: Record, name: str, default: int = 0) -> int:
    """A bus number is negative at the metered end."""
    return abs(int(_number(record, name, default)))


def _text(record: Record, name: str) -> str:
    return clean(record.get(name))


def _buses_of(record: Record) -> list[int]:
    return [bus for name in ("ibus", "jbus", "kbus") if (bus := _whole(record, name))]


def _reference(what: str, buses: list[int], circuit: str) -> str:
    return f"{what} {'-'.join(map(str, buses))}" + f" ({circuit})" * (circuit not in ("", "1"))


class _Reader:
    def __init__(self, records: Records, miles: bool) -> None:
        self._records, self._miles, self._grid = records, miles, Grid()
        self._buses: dict[int, Node | None] = {}
        self._terminals: dict[tuple[int, str, str, frozenset[int]], Node | None] = {}
        self._nodes_of: defaultdict[int, list[Node]] = defaultdict(list)

    def read(self) -> Grid:
        self._read_buses()
        self._read_substations()
        self._read_lines()
        self._read_transformers()
        self._read_injections()
        self._read_links()
        self._grid.find_busbars(self._nodes_of.values())
        return self._grid

    def _read_buses(self) -> None:
        for bus in self._records["bus"]:
            number = _whole(bus, "ibus")
            name = clean(f"{number} {_text(bus, 'name')}")
            node = Node(name, f"bus {number}", kv=_number(bus, "baskv"))
            self._buses[number] = self._grid.bus(node, _whole(bus, "ide") != _ISOLATED)

    def _read_substations(self) -> None:
        """A bus that has nodes is replaced by them."""
        grid, records = self._grid, self._records
        stations = {_whole(s, "isub"): _text(s, "name") for s in records["sub"]}
        nodes: dict[tuple[int, int], Node | None] = {}
        for record in records["subnode"]:
            station, number, bus = (_whole(record, name) for name in ("isub", "inode", "ibus"))
            nodes[station, number] = None
            if (whole := self._buses[bus]) and _whole(record, "stat", 1):
                place = f"bus {bus} node {number}"
                node = Node(_text(record, "name"), place, False, stations[station], whole.kv)
                nodes[station, number] = grid.node(node)
                self._nodes_of[bus].append(node)
        for bus, own in self._nodes_of.items():
            if whole := self._buses[bus]:
                whole.busbar = False
            self._buses[bus] = own[0]
        for record in records["subswd"]:
            station, *ends = (_whole(record, name) for name in ("isub", "inode", "jnode"))
            place = _reference(f"{stations[station]} switch", ends, _text(record, "swdid"))
            is_breaker = _whole(record, "type") == _BREAKER
            self._add_switch(record, is_breaker, place, [nodes[station, end] for end in ends])
        for record in records["subterm"]:
            buses, kind, name = _buses_of(record), _text(record, "type"), _text(record, "eqid")
            spot = _whole(record, "isub"), _whole(record, "inode")
            self._terminals[buses[0], kind, name, frozenset(buses)] = nodes[spot]

    def _ends(self, kind: str, name: str, buses: list[int]) -> Ends:
        own = kind, name, frozenset(buses)
        return [self._terminals.get((bus, *own), self._buses[bus]) for bus in buses]

    def _add_switch(self, record: Record, breaker: bool, place: str, ends: Ends) -> None:
        switch = element("breaker" if breaker else "disconnector", _text(record, "name"), place)
        switch.is_open = not _whole(record, "stat", 1)
        self._grid.add(switch, *ends)

    def _read_lines(self) -> None:
        grid = self._grid
        for record in self._records["sysswd"]:
            buses, circuit = _buses_of(record), _text(record, "ckt")
            place, ends = _reference("switch", buses, circuit), self._ends("B", circuit, buses)
            self._add_switch(record, _whole(record, "stype") == _BREAKER, place, ends)
        for record in self._records["acline"]:
            buses, circuit = _buses_of(record), _text(record, "ckt")
            ends, length = self._ends("B", circuit, buses), _number(record, "len")
            jumper = not _number(record, "rpu") and abs(_number(record, "xpu")) <= _JUMPER_PU
            # Up to revision 33, a circuit's id begins with @ for a breaker and * for a switch.
            if circuit.startswith(("@", "*")) or (jumper and not length):
                place = _reference("switch", buses, circuit)
                self._add_switch(record, circuit.startswith("@"), place, ends)
                if not circuit.startswith(("@", "*")):
                    grid.note("Branches without impedance, taken as disconnectors", place)
                continue
            line = element("line", _text(record, "name"), _reference("line", buses, circuit))
            if length > 0:
                line.length_km = length * (KM_PER_MILE if self._miles else 1)
                in_km = "km; if they are miles, import again with length-unit mi"
                unit = "miles" if self._miles else in_km
                grid.note(f"The file names no unit of length. Taken as {unit}", line)
            grid.add(line, *ends, in_service=bool(_whole(record, "stat", 1)))

    def _read_transformers(self) -> None:
        for record in self._records["transformer"]:
            buses, circuit = _buses_of(record), _text(record, "ckt")
            ends, status = self._ends(str(len(buses)), circuit, buses), _whole(record, "stat", 1)
            if len(buses) == 3 and status in _IDLE_WINDING:
                ends[_IDLE_WINDING[status]] = None
            place = _reference("transformer", buses, circuit)
            transformer = element("transformer", _text(record, "name"), place)
            self._grid.add(transformer, *ends, in_service=bool(status))

    def _read_injections(self) -> None:
        for record in self._records["load"]:
            load = self._injection("load", record, "loadid", "L")
            load.megawatts = sum(_number(record, part) for part in ("pl", "ip", "yp"))
        for record in self._records["generator"]:
            unit = self._injection("generator", record, "machid", "M")
            unit.megawatts = rating_mw(_number(record, "pt"), _number(record, "pg"))
            unit.intermittent = bool(_whole(record, "wmod"))  # Its mode as a renewable machine
        for bus in self._records["bus"]:
            if _whole(bus, "ide") == _SLACK:
                number = _whole(bus, "ibus")
                self._grid.mark_slack(self._buses[number], self._nodes_of.get(number, ()))

    def _injection(self, kind: str, record: Record, column: str, terminal: str) -> Element:
        buses, name = _buses_of(record), _text(record, column)
        thing = element(kind, _text(record, "name"), _reference(kind, buses, name))
        in_service = bool(_whole(record, "stat", 1))
        self._grid.add(thing, *self._ends(terminal, name, buses), in_service=in_service)
        return thing

    def _read_links(self) -> None:
        for record in self._records["twotermdc"]:
            self._add_link(record, "D", {"ipr": -1, "ipi": 1})
        for record in self._records["vscdc"]:
            # The converter of type 2 sets the power, positive into the AC network.
            first = _whole(record, "type1") == 2
            inward = _number(record, "dcset1") if first else -_number(record, "dcset2")
            self._add_link(record, "V", {"ibus1": inward, "ibus2": -inward})
        for name in (_text(record, "name") for record in self._records["ntermdc"]):
            self._grid.note("Multi-terminal DC dropped; add its infeeds to Sources", name)

    def _add_link(self, record: Record, terminal: str, inward: dict[str, float]) -> None:
        name = _text(record, "name")
        for column, megawatts in inward.items():
            bus = _whole(record, column)
            [end] = self._ends(terminal, name, [bus])
            link = element("infeed", f"{name} at {bus}", "HVDC")
            self._grid.add_converter(link, end, megawatts, bool(_whole(record, "mdc")))
