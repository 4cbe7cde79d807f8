"""The parts of a ranking's documents and pages that a method supplies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from service.decision.ranking.results import Contribution, Explanation, RankedBreaker, Ranking
from service.reports.document import Block, Chart, Field, Table, percent
from service.reports.documents.money import Money

Facts = list[tuple[str, str]]


class Column(NamedTuple):
    """On the ranking's page, `sort` names the breakers' attribute that its header sorts by."""

    field: Field
    of: Callable[[RankedBreaker], Any]
    sort: str | None = None
    sampled: bool = False

    @classmethod
    def plain(cls, key: str, label: str, unit: str = "") -> "Column":
        return cls(Field(key, label, "number", unit), attrgetter(key), key)

    def shown(self, when: object) -> "Column":
        """Otherwise it is in CSV and XLSX only."""
        return self._replace(field=replace(self.field, detail=not when))


class Layout(ABC):
    setting_groups: ClassVar[tuple[str, ...]]
    what_if_settings: ClassVar[tuple[str, ...]]
    certainty_settings: ClassVar[tuple[str, ...]]
    """The settings that those pages offer."""
    sampled: ClassVar[str]
    """What a sample draws besides the panel."""

    def __init__(self, ranking: Ranking) -> None:
        self.ranking, self.money = ranking, Money(ranking.currency, ranking.priced)

    @cached_property
    def has_savings(self) -> bool:
        return any(breaker.saving_per_yr is not None for breaker in self.ranking.breakers)

    def common_columns(self) -> dict[str, Column]:
        """Every method gives these figures."""
        total, money = self.ranking.total, self.money

        def relative(key: str, label: str, gloss: str = "") -> Column:
            field = Field(f"relative_{key}", label, "number", "mean = 1", gloss=gloss)
            return Column(field, lambda breaker: getattr(breaker, key) * total, key)

        columns = (
            Column.plain("priority", "Priority"),
            relative("priority", "Priority"),
            Column.plain("qualitative", "Condition"),
            Column.plain("quantitative", "Impact"),
            relative("qualitative", "Condition", "higher is worse"),
            relative("quantitative", "Impact"),
            Column.plain("benefit", "Benefit"),
            Column.plain("tort", "Tort"),
            Column.plain("saving_per_yr", "Saving", money.per_yr),
            Column.plain("risk_per_yr", "Added cost if neglected", money.per_yr),
            Column.plain("interruptions_saved_per_yr", "Interruptions saved", "per yr"),
            Column.plain("interruptions_risked_per_yr", "Interruptions if neglected", "per yr"),
            Column.plain("customer_minutes_saved_per_yr", "Customer minutes saved", "per yr"),
            Column.plain("saidi_saved_h", "SAIDI saved", "h/yr"),
            Column.plain("monitoring_cost", "Monitoring cost", money.currency),
        )
        return {column.field.key: column for column in columns}

    def network_notes(self) -> list[str]:
        ranking = self.ranking
        return [
            f"The network's minimal cut sets have up to {ranking.settings['max_cut_set_order']} "
            "components. Overloads are not counted.",
            f"Failure modes counted: {', '.join(ranking.failure_modes)}. The highest order "
            f"makes up {percent(ranking.highest_order_share)} of all outage time.",
            "Savings are for one breaker at a time. Those of breakers in one cut set do "
            "not add up.",
        ]

    def worth_monitoring(self) -> Sequence[RankedBreaker]:
        return self.ranking.breakers

    def verdict(self) -> str:
        """What the headline says after the first places."""
        return ""

    def alerts(self) -> list[str]:
        return []

    def evidence(self) -> list[Block]:
        """What a report shows of the method's own inputs."""
        return []

    @abstractmethod
    def facts(self) -> Facts: ...

    @abstractmethod
    def columns(self) -> list[Column]:
        """Of the ranking's table, between the breaker's name and the remarks."""

    @abstractmethod
    def page_columns(self) -> list[Column]: ...

    @abstractmethod
    def headline_columns(self) -> list[Column]:
        """What a monitor is worth, in brief. The first is what a what-if compares."""

    @abstractmethod
    def note(self) -> str:
        """What the sums mean, and what they assume."""

    def meaning_of_saving(self) -> str:
        """Of that in the list of what to buy."""
        return f"Saving is the {self._avoided()} that these monitors avoid."

    def risk_column(self) -> Column:
        """What is at stake in a breaker. Summed, it is a substation's risk."""
        if not self.has_savings:
            return self._risk_without_savings()
        field = Field("risk", "Risk", "number", self.money.per_yr, gloss="avoidable")
        return Column(field, attrgetter("saving_per_yr"))

    @abstractmethod
    def _risk_without_savings(self) -> Column: ...

    def _first(self) -> tuple[list[RankedBreaker], str]:
        """The breakers that a chart has room for, and what its note says of the rest."""
        top, total = self.ranking.breakers[:15], self.ranking.total
        return top, f"These are the first {len(top)} of {total:,}." * (total > len(top))

    def _avoided(self) -> str:
        if self.ranking.priced:
            return "cost of interruptions"
        return "energy not supplied, weighted by importance,"

    @abstractmethod
    def charts(self) -> list[Chart]: ...

    @abstractmethod
    def method_notes(self) -> list[str]: ...

    @abstractmethod
    def breaker_facts(self, breaker: RankedBreaker) -> Facts: ...

    @abstractmethod
    def breaker_blocks(self, breaker: RankedBreaker, why: Explanation) -> tuple[Table, list[Block]]:
        """The table of its criteria, and all blocks before those on the network."""


def level_of(part: Contribution, blank: str) -> str:
    if part.assumed_for:
        return f"{part.level} (our assumption for {part.assumed_for})"
    return part.level or blank
