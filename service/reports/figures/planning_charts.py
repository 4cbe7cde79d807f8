"""The charts of a plan, and of how sure a ranking is."""

from typing import TYPE_CHECKING

import numpy as np

from service.decision.planning.results import Plan
from service.decision.ranking.results import Robustness
from service.decision.ranking.sensitivity import SHARES
from service.reports.figures import style
from service.reports.figures.style import AMBER, GREY, NAVY, PALE, RED, TEAL, chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINES = [(colour, dashes) for dashes in ("-", "--") for colour in (NAVY, AMBER, TEAL, RED)]


@chart(
    "What a budget buys",
    "Breakers share cut sets, so each one bought lowers the worth of its neighbours.",
)
def saving_curve(axes: "Axes", plan: Plan, label: str) -> None:
    budgets, best, down = np.transpose([(p.budget, p.best, p.down_the_ranking) for p in plan.curve])
    axes.plot(budgets, best, "o-", color=NAVY, ms=3, label="Best plan")
    axes.plot(budgets, down, "s--", color=AMBER, ms=3, label="Taking the ranking from the top")
    axes.axvline(min(plan.budget, budgets[-1]), color=GREY, linestyle=":", label="This budget")
    axes.set(xlabel=f"Budget ({plan.currency})" if plan.currency else "Budget", ylabel=label)
    if min(down) >= 0:
        axes.set_ylim(bottom=0)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    axes.locator_params(axis="x", nbins=6)
    axes.grid()


def _rank_scale(axes: "Axes", way: str, worst: int) -> None:
    """Ranks that reach far down a fleet need a logarithmic axis."""
    axis = axes.xaxis if way == "x" else axes.yaxis
    if worst > 40:
        axes.set(**{f"{way}scale": "log"})
        axis.set_minor_formatter("")
        steps = (1, 2, 5) if worst < 1000 else (1,)
        axis.set_ticks([n for e in range(7) for step in steps if (n := step * 10**e) <= worst])
    else:
        axis.set_ticks([1, *range(1 + (worst > 12) * 4, worst + 1, 5 if worst > 12 else 1)])
    axis.set_major_formatter("{x:,.0f}")


@chart(
    "How far each rank may move", "On the right is the chance of being in the top {result.top_n}."
)
def rank_ranges(axes: "Axes", result: Robustness) -> None:
    shown = result.breakers[: min(max(2 * result.top_n, 12), 24)]
    rows, lows, highs = range(len(shown)), [b.rank_low for b in shown], [b.rank_high for b in shown]
    axes.hlines(rows, np.add(lows, -0.1), np.add(highs, 0.1), PALE, lw=7, label="9 samples in 10")
    axes.plot([b.rank for b in shown], rows, "o", color=NAVY, ms=5, label="Its rank")
    axes.axvline(result.top_n + 0.5, color=RED, ls="--", lw=1, label=f"Top {result.top_n}")
    for row, breaker in enumerate(shown):
        chance = f"{100 * breaker.chance_in_top:.0f} %"
        axes.annotate(chance, (1.01, row), xycoords=("axes fraction", "data"), va="center")
    _rank_scale(axes, "x", max(highs))
    axes.set_xlabel("Rank")
    style.rows_axis(axes, [b.id + " (est.)" * b.saving_is_estimated for b in shown], 0.23)


@chart(
    "Ranks and the share of {result.share_of}",
    "The dotted line is the share in use, and the level one the edge of the top {result.top_n}.",
)
def ranks_by_share(axes: "Axes", result: Robustness, share: float) -> None:
    for (name, ranks), (colour, dashes) in zip(result.ranks_by_share.items(), _LINES, strict=False):
        axes.plot(SHARES, ranks, dashes, color=colour, lw=1.4, label=f" {style.short(name, 16)}")
    axes.axvline(share, color=GREY, linestyle=":")
    axes.axhline(result.top_n + 0.5, color=GREY, linewidth=0.8)
    _rank_scale(axes, "y", int(np.max(list(result.ranks_by_share.values()))))
    axes.invert_yaxis()
    axes.set(xlabel=f"Share of {result.share_of}", ylabel="Rank", xlim=(0, 1))
