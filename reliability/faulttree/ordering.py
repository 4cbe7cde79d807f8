"""Orders of events for a decision diagram. None is best for all trees, so several are offered."""

from collections.abc import Iterator, Sequence

from reliability.faulttree.model import FaultTree

_WIDE_GATE, _ROUNDS = 50, 40


def orders(tree: FaultTree, top: str) -> Iterator[list[str]]:
    """Lists of all events and gates, each gate after its inputs; the most promising first."""
    given = tree.walk([top])
    # The events under each gate, as the bits of a number.
    support: dict[str, int] = {}
    for place, name in enumerate(given):
        support[name] = 0 if name in tree.gates else 1 << place
        for used in tree.gates[name].inputs if name in tree.gates else ():
            support[name] |= support[used]
    yield _familiar_first(tree, top, support)
    largest_first = tree.walk(
        [top], lambda inputs: sorted(inputs, key=lambda name: -support[name].bit_count())
    )
    yield _drawn_together(tree, largest_first)
    yield given
    yield largest_first


def _familiar_first(tree: FaultTree, top: str, support: dict[str, int]) -> list[str]:
    """Depth first, always into the input with the smallest share of events not yet placed."""
    placed = 0

    def novelty(name: str) -> tuple[float, int]:
        size = support[name].bit_count()
        return (support[name] & ~placed).bit_count() / size, size

    def order(inputs: Sequence[str]) -> Iterator[str]:
        nonlocal placed
        rest = sorted(inputs, key=novelty)[::-1]
        while rest:
            yield (name := rest.pop())
            placed |= support[name]
            if len(rest) < _WIDE_GATE:
                rest.sort(key=novelty, reverse=True)

    return tree.walk([top], order)


def _drawn_together(tree: FaultTree, start: list[str]) -> list[str]:
    """FORCE (Aloul, Markov and Sakallah, 2003): each name moves to the centre of its gates."""
    number = {name: i for i, name in enumerate(start)}
    groups = [[number[name] for name in (gate.id, *gate.inputs)] for gate in tree.gates.values()]
    groups_of: list[list[int]] = [[] for _ in start]
    for group, members in enumerate(groups):
        for member in members:
            groups_of[member].append(group)
    placed = list(range(len(start)))
    for _ in range(_ROUNDS):
        places = sorted(range(len(start)), key=placed.__getitem__)
        placed.sort(key=_means(_means(places, groups), groups_of).__getitem__)
    events = [start[i] for i in placed if start[i] in tree.events]
    return events + [name for name in start if name in tree.gates]


def _means(values: Sequence[float], groups: list[list[int]]) -> list[float]:
    value = values.__getitem__
    return [sum(map(value, members)) / len(members) for members in groups]
