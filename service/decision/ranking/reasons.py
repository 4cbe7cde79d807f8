"""Why a breaker has its rank, in one sentence."""

import math

from questionnaires.words import listed
from service.decision.assessment.results import Account, RateParts
from service.decision.ranking.results import Explanation, RankedBreaker


def reason(breaker: RankedBreaker, why: Explanation, qualitative_share: float, total: int) -> str:
    if why.rate and why.account:
        parts = _by_worth(breaker, why, why.rate, why.account)
    else:
        parts = _by_scores(breaker, why, qualitative_share, total)
    sentence = "; ".join(parts)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _by_worth(
    breaker: RankedBreaker, why: Explanation, rate: RateParts, account: Account
) -> list[str]:
    factor = breaker.rate_factor or 1
    sign, covariates = 1 if factor >= 1 else -1, {}
    for c in why.contributions:
        if (pull := sign * math.log(rate.multipliers[c.criterion])) > 0.05:
            level = f"{c.name.lower()}: {c.level}"
            covariates[f"{rate.age_yr:.0f} years old" if c.criterion == "age" else level] = pull
    causes = ", ".join(sorted(covariates, key=lambda text: -covariates[text])[:2])
    if "failure_rate_per_yr" in rate.measured:
        parts = [f"it fails {breaker.failure_rate_per_yr:.3g} times a year, as measured"]
    else:
        often = "about as" if f"{factor:.2g}" == "1" else f"{factor:.2g} times as"
        parts = [f"it fails {often} often as its type" + f" ({causes})" * bool(causes)]
    if account.source == "its load":
        parts.append(f"its failure is taken to cut off {account.load_kw:,.10g} kW")
    elif account.source != "the network":
        parts += ["its impact is that of the median breaker"] * (breaker.saving_per_yr is not None)
    elif not breaker.saving_per_yr:
        parts.append("it affects no load")
    else:
        where = f", most of all at {listed(why.loads[0].loads, 2)}" if why.loads else ""
        ratio = account.impact_per_failure
        size = f"is {_against_mean(ratio, 'median')}" if ratio else "is above the median"
        parts.append(f"a failure's impact {size}{where}")
    if account.retired:
        parts.append(f"it is to be retired in {account.retired[:4]}")
    return parts


def _by_scores(
    breaker: RankedBreaker, why: Explanation, qualitative_share: float, total: int
) -> list[str]:
    """The score that sets the breaker apart most comes first."""
    condition, impact = breaker.qualitative * total, breaker.quantitative * total
    worse = [c for c in why.contributions if c.level and c.contribution > 1.02 * c.fleet_mean]
    worse.sort(key=lambda c: c.fleet_mean - c.contribution)
    if condition >= 1.025:
        covariates = ", ".join(f"{c.name.lower()}: {c.level}" for c in worse[:2])
        parts = ["its condition is worse than average" + (f" ({covariates})" if covariates else "")]
    else:
        parts = [f"its condition is {'about' if condition > 0.975 else 'better than'} average"]
    if "impact" in breaker.estimated:
        parts.append("its impact is not known, as it is not in the network")
    elif qualitative_share < 1:
        where = f", most of all at {listed(why.loads[0].loads, 2)}" if why.loads else ""
        text = f"its impact on supply is {_against_mean(impact)}{where}"
        second = qualitative_share * (condition - 1) > (1 - qualitative_share) * (impact - 1)
        parts.insert(second, text if impact else "it affects no load")
    return parts


def _against_mean(ratio: float, mean: str = "mean") -> str:
    if abs(ratio - 1) < 0.025:
        return "about average"
    if ratio >= 2:
        return f"{float(f'{ratio:.3g}'):,g} times the {mean}"
    if ratio < 0.1:
        return f"under a tenth of the {mean}"
    return f"{100 * abs(ratio - 1):.0f} % {'above' if ratio > 1 else 'below'} the {mean}"
