"""A fault tree from the top down. The basic events of a gate stand in one column under it."""

from collections.abc import Sequence

from service.decision.protection.results import DrawnNode
from service.reports.document import figure
from service.reports.figures.canvas import QUIET, Canvas
from service.reports.figures.style import short

_WIDTH, _STEP, _ROW, _MOST_LEAVES = 148, 104, 30, 12
_OR = "M-13 13Q0 4 13 13Q13 -4 0 -13Q-13 -4 -13 13Z"
_SYMBOLS = {
    "and": "M-13 11V0A13 13 0 0 1 13 0V11Z",
    "or": _OR,
    "atleast": _OR,
    "xor": _OR + "M-13 17Q0 8 13 17Q0 8 -13 17",
    "not": "M-11 11H11L0 -12Z",
}
_LEAVES = {"house": "M-7 7V-1L0 -8L7 -1V7Z", "gate": "M-8 7H8L0 -8Z"}


def draw_tree(outline: Sequence[DrawnNode]) -> bytes:
    canvas, nodes = Canvas(), {node.id: node for node in outline}
    unfolded = {outline[0].id}

    def gate(node: DrawnNode, left: float, y: float) -> tuple[float, float]:
        """Draw a gate with all under it. Returns its own x, and where the next one may start."""
        inputs = [nodes[name] for name in node.inputs]
        branches = [one for one in inputs if one.inputs and one.id not in unfolded]
        unfolded.update(one.id for one in branches)
        taps, right, rail = [], left, y + 66
        if leaves := [one for one in inputs if one not in branches]:
            taps.append(left + 4)
            _column(canvas, leaves, left + 4, rail)
            right += _WIDTH
        for branch in branches:
            x, right = gate(branch, right, y + _STEP)
            canvas.line((x, rail), (x, y + _STEP))
            taps.append(x)
        x = max((taps[0] + taps[-1]) / 2, left + _WIDTH / 2 - 8)
        canvas.line((min(x, taps[0]), rail), (max(x, taps[-1]), rail))
        canvas.line((x, y), (x, rail))
        canvas.box((x, y), _WIDTH - 14, 34, "#e9eef5")
        canvas.text((x, y - 7), short(node.id, 21), "middle", 9.5, bold=True)
        canvas.text((x, y + 7), "" if not node.probability else figure(node.probability), "middle")
        canvas.shape((x, y + 41), _SYMBOLS[node.type], 17)
        logic = f"{node.k} of {len(inputs)}" if node.type == "atleast" else node.type.upper()
        canvas.text((x + 18, y + 42), logic, size=9)
        return x, max(right, x + _WIDTH / 2)

    gate(outline[0], 0, 0)
    return canvas.svg()


def _column(canvas: Canvas, leaves: list[DrawnNode], x: float, top: float) -> None:
    for row, leaf in enumerate(leaves[:_MOST_LEAVES], 1):
        y = top + _ROW * row - 8
        canvas.line((x, top), (x, y), (x + 14, y))
        if leaf.type == "event":
            canvas.circle((x + 14, y), 7)
        else:
            canvas.shape((x + 14, y), _LEAVES.get(leaf.type, _LEAVES["gate"]), 8)
        is_rate = leaf.rate_per_yr and not leaf.probability
        value = f"{figure(leaf.rate_per_yr)} per yr" if is_rate else figure(leaf.probability)
        canvas.text((x + 26, y - 6), short(leaf.id, 19), size=9.5)
        canvas.text((x + 26, y + 6), value, size=9, colour=QUIET)
    if more := len(leaves[_MOST_LEAVES:]):
        canvas.text((x + 8, top + _ROW * (_MOST_LEAVES + 0.6)), f"and {more:,} more")
