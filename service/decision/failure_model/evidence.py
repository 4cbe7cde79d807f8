"""The records beside what the experts expect: in groups, and in a sentence."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from questionnaires.problems import Diagnostics
from questionnaires.register.failures import FailureRecords
from questionnaires.words import counted
from reliability.ageing.fit import Z90, score_test
from reliability.ageing.history import History
from reliability.ageing.rates import Rates
from reliability.counts import poisson_interval
from service.decision.failure_model.results import YOUNG_FAIL_MORE, FailureGroup

_CONDITIONS = {
    1: ("all",),
    2: ("better half", "worse half"),
    3: ("best third", "middle third", "worst third"),
    4: ("best quarter", "second quarter", "third quarter", "worst quarter"),
}
_FEWEST = 5
_IMPROBABLE = 5.0
"""Failures that are expected in a time without any. The chance of none is under 1 %."""


def by_age(history: History, rates: Rates) -> list[FailureGroup]:
    parts = {}
    for low, high in pairwise((0, 10, 20, 30, 40, 50, 60, math.inf)):
        name = f"{low} to {high}" if high < math.inf else f"{low} and over"
        parts[name] = history.between_ages(low, high)
    parts["not known"] = history.of_breakers(np.isnan(history.first_age_yr))
    return _groups(parts.items(), rates)


def by_condition(history: History, rates: Rates) -> list[FailureGroup]:
    parts = history.by_condition(most=max(_CONDITIONS))
    return _groups(zip(_CONDITIONS[len(parts)], parts, strict=True), rates)


def _groups(parts: Iterable[tuple[str, History]], rates: Rates) -> list[FailureGroup]:
    groups = []
    for name, part in parts:
        years, count = float(part.years.sum()), len(part.failed)
        expected = part.expected(rates.experts), part.expected(rates.fit.law)
        if count or years:
            interval = poisson_interval(count, 0.05)
            groups.append(FailureGroup(name, years, count, interval, *expected))
    return groups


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
            text = "The records bear the experts out: breakers that they judge worse fail more"
            text += " often"
            text += ", and by more than assumed" * (stronger > Z90)
            text += ", though by less than assumed" * (stronger < -Z90)
        elif stronger < -Z90:
            bears_out = False
            how = "fail less often" if worse < -Z90 else "do not fail clearly more often"
            text = f"The records do not bear the experts out: breakers that they judge worse {how}"
        else:
            text = f"With {count}, the records can neither confirm nor refute the experts"
    sentences = [f"{text}."]
    if (told := rates.fit.told[2]) and rates.fit.interval(2)[1] < 0:
        sentences.append(YOUNG_FAIL_MORE)
    elif told and abs(z := score_test(history, experts, 2, experts.ageing_per_yr)) > Z90:
        sentences.append(f"Age matters {'more' if z > 0 else 'less'} than they say.")
    expected = history.expected(experts)
    if abs(len(history.failed) - expected) > Z90 * math.sqrt(expected) + 0.5:
        about = f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"
        given = f"its type's rate and the experts give {about}"
        sentences.append(f"The fleet had {count}, where {given}.")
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
