"""What a reader must know before trusting the list of what to buy."""

from collections import Counter
from collections.abc import Sequence

from service.decision.planning.results import PurchaseList
from service.decision.ranking.results import RankedBreaker, Ranking

_RARE, _UNSURE = 0.2, 0.25


def caveats(ranking: Ranking, advice: PurchaseList, listed: Sequence[RankedBreaker]) -> list[str]:
    found = [*ranking.plan.terms] if ranking.plan else []
    if not ranking.experts[0].file:
        first = max(ranking.criteria, key=lambda criterion: criterion.weight)
        age = [f" and age {c.weight:.0%}" for c in ranking.criteria if c.id == "age" != first.id]
        found.append(
            "No answers of your own experts count. Condition is weighed by a published panel, "
            f"which gives {first.name.lower()} {first.weight:.0%}{''.join(age)}.".replace("%", " %")
        )
    if (join := ranking.join) and join.only_in_registers + join.only_in_study:
        found.append(
            f"Not matched: {join.only_in_registers:,} breakers of the register, and "
            f"{join.only_in_study:,} of the study."
        )
    blanks = Counter(name for breaker in ranking.breakers for name in breaker.estimated)
    rare = [c for c in ranking.criteria if blanks[c.id] > (1 - _RARE) * ranking.total]
    if rare:
        found.append(
            f"Not known for most breakers: {', '.join(c.name.lower() for c in rare)}. That is "
            f"{100 * sum(c.weight for c in rare):.0f} % of what makes up condition."
        )
    for criterion in rare:
        if (known := sum(criterion.id not in b.estimated for b in listed)) > len(listed) / 2:
            found.append(
                f"{criterion.name} is known for only {ranking.total - blanks[criterion.id]:,} "
                f"breakers, and {known:,} of them are on the list. That alone may have put them "
                "there; fill it in for the others."
            )
    if not ranking.failure_modes:
        found.append(
            "The study has no network, so it cannot tell what a breaker's failure cuts off."
        )
    chances = [pick.chance for pick in advice.picks if pick.chance is not None]
    if chances and max(chances) < _UNSURE:
        found.append(
            "No breaker stands out: on these data many others are about as good as those listed."
        )
    return found
