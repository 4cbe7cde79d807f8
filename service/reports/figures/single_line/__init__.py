"""Single-line diagrams. A standard layout is recognised from its topology, however it was given."""

from collections.abc import Collection, Iterable
from functools import partial

from service.decision.network.results import Schematic
from service.decision.ranking.results import RankedBreaker
from service.reports.document import Chart
from service.reports.figures.single_line.arrangements import arrange
from service.reports.figures.single_line.plan import Plan
from service.reports.figures.single_line.symbols import Pen

MOST_PARTS = 2000


def draw(
    schematic: Schematic, breakers: Iterable[RankedBreaker], highlighted: Collection[str] = ()
) -> bytes:
    pen = Pen(schematic, breakers, highlighted)
    if len(schematic.parts) > MOST_PARTS:
        advice = "Fill in Substation to draw them in groups."
        pen.canvas.text((0, 0), f"It has over {MOST_PARTS:,} parts. {advice}")
    else:
        arrange(Plan(schematic.parts), pen)
    return pen.canvas.svg()


def diagram(
    schematic: Schematic, breakers: Iterable[RankedBreaker], highlighted: Collection[str] = ()
) -> Chart:
    note = (
        "A square is a breaker: the darker, the higher its priority within this substation; # "
        "is its rank in the fleet. A gap is normally open; a bow crosses without touching."
    )
    note += " The chosen event's components are ringed and in bold." * bool(highlighted)
    drawing = partial(draw, schematic, breakers, highlighted)
    return Chart(f"Diagram: {schematic.substation}", drawing, note, diagram=True)
