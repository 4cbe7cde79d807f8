"""The best plan for a budget, beside what buying down the ranking would give."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from questionnaires import InputFile
from questionnaires.problems import Findings, Place
from questionnaires.settings import Settings
from questionnaires.words import did_you_mean, listed, quoted
from reliability.budget.market import Market
from reliability.budget.selection import SMALL, best_within, most_profitable
from reliability.budget.ties import preferred
from reliability.programs import ProgramLimitError
from reliability.substation.interactions import saving_of, saving_terms
from reliability.substation.monitoring import Stakes
from service.decision.assessment import Assessment, assess_case, component_rows, monitoring_of
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, Progress, no_progress
from service.decision.planning.results import (
    UNPRICED,
    BudgetPoint,
    Economics,
    Plan,
    PlannedBreaker,
    Purchase,
)
from service.decision.scores import ranks

_CURVE_POINTS = 12


def plan_for(assessment: Assessment, progress: Progress = no_progress) -> Plan:
    """Raises InputError if costs are missing, and NoAnswerError if the budget cannot be kept."""
    return _Planner(assessment).plan(progress)


def breakers_named(text: str, ids: Sequence[str], setting: str, findings: Findings) -> set[int]:
    """The places among `ids` of those in a list that is separated by ; or by commas."""
    place, found = {name: i for i, name in enumerate(ids)}, set()
    for part in filter(None, (part.strip() for part in text.split(";"))):
        for name in [part] if part in place else filter(None, re.split(r"\s*,\s*", part)):
            if name in place:
                found.add(place[name])
            else:
                findings.error(
                    Place(),
                    f"{setting} names {quoted(name)}, which is not among the breakers "
                    f"ranked.{did_you_mean(name, ids)} Correct or remove it.",
                )
    return found


class _Planner:
    def __init__(self, assessment: Assessment) -> None:
        self._assessment, self._settings = assessment, assessment.inputs.study.settings
        self._ranks = ranks(assessment.scores.priority)
        analysis = assessment.analysis
        self._stakes = Stakes.of(analysis.network, self._settings.horizon_yr) if analysis else None
        self._rows = (
            component_rows(analysis, assessment.breakers)
            if analysis
            else np.zeros(0, dtype=np.int64)
        )
        self._savings = self._market()
        self._by_priority = self._settings.plan_objective == "priority" or not self._savings.terms
        if self._by_priority and self._settings.plan_objective != "priority":
            assessment.inputs.findings.warning(
                Place(),
                "No breaker saves any cost that is known, so the plan buys the greatest total "
                "priority instead.",
            )
        priorities: dict[tuple[int, ...], float] = {
            (i,): float(assessment.scores.priority[i]) for i in self._savings.costs
        }
        self._goal = (
            replace(self._savings, terms=priorities) if self._by_priority else self._savings
        )

    def _market(self) -> Market:
        assessment, settings, findings = self._assessment, self._settings, Findings()
        breakers, study = assessment.breakers, assessment.inputs.study
        ids = [breaker.id for breaker in breakers]
        forced, barred = (
            breakers_named(getattr(settings, name), ids, name, findings)
            for name in ("must_include", "must_exclude")
        )
        if both := forced & barred:
            findings.error(
                Place(),
                f"{listed(ids[i] for i in both)} cannot be both included and excluded. Choose one.",
            )
        if settings.budget is None:
            findings.error(Place(), "A plan needs a budget. Give --budget, or set budget.")
        costs = {
            i: settings.monitoring_cost if b.monitoring_cost is None else b.monitoring_cost
            for i, b in enumerate(breakers)
            if i not in barred
        }
        if unpriced := [ids[i] for i, cost in costs.items() if cost is None]:
            message = (
                f"A plan needs the monitoring cost of {listed(unpriced, 5)}. Fill in "
                "monitoring_cost, or give the setting of that name for all blanks."
            )
            findings.error(study.cell_of(unpriced[0], "monitoring_cost"), message)
        # The one-off cost has been paid where a breaker is monitored already.
        paid, stations = (
            {b.substation for b in study.breakers if b.monitored},
            {b.substation for b in breakers},
        )
        spelt = {s.casefold(): s for s in stations}
        own = {spelt.get(s.casefold(), s): fee for s, fee in settings.substation_cost_at.items()}
        fees = {s: own.get(s, settings.substation_cost) * (s not in paid) for s in stations}
        for name in own.keys() - stations:
            findings.error(
                Place(),
                f"substation_cost_at names {quoted(name)}, where no breaker is "
                f"ranked.{did_you_mean(name, stations)} Correct it.",
            )
        if "" in stations and any(fees.values()) and len(stations) > 1:
            blank = [b.id for b in breakers if not b.substation]
            assessment.inputs.findings.warning(
                study.cell_of(blank[0], "substation"),
                f"No substation is given for {listed(blank, 5)}, so they share one one-off cost. "
                "Fill it in.",
            )
        findings.raise_errors()
        sites = {i: breakers[i].substation for i in costs}
        return Market(
            self._terms(list(costs)),
            {i: cost or 0.0 for i, cost in costs.items()},
            sites,
            fees,
            frozenset(forced),
        )

    def _by_rank(self, breakers: Iterable[int]) -> list[int]:
        return sorted(breakers, key=lambda i: (self._ranks[i], i))

    def _mask(self, breakers: Sequence[int]) -> np.ndarray:
        assert self._assessment.analysis
        mask = np.zeros(len(self._assessment.analysis.network.components) + 1, dtype=bool)
        mask[self._rows[list(breakers)]] = True
        return mask[:-1]

    def _terms(self, candidates: list[int]) -> dict[tuple[int, ...], float]:
        if not self._assessment.analysis or not self._stakes:
            return {}
        place = {row: i for i, row in enumerate(self._rows.tolist())}
        terms = saving_terms(
            self._assessment.analysis,
            monitoring_of(self._settings),
            self._stakes,
            self._mask(candidates),
        )
        return {tuple([place[row] for row in members]): value for members, value in terms.items()}

    def _purchase(self, chosen: set[int]) -> Purchase:
        """The saving is worked out anew from the events, not taken from the program."""
        analysis, ordered = (
            self._assessment.analysis,
            self._by_rank(chosen),
        )
        saving = (
            saving_of(analysis, monitoring_of(self._settings), self._stakes, self._mask(ordered))
            if analysis and self._stakes
            else None
        )
        priority = float(self._assessment.scores.priority[ordered].sum())
        return Purchase(
            [self._assessment.breakers[i].id for i in ordered],
            self._savings.cost(chosen),
            saving,
            priority,
        )

    def plan(self, progress: Progress) -> Plan:
        settings, market, budget = self._settings, self._goal, self._settings.budget or 0.0
        if (least := market.cost(market.forced)) > budget * (1 + 1e-12):
            raise NoAnswerError(
                f"The breakers that must be included cost {least:,.10g}, which is over the "
                "budget. Raise it, or include fewer."
            )
        order = self._by_rank(market.costs)
        listed_first = market.in_order(order, budget)
        progress("Choosing the plan", 0.82)
        chosen, gap = best_within(market, budget, settings.solver_time_limit_s, [listed_first])
        if not self._by_priority:
            priority = dict(enumerate(self._assessment.scores.priority.tolist()))
            chosen = preferred(market, chosen, budget, priority, settings.solver_time_limit_s / 20)
        purchase, priced = self._purchase(chosen), self._assessment.priced
        progress("Tracing the curve", 0.92)
        curve, economics = self._curve(order, chosen), self._economics(purchase) if priced else None
        return Plan(
            **vars(purchase),
            budget=budget,
            objective="priority" if self._by_priority else "saving",
            gap=gap,
            priced=priced,
            cost_unit="money" if priced else UNPRICED,
            items=self._items(chosen),
            down_the_ranking=self._purchase(listed_first),
            curve=curve,
            economics=economics,
            consistent=self._assessment.weights.consistent,
            warnings=self._assessment.inputs.findings.remarks(),
        )

    def _items(self, chosen: set[int]) -> list[PlannedBreaker]:
        breakers, market, known = (
            self._assessment.breakers,
            self._savings,
            ~np.isnan(self._assessment.effects.cost_benefit),
        )
        return [
            PlannedBreaker(
                breakers[i].id,
                breakers[i].substation,
                int(self._ranks[i]),
                market.costs[i],
                market.terms.get((i,), 0.0) if known[i] else None,
                market.gain(i, chosen) if known[i] else None,
            )
            for i in self._by_rank(chosen)
        ]

    def _curve(self, order: list[int], chosen: set[int]) -> list[BudgetPoint]:
        """Exact for a small study. For a fleet, other budgets are filled greedily."""
        market, budget = self._goal, self._settings.budget or 0.0
        least, whole = market.cost(market.forced), market.cost(market.costs)
        most = min(whole, max(3 * budget, least + 3 * max(market.costs.values(), default=0)))
        small = len(order) <= SMALL
        sequence = [] if small else [i for i, _ in market.greedy(market.forced, most)]
        points: list[BudgetPoint] = []
        for money in sorted(
            {min(budget, whole), *np.linspace(least, most, _CURVE_POINTS + 1).tolist()}
        ):
            down = market.in_order(order, money)
            if money == min(budget, whole):
                best = chosen
            else:
                best = (
                    best_within(market, money, self._settings.solver_time_limit_s / 20, [down])[0]
                    if small
                    else market.in_order(sequence, money)
                )
            value = max(
                market.value(best), market.value(down), *(point.best for point in points[-1:])
            )
            points.append(BudgetPoint(money, value, market.value(down)))
        return points

    def _economics(self, purchase: Purchase) -> Economics | None:
        worth, saving = _annuity(self._settings), purchase.saving_per_yr or 0.0
        try:
            paying = most_profitable(self._savings, worth, self._settings.solver_time_limit_s)
        except ProgramLimitError as error:
            self._assessment.inputs.findings.warning(
                Place(), f"Payback and net present value are left out. {error}"
            )
            return None
        cost = self._savings.cost(paying)
        return Economics(
            self._settings.monitoring_life_yr,
            self._settings.discount_rate,
            purchase.cost / saving if saving > 0 else None,
            worth * saving - purchase.cost,
            len(paying),
            cost,
            worth * self._savings.value(paying) - cost,
        )


def _annuity(settings: Settings) -> float:
    """What 1 at the end of each year of a monitor's life is worth today."""
    rate, years = settings.discount_rate, settings.monitoring_life_yr
    return (1 - (1 + rate) ** -years) / rate if rate > 1e-9 else years


def plan(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Plan:
    """The breakers that save most within the setting `budget`."""
    return plan_of(Case(study, questionnaires, settings or {}, registers=registers), progress)


def plan_of(case: Case, progress: Progress = no_progress) -> Plan:
    return plan_for(assess_case(case, progress), progress)
