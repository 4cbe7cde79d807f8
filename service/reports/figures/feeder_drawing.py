"""A feeder from left to right, its longest way straight through and its laterals below."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from service.decision.feeders.results import DrawnSection
from service.reports.document import Chart, figure
from service.reports.figures.canvas import QUIET, Canvas, shade
from service.reports.figures.style import AMBER, GREY, short

_STEP, _ROW = 104, 58
_LETTERS = {
    "breaker": "B",
    "recloser": "R",
    "sectionalizer": "S",
    "interrupter": "I",
    "fuse": "F",
    "switch": "/",
}
_LEGEND = (
    "B breaker, R recloser, S sectionalizer, I interrupter, F fuse, / switch. A dashed line "
    "is a tie."
)


def feeder_diagrams(
    drawing: Sequence[DrawnSection],
    title: str,
    note: str,
    values: Mapping[str, float] | None = None,
    changed: Collection[str] = (),
) -> list[Chart]:
    """One for each feeder. `values` shade and label the nodes, and `changed` marks sections."""
    feeders: defaultdict[str, list[DrawnSection]] = defaultdict(list)
    for section in drawing:
        feeders[section.feeder].append(section)
    note, values = f"{note} {_LEGEND}".strip(), values or {}
    return [
        Chart(f"Feeder {name}{title}", partial(_draw, own, values, changed), note, diagram=True)
        for name, own in feeders.items()
    ]


def _draw(
    sections: list[DrawnSection], values: Mapping[str, float], changed: Collection[str]
) -> bytes:
    leaving: defaultdict[str, list[DrawnSection]] = defaultdict(list)
    reach: dict[str, int] = {}
    for section in reversed(sections):
        onward = [] if section.closes_loop else leaving[section.end]
        reach[section.id] = 1 + max((reach[s.id] for s in onward), default=0)
        leaving[section.start].insert(0, section)
    canvas, highest = Canvas(), max(values.values(), default=0) or 1
    canvas.line((0, -14), (0, 14), width=4.5)
    canvas.text((0, -24), short(sections[0].start, 30), bold=True)
    # The rightmost free column of each row: laterals are placed from the far end backward.
    taken: dict[int, int] = {}
    stack = [(sections[0], 0, 0, True)]
    while stack:
        section, column, from_row, straight = stack.pop()
        row = from_row
        if not straight:
            in_the_way = (r for r, first in taken.items() if first <= column + reach[section.id])
            row = 1 + max([from_row, *in_the_way])
            taken.update(dict.fromkeys(range(from_row + 1, row + 1), column))
        x, y = column * _STEP, row * _ROW
        _section(canvas, section, x, from_row * _ROW, y, section.id in changed)
        _node(canvas, section, x + _STEP, y, values.get(section.end), highest)
        onward = [] if section.closes_loop else leaving[section.end]
        onward = sorted(onward, key=lambda child: -reach[child.id])
        stack += [(child, column + 1, row, child is onward[0]) for child in reversed(onward)]
    return canvas.svg()


def _section(
    canvas: Canvas, section: DrawnSection, x: float, from_y: float, y: float, changed: bool
) -> None:
    canvas.line((x, from_y), (x, y), (x + _STEP, y))
    for at, device in ((22, section.device), (_STEP - 20, "switch" * section.end_switch)):
        marked = changed and at == 22
        if letter := _LETTERS.get(device, "×" * marked):
            canvas.box((x + at, y), 15, 15, AMBER if marked else "white", 2.6 if marked else 1.3)
            canvas.text((x + at, y), letter, "middle", bold=True)
    canvas.text((x + 33, y + 9), short(section.id, 9), size=8.5, colour=QUIET)


def _node(
    canvas: Canvas, section: DrawnSection, x: float, y: float, value: float | None, highest: float
) -> None:
    if section.closes_loop:
        canvas.circle((x, y), 3)
        canvas.text((x - 4, y - 26), f"loop to {short(section.end, 8)}", "end", 9)
    else:
        canvas.circle((x, y), 6, "white" if value is None else shade(value / highest))
        canvas.text((x - 4, y - 26), short(section.end, 14), "end", 9)
        if value is not None:
            canvas.text((x - 4, y - 15), figure(value), "end", 9, bold=True)
    for number, tie in enumerate(section.ties[:2]):
        canvas.line((x + 4, y - 4), (x + 16, y - 36 - 10 * number), colour=GREY, dashed=True)
        canvas.text((x + 18, y - 39 - 10 * number), short(tie, 24), size=8.5, colour=QUIET)
