"""How the weights vary with the fuzziness of the judgments and with the choice of experts."""

from collections.abc import Sequence

import numpy as np

from fahp.judgments import Expert, comparison_matrix
from fahp.panel import matrix_weights
from fahp.scale import Floats

_DRAWS_AT_ONCE = 100_000


def sample_weights(
    criteria: Sequence[str], experts: Sequence[Expert], count: int, rng: np.random.Generator
) -> Floats:
    """A row of weights for each sample.

    A sample draws as many experts as there are, with replacement, and each of their judgments
    from its triangle. A judgment is drawn on the side on which it is 1 or more.
    """
    ordered, experts = sorted(criteria), sorted(experts, key=lambda expert: expert.name)
    first, second = np.triu_indices(len(ordered), 1)
    triangles = np.array([comparison_matrix(ordered, one)[0][first, second] for one in experts])
    turned = triangles[..., 1] < 1
    upright = np.where(turned[..., None], 1 / triangles[..., ::-1], triangles)
    lower, middle, upper = np.moveaxis(upright, -1, 0)
    width, own = upper - lower, np.array([expert.weight for expert in experts])
    signs = np.eye(len(ordered))[first] - np.eye(len(ordered))[second]
    samples = np.empty((count, len(ordered)))
    step = max(1, _DRAWS_AT_ONCE // max(1, lower.size))
    for start in range(0, count, step):
        batch = samples[start : start + step]
        u, shares = np.empty((len(batch), *lower.shape)), np.empty((len(batch), 1, len(own)))
        # Drawn sample by sample, so that a seed gives the same samples at any batch size.
        for n in range(len(batch)):
            u[n] = rng.random(lower.shape)
            shares[n] = own * np.bincount(rng.integers(len(own), size=len(own)), minlength=len(own))
        rising = lower + np.sqrt(u * width * (middle - lower))
        falling = upper - np.sqrt((1 - u) * width * (upper - middle))
        drawn = np.log(np.where(rising < middle, rising, falling))
        logs = (shares @ np.where(turned, -drawn, drawn))[:, 0] / shares.sum(axis=2)
        batch[:] = np.exp(logs @ signs / len(ordered))
    samples /= samples.sum(axis=1, keepdims=True)
    return samples[:, [ordered.index(criterion) for criterion in criteria]]


def weights_without_each(
    criteria: Sequence[str], experts: Sequence[Expert], defuzzification: str
) -> Floats:
    """A row for each of two or more experts: the weights of all the others."""
    logs = np.array([one.weight * np.log(comparison_matrix(criteria, one)[0]) for one in experts])
    total, weight = logs.sum(axis=0), sum(expert.weight for expert in experts)
    # Sorting keeps each triangle's corners in order, which rounding could undo.
    others = (
        np.sort(np.exp((total - own) / (weight - expert.weight)))
        for expert, own in zip(experts, logs, strict=True)
    )
    return np.array([matrix_weights(matrix, defuzzification)[0] for matrix in others])
