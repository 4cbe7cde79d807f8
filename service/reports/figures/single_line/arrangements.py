"""Where things go: buses in a row, bays between two buses, a ring, or else a tree."""

from service.reports.figures.single_line.plan import Chain, Plan
from service.reports.figures.single_line.symbols import PITCH, Pen
from service.reports.figures.single_line.tree import Tree


def arrange(plan: Plan, pen: Pen) -> None:
    if not (_row(plan, pen) or _ladder(plan, pen) or _ring(plan, pen)):
        Tree(plan, pen).draw()


def _comb(plan: Plan, pen: Pen, bus: str, left: float, y: float, way: int = 0) -> float:
    """A bus's own spurs, all one `way` or else sources up. Returns where they end."""
    reach = {-1: left, 1: left}
    for spur in plan.spurs[bus]:
        down = way or (-1 if spur.feeds else 1)
        pen.spur(spur, (reach[down], y), down)
        pen.joint((reach[down], y))
        reach[down] += pen.room(spur.parts)
    return max(reach.values())


def _row(plan: Plan, pen: Pen) -> bool:
    """A single bus, in one or more sections."""
    ends = [bus for bus in plan.buses if len(plan.links[bus]) < 2]
    if plan.junctions != plan.buses or len(ends) != min(len(plan.buses), 2) or not ends:
        return False
    path = plan.path(plan.links[ends[0]][0], set(ends)) if plan.links[ends[0]] else []
    between = {part.type for chain in path for part in chain.parts}
    if len(path) + 1 != len(plan.buses) or between - {"breaker", "disconnector"}:
        return False
    x, buses = 0.0, [ends[0], *(str(chain.end) for chain in path)]
    for bus, onward in zip(buses, [*path, None], strict=True):
        right = max(_comb(plan, pen, bus, x + 20, 0) - 20, x + 40)
        pen.bus(bus, x, right, 0)
        if onward:
            start = right + pen.bus_room(bus) - 20
            x = start + pen.room(onward.parts) * len(onward.parts)
            pen.canvas.line((right, 0), (start, 0))
            pen.run(onward.parts, (start, 0), (x, 0))
    return True


def _ladder(plan: Plan, pen: Pen) -> bool:
    """Two buses with bays between them: double bus, main and transfer, breaker-and-a-half."""
    if len(plan.buses) != 2:
        return False
    top, bottom = sorted(plan.buses, key=lambda bus: not any(s.feeds for s in plan.spurs[bus]))
    paths = [plan.path(chain, {top, bottom}) for chain in plan.links[top]]
    inner = [str(chain.end) for path in paths for chain in path[:-1]]
    if {path[-1].end for path in paths} != {bottom}:
        return False
    if len(inner) + 2 != len(plan.junctions) or len(plan.links[bottom]) != len(paths):
        return False
    height = PITCH * 1.15 * max(sum(len(chain.parts) for chain in path) for path in paths)
    x = 20.0
    for path in paths:
        x = _rung(plan, pen, path, x, height)
    # The top bus's loads and the bottom bus's sources would run into the other bus.
    for bus, y, down in ((top, 0.0, -1), (bottom, height, 1)):
        pen.bus(bus, 0, _comb(plan, pen, bus, x, y, down) - 20, y)
    return True


def _rung(plan: Plan, pen: Pen, path: list[Chain], left: float, height: float) -> float:
    """One bay or diameter. Its spurs leave to the left, and cross the nearer bus."""
    count = sum(len(chain.parts) for chain in path)
    levels = [height * sum(len(c.parts) for c in path[: i + 1]) / count for i in range(len(path))]
    reach, spurs = {-1: left, 1: left}, []
    for chain, y in zip(path[:-1], levels, strict=False):
        for spur in plan.spurs[str(chain.end)]:
            midway = abs(2 * y - height) < 1
            down = -1 if (spur.feeds if midway else 2 * y < height) else 1
            spurs.append((spur, reach[down], y, down))
            reach[down] += pen.room(spur.parts)
    x = max([left, *(spot + 28 for _, spot, _, _ in spurs)])
    for spur, spot, y, down in spurs:
        edge = height + 8 if down > 0 else -8
        pen.canvas.line((x, y), (spot, y), (spot, edge - 16 * down))
        pen.hop((spot, edge - 8 * down))
        pen.spur(spur, (spot, edge), down)
    for chain, start, end in zip(path, [0, *levels], levels, strict=False):
        pen.run(chain.parts, (x, start), (x, end))
        pen.joint((x, end))
    pen.joint((x, 0))
    return max(x + pen.room(p for chain in path for p in chain.parts), *reach.values())


def _ring(plan: Plan, pen: Pen) -> bool:
    first = plan.junctions[0]
    corners = (len(plan.links[j]) == 2 and len(plan.spurs[j]) < 2 for j in plan.junctions)
    if len(plan.junctions) < 3 or not all(corners):
        return False
    ring = plan.path(plan.links[first][0], {first})
    if len(ring) != len(plan.junctions):
        return False
    upper = (len(ring) + 1) // 2
    step = max(pen.room(chain.parts) * len(chain.parts) for chain in ring)
    step += 2 * max(map(pen.bus_room, plan.buses), default=20)
    step = max(step, *(pen.room(spur.parts) for j in plan.junctions for spur in plan.spurs[j]))
    width, height = step * (upper - 1), 50 + PITCH * max(len(chain.parts) for chain in ring)
    spots = [(step * i, 0.0) for i in range(upper)]
    spots += [(width - step * i, height) for i in range(len(ring) - upper)]
    for chain, start, end in zip(ring, spots, [*spots[1:], spots[0]], strict=True):
        if start[0] != end[0] and start[1] != end[1]:  # An odd ring has one corner without a node.
            pen.canvas.line(start, start := (end[0], start[1]))
        pen.run(chain.parts, start, end)
    for chain, (x, y) in zip(ring, spots, strict=True):
        if chain.start in plan.buses:
            pen.bus(chain.start, x - 12, x + 12, y)
        pen.joint((x, y))
        for spur in plan.spurs[chain.start]:
            pen.canvas.line((x, y), lead := (x, y + (24 if y else -24)))
            pen.spur(spur, lead, 1 if y else -1)
    return True
