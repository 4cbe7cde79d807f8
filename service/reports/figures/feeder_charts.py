"""The charts of the feeder studies."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from service.decision.feeders.results import FeederReliability, NodeSags, Placed
from service.reports.document import figure
from service.reports.figures.style import AMBER, GREY, NAVY, RED, TEAL, chart, legend_above, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@chart
def outage_spread(axes: "Axes", result: FeederReliability) -> None:
    worst = sorted(result.feeders, key=lambda feeder: -(feeder.saidi_h or 0))[:3] * (
        len(result.feeders) > 1
    )
    groups = [
        ("All", result.nodes),
        *((short(f.id, 14), [n for n in result.nodes if n.feeder == f.id]) for f in worst),
    ]
    for (name, nodes), colour, style in zip(
        groups, (NAVY, AMBER, TEAL, RED), ("-", "--", "-.", ":"), strict=False
    ):
        hours, customers = np.array(
            sorted((node.outage_h_per_yr, node.customers) for node in nodes)
        ).T
        if customers.any():
            share = 100 * np.cumsum(customers) / customers.sum()
            kept = np.unique(np.linspace(0, len(hours) - 1, 400).astype(int))
            axes.step(
                [hours[0], *hours[kept]],
                [0, *share[kept]],
                style,
                where="post",
                color=colour,
                label=f" {name}",
            )
    axes.set(
        xlabel="Outage time (h/yr)", ylabel="Customers with this much or less (%)", ylim=(0, 102)
    )
    axes.set_xlim(left=0)
    axes.grid()
    legend_above(axes)


@chart
def yearly_saidi(axes: "Axes", result: FeederReliability) -> None:
    shares = np.arange(0.5, 100)
    axes.plot(result.saidi_percentiles_h, shares, color=NAVY, label="The model")
    if result.recorded_percentiles_h:
        axes.plot(
            result.recorded_percentiles_h, shares, "--", color=AMBER, label="From your records"
        )
    years = [year for year in result.recorded_years if year.feeder is None][-12:]
    for number, year in enumerate(sorted(years, key=lambda year: year.saidi_h)):
        spot = year.saidi_h, 100 * year.worse_than
        axes.plot(
            *spot,
            "D",
            color=RED,
            markersize=4,
            label="A recorded year" if year is years[0] else None,
        )
        offset = (-24, 3) if number % 2 else (5, -9)
        axes.annotate(str(year.year), spot, offset, textcoords="offset points")
    axes.axvline(result.system.saidi_h or 0, color=GREY, linestyle=":", label="Mean")
    axes.set(
        xlabel="SAIDI in one year (h)", ylabel="Years with this much or less (%)", ylim=(0, 104)
    )
    axes.set_xlim(left=0)
    axes.grid()
    legend_above(axes)


@chart
def recloser_curve(axes: "Axes", result: Placed) -> None:
    counts, values = [p.reclosers for p in result.curve], [p.value for p in result.curve]
    axes.plot(counts, values, "o-", color=NAVY, label="Best possible")
    for count, value in zip(counts, values, strict=True):
        axes.annotate(figure(value), (count, value), (4, 6), textcoords="offset points")
    axes.axhline(
        getattr(result.before, result.curve_index), color=GREY, linestyle="--", label="Today"
    )
    axes.axhline(
        getattr(result.after, result.curve_index), color=AMBER, linestyle="-.", label="Chosen"
    )
    axes.set(
        xlabel="Reclosers, at most", ylabel=f"{result.curve_index.upper()} (per yr)", xticks=counts
    )
    axes.margins(x=0.08, y=0.15)
    axes.set_ylim(bottom=0)
    axes.grid()
    legend_above(axes)


@chart
def depth_and_duration(
    axes: "Axes", node: NodeSags, name: str, tolerance: Sequence[tuple[float, float]]
) -> None:
    """Each bin as a circle at its middle, its area in proportion to the sags a year."""
    bins = node.bins or []
    most = max((count for *_, count in bins), default=1)
    for number, (voltage, seconds, count) in enumerate(sorted(bins, key=lambda b: -b[2])):
        spot = seconds + (0.05 if seconds < 1 else 0.5), voltage + 0.025
        axes.scatter(
            *spot,
            12 + 240 * count / most,
            color=NAVY,
            alpha=0.65,
            label=None if number else "Sags a year",
        )
        if number < 5:
            axes.annotate(figure(count), spot, (10, -3), textcoords="offset points")
    times = [0.005, *(seconds for _, seconds in tolerance), 100]
    axes.step(
        times,
        [tolerance[0][0], *(voltage for voltage, _ in tolerance), 0.9],
        where="pre",
        color=RED,
        label=f"{short(name)}: severe below",
    )
    axes.set(
        xscale="log",
        xlim=(0.01, 20),
        ylim=(-0.03, 0.95),
        xlabel="Duration (s)",
        ylabel="Remaining voltage (pu)",
    )
    axes.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
    axes.grid()
    legend_above(axes)
