"""How often each monitor of a plan would be bought if the uncertain figures were known."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from reliability.budget.problem import SelectionProblem
from reliability.substation.failure_data import Floats
from reliability.valuation.intervals import Sampled
from service.decision.assessment.base import Assessment
from service.decision.planning.purchase_list import over


class SelectionFrequency:
    """The plan that each sample would give, judged from near the plan that was made.

    Each candidate counts with what it adds to the rest of that plan. The sample fills the budget
    with those that add most for their price, and keeps the plan if that does no better.
    """

    def __init__(
        self,
        assessment: Assessment,
        objective: str,
        goal: SelectionProblem,
        savings: SelectionProblem,
        chosen: Collection[int],
        budget: float,
    ) -> None:
        own, self._objective = set(chosen), objective
        self._rows = rows = np.array([*goal.costs], dtype=np.int64)
        self._count, cash_flows = len(assessment.breakers), assessment.cash_flows
        self._gains = np.array([goal.gain(i, own) for i in goal.costs])
        self._saving = np.nan_to_num(assessment.effects.cost_benefit[rows])
        self._kept = over(np.array([savings.gain(i, own) for i in goal.costs]), self._saving)
        self._direct = cash_flows.direct[rows]
        self._annuity = cash_flows.annuity[rows]
        at_site = Counter(goal.sites[i] for i in own)
        fees = {i: goal.fees[s] * (at_site[s] == (i in own)) for i, s in goal.sites.items()}
        self._prices = np.array([cost + fees[i] for i, cost in goal.costs.items()])
        self._planned, self._forced = np.isin(rows, [*own]), np.isin(rows, [*goal.forced])
        # A one-off cost that several monitors share counts as spent.
        shared = goal.cost(own) - self._prices[self._planned].sum()
        self._budget = (budget - shared - self._prices[self._forced].sum()) * (1 + 1e-9)

    def __call__(self, sampled: Sampled) -> np.ndarray:
        counts = np.zeros(self._count)
        for gains in self._sampled_gains(sampled).T:
            other = self._filled(gains)
            better = gains[other].sum() > gains[self._planned].sum() + 1e-6 * abs(gains).max()
            counts[self._rows] += other if better else self._planned
        return counts

    def _sampled_gains(self, sampled: Sampled) -> Floats:
        if self._objective not in ("saving", "value"):
            return sampled.merit[self._rows]
        more = self._kept * (np.nan_to_num(sampled.saving[self._rows]).T - self._saving)
        if self._objective == "value":
            more = (more + sampled.direct[self._rows].T - self._direct) * self._annuity
        return np.asarray((self._gains + more).T)

    def _filled(self, gains: Floats) -> np.ndarray:
        bought, prices, left = self._forced.copy(), self._prices, self._budget
        order = np.flatnonzero((gains > 0) & ~bought)
        order = order[np.argsort(-gains[order] / np.maximum(prices[order], 1e-9))]
        while len(order := order[prices[order] <= left]):
            count = np.searchsorted(np.cumsum(prices[order]), left, side="right")
            bought[order[:count]] = True
            left, order = left - prices[order[:count]].sum(), order[count:]
        return bought
