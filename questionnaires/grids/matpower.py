"""MATPOWER cases. An .m file is read as text, and none of it is run."""

import io
import math
import re
from collections import Counter
from dataclasses import dataclass, field

from questionnaires import InputError, InputFile
from questionnaires.grids.ids import clean
from questionnaires.grids.model import Grid, Node, element, is_wind_or_solar, rating_mw
from questionnaires.problems import Place
from questionnaires.words import quoted

Matrix = list[list[float]]
_WIDTHS = {"bus": 10, "gen": 9, "branch": 11, "dcline": 4}
_SLACK, _ISOLATED = 3, 4
_TABLE = re.compile(r"(?:^|;)[ \t]*(?:\w+\.)?(bus|gen|branch|dcline)\s*=\s*\[([^\]]*)\]", re.M)
_TEXTS = re.compile(r"\.(bus_name|genfuel)\s*=\s*\{((?:'[^'\n]*'|[^'}])*)\}")
_CHANGE = re.compile(r"^[ \t]*\w+\.(bus|gen|branch|dcline)\((.*?)\)\s*=([^;\n]*)", re.M)
_USED = {
    "bus": r"BUS_I|BUS_TYPE|PD",
    "gen": r"GEN_BUS|GEN_STATUS|PMAX",
    "branch": r"F_BUS|T_BUS|BR_STATUS|TAP",
    "dcline": r".",
}
_SAVE_IT = "In MATPOWER, run savecase('plain.m', loadcase(...)), and import that."


@dataclass
class _Case:
    tables: dict[str, Matrix]
    texts: dict[str, list[str]] = field(default_factory=dict)
    load_factor: float = 1.0


def read(file: InputFile) -> Grid:
    case = _from_mat(file) if file.data.startswith(b"MATLAB") else _from_text(file)
    for table in ("bus", "branch"):
        if not case.tables.get(table):
            raise ValueError(f"it has no matrix mpc.{table}")
    for table, rows in case.tables.items():
        if any(len(row) < _WIDTHS[table] for row in rows):
            raise ValueError(f"a row of mpc.{table} has fewer than {_WIDTHS[table]} columns")
    return _grid(case)


def _from_mat(file: InputFile) -> _Case:
    import numpy as np
    from scipy.io import loadmat

    found = loadmat(io.BytesIO(file.data), simplify_cells=True)
    found = next((v for v in found.values() if isinstance(v, dict) and "bus" in v), found)
    tables = {
        n: np.atleast_2d(found[n])[:, :w].tolist()
        for n, w in _WIDTHS.items()
        if np.size(found.get(n, ()))
    }
    return _Case(tables, {n: list(map(str, found.get(n, ()))) for n in ("bus_name", "genfuel")})


def _from_text(file: InputFile) -> _Case:
    text = file.data.decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", "", text)
    text = re.sub(r"('[^'\n]*')|[%#].*", lambda match: match[1] or "", text)
    text = re.sub(r"\.\.\..*\n", " ", text)
    case = _Case({name: _matrix(body, name, file) for name, body in _TABLE.findall(text)})
    for name, body in _TEXTS.findall(text):
        case.texts[name] = [t.replace("''", "'") for t in re.findall(r"'((?:[^'\n]|'')*)'", body)]
    for change in _CHANGE.finditer(text):
        table, where, value = (re.sub(r"\s+", " ", part.strip()) for part in change.groups())
        if not re.search(rf"\b({_USED[table]})\b|,\s*\[?\s*[\d:]", where):
            continue
        if not (table == "bus" and (factor := _scaling(where, value, text))):
            message = f"The file changes its data by code: {quoted(change[0].strip())}."
            raise InputError.at(Place(file.name), f"{message} {_SAVE_IT}")
        case.load_factor *= factor
    return case


def _matrix(body: str, name: str, file: InputFile) -> Matrix:
    rows = (row.replace(",", " ").split() for row in re.split(r"[;\n]", body))
    found = []
    for number, row in enumerate(filter(None, rows), 1):
        try:
            found.append([_value(text) for text in row[: _WIDTHS[name]]])
        except (ValueError, ZeroDivisionError):
            message = f"Row {number} of mpc.{name} holds more than numbers. {_SAVE_IT}"
            raise InputError.at(Place(file.name), message) from None
    return found


def _value(text: str) -> float:
    """A number, or a quotient such as 50/3 or 12/sqrt(3)."""
    if root := re.fullmatch(r"sqrt\((.*)\)", text):
        return math.sqrt(float(root[1]))
    above, _, below = text.partition("/")
    return float(above) / (_value(below) if below else 1)


def _scaling(where: str, value: str, text: str) -> float | None:
    """Distribution cases give kW, and end by dividing all loads. This is that factor."""
    scaled = re.fullmatch(rf"\w+\.bus\({re.escape(where)}\) ?([*/]) ?([\w.+-]+)", value)
    if not scaled or not re.fullmatch(r":, ?(PD|3|\[(PD,? ?QD|3,? ?4)\]|3:4)", where):
        return None
    named = re.findall(rf"(?m)^\s*{re.escape(scaled[2])}\s*=\s*([^;\n]+)", text)
    try:
        number = float(named[0] if len(named) == 1 else scaled[2])
        return number if scaled[1] == "*" else 1 / number
    except (ValueError, ZeroDivisionError):
        return None


def _grid(case: _Case) -> Grid:
    grid, tables = Grid(), case.tables
    names, fuels = case.texts.get("bus_name", []), case.texts.get("genfuel", [])
    names = names if len(names) == len(tables["bus"]) else []
    buses: dict[float, Node | None] = {}
    slacks = set()
    for row, (number, role, load, *rest) in enumerate(tables["bus"]):
        label = clean(f"{number:.0f} {names[row] if names else ''}")
        node = Node(label, f"bus {number:.0f}", kv=rest[6])
        buses[number] = grid.bus(node, role != _ISOLATED)
        slacks |= {number} if role == _SLACK else set()
        if load:
            taker = element("load", "", f"load {number:.0f}", load * case.load_factor)
            grid.add(taker, buses[number])
    if case.load_factor != 1:
        grid.note("Loads scaled, as the file's last lines do", f"times {case.load_factor:g}")
    circuits: Counter[tuple[float, ...]] = Counter()
    for start, end, *_, ratio, _shift, status in tables["branch"]:
        ends = buses[start], buses[end]
        kind = "transformer" if ratio or len({node.kv for node in ends if node}) > 1 else "line"
        circuits[pair := tuple(sorted((start, end)))] += 1
        more = f" ({circuits[pair]})" * (circuits[pair] > 1)
        branch = element(kind, "", f"{kind} {start:.0f}-{end:.0f}{more}")
        grid.add(branch, *ends, in_service=status > 0)
    for row, (bus, power, *_, status, most) in enumerate(tables.get("gen", ()), 1):
        unit = element("generator", "", f"gen {row}", rating_mw(most, power))
        unit.intermittent = any(map(is_wind_or_solar, fuels[row - 1 : row]))
        grid.add(unit, buses[bus], in_service=status > 0)
    for bus in sorted(slacks):
        grid.mark_slack(buses[bus])
    for row, (start, end, status, power) in enumerate(tables.get("dcline", ()), 1):
        for side, bus, inward in (("from", start, -power), ("to", end, power)):
            link = element("infeed", "", f"dcline {row} {side} end")
            grid.add_converter(link, buses[bus], inward, status > 0)
    return grid
