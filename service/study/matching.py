"""Finding each breaker of a study again after its files have changed."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from questionnaires.words import nearest


def matched(before: Study, after: Study, keys: Mapping[str, tuple[str, str]]) -> dict[str, Breaker]:
    """For each old key its breaker: the one in the same place, or else its only namesake among the
    rest, if more than the name bears that out."""
    # Where a key of a breaker that is gone points at one that is there, that keeps its own.
    places = {key: place for key, place in keys.items() if key not in before.by_key}
    places |= {b.key: keys.get(b.key, b.origin.place) for b in before.listed}
    by_place = {place: key for key, place in places.items() if place in after.by_place}
    found = {key: after.by_place[place] for place, key in by_place.items()}
    called: defaultdict[str, list[Breaker]] = defaultdict(list)
    for new in (new for place, new in after.by_place.items() if place not in by_place):
        for name in new.origin.names:
            called[name].append(new)
    stations, likely = {station for station, _ in after.by_place}, {}
    for old in (old for old in before.listed if old.key not in found):
        namesakes = {new.origin: new for name in old.origin.names for new in called.get(name, ())}
        if len(same := [n for n in namesakes.values() if _is_same(old, n, stations)]) == 1:
            likely[old.key] = same[0]
    claims = Counter(new.origin for new in likely.values())
    return found | {key: new for key, new in likely.items() if claims[new.origin] == 1}


def _is_same(old: Breaker, new: Breaker, stations: set[str]) -> bool:
    """Its substation is the same, not given, or spelt otherwise; or all else agrees."""
    here, there = old.origin.place[0], new.origin.place[0]
    if here == there or not (here and there):
        return True
    shared = old.values.keys() & new.values.keys() - {"status", "monitored"}
    respelt = here not in stations and (
        here in there or there in here or nearest(here, [there], 0.8)
    )
    return bool(respelt or (shared and all(old.cell(name) == new.cell(name) for name in shared)))
