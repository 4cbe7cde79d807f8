"""Any network, drawn downward from its supply. Links that close a loop are routed round."""

from collections import defaultdict

from service.reports.figures.single_line.plan import Chain, Plan
from service.reports.figures.single_line.symbols import PITCH, Pen


class Tree:
    """Each junction is a bar. Under it stand its spurs, its loops and its children's subtrees."""

    def __init__(self, plan: Plan, pen: Pen) -> None:
        self._plan, self._pen = plan, pen
        self._depth: dict[str, int] = {}
        """Of each junction, which is listed after its parent."""
        self._children: defaultdict[str, list[Chain]] = defaultdict(list)
        self._loops: defaultdict[str, list[Chain]] = defaultdict(list)
        self._arrivals: defaultdict[str, list[Chain]] = defaultdict(list)
        self._lanes: defaultdict[int, list[Chain]] = defaultdict(list)
        for root in sorted(plan.junctions, key=self._fitness, reverse=True):
            if root not in self._depth:
                self._grow(root)
        self._length: defaultdict[int, float] = defaultdict(float)
        for junction, level in self._depth.items():
            for chain in (*self._below(junction), *self._children[junction]):
                self._length[level] = max(self._length[level], PITCH * len(chain.parts))
        self._y = [0.0]
        for level in range(max(self._depth.values()) + 1):
            self._y.append(self._y[-1] + self._length[level] + 14 + 7 * len(self._lanes[level]))

    def _fitness(self, junction: str) -> tuple[bool, int, int]:
        spurs = self._plan.spurs[junction]
        sources = sum(spur.parts[-1].type == "source" for spur in spurs)
        return junction in self._plan.buses, sources, sum(spur.feeds for spur in spurs)

    def _grow(self, root: str) -> None:
        self._depth[root], queue = 0, [root]
        placed: set[int] = set()
        for junction in queue:
            for chain in (c for c in self._plan.links[junction] if id(c.parts[0]) not in placed):
                placed.update(map(id, chain.parts))
                if (end := str(chain.end)) in self._depth:
                    self._loops[junction].append(chain)
                    self._arrivals[end].append(chain)
                    self._lanes[self._depth[junction]].append(chain)
                else:
                    self._children[junction].append(chain)
                    self._depth[end] = self._depth[junction] + 1
                    queue.append(end)

    def _above(self, junction: str) -> list[Chain]:
        return [s for s in self._plan.spurs[junction] if s.feeds and not self._depth[junction]]

    def _below(self, junction: str) -> list[Chain]:
        spurs = [s for s in self._plan.spurs[junction] if self._depth[junction] or not s.feeds]
        return [*spurs, *self._loops[junction]]

    def _widths(self) -> dict[str, float]:
        room = self._pen.room
        width: dict[str, float] = {}
        for junction in reversed(self._depth):
            steps = [room(chain.parts) for chain in self._below(junction)]
            steps += [max(width[str(c.end)], room(c.parts)) for c in self._children[junction]]
            above = sum(room(spur.parts) for spur in self._above(junction))
            label = self._pen.bus_room(junction) * (junction in self._plan.buses)
            own = max(sum(steps), above, sum(steps[:-1]) + 30 + label)
            width[junction] = 16 * len(self._arrivals[junction]) + own
        return width

    def draw(self) -> None:
        width, left, x = self._widths(), {}, 0.0
        starts: dict[int, float] = {}
        for junction, level in self._depth.items():
            if not level:
                left[junction], x = x, x + width[junction] + 30
            starts |= self._junction(junction, left, width)
        for level, chains in self._lanes.items():
            for lane, chain in enumerate(chains):
                end, x, y = str(chain.end), starts[id(chain)], self._y[level] + self._length[level]
                tap = left[end] + 16 * list(map(id, self._arrivals[end])).index(id(chain))
                turn, goal = y + 5 + 7 * lane, (tap, self._y[self._depth[end]])
                self._pen.canvas.line((x, y), (x, turn), (tap, turn), goal)
                self._pen.joint(goal)

    def _junction(
        self, junction: str, left: dict[str, float], width: dict[str, float]
    ) -> dict[int, float]:
        """It adds its children to `left`, and returns where the chains below it start."""
        pen, level, starts = self._pen, self._depth[junction], {}
        y, first = self._y[level], left[junction] + 16 * len(self._arrivals[junction])
        taps, x, bend = [first], first, y + self._length[level]
        for spur in self._above(junction):
            pen.spur(spur, (x, y), -1)
            taps.append(x)
            x += pen.room(spur.parts)
        x = first
        for chain in self._below(junction):
            starts[id(chain)] = x
            pen.run(chain.parts, (x, y), (x, bend if chain.end else y + PITCH * len(chain.parts)))
            taps.append(x)
            x += pen.room(chain.parts)
        for chain in self._children[junction]:
            end = str(chain.end)
            left[end], tap = x, x + 16 * len(self._arrivals[end])
            pen.run(chain.parts, (tap, y), (tap, bend))
            pen.canvas.line((tap, bend), (tap, self._y[level + 1]))
            taps.append(tap)
            x += max(width[end], pen.room(chain.parts) + tap - x)
        margin = 10 * (real := junction in self._plan.buses)
        pen.bus(junction, left[junction] - margin, max(taps) + margin, y, real)
        for tap in taps:
            pen.joint((tap, y))
        return starts
