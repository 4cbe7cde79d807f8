"""Drawing diagrams as SVG, on a canvas that grows to hold what is put on it."""

from collections.abc import Iterable
from html import escape

from service.reports.figures.style import NAVY

Point = tuple[float, float]
INK = "#1c2430"
CHARACTER = 0.62
"""The mean width of a character, in font sizes."""


class Canvas:
    def __init__(self) -> None:
        self._layers: tuple[list[str], ...] = ([], [], [])
        self._xs: list[float] = []
        self._ys: list[float] = []

    def _put(
        self, layer: int, tag: str, reach: Iterable[Point], text: str = "", **attributes: object
    ) -> None:
        for x, y in reach:
            self._xs.append(x)
            self._ys.append(y)
        given = " ".join(
            f'{name.replace("_", "-")}="{f"{value:.1f}" if isinstance(value, float) else value}"'
            for name, value in attributes.items()
            if value is not None
        )
        self._layers[layer].append(f"<{tag} {given}>{escape(text)}</{tag}>")

    def line(
        self,
        *points: Point,
        width: float = 1.3,
        colour: str = INK,
        dashed: bool = False,
        layer: int = 0,
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        dashes = "5 4" if dashed else None
        self._put(
            layer,
            "polyline",
            points,
            points=path,
            fill="none",
            stroke=colour,
            stroke_width=width,
            stroke_dasharray=dashes,
        )

    def box(
        self,
        centre: Point,
        width: float,
        height: float,
        fill: str = "white",
        colour: str = INK,
        thickness: float = 1.3,
    ) -> None:
        x, y = centre[0] - width / 2, centre[1] - height / 2
        self._put(
            1,
            "rect",
            [(x, y), (x + width, y + height)],
            x=x,
            y=y,
            width=width,
            height=height,
            fill=fill,
            stroke=colour,
            stroke_width=thickness,
        )

    def circle(
        self,
        centre: Point,
        radius: float,
        fill: str = "white",
        colour: str = INK,
        thickness: float = 1.3,
    ) -> None:
        x, y = centre
        self._put(
            1,
            "circle",
            [(x - radius, y - radius), (x + radius, y + radius)],
            cx=x,
            cy=y,
            r=radius,
            fill=fill,
            stroke=colour,
            stroke_width=thickness,
        )

    def shape(
        self, at: Point, path: str, reach: float, fill: str = "white", colour: str = INK
    ) -> None:
        """An SVG path in coordinates relative to `at`, no farther from it than `reach`."""
        x, y = at
        moved = f"translate({x:.1f} {y:.1f})"
        self._put(
            1,
            "path",
            [(x - reach, y - reach), (x + reach, y + reach)],
            d=path,
            transform=moved,
            fill=fill,
            stroke=colour,
            stroke_width=1.3,
        )

    def text(
        self,
        at: Point,
        text: str,
        anchor: str = "start",
        size: float = 10,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        """`at` is at the middle of the text's height."""
        (x, y), width = at, len(text) * size * (CHARACTER + 0.07 * bold)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        reach = [(left, y - size / 2), (left + width, y + size / 2)]
        weight = "bold" if bold else None
        self._put(
            2,
            "text",
            reach,
            text,
            x=x,
            y=y + 0.35 * size,
            text_anchor=anchor,
            font_size=size,
            fill=colour,
            font_weight=weight,
        )

    def svg(self) -> bytes:
        xs, ys = self._xs or [0], self._ys or [0]
        left, top = min(xs) - 10, min(ys) - 10
        width, height = max(xs) + 10 - left, max(ys) + 10 - top
        # A drawing that is a little wider than a page shrinks to fit; a much wider one scrolls.
        scale = min(1, max(1150 / width, 0.72))
        head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{scale * width:.0f}" '
        head += f'height="{scale * height:.0f}" '
        head += (
            f'viewBox="{left:.0f} {top:.0f} {width:.0f} {height:.0f}" font-family="DejaVu Sans, '
            'Verdana, sans-serif">'
        )
        return "".join(
            [head, *(shape for layer in self._layers for shape in layer), "</svg>"]
        ).encode()


def shade(share: float) -> str:
    """From nearly white at 0 to our dark blue at 1."""
    share = 0.08 + 0.92 * min(max(share, 0), 1)
    return "#" + "".join(
        f"{round(255 + (int(NAVY[i : i + 2], 16) - 255) * share):02x}" for i in (1, 3, 5)
    )
