"""Levels that are bands of numbers, such as <10, 10-20 and >40."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from questionnaires.numbers import plain

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_YEARS = r"\s*(?:years?|yrs?|y)?"
_BELOW = re.compile(rf"(?:<=?|≤|under|below|less than|up to)\s*{_NUMBER}{_YEARS}")
_ABOVE = re.compile(
    rf"(?:>=?|≥|over|above|more than)\s*{_NUMBER}{_YEARS}|{_NUMBER}\s*(?:\+|or more){_YEARS}"
)
_BETWEEN = re.compile(rf"{_NUMBER}\s*(?:-|—|to|\.\.)\s*{_NUMBER}{_YEARS}")


class Band(NamedTuple):
    """It includes its lower edge and not its upper."""

    low: float
    high: float


def to_band(text: str) -> Band | None:
    text = plain(text).casefold()
    for pattern in (_BELOW, _ABOVE, _BETWEEN):
        if match := pattern.fullmatch(text):
            edges = [float(edge.replace(",", ".")) for edge in match.groups() if edge]
            if pattern is _BETWEEN:
                return Band(*edges) if edges[0] < edges[1] else None
            return Band(0, edges[0]) if pattern is _BELOW else Band(edges[0], math.inf)
    return None


def bands_of(levels: Iterable[str]) -> dict[str, Band]:
    return {level: band for level in levels if (band := to_band(level))}


def overlapping(bands: dict[str, Band]) -> tuple[str, str] | None:
    ordered = sorted(bands, key=bands.__getitem__)
    return next(((a, b) for a, b in pairwise(ordered) if bands[a].high > bands[b].low), None)
