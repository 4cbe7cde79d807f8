"""Sums of money in words, and the assumption that goes beside them."""

from dataclasses import dataclass

from reliability.valuation.intervals import Intervals
from service.decision.assessment.results import Assumptions
from service.decision.failure_model.results import Interval
from service.decision.planning.results import Pick, PurchaseList
from service.reports.document import Field, figure

LOW, HIGH = "5 % of samples", "95 % of samples"
BREAK_EVEN = Field(
    "break_even_share", "Breaks even at", "share", "of failures prevented", blank="over 100 %"
)
BASIS = (
    Field("prevented_share", "Assumed share of failures prevented", "share", detail=True),
    Field("currency", "Currency", detail=True),
)
"""Columns that keep the assumption beside the sums in CSV, which has no notes."""


@dataclass(frozen=True)
class Money:
    """Unless lost supply is `priced`, savings are energy."""

    currency: str
    priced: bool = True

    @property
    def sums_per_yr(self) -> str:
        return f"{self.currency}/yr" if self.currency else "per yr"

    @property
    def per_yr(self) -> str:
        return self.sums_per_yr if self.priced else "weighted kWh/yr"

    def exactly(self, amount: float) -> str:
        return f"{amount:,.10g} {self.currency}".strip()

    def about(self, amount: float, spread: Interval | None = None) -> str:
        return f"{figure(amount)} {self.currency}".strip() + _within(spread)

    def yearly(self, amount: float, spread: Interval | None = None) -> str:
        saved = self.about(amount) if self.priced else f"{figure(amount)} weighted kWh"
        return f"{saved} a year{_within(spread)}"


def _within(spread: Interval | None) -> str:
    return f" ({figure(spread[0])} to {figure(spread[1])})" if spread else ""


def whole(share: float) -> str:
    return f"{100 * share:.3g} %" if share < 0.01 else f"{100 * share:.0f} %"


def prevents(assumed: Assumptions) -> str:
    """The assumption in brief, to follow `monitors`."""
    quicker = f" and {whole(1 - assumed.repair_factor)} of the repair time"
    text = f"prevent {whole(assumed.prevented_share)} of failures"
    return text + quicker * (assumed.repair_factor < 1)


def basis(assumed: Assumptions | None, currency: str) -> tuple[float | None, str]:
    return assumed.prevented_share if assumed else None, currency


def lifetime(assumed: Assumptions) -> str:
    return f"{assumed.life_yr:g} years" + " or until the breaker is retired" * assumed.until_retired


def assumption_facts(assumed: Assumptions | None) -> list[tuple[str, str]]:
    return [("Assumed", f"monitors {prevents(assumed)}")] if assumed else []


def assumption(assumed: Assumptions | None, discounted: bool = False) -> str:
    """Nothing for a result that was stored without its assumptions."""
    if not assumed:
        return ""
    text = f"Assumed, not measured: monitors {prevents(assumed)}"
    if assumed.repair_factor < 1:
        removed = 1 - (1 - assumed.prevented_share) * assumed.repair_factor
        text += f", which is {whole(removed)} of a breaker's own outage time"
    text += ", and find hidden faults as soon as the fault trees say" * assumed.quicker_detection
    if discounted:
        text += f"; they last {lifetime(assumed)}, discounted at {100 * assumed.discount_rate:g} %"
    if assumed.prevented_range:
        low, high = map(whole, assumed.prevented_range)
        text += f". Ranges hold nine samples in ten, in which they prevent {low} to {high}"
    return f"{text}."


def break_even_fact(outlook: Intervals) -> tuple[str, str]:
    share = outlook.break_even_share
    return BREAK_EVEN.label, BREAK_EVEN.blank if share is None else whole(share)


def break_even(outlook: Intervals | None) -> str:
    if not outlook or outlook.chance_of_paying is None:
        return ""
    chance = f"It pays in {100 * outlook.chance_of_paying:.0f} % of samples"
    if (share := outlook.break_even_share) is None:
        return f"{chance}. On the figures given, preventing every failure would not be enough."
    return f"{chance}, and breaks even if {whole(share)} of failures are prevented."


def estimated_among(count: int, which: str) -> str:
    text = f"The savings are estimated for {count:,} of {which}, which no network model covers."
    return text * bool(count)


def yearly_saving(advice: PurchaseList, money: Money) -> str:
    """With its range; nothing if none is known."""
    key = "saving_per_yr" if advice.net_saving_per_yr is None else "net_saving_per_yr"
    amount = getattr(advice, key)
    return "" if amount is None else money.yearly(amount, getattr(advice.outlook, key, None))


def saving_in(advice: PurchaseList, pick: Pick | None = None) -> float | None:
    """The list's yearly saving, or one pick's share of it: net, where that is known."""
    own = pick or advice
    return own.saving_per_yr if advice.net_saving_per_yr is None else own.net_saving_per_yr


def saving_label(advice: PurchaseList) -> str:
    """A plain saving is the cost of interruptions alone, wherever it is shown."""
    return "Saving" if advice.net_saving_per_yr in (None, advice.saving_per_yr) else "Net saving"
