"""The fit on simulated fleets: against statsmodels, and against the law behind them."""

import numpy as np
import pytest

from reliability.ageing.fit import Z90, NoMaximumError, fit, score_test
from reliability.ageing.hazard import PRIOR_SD, HazardModel
from reliability.ageing.history import History

RATE, EXPERTS, TRUTH = 0.004, HazardModel(0, np.log(10), 0.01), HazardModel(0.4, 2.8, 0.04)


def simulated(rng, count, law=TRUTH):
    """Breakers that are watched from any age on, and repaired when they fail."""
    condition, first = rng.uniform(-0.45, 0.45, count), rng.uniform(0, 45, count)
    years, (a, b, g) = rng.uniform(1, 15, count), law
    at_start = RATE * np.exp(a + b * condition + g * (first - 25))
    failed = np.repeat(np.arange(count), rng.poisson(at_start * np.expm1(g * years) / g))
    after = np.log1p(rng.random(len(failed)) * np.expm1(g * years[failed])) / g
    return History(RATE, condition, first, years, failed, first[failed] + after)


def as_counts(history, slices=60):
    """For a Poisson regression: thin slices of time, and each failure as one of no length."""
    ages = history.first_age_yr[:, None] + np.outer(history.years, np.arange(0.5, slices) / slices)
    condition = np.append(np.repeat(history.condition, slices), history.condition[history.failed])
    age, failures = np.append(ages, history.failure_age_yr), len(history.failed)
    exposure = RATE * np.append(np.repeat(history.years / slices, slices), [1e-9] * failures)
    counts = np.append(np.zeros(ages.size), np.ones(failures))
    return counts, np.column_stack((np.ones(len(age)), condition, age - 25)), exposure


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_fit_is_that_of_statsmodels(seed):
    import statsmodels.api as sm

    history = simulated(np.random.default_rng(seed), 1200)
    counts, table, exposure = as_counts(history)
    model = sm.GLM(counts, table, sm.families.Poisson(), exposure=exposure)
    theirs, ours = model.fit(np.zeros(3), method="newton"), fit(history, EXPERTS, priors=False)
    assert ours.law == pytest.approx(theirs.params, rel=1e-4, abs=1e-5)
    intervals = np.array([ours.interval(figure) for figure in range(3)])
    assert intervals == pytest.approx(theirs.conf_int(0.1), rel=1e-3, abs=1e-5)
    # At the maximum with priors, the likelihood's slope balances their pull.
    pulled = np.array(fit(history, EXPERTS).law)
    assert model.score(pulled) == pytest.approx(
        (pulled - EXPERTS) / PRIOR_SD**2, rel=1e-3, abs=1e-2
    )


@pytest.mark.slow
@pytest.mark.parametrize(("count", "priors"), [(1500, False), (1500, True), (150, True)])
def test_the_intervals_cover_the_truth_in_nine_fleets_of_ten(count, priors):
    """A small fleet leans on the priors, so its truth is drawn from them."""
    rng, hits = np.random.default_rng(1), []
    for _ in range(400):
        truth = TRUTH if count > 1000 else HazardModel(*rng.normal(EXPERTS, PRIOR_SD))
        found = fit(simulated(rng, count, truth), EXPERTS, priors)
        low, high = np.transpose([found.interval(figure) for figure in range(3)])
        hits.append((low < truth) & (truth < high))
    assert np.mean(hits, axis=0) == pytest.approx([0.9] * 3, abs=0.04)


def test_the_priors_cannot_make_the_records_confirm_the_experts():
    rng, blind = np.random.default_rng(2), HazardModel(0, 0, 0.02)
    found = [score_test(simulated(rng, 400, blind), EXPERTS, 1, 0) > Z90 for _ in range(300)]
    assert np.mean(found) == pytest.approx(0.05, abs=0.03)


def test_what_the_records_cannot_tell_keeps_its_prior_value():
    each = np.ones(100)
    alike = History(RATE, 0.2 * each, np.nan * each, 10 * each, np.arange(12), np.full(12, np.nan))
    found = fit(alike, EXPERTS, priors=False)
    assert (found.told, found.law[1:]) == ((True, False, False), EXPERTS[1:])
    assert RATE * found.law.factor(np.array(0.2), np.array(np.nan)) == pytest.approx(12 / 1000)


def test_no_failures_lower_the_rate_but_have_no_maximum_without_priors():
    history = simulated(np.random.default_rng(3), 300, HazardModel(-30, 0, 0.01))
    assert fit(history, EXPERTS).law.log_level < -1
    with pytest.raises(NoMaximumError):
        fit(history, EXPERTS, priors=False)
