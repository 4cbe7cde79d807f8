"""Criterion weights of each expert and of the panel."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fahp.consistency import Suggestion, consistency_ratio, worst_judgments
from fahp.judgments import Expert, Pair, comparison_matrix
from fahp.scale import Floats, Triangle


@dataclass(frozen=True)
class ExpertWeights:
    name: str
    weights: Mapping[str, float]
    consistency_ratio: float
    worst_judgments: Sequence[Suggestion]
    filled: Mapping[Pair, float]


@dataclass(frozen=True)
class PanelWeights:
    """`weights` sum to 1; each is the centroid of its entry in `fuzzy_weights`."""

    weights: Mapping[str, float]
    fuzzy_weights: Mapping[str, Triangle]
    consistency_ratio: float
    consensus: float
    experts: Sequence[ExpertWeights]


def weigh(
    criteria: Sequence[str], experts: Sequence[Expert], defuzzification: str = "mean"
) -> PanelWeights:
    """Combine the experts' judgments into weights. `defuzzification` is mean or buckley."""
    if not criteria or not experts:
        raise ValueError("Weights need at least one criterion and one expert.")
    if defuzzification not in ("mean", "buckley"):
        raise ValueError(f"Defuzzification is mean or buckley, not {defuzzification}.")
    # Working in a fixed order keeps even the last digit free of the order of the input.
    ordered = sorted(criteria)
    matrices, results = [], []
    for expert in experts:
        matrix, missing = comparison_matrix(ordered, expert)
        matrices.append(matrix)
        middles = matrix[:, :, 1]
        crisp = matrix_weights(matrix, defuzzification)[0]
        own = {criterion: crisp[ordered.index(criterion)] for criterion in criteria}
        pairs = [(a, b) if criteria.index(a) < criteria.index(b) else (b, a) for a, b in missing]
        filled = {(a, b): float(middles[ordered.index(a), ordered.index(b)]) for a, b in pairs}
        ratio = consistency_ratio(middles)
        worst = worst_judgments(ordered, middles, expert.judgments) if ratio else []
        results.append(ExpertWeights(expert.name, own, ratio, worst, filled))
    shares = np.array([e.weight for e in experts]) / math.fsum(e.weight for e in experts)
    combined = np.exp(_weighted_mean(np.log(matrices), shares))  # eq. 3
    crisp, fuzzy = matrix_weights(combined, defuzzification)
    return PanelWeights(
        {criterion: crisp[ordered.index(criterion)] for criterion in criteria},
        {criterion: fuzzy[ordered.index(criterion)] for criterion in criteria},
        consistency_ratio(combined[:, :, 1]),
        consensus(np.array([[r.weights[c] for c in ordered] for r in results]), shares),
        results,
    )


def consensus(weights: Floats, shares: Floats) -> float:
    """Goepel's measure, from 0 (opposed) to 1 (unanimous). A row holds one expert's weights."""
    n = weights.shape[1]
    if n < 2:
        return 1.0
    beta = _entropy(_weighted_mean(weights, shares)) - _weighted_mean(_entropy(weights), shares)
    floor = np.exp(_entropy(np.array([9.0] + [1.0] * (n - 1)) / (n + 8))) / n
    return float(np.clip((np.exp(-beta) - floor) / (1 - floor), 0, 1))


def split_pairs(
    criteria: Sequence[str], experts: Sequence[Expert]
) -> dict[Pair, tuple[float, float]]:
    """Pairs on which each side has a quarter or more of the experts, with the two shares.

    To be on a side, an expert must rate it at least twice the other. The most even come first.
    """
    split = {}
    for a, b in combinations(criteria, 2):
        votes = [(e.weight, e.judgments[a, b].middle) for e in experts if (a, b) in e.judgments]
        turned = (e for e in experts if (b, a) in e.judgments)
        votes += [(e.weight, 1 / e.judgments[b, a].middle) for e in turned]
        total = math.fsum(weight for weight, _ in votes) or 1
        for_a = math.fsum(weight for weight, ratio in votes if ratio > 1.999) / total
        for_b = math.fsum(weight for weight, ratio in votes if 1 / ratio > 1.999) / total
        if min(for_a, for_b) >= 0.25:
            split[a, b] = for_a, for_b
    return dict(sorted(split.items(), key=lambda item: -min(item[1])))


def matrix_weights(matrix: Floats, defuzzification: str) -> tuple[list[float], list[Triangle]]:
    """Each row's geometric mean (eq. 7) and its centroid, scaled so the centroids sum to 1."""
    fuzzy = np.exp(np.log(matrix).mean(axis=1))
    if defuzzification == "buckley":
        fuzzy = fuzzy / fuzzy.sum(axis=0)[::-1]
    crisp = np.array([Triangle(*row).centroid() for row in fuzzy.tolist()])
    total = crisp.sum()
    return (crisp / total).tolist(), [Triangle(*row) for row in (fuzzy / total).tolist()]


def _weighted_mean(values: Floats, shares: Floats) -> Floats:
    """The mean over the first axis, summed in order of size so that expert order is moot."""
    return np.asarray(np.sort(values.T * shares, axis=-1).sum(axis=-1).T)


def _entropy(shares: Floats) -> Floats:
    return np.asarray(-(shares * np.log(shares)).sum(axis=-1))
