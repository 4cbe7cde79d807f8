"""The Bays sheet: substations as a layout and a list of bays."""

from dataclasses import dataclass, field

from questionnaires.names import qualified
from questionnaires.network.layouts import Bay, Piece, build
from questionnaires.network.schema import LOAD_FIELDS
from questionnaires.tables.records import Records
from questionnaires.words import quoted
from reliability.substation import Load, Source


@dataclass
class Built:
    """Each entry comes with its row. `spares` are nodes that are meant to lead nowhere."""

    pieces: list[tuple[Piece, str]] = field(default_factory=list)
    sources: dict[Source, int] = field(default_factory=dict)
    loads: dict[Load, int] = field(default_factory=dict)
    spares: set[str] = field(default_factory=set)


def read_bays(records: Records, shared: set[str]) -> Built:
    """`shared` holds the names of breakers that several substations use."""
    built = Built()
    stations: dict[str, list[Bay]] = {}
    layouts: dict[str, str] = {}
    nodes: set[str] = set()
    rows = records.rows(
        "substation", "layout", "bay", "kind", "breaker", "second_breaker", "bus", "normally_open"
    )
    for row, station, layout, name, kind, breaker, second, bus, is_open in rows:
        if not (station and name and kind and breaker):
            continue
        if layout and layouts.setdefault(station, layout) != layout:
            message = f"{station} is a {layouts[station]} in an earlier row. Give it one layout."
            records.error(row, "layout", message)
        if (node := f"{station}/{name}") in nodes:
            records.error(row, "bay", f"{station} has two bays {quoted(name)}. Rename one.")
            continue
        nodes.add(node)
        breaker, second = (qualified(station, n) if n in shared else n for n in (breaker, second))
        bay = Bay(row, node, kind == "coupler", breaker, second, bus, is_open)
        stations.setdefault(station, []).append(bay)
        _connect(records, row, station, node, kind, built)
    for station, bays in stations.items():
        if station in layouts:
            pieces, errors = build(station, layouts[station], bays)
            built.pieces += [(piece, station) for piece in pieces]
            for error in errors:
                records.error(error.row, error.column, str(error))
        elif not any(records.is_bad(bay.row, "layout") for bay in bays):
            records.error(
                bays[0].row, "layout", f"{station} has no layout. Choose one in its first row."
            )
    return built


def _connect(records: Records, row: int, station: str, node: str, kind: str, built: Built) -> None:
    """Add what lies beyond the switchgear: a branch, and a source, a load or another place."""
    branch, target, load_kw = (records[name][row] for name in ("branch", "to", "load_kw"))
    for column, value, kinds in (
        ("to", target, ("link",)),
        ("load_kw", load_kw, ("load",)),
        ("branch", branch, ("source", "load", "link")),
    ):
        if value is not None and kind not in kinds:
            message = f"A bay of the kind {kind} has no use for this. Clear it, or change the kind."
            records.error(row, column, message)
    if kind == "link" and bool(target) != bool(branch) and not records.is_bad(row, "branch"):
        advice = "Give both Branch and To at one end of a link, and neither at the other."
        records.error(row, "to" if branch else "branch", f"The link is incomplete. {advice}")
        return
    end = node
    if branch:
        end = target or f"{node}/end"
        built.pieces.append((Piece(row, f"{node}/{branch}", branch, node, end), station))
    if kind == "source":
        built.sources[Source(node, end)] = row
    elif kind == "spare":
        built.spares.add(node)
    elif kind == "load":
        built.loads[Load(node, end, *(records[name][row] for name in LOAD_FIELDS[1:]))] = row
