"""A ranking by the risk method: rates, and sums of money with their ranges."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from questionnaires.words import counted
from service.decision.assessment.results import MOSTLY_GUESSED, WITHOUT_LOADS
from service.decision.failure_model.results import YOUNG_FAIL_MORE
from service.decision.ranking.results import Explanation, RankedBreaker
from service.reports.document import Block, Chart, Field, Table, figure
from service.reports.documents import money
from service.reports.documents.by_method.layout import Column, Facts, Layout
from service.reports.documents.by_method.risk_breaker import account_table, rate_blocks
from service.reports.documents.failures import evidence_blocks, records_fact
from service.reports.documents.money import BASIS, BREAK_EVEN, HIGH, LOW, assumption
from service.reports.figures import risk_charts

_KEYS = {
    "net value": "net_value",
    "net saving": "net_saving_per_yr",
    "saving": "saving_per_yr",
    "failure rate": "failure_rate_per_yr",
}
_FACTOR = Field(
    "rate_factor", "Rate factor", "number", "type = 1", blank="own rate", gloss="higher is worse"
)
_SAVING = "Saving is the {} that monitoring this breaker alone avoids."
_NET = "Net saving adds the cost of the failures themselves, and takes off upkeep."
_VALUE = "Net value is that over the monitor's life, less its cost."
_FEES = "A substation's one-off cost counts only in a plan."


class RiskLayout(Layout):
    setting_groups = ("Ranking", "Risk method", "Network", "Panel", "Files")
    what_if_settings = (
        "monitored_rate_factor",
        "condition_rate_ratio",
        "failure_cost",
        "discount_rate",
    )
    certainty_settings = ("rate_error_factor", "type_error_factor", "duration_error_factor")
    sampled = "the failure law, rates, repair times and monitors' effect"

    @property
    def _key(self) -> str:
        """The figure that the rank is by."""
        return _KEYS[self.ranking.ranked_by]

    @property
    def _by_sums(self) -> bool:
        return self._key != "failure_rate_per_yr"

    @property
    def _valued(self) -> bool:
        return self._key == "net_value"

    @property
    def _has_fees(self) -> bool:
        fees = (v for n, v in self.ranking.settings.items() if n.startswith("substation_cost"))
        return any(fee not in ("", "0") for fee in fees)

    def worth_monitoring(self) -> Sequence[RankedBreaker]:
        breakers = self.ranking.breakers
        return [b for b in breakers if (b.net_value or 0) > 0] if self._valued else breakers

    def verdict(self) -> str:
        if not self._valued or not (paying := len(self.worth_monitoring())):
            return ""
        count = counted(self.ranking.total, "breaker")
        how = "one at a time" + ", and before substations' one-off costs" * self._has_fees
        return f"Taken {how}, a monitor pays for itself on {paying:,} of {count}."

    def alerts(self) -> list[str]:
        warnings = self.ranking.warnings
        blind = [text for text in warnings if text.startswith((MOSTLY_GUESSED, WITHOUT_LOADS))]
        return [YOUNG_FAIL_MORE] * any(YOUNG_FAIL_MORE in text for text in warnings) + blind

    def facts(self) -> Facts:
        ranking = self.ranking
        assert ranking.failure_model
        facts = [("By", ranking.ranked_by), records_fact(ranking.failure_model)]
        return facts + money.assumption_facts(ranking.assumptions) * self._by_sums

    def _columns(self) -> dict[str, Column]:
        common, yearly = self.common_columns(), self.money.sums_per_yr
        share, currency = money.basis(self.ranking.assumptions, self.money.currency)

        def end(key: str, label: str, side: int) -> Column:
            def of(breaker: RankedBreaker) -> Any:
                spread = getattr(breaker.outlook, key)
                return spread and spread[side]

            name, unit = ("low", "high")[side], (LOW, HIGH)[side]
            label = ("From", "To")[side] if key == self._key else label
            return Column(Field(f"{key}_{name}", label, "number", unit), of, sampled=True)

        def with_range(column: Column) -> list[Column]:
            return [column, *(end(column.field.key, column.field.label, side) for side in (0, 1))]

        chance = Field("chance_of_paying", "Pays in", "share", "of samples")
        columns = (
            Column(_FACTOR, lambda b: None if b.rate_is_measured else b.rate_factor, "rate_factor"),
            Column.plain("failure_rate_per_yr", "Failure rate", "per yr"),
            *with_range(common["saving_per_yr"]),
            *with_range(Column.plain("net_saving_per_yr", "Net saving", yearly)),
            Column.plain("life_yr", "Monitor's life", "yr"),
            common["monitoring_cost"],
            *with_range(Column.plain("net_value", "Net value", currency)),
            Column(chance, lambda b: b.outlook and b.outlook.chance_of_paying, sampled=True),
            Column(BREAK_EVEN, lambda b: b.outlook and b.outlook.break_even_share, sampled=True),
            Column(BASIS[0], lambda _: share),
            Column(BASIS[1], lambda _: currency),
        )
        own = {column.field.key: column for column in columns}
        return own | {key: column for key, column in common.items() if key not in own}

    def _headline_keys(self) -> list[str]:
        ends = [f"{self._key}_low", f"{self._key}_high"] * self._by_sums
        return [self._key, *ends, *["break_even_share"] * self._valued]

    def headline_columns(self) -> list[Column]:
        return list(map(self._columns().__getitem__, self._headline_keys()))

    def columns(self) -> list[Column]:
        shown = {"rate_factor", *self._headline_keys()}
        shown |= {"net_saving_per_yr"} if self._valued else set()
        return [column.shown(key in shown) for key, column in self._columns().items()]

    def page_columns(self) -> list[Column]:
        shown = {"rate_factor", *self._headline_keys(), *["saving_per_yr"] * self.has_savings}
        shown |= {"net_saving_per_yr", "chance_of_paying"} if self._valued else set()
        return [column for key, column in self._columns().items() if key in shown]

    def note(self) -> str:
        if not self._by_sums:
            return "The rate factor says how many times as often as its type a breaker fails."
        priced = self.ranking.priced
        notes = [_SAVING.format(self._avoided()), *[_NET] * priced, *[_VALUE] * self._valued]
        notes += [_FEES] * (self._valued and self._has_fees)
        return " ".join([*notes, assumption(self.ranking.assumptions, self._valued)])

    def meaning_of_saving(self) -> str:
        if self.ranking.priced:
            what = "interruptions and of failures" if self.has_savings else "failures"
            return f"Net saving is the cost of {what} avoided, less upkeep."
        return super().meaning_of_saving()

    def _risk_without_savings(self) -> Column:
        field = Field("risk", "Risk", "number", "major failures per yr")
        return Column(field, lambda breaker: breaker.failure_rate_per_yr)

    def charts(self) -> list[Chart]:
        ranking, (top, more) = self.ranking, self._first()
        worth = risk_charts.worth_ranges(top, self._key, self.headline_columns()[0].field.header)
        title = worth.title if self._by_sums else "The breakers that fail most"
        note = f"{more} {assumption(ranking.assumptions, self._valued) * self._by_sums}".strip()
        found = [replace(worth, title=title, note=note)]
        if any(b.saving_per_yr and b.failure_rate_per_yr for b in top) and ranking.assumptions:
            unit = ranking.currency if ranking.priced else "weighted kWh"
            share = ranking.assumptions.prevented_share
            found.append(risk_charts.rate_against_impact(ranking.breakers, share or 1, unit))
        return found

    def evidence(self) -> list[Block]:
        assert self.ranking.failure_model
        return evidence_blocks(self.ranking.failure_model)

    def method_notes(self) -> list[str]:
        ranking = self.ranking
        assert ranking.failure_model
        assert ranking.assumptions
        fit, measured = ranking.failure_model.fit, ranking.measured_rates
        kept = f" {counted(measured or 0, 'breaker keeps its', 'breakers keep their')} own rate."
        notes = [
            "A breaker's failure rate is its type's times a factor, from its age and from its "
            "attributes as the experts weigh them (fuzzy AHP). The condition ratio is "
            f"{figure(fit.condition_ratio)}, and the rate grows with age by "
            f"{figure(100 * fit.ageing_per_yr)} % a year." + kept * bool(measured),
            *(self.network_notes() if ranking.failure_modes else ()),
            "A breaker outside the network is taken as the only way to its load_kw, or else to be "
            "like the median breaker. Its impact is marked as estimated.",
            f"Today's rates are held for a monitor's life. Ranges are from "
            f"{ranking.assumptions.samples:,} samples of the experts' weights, the failure law, "
            "each type's and each component's rate, repair times, and the share of failures "
            "prevented. Prices are not sampled.",
        ]
        return [*notes, "The cut sets and weights follow Razi-Kazemi et al. (2013)."]

    def breaker_facts(self, breaker: RankedBreaker) -> Facts:
        rate, outlook = breaker.failure_rate_per_yr or 0, breaker.outlook
        unused = ", not on its own rate" * bool(breaker.rate_is_measured)
        facts = [
            ("Rate factor", figure(breaker.rate_factor) + unused),
            ("Major failures", f"{figure(100 * rate)} per 100 years"),
        ]
        if breaker.net_value is not None and outlook:
            facts += [
                ("Net value", self.money.about(breaker.net_value, outlook.net_value)),
                *money.assumption_facts(self.ranking.assumptions),
                money.break_even_fact(outlook),
            ]
        return facts

    def breaker_blocks(self, breaker: RankedBreaker, why: Explanation) -> tuple[Table, list[Block]]:
        chart, main = rate_blocks(breaker, why)
        account = account_table(breaker, why, self.money, self.ranking.assumptions)
        return main, [chart, main, account]
