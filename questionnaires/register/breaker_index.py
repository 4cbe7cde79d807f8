"""Who the breakers are: the rows of all lists and the network's components that stand for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from questionnaires.files import InputFile
from questionnaires.names import own_name, place_of, qualified, shared_names
from questionnaires.network.checks import Origins
from questionnaires.problems import Place
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.retirement import GONE
from questionnaires.tables.records import is_blank
from reliability.substation import Network


@dataclass(eq=False)
class Entry:
    """One breaker, as the files have it. `component` is its id in the network as that was read."""

    id: str
    substation: str
    rows: list[tuple[RegisterSheet, int]] = field(default_factory=list)
    component: str | None = None
    in_service: bool = True

    @property
    def name(self) -> str:
        return own_name(self.substation, self.id)

    @property
    def place(self) -> tuple[str, str]:
        return place_of(self.substation, self.id)

    @cached_property
    def names(self) -> set[str]:
        """In small letters: its id, its name in its substation, and what each register calls it."""
        names = (self.id, self.name, *(listing.names[row] for listing, row in self.rows))
        return {name.casefold() for name in (*names, f"{self.substation}/{self.name}") if name}

    @property
    def is_entered(self) -> bool:
        """Whether it was added in the browser."""
        return any(row in listing.records.added for listing, row in self.rows)

    def columns(self, files: Sequence[InputFile] | None = None, filled: bool = False) -> set[str]:
        """Those that its rows have in these files, or in any; if `filled`, with a value."""
        return {
            name
            for records, row in ((listing.records, row) for listing, row in self.rows)
            if row not in records.added
            if files is None or any(file.holds(records.sheet.place) for file in files)
            for name in records.header.names
            if not (filled and is_blank(records.typed(row, name)))
        }

    def at(self, column: str) -> Place:
        """The cell that has the last word on a column."""
        having = [(listing, row) for listing, row in self.rows if column in listing.records]
        listing, row = (having or self.rows)[-1]
        return listing.records.at(row, column)


class BreakerIndex:
    def __init__(
        self, own: RegisterSheet | None, network: Network | None, origins: Origins
    ) -> None:
        self.own, self.origins = own, origins
        self.listings = [own] if own else []
        self.entries = [
            Entry(name, own.substations[row], [(own, row)])
            for row, name in (own.ids().items() if own else ())
            if own
        ]
        self.components = {c.id: c for c in network.components} if network else {}
        if network:
            self._match_network()

    def _match_network(self) -> None:
        """By substation and name, or else by id."""
        breakers = {name: c for name, c in self.components.items() if c.type == "breaker"}
        by_place = {place_of(c.substation, c.id): c for c in breakers.values()}
        free = dict(breakers)
        for entry in self.entries:
            found = by_place.get(entry.place)
            if found and free.pop(found.id, None):
                entry.component = found.id
                entry.id = max(entry.id, found.id, key=len)
        for entry in self.entries:
            if not entry.component and (found := free.pop(entry.id, None)):
                entry.component = found.id
                entry.substation = entry.substation or found.substation
        self.entries += [Entry(c.id, c.substation, component=c.id) for c in free.values()]

    def add(self, newcomers: Sequence[Entry]) -> None:
        """Breakers that only a register has. Names that are now shared get their substations."""
        names = {entry.name for entry in newcomers}
        alike = [entry for entry in (*self.entries, *newcomers) if entry.name in names]
        shared = shared_names((entry.substation, entry.name) for entry in alike)
        taken = {entry.id for entry in self.entries} | self.components.keys()
        for entry in alike:
            longer = qualified(entry.substation, entry.id)
            if entry.name in shared and longer not in taken:
                entry.id = longer
        taken |= {entry.id for entry in self.entries}
        for entry in newcomers:
            while entry.id in taken:
                entry.id += " (register)"
            taken.add(entry.id)
        self.entries += newcomers

    def settle_rows(self) -> list[Entry]:
        """Returns the breakers out of service that have no entry: another has their name now, or
        only a register has them."""
        for entry in (entry for entry in self.entries if len(entry.rows) > 1):
            _without_predecessors(entry)
        used = {row for entry in self.entries for row in entry.rows}
        return [
            Entry(name, listing.substations[row], [(listing, row)])
            for listing in self.listings
            for row in sorted(listing.idle)
            if (name := listing.names[row]) and (listing, row) not in used
        ]

    def renamed(self, network: Network) -> Network:
        """The network, with each breaker under the id that it has here."""
        ids = {e.component: e.id for e in self.entries if e.component not in (None, e.id)}
        if not ids:
            return network
        self.origins.rename({old: new for old, new in ids.items() if old})
        components = [c._replace(id=ids.get(c.id, c.id)) for c in network.components]
        return replace(network, components=components)


def _without_predecessors(entry: Entry) -> None:
    """A row that was retired before another was commissioned is an earlier breaker of that name."""
    left = {(own, n): day for own, n in entry.rows if (day := own.retired[n]) and day is not GONE}
    staying = (own.built(n) for own, n in entry.rows if left and n not in own.idle)
    if built := max((when.last for when in staying if when), default=None):
        entry.rows = [row for row in entry.rows if row not in left or left[row].first > built]
