"""A ranking by the paper's method: scores that sum to 1."""

import statistics
from dataclasses import replace

from service.decision.ranking.results import Contribution, Explanation, RankedBreaker
from service.reports.document import Block, Cells, Chart, Field, Table, figure, table_of
from service.reports.documents.by_method.layout import Column, Facts, Layout, level_of
from service.reports.documents.money import assumption, assumption_facts
from service.reports.figures import charts

_IN_LINE = 0.98
_CONDITION = (
    Field("criterion", "Criterion"),
    Field("level", "Level"),
    Field("score", "Level's score", "number"),
    Field("weight", "Criterion's weight", "percent"),
    Field("share", "Share of its condition", "percent"),
)


class PaperLayout(Layout):
    setting_groups = ("Ranking", "Network", "Panel", "Files")
    what_if_settings = ("qualitative_share", "benefit_cost_share", "tort_cost_share")
    certainty_settings = ("rate_error_factor",)
    sampled = "the failure rates"

    def facts(self) -> Facts:
        share, made = self.ranking.qualitative_share, self.ranking.condition_share_of_variation
        facts = [("Priority", f"{100 * share:.3g} % condition, {100 * (1 - share):.3g} % impact")]
        if made is not None and share < 1:
            rounded = float(f"{100 * made:.2g}")
            facts.append(("Condition really makes", f"{rounded:g} % of its variation"))
        return facts

    def columns(self) -> list[Column]:
        shown = ["relative_priority", "relative_qualitative"]
        shown += ["relative_quantitative", "saving_per_yr"] * self.has_savings
        return [column.shown(key in shown) for key, column in self.common_columns().items()]

    def page_columns(self) -> list[Column]:
        return [column for column in self.columns() if not column.field.detail]

    def headline_columns(self) -> list[Column]:
        return [self.common_columns()["saving_per_yr"].shown(self.has_savings)]

    def note(self) -> str:
        if not self.has_savings:
            return ""
        text = f"Saving is the {self._avoided()} that monitoring this breaker alone avoids."
        return f"{text} {assumption(self.ranking.assumptions)}".strip()

    def charts(self) -> list[Chart]:
        ranking, (top, more) = self.ranking, self._first()
        bars = charts.priority_bars(top, ranking.qualitative_share, ranking.total)
        found = [replace(bars, note=f"{bars.note} {more}".strip())]
        if any(b.quantitative for b in top):
            found.append(charts.condition_against_impact(ranking.breakers))
            found += [charts.benefit_against_tort(ranking.breakers)] * self._tort_tells_more()
        return found

    def _tort_tells_more(self) -> bool:
        """In most fleets the two lie on one line."""
        points = [(b.benefit, b.tort) for b in self.ranking.breakers]
        try:
            return statistics.correlation(*zip(*points, strict=True)) < _IN_LINE
        except statistics.StatisticsError:
            return False

    def _risk_without_savings(self) -> Column:
        field = Field("risk", "Risk", "number", gloss="sum of priorities")
        return Column(field, self.common_columns()["relative_priority"].of)

    def method_notes(self) -> list[str]:
        given = self.ranking.settings
        notes = [
            "Condition is the sum of the scores of a breaker's attributes, weighted by the "
            "experts' pairwise judgments (fuzzy AHP). A higher score is a worse condition. "
            f"Each score sums to 1 over the {self.ranking.total:,} breakers ranked."
        ]
        if self.ranking.qualitative_share < 1:
            notes += [
                "Impact is the mean of what monitoring a breaker saves (its benefit) and what "
                "neglecting it adds (the paper's tort). Monitoring is taken to multiply a "
                "breaker's failure rate by "
                f"{given['monitored_rate_factor']} and its repair time by "
                f"{given['monitored_repair_factor']}; neglect, to multiply its failure rate by "
                f"{given['worst_rate_factor']}.",
                *self.network_notes(),
            ]
        return [*notes, "The method is that of Razi-Kazemi, Vakilian, Niayesh and Lehtonen (2013)."]

    def breaker_facts(self, breaker: RankedBreaker) -> Facts:
        facts = [("Priority", f"{figure(breaker.relative_priority)} × the mean")]
        if breaker.saving_per_yr is not None:
            unit, saved = self.money.per_yr, breaker.interruptions_saved_per_yr
            facts += [
                ("Monitoring saves", f"{figure(breaker.saving_per_yr)} {unit}"),
                *assumption_facts(self.ranking.assumptions),
                ("Weighted interruptions saved", f"{figure(saved)} per yr"),
                ("Neglect may add", f"{figure(breaker.risk_per_yr)} {unit}"),
            ]
        if breaker.monitoring_cost is not None:
            facts.append(("Monitoring costs", self.money.exactly(breaker.monitoring_cost)))
        return facts

    def breaker_blocks(self, breaker: RankedBreaker, why: Explanation) -> tuple[Table, list[Block]]:
        cells: Cells[Contribution] = {
            "criterion": lambda c: c.name,
            "level": lambda c: level_of(c, "not known: mean score"),
            "share": lambda c: c.contribution / breaker.qualitative,
        }
        note = "Each criterion adds its weight times the level's score. A higher score is worse."
        main = table_of("Condition", _CONDITION, why.contributions, cells, note=note)
        share, total = self.ranking.qualitative_share, self.ranking.total
        return main, [charts.contribution_bars(breaker, why, share, total), main]
