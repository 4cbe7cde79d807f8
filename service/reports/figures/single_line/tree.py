"""Any network, drawn downward from its supply. Links that close a loop are routed round."""

from collections import defaultdict

from service.reports.figures.single_line.plan import Chain, Plan
from service.reports.figures.single_line.symbols import PITCH, Pen


def draw_tree(plan: Plan, pen: Pen) -> None:
    depth: dict[str, int] = {}
    children: defaultdict[str, list[Chain]] = defaultdict(list)
    loops: defaultdict[str, list[Chain]] = defaultdict(list)
    placed: set[int] = set()
    order: list[str] = []
    roots = []

    def fitness(junction: str) -> tuple[bool, int, int]:
        spurs = plan.spurs[junction]
        return (
            junction in plan.buses,
            sum(s.parts[-1].type == "source" for s in spurs),
            sum(s.feeds for s in spurs),
        )

    for root in sorted(plan.junctions, key=fitness, reverse=True):
        if root not in depth:
            roots.append(root)
            depth[root], queue = 0, [root]
            for junction in queue:
                for chain in (c for c in plan.links[junction] if id(c.parts[0]) not in placed):
                    placed.update(map(id, chain.parts))
                    (loops if chain.end in depth else children)[junction].append(chain)
                    if chain.end not in depth:
                        depth[str(chain.end)] = depth[junction] + 1
                        queue.append(str(chain.end))
            order += queue
    _Tree(plan, pen, depth, children, loops, order).draw(roots)


class _Tree:
    """Each junction is a bar. Under it stand its spurs, its loops and its children's subtrees."""

    def __init__(
        self,
        plan: Plan,
        pen: Pen,
        depth: dict[str, int],
        children: defaultdict[str, list[Chain]],
        loops: defaultdict[str, list[Chain]],
        order: list[str],
    ) -> None:
        self._plan, self._pen, self._depth, self._children, self._loops, self._order = (
            plan,
            pen,
            depth,
            children,
            loops,
            order,
        )
        self._arrivals: defaultdict[str, list[Chain]] = defaultdict(list)
        self._lanes: defaultdict[int, list[Chain]] = defaultdict(list)
        for chain in (chain for junction in order for chain in loops[junction]):
            self._arrivals[str(chain.end)].append(chain)
            self._lanes[depth[chain.start]].append(chain)
        self._length: defaultdict[int, float] = defaultdict(float)
        for junction in order:
            for chain in (*self._below(junction), *children[junction]):
                self._length[depth[junction]] = max(
                    self._length[depth[junction]], PITCH * len(chain.parts)
                )
        self._y = [0.0]
        for level in range(max(depth.values()) + 1):
            self._y.append(self._y[-1] + self._length[level] + 14 + 7 * len(self._lanes[level]))

    def _above(self, junction: str) -> list[Chain]:
        return [
            spur for spur in self._plan.spurs[junction] if spur.feeds and not self._depth[junction]
        ]

    def _below(self, junction: str) -> list[Chain]:
        above = set(map(id, self._above(junction)))
        return [
            *(spur for spur in self._plan.spurs[junction] if id(spur) not in above),
            *self._loops[junction],
        ]

    def draw(self, roots: list[str]) -> None:
        pen = self._pen
        width: dict[str, float] = {}
        for junction in reversed(self._order):
            below = sum(pen.room(chain.parts) for chain in self._below(junction))
            below += sum(
                max(width[str(c.end)], pen.room(c.parts)) for c in self._children[junction]
            )
            own = max(below, sum(pen.room(spur.parts) for spur in self._above(junction)), 20)
            label = pen.bus_room(junction) * (junction in self._plan.buses)
            width[junction] = 16 * len(self._arrivals[junction]) + max(
                own, self._last_tap(junction, width) + 30 + label
            )
        left, x = {}, 0.0
        for root in roots:
            left[root], x = x, x + width[root] + 30
        starts: dict[int, float] = {}
        for junction in self._order:
            self._junction(junction, left, width, starts)
        for level, chains in self._lanes.items():
            for lane, chain in enumerate(chains):
                end, y = str(chain.end), self._y[level] + self._length[level]
                tap = left[end] + 16 * next(
                    i for i, c in enumerate(self._arrivals[end]) if c is chain
                )
                x, turn, goal = (
                    starts[id(chain)],
                    y + 5 + 7 * lane,
                    (tap, self._y[self._depth[end]]),
                )
                pen.canvas.line((x, y), (x, turn), (tap, turn), goal)
                pen.joint(goal)

    def _last_tap(self, junction: str, width: dict[str, float]) -> float:
        steps = [self._pen.room(chain.parts) for chain in self._below(junction)]
        steps += [max(width[str(c.end)], self._pen.room(c.parts)) for c in self._children[junction]]
        return sum(steps[:-1])

    def _junction(
        self,
        junction: str,
        left: dict[str, float],
        width: dict[str, float],
        starts: dict[int, float],
    ) -> None:
        pen, level = self._pen, self._depth[junction]
        y, first = self._y[level], left[junction] + 16 * len(self._arrivals[junction])
        taps, x = [first], first
        for spur in self._above(junction):
            pen.spur(spur, (x, y), -1)
            taps.append(x)
            x += pen.room(spur.parts)
        x = first
        for chain in self._below(junction):
            starts[id(chain)] = x
            pen.run(
                chain.parts,
                (x, y),
                (x, y + (self._length[level] if chain.end else PITCH * len(chain.parts))),
            )
            taps.append(x)
            x += pen.room(chain.parts)
        for chain in self._children[junction]:
            end, bend = str(chain.end), y + self._length[level]
            left[end], tap = x, x + 16 * len(self._arrivals[end])
            pen.run(chain.parts, (tap, y), (tap, bend))
            pen.canvas.line((tap, bend), (tap, self._y[level + 1]))
            taps.append(tap)
            x += max(width[end], pen.room(chain.parts) + tap - x)
        margin = 10 * (real := junction in self._plan.buses)
        pen.bus(junction, left[junction] - margin, max(taps) + margin, y, real)
        for tap in taps:
            pen.joint((tap, y))
