"""One expert's pairwise judgments, and the full comparison matrix that follows from them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fahp.scale import Floats, Triangle, fuzzify

Pair = tuple[str, str]


@dataclass(frozen=True)
class Expert:
    """`judgments[a, b]` says how many times criterion a matters more than b."""

    name: str
    judgments: Mapping[Pair, Triangle]
    weight: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < self.weight < math.inf:
            raise ValueError(f"The weight of {self.name} must be a positive number.")
        for (a, b), (lower, middle, upper) in self.judgments.items():
            if (b, a) in self.judgments:
                raise ValueError(f"{self.name} must compare {a} and {b} in one direction only.")
            if not 0 < lower <= middle <= upper < math.inf:
                raise ValueError(f"{self.name}: {a} against {b} needs 0 < l <= m <= u.")

    def restricted_to(self, criteria: Iterable[str]) -> "Expert":
        kept = set(criteria)
        return replace(self, judgments={p: t for p, t in self.judgments.items() if set(p) <= kept})


def unconnected_groups(criteria: Sequence[str], pairs: Iterable[Pair]) -> list[list[str]]:
    """Groups of criteria that no chain of comparisons joins. Weights need a single group."""
    group = {criterion: number for number, criterion in enumerate(criteria)}
    for a, b in pairs:
        old, new = group[a], group[b]
        if old != new:
            group = {c: new if number == old else number for c, number in group.items()}
    return [[c for c in criteria if group[c] == n] for n in dict.fromkeys(group.values())]


def comparison_matrix(criteria: Sequence[str], expert: Expert) -> tuple[Floats, list[Pair]]:
    """The reciprocal n x n x 3 matrix (eq. 6), and the pairs that had to be filled in."""
    if len(groups := unconnected_groups(criteria, expert.judgments)) > 1:
        raise ValueError(f"{expert.name} makes no comparison between the groups {groups}.")
    n = len(criteria)
    index = {criterion: i for i, criterion in enumerate(criteria)}
    matrix = np.ones((n, n, 3))
    answered = np.zeros((n, n), dtype=bool)
    for (a, b), triangle in expert.judgments.items():
        i, j = index[a], index[b]
        matrix[i, j], matrix[j, i] = triangle, triangle.reciprocal()
        answered[i, j] = answered[j, i] = True
    missing = np.argwhere(np.triu(~answered, 1))
    if len(missing):
        logs = _least_squares_log_weights(matrix[:, :, 1], answered)
        for i, j in missing:
            triangle = fuzzify(math.exp(logs[i] - logs[j]))
            matrix[i, j], matrix[j, i] = triangle, triangle.reciprocal()
    return matrix, [(criteria[i], criteria[j]) for i, j in missing]


def _least_squares_log_weights(middles: Floats, answered: np.ndarray) -> Floats:
    """Logarithmic least squares on the answered pairs (Bozoki, Fulop and Ronyai, 2010)."""
    laplacian = np.diag(answered.sum(axis=1)) - answered.astype(float)
    # Adding one to every entry fixes the free constant: the logarithms then sum to zero.
    return np.asarray(np.linalg.solve(laplacian + 1, np.log(middles).sum(axis=1)), dtype=float)
