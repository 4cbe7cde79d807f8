"""How well a comparison matrix agrees with itself, and which judgments disturb it most."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fahp.judgments import Pair
from fahp.scale import Floats, nearest_on_scale

_SAATY = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}


@dataclass(frozen=True)
class Suggestion:
    """A judgment, the value that fits the expert's other answers, and the ratio it would give."""

    pair: Pair
    given: float
    suggested: float
    consistency_ratio: float


def random_index(n: int) -> float:
    """Saaty's table up to 10 criteria; beyond, the fit of Alonso and Lamata (2006)."""
    return _SAATY.get(n) or (2.7699 * n - 4.3513 - n) / (n - 1)


def principal(matrix: Floats) -> tuple[float, Floats]:
    """The largest eigenvalue and its eigenvector, scaled to sum 1."""
    values, vectors = np.linalg.eig(matrix)
    largest = int(np.argmax(values.real))
    vector = np.abs(vectors[:, largest].real)
    return float(values[largest].real), vector / vector.sum()


def consistency_ratio(middles: Floats) -> float:
    """CR = CI / RI with CI = (largest eigenvalue - n) / (n - 1) (eq. 4 and 5)."""
    n = len(middles)
    if n < 3:
        return 0.0
    index = (principal(middles)[0] - n) / (n - 1)
    return index / random_index(n) if index > 1e-12 else 0.0


def worst_judgments(
    criteria: Sequence[str], middles: Floats, answered: Iterable[Pair], count: int = 3
) -> list[Suggestion]:
    """The answers with the largest max(e, 1/e), where e = a_ij w_j / w_i (Saaty, 2003)."""
    index = {criterion: i for i, criterion in enumerate(criteria)}
    weights = principal(middles)[1]
    error = np.abs(np.log(middles * weights[None, :] / weights[:, None])).round(10)
    ordered = sorted(answered, key=lambda p: (-error[index[p[0]], index[p[1]]], sorted(p)))
    suggestions = []
    for a, b in ordered[:count]:
        i, j = index[a], index[b]
        # Harker's method gives the weights as if this pair had not been answered.
        trial = middles.copy()
        trial[i, j] = trial[j, i] = 0
        trial[i, i] = trial[j, j] = 2
        without = principal(trial)[1]
        suggested = nearest_on_scale(without[i] / without[j])
        trial[i, j], trial[j, i], trial[i, i], trial[j, j] = suggested, 1 / suggested, 1, 1
        given = float(middles[i, j])
        suggestions.append(Suggestion((a, b), given, suggested, consistency_ratio(trial)))
    return suggestions
