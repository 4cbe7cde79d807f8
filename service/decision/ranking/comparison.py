"""How two rankings differ."""

import math

from questionnaires.settings import Settings
from service.decision.ranking.results import Comparison, Move, RankedBreaker, Ranking


def compare(before: Ranking, after: Ranking) -> Comparison:
    """`moves` holds the breakers whose rank differs, the best placed in either ranking first."""
    old, new = ({b.id: b for b in ranking.breakers} for ranking in (before, after))
    moves = []
    identical = old.keys() == new.keys()
    for name, breaker in (old | new).items():
        a, b = old.get(name), new.get(name)
        if a and b:
            identical &= same_figures(a, b)
        if not a or not b or a.rank != b.rank:
            ranks = (a.rank if a else None, b.rank if b else None)
            priorities = (a.priority if a else None, b.priority if b else None)
            moves.append(Move(name, breaker.substation, *ranks, *priorities))
    moves.sort(key=lambda m: (min(filter(None, (m.rank, m.rank_before))), m.rank is None, m.id))
    return Comparison(identical and not moves, _differences(before, after), moves)


def same_figures(a: RankedBreaker, b: RankedBreaker) -> bool:
    return all(
        math.isclose(getattr(a, figure) or 0, getattr(b, figure) or 0, rel_tol=1e-9)
        for figure in ("priority", "saving_per_yr", "rate_factor", "net_saving_per_yr", "net_value")
    )


def _differences(before: Ranking, after: Ranking) -> list[str]:
    found = []
    old, new = ({(i.role, i.name, i.sha256) for i in r.inputs} for r in (before, after))
    for verb, inputs in (("Only before", old - new), ("Only after", new - old)):
        for role, name, digest in sorted(inputs):
            found.append(f"{verb}: {name} ({role}, {digest[:10]})")
    # A setting that an earlier version lacked had its default then.
    defaults = Settings().as_text()
    for name in before.settings | after.settings:
        a, b = ((defaults | r.settings).get(name) or "not set" for r in (before, after))
        if a != b:
            found.append(f"{name}: {a}, then {b}")
    if before.version != after.version:
        found.append(f"breakerrank {before.version}, then {after.version}")
    return found
