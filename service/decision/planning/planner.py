"""The best plan for a budget, beside what buying down the ranking would give."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from questionnaires import InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.words import counted, listed
from reliability.budget.problem import SelectionProblem, Set
from reliability.budget.selection import SMALL, best_within, most_profitable
from reliability.budget.ties import preferred
from reliability.programs import ProgramLimitError
from reliability.valuation.priority import ranks
from service.decision.assessment.base import Assessment
from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, Progress, no_progress, study_of
from service.decision.planning.adoption import Remainder, problem_around
from service.decision.planning.candidates import paid_for, problem_of, with_direct_sums
from service.decision.planning.purchase_list import advice_on
from service.decision.planning.results import (
    UNPRICED,
    BudgetPoint,
    Economics,
    Plan,
    PlannedBreaker,
    Purchase,
    PurchaseList,
)
from service.decision.planning.selection_frequency import SelectionFrequency
from service.study.content import Adopted

_CURVE_POINTS = 12


def plan_for(assessment: Assessment, progress: Progress = no_progress) -> Plan:
    """Raises InputError if costs are missing, and NoAnswerError if the budget cannot be kept."""
    return _Planner(assessment, assessment.settings, problem_of(assessment)).plan(progress)


def adopted_plan(assessment: Assessment, adopted: Adopted, left: Remainder) -> Plan:
    """What is left of it, with today's figures."""
    problem = problem_around(assessment, adopted, left)
    budget = max(left.budget, problem.cost(left.costs))
    terms = replace(
        assessment.settings,
        budget=budget,
        plan_objective=adopted.objective,
        must_exclude=adopted.must_exclude,
    )
    return _Planner(assessment, terms, problem, left).plan(no_progress)


class _Planner:
    def __init__(
        self,
        assessment: Assessment,
        terms: Settings,
        savings: SelectionProblem,
        left: Remainder | None = None,
    ) -> None:
        self._assessment, self._settings, self._left = assessment, terms, left
        self._ranks, cash_flows = ranks(assessment.merit), assessment.cash_flows
        self._savings, self._yearly = savings, with_direct_sums(savings, cash_flows)
        annuities = dict(enumerate(cash_flows.annuity.tolist()))
        self._net = self._yearly.less_costs(annuities) if assessment.priced else None
        self._objective, self._goal = self._choose_goal()

    def _choose_goal(self) -> tuple[str, SelectionProblem]:
        assessment, wanted = self._assessment, self._settings.plan_objective
        if wanted == "value":
            if self._net:
                return wanted, self._net
            message = "Net value needs a price for lost supply. Set cost_per_kwh."
            assessment.inputs.diagnostics.notice(Place(), message)
        if wanted != "priority" and self._savings.terms:
            return "saving", self._savings
        name, parts = ("priority", assessment.scores.priority)
        if wanted != "priority":
            name, parts = assessment.fallback_goal
            self._warn(
                f"No breaker saves any cost that is known, so the plan buys the greatest total "
                f"{name} instead.",
            )
        terms: dict[Set, float] = {(i,): float(parts[i]) for i in self._savings.costs}
        return name, replace(self._savings, terms=terms)

    def _warn(self, message: str) -> None:
        self._assessment.inputs.diagnostics.warning(Place(), message)

    def _by_rank(self, breakers: Iterable[int]) -> list[int]:
        return sorted(breakers, key=lambda i: (self._ranks[i], i))

    def _purchase(self, chosen: set[int]) -> Purchase:
        """The saving is worked out anew from the events, not taken from the program."""
        assessment, ordered = self._assessment, self._by_rank(chosen)
        cash_flows, analysis = assessment.cash_flows, assessment.analysis
        saving = float(np.nansum(cash_flows.outside_saving[ordered]))
        saving += assessment.network.saving(ordered)
        direct = float(cash_flows.direct[ordered].sum())
        return Purchase(
            [assessment.breakers[i].id for i in ordered],
            self._savings.cost(chosen),
            saving if analysis or not np.isnan(cash_flows.outside_saving).all() else None,
            float(assessment.scores.priority[ordered].sum()),
            net_saving_per_yr=saving + direct if self._net else None,
            net_value=self._net.value(chosen) if self._net else None,
        )

    def plan(self, progress: Progress) -> Plan:
        assessment, settings, problem = self._assessment, self._settings, self._goal
        budget, seconds = settings.budget or 0.0, settings.solver_time_limit_s
        if (least := problem.cost(problem.forced)) > budget * (1 + 1e-12):
            raise NoAnswerError(
                f"The breakers that must be included cost {least:,.10g}, which is over the "
                "budget. Raise it, or include fewer."
            )
        # Going down a ranking by net value, nobody would buy on into losses.
        order = self._by_rank(i for i in problem.costs if not problem.net or problem.terms[i,] > 0)
        listed_first = problem.in_order(order, budget)
        progress("Choosing the plan", 0.82)
        chosen, gap = best_within(problem, budget, seconds, [listed_first])
        if self._objective in ("saving", "value"):
            priority = dict(enumerate(assessment.scores.priority.tolist()))
            chosen = preferred(problem, chosen, budget, priority, seconds / 20)
        progress("Tracing the curve", 0.9)
        curve, paying, adoption = self._curve(order, chosen), self._paying(), None
        if self._left:
            best, own = problem.value(chosen), problem.value(chosen := set(self._left.costs))
            better_by = max(best - own, 0) / abs(own) if own else 0
            gap = (1 + gap) * (1 + better_by) - 1
            adoption = replace(self._left.adoption, better_by=better_by)
        purchase = self._purchase(chosen)
        progress("Sampling how sure each choice is", 0.96)
        advice = replace(self._advice(chosen), adoption=adoption)
        unseen = [i for i in problem.costs if np.isnan(assessment.cash_flows.outside_saving[i])]
        alerts = self._alerts(purchase, unseen)
        for alert in alerts:
            self._warn(alert)
        all_that_pays = np.inf if paying is None else problem.cost(paying | problem.forced)
        return Plan(
            **vars(purchase),
            budget=budget,
            objective=self._objective,
            gap=gap,
            priced=assessment.priced,
            cost_unit="money" if assessment.priced else UNPRICED,
            items=self._items(chosen),
            down_the_ranking=self._purchase(listed_first),
            curve=curve,
            economics=None if paying is None else self._economics(purchase, paying),
            consistent=assessment.weights.consistent,
            warnings=assessment.inputs.diagnostics.remarks(),
            unspent=max(budget - purchase.cost, 0.0),
            nothing_more_pays=problem.net and all_that_pays <= budget * (1 + 1e-12),
            unseen=len(unseen),
            alerts=alerts,
            currency=settings.currency,
            assumptions=assessment.assumptions,
            outlook=advice.outlook if assessment.assumptions.samples else None,
            to_buy=advice,
            terms=self._terms(chosen),
        )

    def _advice(self, chosen: set[int]) -> PurchaseList:
        assessment, objective, budget = self._assessment, self._objective, self._settings.budget
        listing = None
        # A sample of the risk method has no priority.
        if objective in ("saving", "value", assessment.ranked_by):
            listing = SelectionFrequency(
                assessment, objective, self._goal, self._savings, chosen, budget or 0
            )
        basis = "adopted" if self._left else "budget"
        return advice_on(assessment, basis, self._by_rank(chosen), self._savings, listing)

    def _terms(self, chosen: set[int]) -> list[str]:
        breakers, settings = self._assessment.breakers, self._settings
        sites = sorted({breakers[i].substation for i in chosen} & paid_for(self._assessment) - {""})
        has_fee = bool(settings.substation_cost or settings.substation_cost_at)
        named = {
            "Included by choice": [breakers[i].id for i in self._by_rank(self._goal.forced)],
            "Left out by choice": [*filter(None, map(str.strip, settings.must_exclude.split(";")))],
            "No one-off cost is due where there is a monitor already": sites * has_fee,
        }
        return [f"{what}: {listed(names)}." for what, names in named.items() if names]

    def _alerts(self, purchase: Purchase, unseen: list[int]) -> list[str]:
        alerts, settings = [], self._settings
        if (value := purchase.net_value) is not None and value < 0:
            remedy = "To buy only what pays, make net value its goal (plan_objective=value)."
            if self._left:
                remedy = "Make a new one."
            elif self._goal.net:
                remedy = "The breakers that must be included do not pay."
            loss = f"{float(f'{-value:.3g}'):,.10g} {settings.currency}".strip()
            alerts.append(f"The plan loses money: its net present value is -{loss}. {remedy}")
        if self._left and (over := purchase.cost - self._left.budget) > 1e-9 * purchase.cost:
            excess = f"{over:,.10g} {settings.currency}".strip()
            alerts.append(f"At today's prices the adopted plan is {excess} over its budget.")
        if unseen and self._assessment.analysis and self._objective != "priority":
            first = self._by_rank(unseen)
            names = listed((self._assessment.breakers[i].id for i in first), 3)
            alerts.append(
                f"The plan cannot see {counted(len(unseen), 'breaker')} outside the network "
                f"({names}), the first of them at rank {self._ranks[first[0]]:,}. Add them to the "
                "network, or set method=risk, which values them by their load_kw."
            )
        return alerts

    def _items(self, chosen: set[int]) -> list[PlannedBreaker]:
        assessment, problem, net = self._assessment, self._savings, self._net
        known, estimated = ~np.isnan(assessment.effects.cost_benefit), assessment.estimated_savings
        return [
            PlannedBreaker(
                assessment.breakers[i].id,
                assessment.breakers[i].substation,
                int(self._ranks[i]),
                problem.costs[i],
                problem.terms.get((i,), 0.0) if known[i] else None,
                problem.gain(i, chosen) if known[i] else None,
                self._yearly.gain(i, chosen) if net else None,
                net.gain(i, chosen) if net else None,
                float(assessment.cash_flows.life_yr[i]),
                bool(estimated[i]),
                assessment.breaker_intervals[i],
            )
            for i in self._by_rank(chosen)
        ]

    def _curve(self, order: list[int], chosen: set[int]) -> list[BudgetPoint]:
        """Exact for a small study. For a fleet, other budgets are filled greedily."""
        problem, budget = self._goal, self._settings.budget or 0.0
        least, whole = problem.cost(problem.forced), problem.cost(problem.costs)
        most = min(whole, max(3 * budget, least + 3 * max(problem.costs.values(), default=0)))
        small = len(problem.costs if not problem.net else order) <= SMALL
        sequence = [] if small else [i for i, _ in problem.greedy(problem.forced, most)]
        own, seconds = min(budget, whole), self._settings.solver_time_limit_s / 20
        points: list[BudgetPoint] = []
        for money in sorted({own, *np.linspace(least, most, _CURVE_POINTS + 1).tolist()}):
            down = problem.in_order(order, money)
            if money == own:
                best = chosen
            elif small:
                best, _ = best_within(problem, money, seconds, [down])
            else:
                best = problem.in_order(sequence, money)
            value = max(problem.value(best), problem.value(down), *(p.best for p in points[-1:]))
            points.append(BudgetPoint(money, value, problem.value(down)))
        return points

    def _paying(self) -> set[int] | None:
        """The set with the greatest net present value, at any budget."""
        if self._net is None:
            return None
        try:
            return most_profitable(self._net, self._settings.solver_time_limit_s)
        except ProgramLimitError as error:
            self._warn(f"Payback and net present value are left out. {error}")
            return None

    def _economics(self, purchase: Purchase, paying: set[int]) -> Economics:
        assert self._net
        saving = purchase.net_saving_per_yr or 0.0
        return Economics(
            self._settings.monitoring_life_yr,
            self._settings.discount_rate,
            purchase.cost / saving if saving > 0 else None,
            purchase.net_value or 0.0,
            len(paying),
            self._net.cost(paying),
            self._net.value(paying),
        )


def plan(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Plan:
    """The breakers that save most, or are worth most, within the setting `budget`."""
    return plan_of(Case(study, questionnaires, settings or {}, registers=registers), progress)


def plan_of(case: Case, progress: Progress = no_progress) -> Plan:
    return plan_for(assess_case(case, progress), progress)


def settings_of(case: Case) -> dict[str, str]:
    """As text. They stand in for the terms that a plan is not given."""
    return study_of(case, Diagnostics()).settings.as_text()
