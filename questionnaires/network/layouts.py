"""The standard layouts of a substation, built from a list of bays."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple


class Bay(NamedTuple):
    """`node` is where the bay's line or transformer leaves the switchgear."""

    row: int
    node: str
    coupler: bool
    breaker: str
    second_breaker: str | None
    bus: int | None
    normally_open: bool | None


class Piece(NamedTuple):
    """A component that a layout calls for, and the row of the bay that it belongs to."""

    row: int
    id: str
    type: str
    start: str | None = None
    end: str | None = None
    normally_open: bool = False


class LayoutError(ValueError):
    def __init__(self, row: int, column: str, message: str) -> None:
        super().__init__(message)
        self.row, self.column = row, column


class _Station:
    def __init__(self, name: str, layout: str, bays: Sequence[Bay]) -> None:
        self.layout, self.first = layout, bays[0].row
        self.one, self.other = f"{name}/bus 1", f"{name}/bus 2"
        self.bays = [bay for bay in bays if not bay.coupler]
        self._standby = {bay.node for bay in self.bays if bay.normally_open}
        self.couplers = [bay for bay in bays if bay.coupler]

    def buses(self, count: int = 2) -> list[Piece]:
        return [Piece(self.first, name, "bus") for name in (self.one, self.other)[:count]]

    def breaker(self, bay: Bay, start: str, end: str = "", name: str = "") -> Piece:
        """A standby bay opens every breaker that leads to it, whichever row names that one."""
        name, end = name or bay.breaker, end or bay.node
        is_open = bool(bay.normally_open) or not self._standby.isdisjoint((start, end))
        return Piece(bay.row, name, "breaker", start, end, is_open)

    def second(self, bay: Bay, end: str) -> Piece:
        if not bay.second_breaker:
            message = f"In a {self.layout} layout this bay needs a second breaker. Name it."
            raise LayoutError(bay.row, "second_breaker", message)
        return self.breaker(bay, bay.node, end, bay.second_breaker)

    def sides(self, bay: Bay) -> tuple[str, str]:
        """The bay's own bus, and the other one."""
        if bay.bus not in (1, 2):
            raise LayoutError(
                bay.row, "bus", f"In a {self.layout} layout each bay needs its bus. Enter 1 or 2."
            )
        return (self.one, self.other) if bay.bus == 1 else (self.other, self.one)

    def coupling(self, open_by_default: bool = False) -> Iterator[Piece]:
        if not self.couplers:
            message = f"A {self.layout} layout needs a bay of the kind coupler. Add its row."
            raise LayoutError(self.first, "layout", message)
        for bay in self.couplers:
            is_open = open_by_default if bay.normally_open is None else bay.normally_open
            yield Piece(bay.row, bay.breaker, "breaker", self.one, self.other, is_open)


def _single_bus(station: _Station) -> Iterator[Piece]:
    yield from station.buses(1)
    yield from (station.breaker(bay, station.one) for bay in station.bays)


def _sectionalised(station: _Station) -> Iterator[Piece]:
    yield from (*station.buses(), *station.coupling())
    yield from (station.breaker(bay, station.sides(bay)[0]) for bay in station.bays)


def _main_and_transfer(station: _Station) -> Iterator[Piece]:
    yield from (*station.buses(), *station.coupling(open_by_default=True))
    for bay in station.bays:
        yield station.breaker(bay, station.one)
        yield Piece(bay.row, f"{bay.node}/bypass", "disconnector", bay.node, station.other, True)


def _double_bus_single_breaker(station: _Station) -> Iterator[Piece]:
    yield from (*station.buses(), *station.coupling())
    for bay in station.bays:
        fork, own = f"{bay.node}/fork", station.sides(bay)[0]
        for number, bus in enumerate((station.one, station.other), 1):
            name = f"{bay.node}/selector {number}"
            yield Piece(bay.row, name, "disconnector", bus, fork, bus != own)
        yield station.breaker(bay, fork)


def _double_breaker(station: _Station) -> Iterator[Piece]:
    yield from station.buses()
    for bay in station.bays:
        yield from (station.breaker(bay, station.one), station.second(bay, station.other))


def _ring(station: _Station) -> Iterator[Piece]:
    if len(station.bays) < 3:
        raise LayoutError(
            station.first, "layout", "A ring needs at least three bays. Add the others."
        )
    for bay, following in zip(station.bays, [*station.bays[1:], station.bays[0]], strict=True):
        yield from (Piece(bay.row, bay.node, "bus"), station.breaker(bay, bay.node, following.node))


def _breaker_and_a_half(station: _Station) -> Iterator[Piece]:
    """Bays pair up in their order. One that is left over lies between the buses by itself."""
    yield from station.buses()
    for first, *rest in (station.bays[i : i + 2] for i in range(0, len(station.bays), 2)):
        yield station.breaker(first, station.one)
        yield station.second(first, rest[0].node if rest else station.other)
        yield from (station.breaker(bay, station.other) for bay in rest)


LAYOUTS: dict[str, Callable[[_Station], Iterator[Piece]]] = {
    "single bus": _single_bus,
    "sectionalised single bus": _sectionalised,
    "main and transfer": _main_and_transfer,
    "double bus single breaker": _double_bus_single_breaker,
    "double bus double breaker": _double_breaker,
    "ring": _ring,
    "breaker-and-a-half": _breaker_and_a_half,
}


def needs_second_breaker(layout: str, place: int) -> bool:
    """For the bay at that place, from 0 and without couplers."""
    built = LAYOUTS.get(layout)
    return built is _double_breaker or (built is _breaker_and_a_half and place % 2 == 0)


def build(name: str, layout: str, bays: Sequence[Bay]) -> tuple[list[Piece], list[LayoutError]]:
    """The switchgear of one substation. A breaker that has no place in it is an error."""
    try:
        pieces = list(LAYOUTS[layout](_Station(name, layout, bays)))
    except LayoutError as error:
        return [], [error]
    placed = {piece.id for piece in pieces}
    message = "A {} layout has no place for the breaker {}. Remove it, or change the layout."
    return pieces, [
        LayoutError(bay.row, column, message.format(layout, breaker))
        for bay in bays
        for column, breaker in (("breaker", bay.breaker), ("second_breaker", bay.second_breaker))
        if breaker and breaker not in placed
    ]
