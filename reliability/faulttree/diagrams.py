"""Building a tree's binary decision diagram with oxidd, and reading it out into lists."""

import mmap
import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import reduce
from itertools import islice, pairwise
from operator import and_, or_, xor
from typing import Any, NamedTuple, TypeVar

from reliability.faulttree.model import FaultTree, Gate
from reliability.faulttree.ordering import orders

T = TypeVar("T")
MOST_EVENTS = 20_000
_FIRST_CAP, _SMALL = 1 << 16, 30_000
# oxidd recurses once for each event on a path.
_STACK = 128 * 2**20
# The address space that a manager takes besides its stack: measured, with a margin.
_BYTES_PER_NODE, _BYTES_BESIDES = 64, 256 * 2**20
_NO_MEMORY = "The tree needs more memory than this process may use."


class TreeLimitError(Exception):
    """The tree is beyond a limit. No approximate result is given in its place."""


@dataclass(frozen=True)
class Limits:
    nodes: int = 20_000_000
    seconds: float = 120.0


class Budget:
    def __init__(self, limits: Limits) -> None:
        self.limits, self._end = limits, time.monotonic() + limits.seconds

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise self._late()

    def within(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.check()
            yield item

    def _late(self) -> TreeLimitError:
        return TreeLimitError(f"The tree needs more than {self.limits.seconds:g} seconds.")

    def too_large(self) -> TreeLimitError:
        return TreeLimitError(f"The tree needs more than {self.limits.nodes:,} nodes.")

    def run(self, work: Callable[[], T]) -> T:
        """Give up on time even in the middle of one long operation, which cannot be interrupted.

        The thread that is left behind ends with that operation.
        """
        outcome: Future[T] = Future()

        def attempt() -> None:
            try:
                outcome.set_result(work())
            except MemoryError:
                outcome.set_exception(TreeLimitError(_NO_MEMORY))
            except BaseException as error:
                outcome.set_exception(error)

        usual = threading.stack_size(_STACK)
        try:
            threading.Thread(target=attempt, daemon=True).start()
        except RuntimeError:
            raise TreeLimitError(_NO_MEMORY) from None
        finally:
            threading.stack_size(usual)
        try:
            return outcome.result(self._end - time.monotonic())
        except TimeoutError:
            raise self._late() from None


class Table(NamedTuple):
    """A diagram's nodes from the last level to the first. Node 0 is false, and node 1 true.

    These are plain lists, since loading NumPy takes longer than most trees do.
    """

    level: list[int]
    high: list[int]
    low: list[int]
    root: int

    def inner_nodes(self) -> Iterator[tuple[int, int, int]]:
        """From node 2 on, so each comes after its children."""
        return islice(zip(self.level, self.high, self.low, strict=True), 2, None)


def sorted_table(table: Table, inner: Iterable[int]) -> Table:
    """A table of these nodes of one that is in any order."""
    order = [0, 1, *sorted(inner, key=table.level.__getitem__, reverse=True)]
    new = [0] * len(table.level)
    for number, node in enumerate(order):
        new[node] = number
    high, low = ([new[children[node]] for node in order] for children in (table.high, table.low))
    return Table([table.level[node] for node in order], high, low, new[table.root])


class Diagram(NamedTuple):
    """`events` are by level, and `functions` has the diagram of every gate that was kept."""

    manager: Any
    events: list[str]
    functions: dict[str, Any]

    def table(self, gate: str, budget: Budget) -> Table:
        function, levels = self.functions[gate], len(self.events)
        false, true = self.manager.false(), self.manager.true()
        # Python needs about five times the memory for a node that oxidd does.
        if function.node_count() > budget.limits.nodes / 5:
            raise budget.too_large()
        number = {false: 0, true: 1}
        nodes, level, children = [false, true], [levels, levels], [0, 0, 1, 1]
        if number.setdefault(function, 2) == 2:
            nodes.append(function)
        for place, node in enumerate(islice(nodes, 2, None), 1):
            level.append(node.node_level())
            for child in node.cofactors():
                children.append(known := number.setdefault(child, len(nodes)))
                if known == len(nodes):
                    nodes.append(child)
            if not place & 0xFFFF:
                budget.check()
        found = Table(level, children[::2], children[1::2], number[function])
        return sorted_table(found, range(2, len(level)))


def build(tree: FaultTree, top: str, budget: Budget, keep: Sequence[str] = ()) -> Diagram:
    """The order of events can cost a factor of 50, so several are tried under a rising cap."""
    if len(tree.events) > MOST_EVENTS:
        raise TreeLimitError(f"The tree has more than {MOST_EVENTS:,} events.")
    cap = min(_FIRST_CAP, budget.limits.nodes)
    while True:
        best: tuple[int, Diagram] | None = None
        for order in orders(tree, top):
            try:
                diagram = _built(tree, order, cap, budget, {top, *keep})
            except MemoryError:
                continue
            size = diagram.functions[top].node_count()
            best = best if best and best[0] <= size else (size, diagram)
            if size < _SMALL or cap > 64 * _FIRST_CAP:
                break
        if best:
            return best[1]
        if cap == budget.limits.nodes:
            raise budget.too_large()
        cap = min(8 * cap, budget.limits.nodes)


def _manager(cap: int) -> Any:
    """oxidd aborts the process when it gets no memory, so the room is tried out beforehand."""
    from oxidd.bdd import BDDManager

    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK))  # Or else each manager takes 1 GB.
    try:
        mmap.mmap(-1, _STACK + _BYTES_BESIDES + _BYTES_PER_NODE * cap).close()
    except OSError:
        raise TreeLimitError(_NO_MEMORY) from None
    return BDDManager(cap, min(cap, 1 << 22), 1)


def _built(tree: FaultTree, order: list[str], cap: int, budget: Budget, keep: set[str]) -> Diagram:
    manager = _manager(cap)
    events = [name for name in order if name in tree.events and tree.events[name].state is None]
    manager.add_vars(len(events))
    functions = {name: manager.var(level) for level, name in enumerate(events)}
    uses = Counter(name for gate in tree.gates.values() for name in gate.inputs)
    for name in budget.within(name for name in order if name not in functions):
        if name in tree.events:
            functions[name] = manager.true() if tree.events[name].state else manager.false()
            continue
        gate = tree.gates[name]
        # Joining the deepest inputs first keeps a long gate linear instead of quadratic.
        inputs = sorted((functions[i] for i in gate.inputs), key=lambda f: -(f.node_level() or 0))
        try:
            functions[name] = _applied(gate, inputs, manager, budget)
        except MemoryError:
            if manager.gc() < cap / 4:
                raise
            functions[name] = _applied(gate, inputs, manager, budget)
        del inputs
        for used in gate.inputs:
            uses[used] -= 1
            if not uses[used] and used not in keep:
                del functions[used]
    return Diagram(manager, events, functions)


def _applied(gate: Gate, inputs: list[Any], manager: Any, budget: Budget) -> Any:
    if gate.type == "not":
        return ~inputs[0]
    if gate.type != "atleast":
        return reduce({"and": and_, "or": or_, "xor": xor}[gate.type], budget.within(inputs))
    at_least = [manager.true()] + [manager.false()] * gate.k
    for function in budget.within(inputs):
        at_least[1:] = [function.ite(fewer, same) for fewer, same in pairwise(at_least)]
    return at_least[-1]
