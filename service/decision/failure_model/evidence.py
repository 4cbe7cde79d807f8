"""The records beside what the experts expect: in groups, and in a sentence."""

import math
from itertools import pairwise

import numpy as np

from questionnaires.problems import Diagnostics
from questionnaires.register.failures import FailureRecords
from questionnaires.words import counted
from reliability.ageing.fit import Z90, score_test
from reliability.ageing.history import History
from reliability.ageing.rates import Rates
from service.decision.failure_model.results import YOUNG_FAIL_MORE, FailureGroup

_CONDITIONS = {
    2: ("better half", "worse half"),
    3: ("best third", "middle third", "worst third"),
    4: ("best quarter", "second quarter", "third quarter", "worst quarter"),
}
_FEWEST = 5
_IMPROBABLE = 5.0
"""Failures that are expected in a time without any. The chance of none is under 1 %."""


def by_age(history: History, rates: Rates) -> list[FailureGroup]:
    edges = (0, 10, 20, 30, 40, 50, 60, math.inf)
    parts = {
        f"{low} to {high}" if high < math.inf else f"{low} and over": history.between_ages(
            low, high
        )
        for low, high in pairwise(edges)
    }
    return _groups(
        parts | {"not known": history.of_breakers(np.isnan(history.first_age_yr))}, rates
    )


def by_condition(history: History, rates: Rates) -> list[FailureGroup]:
    """As many groups, up to four, as can have about the same time in service."""
    values, kind = np.unique(history.condition.round(12), return_inverse=True)
    years = np.bincount(kind, history.years, len(values))
    middle = ((np.cumsum(years) - years / 2) / (years.sum() or 1))[kind]
    for count in (4, 3, 2):
        group = np.minimum((middle * count).astype(int), count - 1)
        if np.bincount(group, history.years, count).all():
            names = enumerate(_CONDITIONS[count])
            return _groups({name: history.of_breakers(group == n) for n, name in names}, rates)
    return _groups({"all": history}, rates)


def _groups(parts: dict[str, History], rates: Rates) -> list[FailureGroup]:
    from scipy.special import gammaincinv

    return [
        FailureGroup(
            name,
            float(part.years.sum()),
            count,
            # Garwood's exact interval for a Poisson mean.
            (
                float(gammaincinv(count, 0.05)) if count else 0.0,
                float(gammaincinv(count + 1, 0.95)),
            ),
            part.expected(rates.experts),
            part.expected(rates.fit.law),
        )
        for name, part in parts.items()
        if (count := len(part.failed)) or part.years.sum()
    ]


def verdict(history: History | None, rates: Rates) -> tuple[bool | None, str]:
    """Whether the breakers that the experts judge worse do fail more often, and all else that the
    records say against them. Each test is one-sided, at 5 %, and gives the priors no vote."""
    if history is None or not history.years.any():
        return None, "There are no failure records, so the rates rest on the experts alone."
    experts, count = rates.experts, counted(len(history.failed), "failure")
    bears_out, text = None, "The records cannot test the experts: their breakers are all alike"
    if rates.fit.told[1] and len(set(history.failed.tolist())) < _FEWEST:
        text = f"With under {_FEWEST} failed breakers, the records can neither confirm nor refute"
        text += " the experts"
    elif rates.fit.told[1]:
        worse, stronger = (score_test(history, experts, 1, b) for b in (0, experts.log_ratio))
        if worse > Z90:
            bears_out = True
            text = (
                "The records bear the experts out: breakers that they judge worse fail more often"
            )
            text += ", and by more than assumed" * (stronger > Z90)
            text += ", though by less than assumed" * (stronger < -Z90)
        elif stronger < -Z90:
            bears_out = False
            how = "fail less often" if worse < -Z90 else "do not fail clearly more often"
            text = f"The records do not bear the experts out: breakers that they judge worse {how}"
        else:
            text = f"With {count}, the records can neither confirm nor refute the experts"
    sentences = [f"{text}."]
    if rates.fit.told[2] and rates.fit.interval(2)[1] < 0:
        sentences.append(YOUNG_FAIL_MORE)
    elif (
        rates.fit.told[2] and abs(z := score_test(history, experts, 2, experts.ageing_per_yr)) > Z90
    ):
        sentences.append(f"Age matters {'more' if z > 0 else 'less'} than they say.")
    expected = history.expected(experts)
    if abs(len(history.failed) - expected) > Z90 * math.sqrt(expected) + 0.5:
        about = f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"
        sentences.append(
            f"The fleet had {count}, where its type's rate and the experts give {about}."
        )
    return bears_out, " ".join(sentences)


def check_period(records: FailureRecords, diagnostics: Diagnostics) -> None:
    """Records that end before their period would lower every rate, a little more each month."""
    if not (days := sorted(failure.day for failure in records.failures)):
        return
    per_day = len(days) / max((days[-1] - days[0]).days, 365)
    for gap, side, day, setting in (
        (days[0] - records.start, "before", days[0], "begin later, set records_from"),
        (records.end - days[-1], "after", days[-1], "end earlier, set records_to"),
    ):
        # A failure that is given by its year may lie half a year from its day.
        if len(days) >= 5 and (missing := per_day * (gap.days - 183)) > _IMPROBABLE:
            diagnostics.warning(
                records.place,
                f"No failure is recorded {side} {day}, though about {missing:,.0f} would be usual. "
                f"If the records {setting}; else the rates come out too low.",
            )
