"""The look that all charts share, and drawing one safely from any thread."""

import inspect
import io
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec

import numpy as np

from service.reports.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NAVY, AMBER, GREY, TEAL, RED = "#1f3a5f", "#e0a030", "#8a94a0", "#2f8f83", "#b3372f"
PALE = "#9db2cc"
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "breakerrank",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ec",
    "legend.frameon": False,
    "hatch.color": "white",
}
# matplotlib's settings and font caches are global.
_LOCK = threading.Lock()
P = ParamSpec("P")


def chart(
    title: str, note: str
) -> Callable[[Callable[Concatenate["Axes", P], None]], Callable[P, Chart]]:
    """Turn a function that paints on axes into one that returns a Chart, to be drawn when shown.

    Title and note may name the function's arguments, as `{node.id}`.
    """

    def declare(paint: Callable[Concatenate["Axes", P], None]) -> Callable[P, Chart]:
        @wraps(paint)
        def make(*args: P.args, **kwargs: P.kwargs) -> Chart:
            named = inspect.signature(paint).bind(None, *args, **kwargs).arguments
            draw = partial(_svg, lambda axes: paint(axes, *args, **kwargs))
            return Chart(title.format_map(named), draw, note.format_map(named))

        return make

    return declare


def _svg(paint: Callable[["Axes"], None]) -> bytes:
    with _LOCK, warnings.catch_warnings():
        import matplotlib
        from matplotlib.figure import Figure

        # Text stays text in the SVG, so the viewer's fonts supply what ours lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        with matplotlib.rc_context(_STYLE):
            figure, buffer = Figure(figsize=(7.2, 3.6), layout="constrained"), io.BytesIO()
            paint(axes := figure.add_subplot())
            if axes.get_legend_handles_labels()[0]:
                axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
            figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


def short(label: str, most: int = 28) -> str:
    return label if len(label) <= most else f"{label[: most // 2]}…{label[1 - most // 2 :]}"


def rows_axis(
    axes: "Axes", labels: list[str], inches_per_row: float = 0.26, longest: int = 28
) -> None:
    """Set up a chart with a row for each label, the first at the top."""
    axes.set_yticks(range(len(labels)), [short(label, longest) for label in labels])
    axes.set_ylim(max(len(labels), 1) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    resize(axes, 1.0 + inches_per_row * max(len(labels), 2))


def name_points(axes: "Axes", names: Sequence[str], points: np.ndarray) -> None:
    """The names stand in a column on the right, in the order of their points, so none overlap."""
    heights = (axes.transScale + axes.transLimits).transform(points)[:, 1]
    order, steps = np.argsort(heights, kind="stable"), 0.06 * np.arange(len(names))
    lowest = np.minimum(np.maximum.accumulate(heights[order] - steps), 1.03 - 0.06 * len(names))
    for index, height in zip(order, lowest + steps, strict=True):
        axes.annotate(
            short(names[index], 22),
            tuple(points[index]),
            (1.03, height),
            textcoords="axes fraction",
            va="center",
            arrowprops={"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "relpos": (0, 0.5)},
        )


def resize(axes: "Axes", height_in: float) -> None:
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.set_figheight(height_in)
