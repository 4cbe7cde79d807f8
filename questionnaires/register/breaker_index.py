"""Who the breakers are: the rows of all lists and the network's components that stand for each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from questionnaires.names import own_name, qualified, shared_names
from questionnaires.network.checks import Origins
from questionnaires.problems import Place
from questionnaires.register.dates import When
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.retirement import GONE
from questionnaires.register.status import IN_SERVICE
from reliability.substation import Network


@dataclass(slots=True, eq=False)
class Entry:
    """One breaker. `component` is its id in the network as that was read."""

    id: str
    substation: str
    rows: list[tuple[RegisterSheet, int]] = field(default_factory=list)
    component: str | None = None
    in_service: bool = True
    status: str | None = None
    retired: When | None = None

    @property
    def name(self) -> str:
        return own_name(self.substation, self.id)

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
        self.former: list[Entry] = []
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
        by_place = {
            (c.substation.casefold(), own_name(c.substation, c.id)): c for c in breakers.values()
        }
        free = dict(breakers)
        for entry in self.entries:
            found = by_place.get((entry.substation.casefold(), entry.name))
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

    def settle_service(self, today: date, since: date | None) -> None:
        """The last list that gives a status or a date decides. Breakers that were retired `since`
        a day are the `former` ones. Cells of all other rows are never read."""
        statuses = {listing: listing.statuses() for listing in self.listings}
        dates = {listing: listing.retired() for listing in self.listings}
        for entry in (entry for entry in self.entries if len(entry.rows) > 1):
            _without_predecessors(entry, dates)
        replaced = self._replaced(dates) if since else []
        for entry in (*self.entries, *replaced):
            for listing, row in entry.rows:
                entry.status = statuses[listing][row] or entry.status
                entry.retired = dates[listing][row] or entry.retired
            left = entry.retired and entry.retired.first <= today
            entry.in_service = not left and entry.status in (None, IN_SERVICE)
            if entry.retired is GONE:
                entry.retired = None
        gone = {
            (entry.substation.casefold(), entry.name, entry.retired): entry
            for entry in (*replaced, *self.entries)
            if since and not entry.in_service and entry.retired and entry.retired.last >= since
            if entry.retired.first <= today or entry.status == "decommissioned"
        }
        self.former = sorted(gone.values(), key=lambda entry: (entry.id, entry.retired))
        wanted: defaultdict[RegisterSheet, set[int]] = defaultdict(set)
        for listing, row in (row for entry in (*self.listed, *self.former) for row in entry.rows):
            wanted[listing].add(row)
        for listing in self.listings:
            listing.records.skip(set(range(len(listing.records))) - wanted[listing])

    def _replaced(self, dates: Mapping[RegisterSheet, Sequence[When | None]]) -> list[Entry]:
        """Retired breakers with no entry: another has their name, or only a register has them."""
        used = {row for entry in self.entries for row in entry.rows}
        return [
            Entry(name, listing.substations[row], [(listing, row)])
            for listing in self.listings
            for row in sorted(listing.idle)
            if (name := listing.names[row]) and dates[listing][row] and (listing, row) not in used
        ]

    @property
    def listed(self) -> list[Entry]:
        """The breakers in service that some list has."""
        return [entry for entry in self.entries if entry.rows and entry.in_service]

    def renamed(self, network: Network) -> Network:
        """The network, with each breaker under the id that it has here."""
        ids = {e.component: e.id for e in self.entries if e.component not in (None, e.id)}
        if not ids:
            return network
        self.origins.rename({old: new for old, new in ids.items() if old})
        components = [c._replace(id=ids.get(c.id, c.id)) for c in network.components]
        return replace(network, components=components)


def _without_predecessors(
    entry: Entry, dates: Mapping[RegisterSheet, Sequence[When | None]]
) -> None:
    """A row that was retired before another was commissioned is an earlier breaker of that name."""
    left = {(own, n): day for own, n in entry.rows if (day := dates[own][n]) and day is not GONE}
    staying = (own.built(n) for own, n in entry.rows if left and n not in own.idle)
    if built := max((when.last for when in staying if when), default=None):
        entry.rows = [row for row in entry.rows if row not in left or left[row].first > built]
