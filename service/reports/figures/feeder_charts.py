"""The charts of the feeder studies."""

from typing import TYPE_CHECKING

import numpy as np

from service.decision.feeders.results import FeederReliability, NodeSags, Placed, SagResult
from service.reports.document import figure
from service.reports.figures.style import AMBER, GREY, NAVY, RED, TEAL, chart, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = ((NAVY, "-"), (AMBER, "--"), (TEAL, "-."), (RED, ":"))


def _shares_up_to(axes: "Axes", hours: str, things: str, top: float) -> None:
    axes.set(xlabel=hours, ylabel=f"{things} with this much or less (%)", ylim=(0, top))
    axes.set_xlim(left=0)
    axes.grid()


@chart("Outage time over customers", "All customers, and those of the worst feeders.")
def outage_spread(axes: "Axes", result: FeederReliability) -> None:
    groups = [("All", result.nodes)]
    if len(result.feeders) > 1:
        worst = sorted(result.feeders, key=lambda feeder: -(feeder.saidi_h or 0))[:3]
        groups += [(short(f.id, 14), [n for n in result.nodes if n.feeder == f.id]) for f in worst]
    for (name, nodes), (colour, style) in zip(groups, _STYLES, strict=False):
        hours, customers = np.array(sorted((n.outage_h_per_yr, n.customers) for n in nodes)).T
        if customers.any():
            share = 100 * np.cumsum(customers) / customers.sum()
            kept = np.unique(np.linspace(0, len(hours) - 1, 400).astype(int))
            x, y = [hours[0], *hours[kept]], [0, *share[kept]]
            axes.step(x, y, style, where="post", color=colour, label=f" {name}")
    _shares_up_to(axes, "Outage time (h/yr)", "Customers", 102)


@chart(
    "SAIDI from year to year",
    "One high year is bad luck; many high years mean a feeder worse than its model.",
)
def yearly_saidi(axes: "Axes", result: FeederReliability) -> None:
    shares = np.arange(0.5, 100)
    axes.plot(result.saidi_percentiles_h, shares, color=NAVY, label="The model")
    if recorded := result.recorded_percentiles_h:
        axes.plot(recorded, shares, "--", color=AMBER, label="From your records")
    years = [year for year in result.recorded_years if year.feeder is None][-12:]
    for number, year in enumerate(sorted(years, key=lambda year: year.saidi_h)):
        spot = year.saidi_h, 100 * year.worse_than
        axes.plot(*spot, "D", color=RED, ms=4, label="A recorded year" * (year is years[0]))
        offset = (-24, 3) if number % 2 else (5, -9)
        axes.annotate(str(year.year), spot, offset, textcoords="offset points")
    axes.axvline(result.system.saidi_h or 0, color=GREY, linestyle=":", label="Mean")
    _shares_up_to(axes, "SAIDI in one year (h)", "Years", 104)


@chart("Index against reclosers", "The best for each number of reclosers, at any cost.")
def recloser_curve(axes: "Axes", result: Placed) -> None:
    counts, values = [p.reclosers for p in result.curve], [p.value for p in result.curve]
    axes.plot(counts, values, "o-", color=NAVY, label="Best possible")
    for count, value in zip(counts, values, strict=True):
        axes.annotate(figure(value), (count, value), (4, 6), textcoords="offset points")
    index = result.curve_index
    axes.axhline(getattr(result.before, index), color=GREY, linestyle="--", label="Today")
    axes.axhline(getattr(result.after, index), color=AMBER, linestyle="-.", label="Chosen")
    axes.set(xlabel="Reclosers, at most", ylabel=f"{index.upper()} (per yr)", xticks=counts)
    axes.margins(x=0.08, y=0.15)
    axes.set_ylim(bottom=0)
    axes.grid()


@chart(
    "Depth and duration at {node.id}",
    "Each circle stands in the middle of its bin. The setting sag_node chooses the node.",
)
def depth_and_duration(axes: "Axes", node: NodeSags, result: SagResult) -> None:
    """A circle's area is in proportion to the sags a year."""
    bins = node.bins or []
    most = max((count for *_, count in bins), default=1)
    for number, (voltage, seconds, count) in enumerate(sorted(bins, key=lambda b: -b[2])):
        spot = seconds + (0.05 if seconds < 1 else 0.5), voltage + 0.025
        label = None if number else "Sags a year"
        axes.scatter(*spot, 12 + 240 * count / most, color=NAVY, alpha=0.65, label=label)
        if number < 5:
            axes.annotate(figure(count), spot, (10, -3), textcoords="offset points")
    voltages, times = zip(*result.tolerance, strict=True)
    x, y = [0.005, *times, 100], [voltages[0], *voltages, 0.9]
    axes.step(x, y, where="pre", color=RED, label=f"{short(result.tolerance_curve)}: severe below")
    axes.set(xlabel="Duration (s)", xscale="log", xlim=(0.01, 20))
    axes.set(ylabel="Remaining voltage (pu)", ylim=(-0.03, 0.95))
    axes.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
    axes.grid()
