"""The charts of the risk method: failure rates, and what monitors are worth."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from service.decision.failure_model.results import FailureGroup
from service.decision.ranking.results import RankedBreaker
from service.reports.document import figure
from service.reports.figures import style
from service.reports.figures.style import AMBER, GREY, NAVY, PALE, RED, TEAL, chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


def _plain_log_ticks(axis: "Axis") -> None:
    low, high = axis.get_view_interval()
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 4 * low else (1, 1.5, 2, 3, 5, 7)
    ticks = (step * 10.0**power for power in range(-12, 15) for step in steps)
    axis.set_ticks([tick for tick in ticks if low <= tick <= high])
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter("")


@chart("What a monitor is worth", "")
def worth_ranges(axes: "Axes", breakers: Sequence[RankedBreaker], key: str, label: str) -> None:
    """The figure `key` of each breaker, within its range if it has one."""
    values = [getattr(breaker, key) or 0 for breaker in breakers]
    ranged = [(row, *own) for row, b in enumerate(breakers) if (own := getattr(b.outlook, key, ()))]
    if ranged:
        rows, lows, highs = np.transpose(ranged)
        axes.hlines(rows, lows, highs, PALE, linewidth=7, label="9 samples in 10")
    axes.plot(values, range(len(values)), "o", color=NAVY, ms=5, label="On the figures given")
    axes.axvline(0, color=RED if key == "net_value" else GREY, linewidth=1)
    for row, value in enumerate(values):
        axes.annotate(figure(value), (1.01, row), xycoords=("axes fraction", "data"), va="center")
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel(label)
    names = [f"{b.rank}. {b.id}{' (est.)' * b.saving_is_estimated}" for b in breakers]
    style.rows_axis(axes, names)


@chart(
    "Condition against impact",
    "A breaker's saving is the product of the two, so upper right is critical.",
)
def rate_against_impact(
    axes: "Axes", breakers: Sequence[RankedBreaker], prevented: float, unit: str
) -> None:
    """Breakers come in rank order, and the first ones are named. Those that save nothing are off
    the logarithmic scale."""
    shown = [b for b in breakers if (b.saving_per_yr or 0) > 0 and b.failure_rate_per_yr]
    rates, savings = np.array([(b.failure_rate_per_yr, b.saving_per_yr) for b in shown]).T
    points = np.column_stack((100 * rates, savings / (prevented * rates)))
    estimated = np.array([breaker.saving_is_estimated for breaker in shown[10:]], dtype=bool)
    others = (~estimated, ".", "Others"), (estimated, "+", "Others, estimated")
    for chosen, marker, label in others:
        if chosen.any():
            # One dot for all breakers that would fall on the same spot keeps the picture small.
            spots = np.exp(np.unique((np.log(points[10:][chosen]) * 15).round(), axis=0) / 15)
            axes.plot(*spots.T, marker, color=GREY, markersize=4, label=label)
    top = points[:10]
    axes.plot(*top.T, "D", color=NAVY, markersize=5, label=f"Top {len(top)}")
    (left, bottom), (right, highest) = points.min(axis=0), points.max(axis=0)
    axes.set(xscale="log", yscale="log", xlim=(left / 1.3, right * 1.3))
    axes.set_ylim(max(bottom, top[:, 1].min() / 1e4) / 1.6, highest * 1.6)
    for axis in (axes.xaxis, axes.yaxis):
        _plain_log_ticks(axis)
    style.name_points(axes, [b.id + " (est.)" * b.saving_is_estimated for b in shown[:10]], top)
    axes.set_xlabel("Condition: major failures in 100 years (higher is worse)")
    axes.set_ylabel("Impact: saving per failure prevented" + f" ({unit})" * bool(unit))
    axes.grid()
    style.resize(axes, 4.4)


@chart(
    "What sets its failure rate",
    "A bar to the right raises the rate. Together they multiply to the rate factor.",
)
def multiplier_bars(axes: "Axes", parts: Sequence[tuple[str, float]], factor: float) -> None:
    rows = [*sorted(parts, key=lambda part: -part[1]), ("Rate factor", factor)]
    values = np.array([value for _, value in rows])
    colours = [*(RED if value > 1 else TEAL for value in values[:-1]), NAVY]
    bars = axes.barh(range(len(rows)), values - 1, 0.66, left=1, color=colours)
    axes.bar_label(bars, [f"× {figure(value)}" for value in values], padding=3)
    axes.axvline(1, color=GREY, linewidth=1)
    low, high = min(values.min(), 0.9), max(values.max(), 1.1)
    room = (high / low) ** 0.17
    axes.set(xscale="log", xlim=(low / room, high * room), xlabel="Times its type's failure rate")
    _plain_log_ticks(axes.xaxis)
    style.rows_axis(axes, [label for label, _ in rows], longest=40)


@chart(
    "Observed and expected, by {by}",
    "The number beside a dot counts its failures, and the bar is its 90 % interval.",
)
def observed_and_expected(
    axes: "Axes", by: str, label: str, groups: Sequence[FailureGroup]
) -> None:
    """As rates, since the groups differ in size. A group too small to tell runs off the top."""
    groups = [group for group in groups if group.breaker_years]
    x, years = np.arange(len(groups)), np.array([group.breaker_years for group in groups])
    counts = [
        (g.observed, *g.observed_interval, g.expected_by_experts, g.expected_by_fit) for g in groups
    ]
    observed, low, high, experts, fitted = (100 / years) * np.transpose(counts)
    axes.vlines(x, low, high, PALE, linewidth=7)
    axes.plot(x, experts, "s--", color=AMBER, markersize=4, label="Expected by the experts")
    axes.plot(x, fitted, "^-", color=TEAL, markersize=4, label="Corrected by the records")
    axes.plot(x, observed, "o", color=NAVY, markersize=6, label="Observed", clip_on=False)
    for place, (count, *_) in enumerate(counts):
        axes.annotate(f"{count:,}", (place, observed[place]), (8, 3), textcoords="offset points")
    highest = max(observed.max(), experts.max(), fitted.max())
    axes.set_xlim(-0.5, len(groups) - 0.5)
    axes.set_ylim(0, 1.08 * max(min(high.max(), 2 * highest), highest))
    axes.set_xticks(x, [group.group for group in groups])
    axes.set(xlabel=label, ylabel="Failures per 100 breaker-years")
    axes.grid(axis="y")
