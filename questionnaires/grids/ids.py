"""Substations and ids for a grid, as close to the file's own as can be."""

from collections import Counter
from collections.abc import Sequence

from questionnaires import limits
from questionnaires.grids.model import SWITCHES, Element, Grid, Named, Node, bay_of, groups, spread
from questionnaires.names import qualified, shared_names
from questionnaires.words import tidy

_LONGEST = 140


def clean(text: object) -> str:
    """A name as a study reads it back. A number is a name too."""
    if isinstance(text, int | float) and not isinstance(text, bool):
        return f"{text:.15g}" if text == text else ""
    if not isinstance(text, str) or not text.strip("-–— "):
        return ""
    return tidy("".join(filter(str.isprintable, tidy(text)))[:_LONGEST])


class Names:
    """Hands out ids that no two things share."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def give(self, thing: Named, wanted: str) -> None:
        wanted = wanted[: limits.NAME_LENGTH - 50].strip()
        name = f"{wanted} ({thing.reference[:40]})" if wanted in self._taken else wanted
        number, stem = 1, name
        while name in self._taken:
            number += 1
            name = f"{stem} {number}"
        self._taken.add(name)
        thing.name = name


def name_substations(grid: Grid) -> None:
    """A substation is all that switches and transformers join."""
    around = grid.across(lambda element: element.kind in (*SWITCHES, "transformer"))
    for node, named in spread([n for n in grid.nodes if n.substation], around).items():
        node.substation = named.substation
    rest = sorted((n for n in grid.nodes if not n.substation), key=lambda node: not node.busbar)
    first = groups(rest, around)
    uses = Counter(str(node).casefold() for node in set(first.values()))
    uses.update({node.substation.casefold() for node in grid.nodes})
    for node, head in first.items():
        unique = uses[str(head).casefold()] == 1
        node.substation = str(head) if unique else f"{head} ({head.reference[:40]})"
    if unnamed := [node.substation for node in rest if first[node] is node and node.busbar]:
        grid.notes["Substations are named after their first bus"] += unnamed


def name_all(grid: Grid) -> Names:
    """Returns the names of nodes and components, for whatever is added later."""
    _name_by_bay(grid)
    names = Names()
    busbars, points = ([n for n in grid.nodes if n.busbar == is_bar] for is_bar in (True, False))
    others = [e for e in grid.elements if len(e.ends) > 1 and e.kind != "breaker"]
    _give(grid, [*busbars, *grid.of_kind("breaker"), *others, *points], names)
    for kinds in (("load",), ("generator", "infeed")):
        _give(grid, grid.of_kind(*kinds), Names())
    return names


def _name_by_bay(grid: Grid) -> None:
    """Where every bay has its Q0, each is called after what its bay serves: L1 Q0."""
    attached, breakers = grid.attached(), grid.of_kind("breaker")
    uses = Counter((breaker.substation, breaker.name) for breaker in breakers)
    around = grid.across(lambda element: element.kind == "disconnector")
    for breaker in [b for b in breakers if b.name and uses[b.substation, b.name] > 1]:
        bay = (node for node in bay_of(breaker.ends, around) if not node.busbar)
        served = {e for node in bay for e in attached[node] if e.kind not in SWITCHES}
        unsure = f"{breaker} ({breaker.reference})"
        breaker.name = f"{served.pop()} {breaker}" if len(served) == 1 else unsure
        grid.note("Breakers named after their bay too, as a substation repeats the name", breaker)


def _give(grid: Grid, things: Sequence[Node | Element], names: Names) -> None:
    # A line that is called 1 does not make bus 1 ambiguous.
    labels = {thing: f"{'element' * isinstance(thing, Element)} {thing}" for thing in things}
    shared = shared_names((thing.substation, label) for thing, label in labels.items())
    for thing, label in labels.items():
        wanted = qualified(thing.substation, str(thing)) if label in shared else str(thing)
        had_name, is_breaker = bool(thing.name), getattr(thing, "kind", "") == "breaker"
        names.give(thing, wanted)
        if had_name and thing.name != wanted:
            grid.note("Renamed, as another has the same name", thing)
        elif had_name and is_breaker and wanted.startswith(f"{thing.substation}/"):
            grid.note("Breakers known by substation and name, as the name repeats", thing)
