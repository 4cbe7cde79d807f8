"""Triangular fuzzy numbers and the scale of judgments (Table I)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STRONGEST = 9.0
TERMS = {1: "equally", 3: "moderately", 5: "strongly", 7: "very strongly", 9: "exceedingly"}
SCALE = (*(1 / n for n in range(9, 1, -1)), *(float(n) for n in range(1, 10)))


class Triangle(NamedTuple):
    """A triangular fuzzy number."""

    lower: float
    middle: float
    upper: float

    def reciprocal(self) -> "Triangle":
        return Triangle(1 / self.upper, 1 / self.middle, 1 / self.lower)

    def membership(self, x: Floats) -> Floats:
        """The degree to which each x belongs to this number (eq. 2)."""
        import skfuzzy

        return np.asarray(skfuzzy.trimf(x, list(self)), dtype=float)

    def centroid(self) -> float:
        """The crisp value: the centre of the area under the membership function."""
        import skfuzzy

        # scikit-fuzzy divides by the area, and returns 0 for a triangle that has none.
        if math.isclose(self.lower, self.upper, rel_tol=1e-9):
            return self.middle
        corners = np.unique(self)
        return float(skfuzzy.defuzz(corners, self.membership(corners), "centroid"))


EQUAL = Triangle(1.0, 1.0, 1.0)
PAPER_EQUAL = Triangle(1.0, 1.0, 2.0)


def fuzzify(intensity: float, equal: Triangle = EQUAL) -> Triangle:
    """The triangle for "matters `intensity` times as much": one step either way, within 1 to 9."""
    if not 0 < intensity < math.inf:
        raise ValueError(f"An intensity must be a positive number, not {intensity}.")
    if math.isclose(intensity, 1, rel_tol=1e-9):
        return equal
    if intensity < 1:
        return fuzzify(1 / intensity).reciprocal()
    # A pair that is filled in from other answers can lie beyond the end of the scale.
    upper = max(intensity, min(intensity + 1, STRONGEST))
    return Triangle(max(intensity - 1, 1.0), float(intensity), float(upper))


def nearest_on_scale(ratio: float) -> float:
    """The value among 1/9 ... 9 that is nearest to a ratio."""
    return min(SCALE, key=lambda value: abs(math.log(value / ratio)))
