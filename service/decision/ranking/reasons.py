"""Why a breaker has its rank, in one sentence."""

from questionnaires.words import listed
from service.decision.ranking.results import Explanation, RankedBreaker


def reason(breaker: RankedBreaker, why: Explanation, qualitative_share: float, total: int) -> str:
    """The score that sets the breaker apart most comes first."""
    condition, impact = breaker.qualitative * total, breaker.quantitative * total
    worse = [c for c in why.contributions if c.level and c.contribution > 1.02 * c.fleet_mean]
    worse.sort(key=lambda c: c.fleet_mean - c.contribution)
    if condition >= 1.025:
        traits = ", ".join(f"{c.name.lower()}: {c.level}" for c in worse[:2])
        parts = ["its condition is worse than average" + (f" ({traits})" if traits else "")]
    else:
        parts = [f"its condition is {'about' if condition > 0.975 else 'better than'} average"]
    if "impact" in breaker.estimated:
        parts.append("its impact is not known, as it is not in the network")
    elif qualitative_share < 1:
        where = f", most of all at {listed(why.loads[0].loads, 2)}" if why.loads else ""
        text = f"its impact on supply is {_against_mean(impact)}{where}"
        second = qualitative_share * (condition - 1) > (1 - qualitative_share) * (impact - 1)
        parts.insert(second, text if impact else "it affects no load")
    sentence = "; ".join(parts)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _against_mean(ratio: float) -> str:
    if abs(ratio - 1) < 0.025:
        return "about average"
    if ratio >= 2:
        return f"{float(f'{ratio:.3g}'):,g} times the mean"
    if ratio < 0.1:
        return "under a tenth of the mean"
    return f"{100 * abs(ratio - 1):.0f} % {'above' if ratio > 1 else 'below'} the mean"
