"""A grid as any format's reader hands it over. What to make of it is decided afterwards."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T", bound=Hashable)
SWITCHES = ("breaker", "disconnector")
_NO_LIMIT_MW = 9000
_WIND_OR_SOLAR = re.compile(r"wind|solar|photovolt|(?<![a-z])(pv|wp|wt)(?![a-z])", re.IGNORECASE)


@dataclass(eq=False)
class Named:
    """`name` is the file's own, if any. `reference` finds the thing in the file, as 'line 3'."""

    name: str
    reference: str

    def __str__(self) -> str:
        return self.name or self.reference


@dataclass(eq=False)
class Node(Named):
    """Only a busbar can fail."""

    busbar: bool = True
    substation: str = ""
    kv: float = 0.0


@dataclass(eq=False)
class Element(Named):
    """`kind` is a type of component, or load, generator or infeed, which have one end.

    An infeed is a source whatever its size: a slack, or a link to a grid outside the model. A
    generator is `intermittent` if the file says that it is wind or solar.
    """

    kind: str
    megawatts: float = 0.0
    ends: list[Node] = field(default_factory=list)
    is_open: bool = False
    length_km: float | None = None
    assumed: bool = False
    intermittent: bool = False

    @property
    def substation(self) -> str:
        return self.ends[0].substation


Notes = defaultdict[str, list[Named | str]]
"""For each kind of thing that was dropped or assumed, what it applies to."""


@dataclass
class Grid:
    nodes: list[Node] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    notes: Notes = field(default_factory=lambda: defaultdict(list))

    def note(self, what: str, thing: Named | str) -> None:
        self.notes[what].append(thing)

    def node(self, node: Node) -> Node:
        self.nodes.append(node)
        return node

    def bus(self, node: Node, in_service: bool) -> Node | None:
        if in_service:
            return self.node(node)
        self.note("Dropped, as out of service", node)
        return None

    def add(self, element: Element, *ends: Node | None, in_service: bool = True) -> None:
        """Connect an element. An end is None where its bus, or that winding, is out of service."""
        element.ends = list(dict.fromkeys(end for end in ends if end))
        if len(element.ends) < min(len(ends), 2) or (len(ends) == 1 and not in_service):
            reason = "both ends are one node" if all(ends) and in_service else "out of service"
            self.note(f"Dropped, as {reason}", element)
            return
        if len(element.ends) < len(ends):
            self.note("Transformers kept without their idle winding", element)
        if not in_service:
            element.is_open = True
            self.note("Branches out of service, kept as normally open ties", element)
        self.elements.append(element)

    def add_link(self, link: Element, end: Node | None, inward_mw: float, in_service: bool) -> None:
        """A boundary line, or another network's equivalent."""
        if inward_mw < 0 and end and in_service:
            idle = "Boundaries and HVDC ends that bring no power in"
            self.note(f"{idle}, taken as neither load nor source", link)
        else:
            link.megawatts = inward_mw
            self.add(link, end, in_service=in_service)

    def add_converter(
        self, link: Element, end: Node | None, inward_mw: float, in_service: bool
    ) -> None:
        """An HVDC link that carries nothing feeds neither of its ends."""
        self.add_link(link, end, inward_mw or -1, in_service)

    def mark_slack(self, bus: Node | None, nodes: Collection[Node] = ()) -> None:
        """The largest generator at a slack bus or its `nodes` is an infeed; or else the bus."""
        units = [e for e in self.of_kind("generator") if e.ends[0] is bus or e.ends[0] in nodes]
        if units:
            max(units, key=lambda unit: unit.megawatts).kind = "infeed"
        elif bus:
            self.add(element("infeed", "", f"slack {bus.reference}"), bus)

    def of_kind(self, *kinds: str) -> list[Element]:
        return [element for element in self.elements if element.kind in kinds]

    def attached(self) -> defaultdict[Node, list[Element]]:
        found = defaultdict(list)
        for element in self.elements:
            for end in element.ends:
                found[end].append(element)
        return found

    def across(self, passable: Callable[[Element], bool]) -> Callable[[Node], list[Node]]:
        """For `spread` and `groups`: the nodes that such elements join to a node."""
        attached = self.attached()
        return lambda node: [end for e in attached[node] if passable(e) for end in e.ends]

    def find_busbars(self, groups: Iterable[Collection[Node]]) -> None:
        """Of each group's nodes, none of which is said to be one: those where most meets."""
        attached = self.attached()
        for nodes in groups:
            most = max((len(attached[node]) for node in nodes), default=0)
            for node in nodes:
                node.busbar = len(attached[node]) == most and (most > 2 or len(nodes) == 1)
                if node.busbar and len(nodes) > 1:
                    self.note("Nodes taken as busbars, as most is joined there", node)


def element(kind: str, name: str, reference: str, megawatts: float = 0.0) -> Element:
    return Element(name, reference, kind, megawatts)


def rating_mw(most: float, scheduled: float) -> float:
    """Files write 9999 or more where they know no limit."""
    return most if 0 < most < _NO_LIMIT_MW else scheduled


def is_wind_or_solar(kind: object) -> bool:
    return isinstance(kind, str) and bool(_WIND_OR_SOLAR.search(kind))


def spread(starts: Iterable[T], around: Callable[[T], Iterable[T]]) -> dict[T, T]:
    """For all that can be reached from the starts, the nearest of them."""
    origin = {start: start for start in starts}
    queue = list(origin)
    for member in queue:
        for other in around(member):
            if other not in origin:
                origin[other] = origin[member]
                queue.append(other)
    return origin


def bay_of(starts: Iterable[Node], around: Callable[[Node], list[Node]]) -> list[Node]:
    """The nodes of a bay, up to its breakers and with the busbars that it meets before them."""
    return list(spread(starts, lambda node: () if node.busbar else around(node)))


def groups(members: Iterable[T], around: Callable[[T], Iterable[T]]) -> dict[T, T]:
    """For each member, the first of all that it is joined to."""
    first: dict[T, T] = {}
    for member in members:
        if member not in first:
            first |= spread([member], around)
    return first
