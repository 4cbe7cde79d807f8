"""The Components, Sources and Loads sheets, and the checks that need all three."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from questionnaires.problems import Findings, Place
from questionnaires.study.book import Book
from questionnaires.study.records import Records
from questionnaires.study.schema import COMPONENTS, LOADS, SOURCES
from questionnaires.words import did_you_mean, key, listed, quoted
from reliability.substation import Component, Load, Network, Source, unsupplied_loads

NETWORK_TABLES = (COMPONENTS, SOURCES, LOADS)
_MOST_HINTS = 30


class Origins(NamedTuple):
    """For each id, a function from a column's name to the cell that it came from."""

    components: dict[str, Callable[[str], Place]]
    sources: dict[str, Callable[[str], Place]]
    loads: dict[str, Callable[[str], Place]]


def read_network(book: Book) -> tuple[Network | None, Origins]:
    """The network, or None if the study has none or it cannot be put together."""
    origins = Origins({}, {}, {})
    components, sources, loads = tables = [book.records(table) for table in NETWORK_TABLES]
    if not any(tables):
        return None, origins
    for table, records in zip(NETWORK_TABLES, tables, strict=True):
        if not records:
            book.missing(table, "a network needs Components, Sources and Loads")
    network = Network(
        _components(components, origins) if components else [],
        _sources(sources, origins) if sources else [],
        _loads(loads, origins) if loads else [],
    )
    if not all(tables):
        return None, origins
    # Rows that had to be left out would make sound loads look unsupplied.
    whole = [len(records or ()) for records in tables[:2]] == [*map(len, origins[:2])]
    _check_names(network, origins, book.findings)
    if whole:
        _check_supply(network, origins, book.findings)
    return network, origins


def _components(records: Records, origins: Origins) -> list[Component]:
    components = []
    names = ("type", "failure_rate_per_yr", "repair_time_h", "from", "to", "substation")
    for name, (row, kind, rate, repair, start, end, substation) in zip(
        records.ids(), records.rows(*names), strict=True
    ):
        if kind is None or not _ends_fit(records, row, kind, start, end) or name is None:
            continue
        if rate and repair and rate * repair >= 8760:
            message = f"{rate:g} failures a year of {repair:g} h each fill more than the year."
            records.error(row, "repair_time_h", f"{message} Check both values and their units.")
        components.append(
            Component(name, kind, rate or 0, repair or 0, start, end, substation or "")
        )
        origins.components[name] = partial(records.at, row)
    return components


def _ends_fit(records: Records, row: int, kind: str, start: str | None, end: str | None) -> bool:
    if kind == "bus":
        if start or end:
            advice = "Leave both blank, and name the bus's id in the rows that connect to it."
            records.error(row, "from" if start else "to", f"A bus has no From or To. {advice}")
        return True
    for column, node in (("from", start), ("to", end)):
        if not node and not records.is_bad(row, column):
            records.error(row, column, f"A {kind} needs a node at each end. Fill in '{column}'.")
    if start and start == end:
        records.error(row, "to", f"Both ends are {quoted(start)}. Name the node at the other end.")
    return bool(start and end and start != end)


def _sources(records: Records, origins: Origins) -> list[Source]:
    sources = []
    for name, (row, node) in zip(records.ids(), records.rows("node"), strict=True):
        if name and node:
            sources.append(Source(name, node))
            origins.sources[name] = partial(records.at, row)
    return sources


def _loads(records: Records, origins: Origins) -> list[Load]:
    loads = []
    for name, (row, node, *rest) in zip(
        records.ids(), records.rows(*Load._fields[1:]), strict=True
    ):
        if name and node:
            loads.append(Load(name, node, *rest))
            origins.loads[name] = partial(records.at, row)
    unpriced = [load.id for load in loads if not load.priced]
    if 0 < len(unpriced) < len(loads):
        records.findings.warning(
            origins.loads[unpriced[0]]("cost_per_kwh"),
            f"Only some loads have prices; {listed(unpriced, 5)} have none. Money cannot be added "
            "to kWh, so all prices are set aside and cost is in importance-weighted kWh. "
            "Price every load to get money.",
        )
    return loads


def _check_names(network: Network, origins: Origins, findings: Findings) -> None:
    """Warn of node names that are likely to be slips of the pen."""
    uses: Counter[str] = Counter()
    first: dict[str, tuple[Callable[[str], Place], str]] = {}
    stations: dict[str, str] = {}

    def use(node: str, origin: Callable[[str], Place], column: str) -> None:
        uses[node] += 1
        first.setdefault(node, (origin, column))

    buses = {c.id for c in network.components if c.type == "bus"}
    for c in network.components:
        origin = origins.components[c.id]
        ends = [(c.id, "id")] if c.type == "bus" else [(c.from_node, "from"), (c.to_node, "to")]
        for node, column in ends:
            assert node is not None
            use(node, origin, column)
            local = c.substation and c.type in ("breaker", "disconnector", "bus")
            if local and stations.setdefault(node, c.substation) != c.substation:
                findings.warning(
                    origin(column),
                    f"The node {quoted(node)} joins {stations[node]} and {c.substation} with no "
                    "line between them. If these are two places, give them different names.",
                )
    for source in network.sources:
        use(source.node, origins.sources[source.id], "node")
    for load in network.loads:
        use(load.node, origins.loads[load.id], "node")
    spellings: dict[str, str] = {}
    hints = 0
    for node, count in uses.items():
        origin, column = first[node]
        twin = spellings.setdefault(node.casefold().replace(" ", ""), node)
        if count == 1:
            # Looking for a near name reads all names, which only pays for the first few.
            hints += 1
            others = (n for n in uses if n != node and key(n)[:1] == key(node)[:1])
            hint = did_you_mean(node, others) if hints * len(uses) <= _MOST_HINTS * 1000 else ""
            what = (
                "Nothing connects to the bus" if node in buses else "Only this cell names the node"
            )
            message = f"{what} {quoted(node)}: it may be a typo, or a spare bay.{hint}"
            findings.warning(origin(column), f"{message} Check the spelling.")
        elif twin != node and uses[twin] > 1:
            message = f"{quoted(node)} and {quoted(twin)} are two nodes. If one is meant,"
            findings.warning(origin(column), f"{message} spell it the same everywhere.")


def _check_supply(network: Network, origins: Origins, findings: Findings) -> None:
    nodes = {load.id: load.node for load in network.loads}
    for name in unsupplied_loads(network):
        findings.error(
            origins.loads[name]("node"),
            f"The load {quoted(name)} at {quoted(nodes[name])} has no path to a source. Check the "
            "node names in Loads, Sources and Components, and add any missing component.",
        )
