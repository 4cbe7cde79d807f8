"""Drawing buses and the parts along a line."""

from collections.abc import Collection, Iterable, Sequence

from service.decision.network.results import Part, Schematic
from service.decision.ranking.results import RankedBreaker
from service.reports.figures.canvas import CHARACTER, INK, Canvas, Point, shade
from service.reports.figures.single_line.plan import ENDS, Chain
from service.reports.figures.style import RED, short

PITCH = 40
"""The length that one part takes."""


class Pen:
    def __init__(
        self, schematic: Schematic, breakers: Iterable[RankedBreaker], highlighted: Collection[str]
    ) -> None:
        self.canvas, self._prefix, self._highlighted = Canvas(), schematic.substation, highlighted
        ids = {part.id for part in schematic.parts}
        self._breakers = {breaker.id: breaker for breaker in breakers if breaker.id in ids}
        self._highest = max((b.priority for b in self._breakers.values()), default=1) or 1

    def _label(self, name: str) -> str:
        rest = name.removeprefix(self._prefix)
        is_prefixed = rest != name and rest[:1] in ("/", "-", "_", " ") and rest[1:]
        return short(rest[1:] if is_prefixed else name, 24)

    def room(self, parts: Iterable[Part]) -> float:
        """The width that a vertical line of parts needs with its labels."""
        return 34 + 10 * CHARACTER * max([4, *(len(self._label(part.id)) for part in parts)])

    def bus(self, name: str, left: float, right: float, y: float, real: bool = True) -> None:
        """A bus, or for `real=False` a mere junction."""
        marked = real and name in self._highlighted
        colour = RED if marked else INK
        self.canvas.line((left, y), (right, y), width=4.5 if real else 1.3, colour=colour)
        if real:
            self.canvas.text((right + 6, y - 8), self._label(name), colour=colour, bold=True)
        if marked:
            self.canvas.circle((right, y), 6, "none", RED, 2.5)

    def bus_room(self, name: str) -> float:
        return 10 + 7 * len(self._label(name))

    def joint(self, at: Point) -> None:
        self.canvas.circle(at, 2.6, INK)

    def hop(self, at: Point) -> None:
        """A line that runs up or down crosses a bus here. A gap would mean an open switch."""
        self.canvas.shape(at, "M0 -8A8 8 0 0 1 0 8", 8, "none")

    def run(self, parts: Sequence[Part], start: Point, end: Point) -> None:
        """A straight line with the parts spread along it. A source, load or link ends it."""
        spots = [
            (start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share)
            for share in ((i + 0.5) / len(parts) for i in range(len(parts)))
        ]
        self.canvas.line(start, spots[-1] if parts[-1].type in ENDS else end)
        for part, spot in zip(parts, spots, strict=True):
            self._symbol(part, spot, (end[1] > start[1]) - (end[1] < start[1]))

    def spur(self, chain: Chain, start: Point, down: int) -> None:
        self.run(chain.parts, start, (start[0], start[1] + down * PITCH * len(chain.parts)))

    def _symbol(self, part: Part, at: Point, down: int) -> None:
        canvas, (x, y) = self.canvas, at
        breaker = self._breakers.get(part.id) if part.type == "breaker" else None

        def beside(along: float, across: float) -> Point:
            return (x + across, y + along) if down else (x + along, y + across)

        if part.normally_open:
            canvas.line(beside(-15, 0), beside(15, 0), width=4, colour="white")
        if part.type == "breaker":
            canvas.box(at, 16, 16, shade(breaker.priority / self._highest) if breaker else "white")
        elif part.type == "disconnector":
            canvas.line(beside(-9, 0), beside(9, 0), width=4, colour="white")
            half, blade = (15, -9) if part.normally_open else (9, -3)
            canvas.line(beside(half, 0), beside(9, 0), beside(-9, blade))
            canvas.line(beside(-half, 0), beside(-9, 0))
            canvas.line(beside(-9, -4), beside(-9, 4))
        elif part.type == "transformer":
            canvas.circle(beside(-5, 0), 8)
            canvas.circle(beside(5, 0), 8, "none")
        elif part.type == "source":
            canvas.circle(at, 10)
            canvas.shape(at, "M-6 0q3 -7 6 0t6 0", 6, "none")
        elif part.type in ENDS:
            canvas.shape(at, f"M-6 0H6L0 {12 * down}Z", 12, INK if part.type == "load" else "white")
        else:
            width, height = (6, 22) if down else (22, 6)
            canvas.box(at, width, height, "white" if part.type == "line" else "#b8c0ca")
        if marked := part.id in self._highlighted and part.type != "source":
            canvas.circle(at, 14, "none", RED, 2.5)
        lines = [self._label(part.id), *([f"#{breaker.rank:,}"] if breaker else [])]
        colour, anchor = RED if marked else INK, "start" if down else "middle"
        for number, text in enumerate(lines):
            right = x + 17, y + 12 * number - 6 * (len(lines) - 1)
            across = x, y + (21 if number else -21)
            canvas.text(right if down else across, text, anchor, colour=colour, bold=marked)
