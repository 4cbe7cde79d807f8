"""A breaker is known by its substation and its name, since every substation has its Q0."""

from collections import defaultdict
from collections.abc import Iterable


def qualified(substation: str, name: str) -> str:
    return f"{substation}/{own_name(substation, name)}" if substation else name


def own_name(substation: str, name: str) -> str:
    """North/Q0 in North is Q0."""
    prefix = f"{substation}/"
    if substation and name[: len(prefix)].casefold() == prefix.casefold():
        return name[len(prefix) :] or name
    return name


def place_of(substation: str, name: str) -> tuple[str, str]:
    """What stays the same when an id gains or loses its substation."""
    return substation.casefold(), own_name(substation, name)


def shared_names(things: Iterable[tuple[str, str | None]]) -> set[str]:
    """Of pairs of substation and name, the names that several substations use."""
    stations: defaultdict[str, set[str]] = defaultdict(set)
    for substation, name in things:
        if name and substation:
            stations[name].add(substation.casefold())
    return {name for name, own in stations.items() if len(own) > 1}
