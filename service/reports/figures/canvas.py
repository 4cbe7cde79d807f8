"""Drawing diagrams as SVG, on a canvas that grows to hold what is put on it."""

from collections.abc import Iterable
from html import escape

from service.reports.figures.style import NAVY

Point = tuple[float, float]
INK, QUIET = "#1c2430", "#55606e"
_THIN = 1.3
CHARACTER = 0.62
"""The mean width of a character, in font sizes."""


class Canvas:
    def __init__(self) -> None:
        self._layers: tuple[list[str], ...] = ([], [], [])
        self._reach: list[Point] = []

    def _put(self, layer: int, element: str, reach: Iterable[Point]) -> None:
        """Lines lie under shapes, and those under text."""
        self._layers[layer].append(element)
        self._reach += reach

    def line(
        self, *points: Point, width: float = _THIN, colour: str = INK, dashed: bool = False
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        paint = _paint("none", colour, width) + ' stroke-dasharray="5 4"' * dashed
        self._put(0, f'<polyline points="{path}" {paint}/>', points)

    def box(
        self, centre: Point, width: float, height: float, fill: str = "white", edge: float = _THIN
    ) -> None:
        x, y = centre[0] - width / 2, centre[1] - height / 2
        place = f'x="{x:.1f}" y="{y:.1f}" width="{width}" height="{height}"'
        self._put(1, f"<rect {place} {_paint(fill, INK, edge)}/>", _around(centre, width, height))

    def circle(
        self, at: Point, radius: float, fill: str = "white", colour: str = INK, edge: float = _THIN
    ) -> None:
        place = f'cx="{at[0]:.1f}" cy="{at[1]:.1f}" r="{radius}"'
        reach = _around(at, 2 * radius, 2 * radius)
        self._put(1, f"<circle {place} {_paint(fill, colour, edge)}/>", reach)

    def shape(self, at: Point, path: str, reach: float, fill: str = "white") -> None:
        """An SVG path in coordinates relative to `at`, no farther from it than `reach`."""
        place = f'd="{path}" transform="translate({at[0]:.1f} {at[1]:.1f})"'
        self._put(1, f"<path {place} {_paint(fill)}/>", _around(at, 2 * reach, 2 * reach))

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
        place = f'x="{x:.1f}" y="{y + 0.35 * size:.1f}" text-anchor="{anchor}"'
        font = f'font-size="{size}" fill="{colour}"' + ' font-weight="bold"' * bold
        self._put(2, f"<text {place} {font}>{escape(text)}</text>", reach)

    def svg(self) -> bytes:
        xs, ys = zip(*self._reach or [(0, 0)], strict=True)
        left, top = min(xs) - 10, min(ys) - 10
        width, height = max(xs) + 10 - left, max(ys) + 10 - top
        # A drawing that is a little wider than a page shrinks to fit; a much wider one scrolls.
        scale = min(1, max(1150 / width, 0.72))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{scale * width:.0f}" '
            f'height="{scale * height:.0f}" viewBox="{left:.0f} {top:.0f} {width:.0f} '
            f'{height:.0f}" font-family="DejaVu Sans, Verdana, sans-serif">'
            f"{''.join(map(''.join, self._layers))}</svg>"
        ).encode()


def _paint(fill: str, colour: str = INK, width: float = _THIN) -> str:
    return f'fill="{fill}" stroke="{colour}" stroke-width="{width}"'


def _around(centre: Point, width: float, height: float) -> list[Point]:
    return [(centre[0] + side * width, centre[1] + side * height) for side in (-0.5, 0.5)]


def shade(share: float) -> str:
    """From nearly white at 0 to our dark blue at 1."""
    share = 0.08 + 0.92 * min(max(share, 0), 1)
    return "#" + "".join(
        f"{round(255 + (int(NAVY[i : i + 2], 16) - 255) * share):02x}" for i in (1, 3, 5)
    )
