"""The network, put together from the sheets Components, Bays, Types, Sources and Loads."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from questionnaires.book import Book
from questionnaires.names import own_name, qualified, shared_names
from questionnaires.network.bays import Built, read_bays
from questionnaires.network.checks import Origin, Origins, check_network
from questionnaires.network.failure_data import Data, Types, check_data, own_data
from questionnaires.network.schema import BAYS, COMPONENTS, LOAD_FIELDS, LOADS, SOURCES, TYPES
from questionnaires.tables.columns import Table
from questionnaires.tables.records import Records
from questionnaires.words import quoted
from reliability.substation import Component, Load, Network, Source

_NEVER_CLOSED = "close_failure_probability counts only where a switch is normally open."


def network_tables(book: Book, sized_loads: bool) -> tuple[Table, ...]:
    """Components need no failure data of their own where types or layouts can supply them.

    Loads need their kW only if they are `sized_loads`; feeders can give it instead.
    """
    supplied = book.records(TYPES) or book.records(BAYS)
    optional = ("failure_rate_per_yr", "repair_time_h") if supplied else ()
    loads = LOADS if sized_loads else LOADS.relaxed("load_kw")
    return COMPONENTS.relaxed(*optional), BAYS, SOURCES, loads, TYPES


def read_network(
    book: Book, tables: Sequence[Table], feeders: Collection[str] = ()
) -> tuple[Network | None, Origins]:
    """The network, or None if the study has none or it cannot be put together.

    A switch with the id of one of the `feeders` or their ties may seem to lead nowhere.
    """
    origins = Origins()
    components, bays, sources, loads, types = map(book.records, tables)
    before = book.diagnostics.error_count
    shared = _shared_names(components, bays)
    built = read_bays(bays, shared) if bays else Built()
    sound_bays = book.diagnostics.error_count == before and BAYS.name not in book.unreadable
    parts = _Components(Types(types), origins)
    if bays:
        parts.plan(bays, built)
        for items, cells in ((built.sources, origins.sources), (built.loads, origins.loads)):
            cells |= {item.id: partial(_bay_cell, bays, row, "bay") for item, row in items.items()}
    if components:
        parts.read(components, shared)
    network = Network(
        parts.finish(),
        [*built.sources, *_items(Source, ["node"], sources, origins.sources)],
        [*built.loads, *_items(Load, LOAD_FIELDS, loads, origins.loads)],
        book.settings.switching_time_h,
    )
    parts.types.report(book.diagnostics)
    needed = (
        (COMPONENTS, components or bays),
        (SOURCES, sources or built.sources),
        (LOADS, loads or built.loads),
    )
    for table, present in needed:
        if not present and sound_bays:
            book.missing(table, "a network needs components, sources and loads")
    if not sound_bays or not all(present for _, present in needed):
        return None, origins
    # Rows that had to be left out would make sound loads look unsupplied.
    whole = parts.whole and len(origins.sources) == len(sources or ()) + len(built.sources)
    switches = network.components if feeders else ()
    outgoing = (c for c in switches if c.id in feeders or own_name(c.substation, c.id) in feeders)
    spares = built.spares | {str(node) for c in outgoing for node in (c.from_node, c.to_node)}
    check_network(network, origins, book.diagnostics, spares, whole)
    return network, origins


def priced(network: Network, cost_per_kwh: float | None) -> Network:
    """With that price for the loads that have none."""
    if cost_per_kwh is None:
        return network
    loads = [
        x._replace(cost_per_kwh=cost_per_kwh) if x.cost_per_kwh is None else x
        for x in network.loads
    ]
    return replace(network, loads=loads)


def _shared_names(components: Records | None, bays: Records | None) -> set[str]:
    """A bus is left out, since other rows name it as a node."""
    rows = components.rows("substation", "id", "type") if components else ()
    named = [(station, name) for _, station, name, kind in rows if kind != "bus"]
    for _, station, *names in bays.rows("substation", "breaker", "second_breaker") if bays else ():
        named += [(station, name) for name in names]
    return shared_names(named)


class _Components:
    def __init__(self, types: Types, origins: Origins) -> None:
        self.types, self._origins, self.whole = types, origins, True
        self._done: list[Component] = []
        self._columns: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._planned: dict[str, Component] = {}

    def plan(self, bays: Records, built: Built) -> None:
        """What the layouts call for. Its failure data follow once Components has had its say."""
        origins = self._origins.components
        for (row, name, kind, start, end, is_open), station in built.pieces:
            origin = partial(_bay_cell, bays, row, "breaker" if kind == "breaker" else "bay")
            if name in self._planned:
                message = f"The id {quoted(name)} is a duplicate of {origins[name]('id').cell}."
                advice = "Give each breaker an id of its own."
                bays.diagnostics.error(origin("id"), f"{message} {advice}")
                self.whole = False
            origins[name] = origin
            self._origins.of_layouts.add(name)
            self._planned[name] = Component(
                name, kind, 0, 0, start, end, station, normally_open=is_open
            )

    def read(self, records: Records, shared: set[str]) -> None:
        ids = records.ids(
            qualified(station, name) if name in shared and kind != "bus" else name
            for _, station, name, kind in records.rows("substation", "id", "type")
        )
        rows = records.rows("type", "from", "to", "substation", "normally_open")
        given = own_data(records)
        for own, (row, kind, start, end, station, is_open) in zip(given, rows, strict=True):
            if kind is None or (name := ids[row]) is None:
                self.whole = False
            elif planned := self._planned.pop(name, None):
                if start or end or kind != planned.type:
                    message = f"Bays makes {quoted(name)} already, as a {planned.type}."
                    advice = "To give it data here, use that type and leave From and To blank."
                    records.error(row, "id", f"{message} {advice}")
                data = self._data(records, row, name, planned.type, own)
                is_open = planned.normally_open if is_open is None else is_open
                self._done.append(planned._replace(**data, normally_open=is_open))
            elif _ends_fit(records, row, kind, start, end, is_open):
                data = self._data(records, row, name, kind, own)
                if own.get("close_failure_probability") and not is_open:
                    records.diagnostics.notice(records.header_place(), _NEVER_CLOSED)
                where = {"from_node": start, "to_node": end, "substation": station or ""}
                component = Component(name, kind, normally_open=bool(is_open), **where, **data)
                self._done.append(component)
                self._origins.components[name] = partial(records.at, row)
                if kind == "breaker" and records["assumed"][row]:
                    self._origins.assumed.add(name)
            else:
                self.whole = False

    def _data(self, records: Records, row: int, name: str, kind: str, own: Data) -> Data:
        data = self._completed(name, kind, own)
        for column in ("failure_rate_per_yr", "repair_time_h"):
            if column not in data:
                if not records.is_bad(row, column):
                    advice = f"Fill it in, or give it for every {kind} on the Types sheet."
                    records.error(row, column, f"{column} is blank. {advice}")
                data = {**data, column: 0.0, "active_failure_rate_per_yr": 0.0}
        check_data(records, row, kind, data)
        return data

    def finish(self) -> list[Component]:
        rest = self._planned.values()
        return self._done + [c._replace(**self._completed(c.id, c.type, {})) for c in rest]

    def _completed(self, name: str, kind: str, own: Data) -> Data:
        data = self.types.completed(kind, own, built_in=name in self._origins.of_layouts)
        self._origins.given[name] = self._columns.setdefault(given := tuple(data), given)
        self._origins.own[name] = self._columns.setdefault(given := tuple(own), given)
        return data


def _bay_cell(bays: Records, row: int, usual: str, column: str) -> Any:
    return bays.at(row, column if column in ("to", *LOAD_FIELDS) and column in bays else usual)


def _ends_fit(
    records: Records, row: int, kind: str, start: str | None, end: str | None, is_open: bool | None
) -> bool:
    if kind == "bus":
        if start or end:
            advice = "Leave both blank, and name the bus's id in the rows that connect to it."
            records.error(row, "from" if start else "to", f"A bus has no From or To. {advice}")
        if is_open:
            records.error(row, "normally_open", "A bus cannot be open. Mark the switch instead.")
        return not is_open
    for column, node in (("from", start), ("to", end)):
        if not node and not records.is_bad(row, column):
            records.error(row, column, f"A {kind} needs a node at each end. Fill in '{column}'.")
    if start and start == end:
        records.error(row, "to", f"Both ends are {quoted(start)}. Name the node at the other end.")
    return bool(start and end and start != end)


def _items(
    kind: Any, fields: Sequence[str], records: Records | None, origins: dict[str, Origin]
) -> Iterator[Any]:
    """The sources or the loads on their own sheet. `origins` has those of Bays already."""
    if not records:
        return
    for name, (row, node, *rest) in zip(records.ids(), records.rows(*fields), strict=True):
        if name in origins:
            message = f"The id {quoted(name)} is a duplicate of a bay's. Keep one of the two."
            records.error(row, "id", message)
        elif name and node:
            origins[name] = partial(records.at, row)
            yield kind(name, node, *rest)
