"""The charts of a ranking and of its panel."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fahp import Triangle
from service.decision.panel.results import CriterionWeight
from service.decision.ranking.results import Explanation, RankedBreaker
from service.reports.document import figure, percent
from service.reports.figures.style import AMBER, GREY, NAVY, chart, name_points, resize, rows_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CONDITION: dict[str, Any] = {"height": 0.66, "color": NAVY, "label": "Condition"}
_IMPACT: dict[str, Any] = _CONDITION | {"color": AMBER, "hatch": "//", "label": "System impact"}


@chart("What makes up each priority", "A longer bar is a higher priority.")
def priority_bars(
    axes: "Axes", breakers: Sequence[RankedBreaker], share: float, total: int
) -> None:
    """Each breaker's priority as condition plus system impact, relative to the fleet's mean."""
    rows = range(len(breakers))
    condition = [share * b.qualitative * total for b in breakers]
    impact = [(1 - share) * b.quantitative * total for b in breakers]
    bars = axes.barh(rows, condition, **_CONDITION)
    if share < 1:
        bars = axes.barh(rows, impact, left=condition, **_IMPACT)
    labels = [figure(b.priority * total) for b in breakers]
    axes.bar_label(bars, labels, padding=3, bbox={"color": "white", "pad": 0})
    axes.axvline(1, color=GREY, ls="--", lw=1, zorder=0.9, alpha=0.6, label="Fleet mean")
    axes.set_xlim(0, 1.1 * max([1, *(b.priority * total for b in breakers)]))
    axes.set_xlabel("Priority (times the fleet's mean)")
    rows_axis(axes, [f"{b.rank}. {b.id}" for b in breakers])


@chart(
    "Condition against impact",
    "Upper right is critical: in poor condition, and with much that depends on it.",
)
def condition_against_impact(axes: "Axes", breakers: Sequence[RankedBreaker]) -> None:
    _scatter(axes, breakers, [(b.qualitative, b.quantitative) for b in breakers])
    axes.set_xlabel("Condition (times the fleet's mean; higher is worse)")
    axes.set_ylabel("Impact on supply (times the mean)")


@chart(
    "What monitoring saves against what neglect adds",
    "The paper calls them benefit and tort. Here they rank breakers differently.",
)
def benefit_against_tort(axes: "Axes", breakers: Sequence[RankedBreaker]) -> None:
    """Fig. 8 of the paper."""
    _scatter(axes, breakers, [(b.benefit, b.tort) for b in breakers])
    axes.set_xlabel("What monitoring saves (times the fleet's mean)")
    axes.set_ylabel("What neglect adds (times the mean)")


def _scatter(
    axes: "Axes", breakers: Sequence[RankedBreaker], scores: Sequence[tuple[float, float]]
) -> None:
    """Breakers come in rank order, and the first ones are named."""
    points = np.array(scores) * len(breakers)
    step = np.maximum(np.ptp(points, axis=0), 1e-9) / 120
    top, rest = points[:10], points[10:]
    if len(rest):
        # One dot for all breakers that would fall on the same spot keeps the picture small.
        spots = np.unique((rest / step).round(), axis=0) * step
        axes.plot(*spots.T, ".", color=GREY, markersize=4, label="Other breakers")
    axes.plot(*top.T, "D", color=NAVY, ms=5, label=f"Top {len(top)}" if len(rest) else "Breaker")
    axes.margins(0.07)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    name_points(axes, [breaker.id for breaker in breakers[:10]], top)
    axes.grid()
    resize(axes, 3.9)


@chart(
    "What makes up its priority",
    "The bars sum to the breaker's priority. A mark shows what the mean breaker has.",
)
def contribution_bars(
    axes: "Axes", breaker: RankedBreaker, why: Explanation, share: float, total: int
) -> None:
    scale = share * total
    parts = [
        (f"{c.name}: {c.level or 'not known'}", scale * c.contribution, scale * c.fleet_mean)
        for c in why.contributions
    ]
    parts.sort(key=lambda part: -part[1])
    axes.barh(range(len(parts)), [own for _, own, _ in parts], **_CONDITION)
    if share < 1:
        parts.append(("System impact", (1 - share) * breaker.quantitative * total, 1 - share))
        axes.barh(len(parts) - 1, parts[-1][1], **_IMPACT)
    means = [mean for *_, mean in parts]
    axes.plot(means, range(len(parts)), "o", color="white", mec="black", ms=5, label="Mean breaker")
    for row, (_, own, mean) in enumerate(parts):
        axes.annotate(figure(own), (max(own, mean), row), (6, -3), textcoords="offset points")
    axes.set_xlim(0, 1.12 * max(max(part[1:]) for part in parts))
    axes.set_xlabel("Part of the priority (the fleet's mean priority is 1)")
    rows_axis(axes, [label for label, *_ in parts], longest=40)


@chart(
    "Fuzzy weights",
    "Each triangle spans the weights that the judgments allow, and peaks at the likeliest.",
)
def weight_triangles(axes: "Axes", criteria: Sequence[CriterionWeight]) -> None:
    """Each fuzzy weight as its membership function, with the crisp weight marked."""
    ordered = sorted(criteria, key=lambda criterion: -criterion.weight)
    for row, criterion in enumerate(ordered):
        triangle, base = Triangle(*criterion.fuzzy_weight), row + 0.35
        x = np.unique(triangle)
        height = base - 0.75 * triangle.membership(x)
        axes.fill_between(100 * x, base, height, facecolor="#c9d6e6", edgecolor=NAVY)
        label = None if row else "Weight used (the centroid)"
        axes.plot(100 * criterion.weight, base, "^", color=AMBER, mec=NAVY, ms=7, label=label)
        text = percent(criterion.weight)
        axes.annotate(text, (100 * triangle.upper, row), (5, -3), textcoords="offset points")
    axes.set_xlim(0, 112 * max(criterion.fuzzy_weight[2] for criterion in criteria))
    axes.set_xlabel("Weight (%)")
    rows_axis(axes, [criterion.name for criterion in ordered], 0.36)
