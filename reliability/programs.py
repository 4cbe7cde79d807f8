"""Building and solving a mixed binary program with HiGHS."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

import numpy as np

Terms = dict[int, float]
"""The factor of each variable in a sum."""

# HiGHS's tolerances are absolute, so sums are scaled for their largest factor to be this.
_SCALE = 1e4


class ProgramLimitError(Exception):
    """The program is too large, or no solution was found in time."""


class Solution(NamedTuple):
    """No solution is below `bound`, which is proven."""

    x: np.ndarray
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        gap = (self.objective - self.bound) / (abs(self.objective) or 1)
        return gap if gap > 1e-9 else 0.0

    def value_of(self, terms: Terms) -> float:
        return float(sum(factor * round(self.x[variable]) for variable, factor in terms.items()))


class Program:
    """All variables lie between 0 and 1."""

    def __init__(self) -> None:
        self._whole: list[bool] = []
        self._rows: list[tuple[Terms, float, float]] = []

    @property
    def size(self) -> int:
        return len(self._whole)

    def variable(self, whole: bool = False) -> int:
        self._whole.append(whole)
        return self.size - 1

    def constrain(self, terms: Terms, low: float = -inf, high: float = inf) -> None:
        self._rows.append((terms, low, high))

    def minimise(
        self,
        objective: Terms,
        caps: Sequence[tuple[Terms, float]],
        seconds: float,
        gap: float = 0.0,
    ) -> Solution | None:
        """`caps` hold for this call only. None if there is no solution."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        rows = list(self._rows)
        for terms, most in caps:
            scale = _scale_of(terms)
            rows.append(({v: f * scale for v, f in terms.items()}, -inf, most * scale + 1e-6))
        starts = np.cumsum([0, *(len(terms) for terms, _, _ in rows)], dtype=np.int32)
        factors = np.array([f for terms, _, _ in rows for f in terms.values()], dtype=float)
        variables = np.array([v for terms, _, _ in rows for v in terms], dtype=np.int32)
        matrix = csr_array((factors, variables, starts), shape=(len(rows), self.size))
        limits = LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows])
        costs, scale = np.zeros(self.size), _scale_of(objective)
        costs[list(objective)] = list(objective.values())
        with _silenced():
            result = milp(
                costs * scale,
                constraints=limits,
                integrality=self._whole,
                bounds=Bounds(0, 1),
                options={"time_limit": seconds, "mip_rel_gap": gap},
            )
        if result.status == 2:
            return None
        if result.x is None:
            raise ProgramLimitError(
                f"No solution was found in {seconds:g} seconds. Raise solver_time_limit_s."
            )
        return Solution(result.x, result.fun / scale, result.mip_dual_bound / scale)


def _scale_of(terms: Terms) -> float:
    return _SCALE / (max(map(abs, terms.values()), default=0) or 1)


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, which would spoil JSON on standard output."""
    import ctypes

    saved = os.dup(1)
    try:
        os.dup2(2, 1)
        yield
    finally:
        (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
