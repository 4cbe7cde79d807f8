"""Which single expert or input would change the first breakers."""

from collections.abc import Iterator

import numpy as np

from reliability.substation.failure_data import Floats
from service.decision.assessment.base import Assessment, Variation, Variations
from service.decision.ranking.results import Upset

_NEAR_THE_EDGE = 5
SHARES = [step / 100 for step in range(101)]


class Top:
    """The first breakers, and who would take their places."""

    def __init__(self, assessment: Assessment, variations: Variations, size: int) -> None:
        self._assessment, self._variations, self._size = assessment, variations, size
        self._first = self._of(assessment.merit)

    def _of(self, merit: Floats) -> list[int]:
        """Ties are settled by id, as in the ranking's list."""
        rounded = (merit / (np.abs(merit).max() or 1)).round(11)
        return list(np.argsort(-rounded, kind="stable")[: self._size].tolist())

    def _upset(self, change: str, before: list[int], after: list[int]) -> Upset | None:
        enters, leaves = (
            [self._assessment.breakers[i].id for i in one if i not in other]
            for one, other in ((after, set(before)), (before, set(after)))
        )
        return Upset(change, enters, leaves) if enters else None

    def single_changes(self) -> list[Upset | None]:
        """None for each change that leaves the top as it is."""
        return [self._upset(text, self._first, self._of(merit)) for text, merit in self._changes()]

    def _changes(self) -> Iterator[Variation]:
        assessment, variations = self._assessment, self._variations
        criteria, experts = assessment.weights.criteria, assessment.experts
        if len(experts) > 1:
            ids, hierarchy = [c.id for c in criteria], assessment.inputs.panel.hierarchy
            others = hierarchy.without_each(ids, experts, assessment.settings.defuzzification)
            for expert, weights in zip(experts, others, strict=True):
                yield f"Leaving out {expert.name}", variations.with_weights(weights)
        for column, criterion in enumerate(criteria):
            for verb, factor in (("Halving", 0.5), ("Doubling", 2)):
                weights = assessment.criterion_weights.copy()
                weights[column] *= factor
                yield f"{verb} the weight of {criterion.name}", variations.with_weights(weights)
        yield from variations.other_changes
        order, size = np.argsort(-assessment.merit, kind="stable").tolist(), self._size
        for place in range(max(0, size - _NEAR_THE_EDGE), min(len(order), size + _NEAR_THE_EDGE)):
            verb, factor = ("Halving", 0.5) if place < size else ("Doubling", 2)
            if (merit := variations.with_rate(order[place], factor)) is not None:
                yield f"{verb} the failure rate of {assessment.breakers[order[place]].id}", merit

    def share_changes(self, merits: dict[float, Floats]) -> list[Upset]:
        """From the share in use outward."""
        now, changes = self._variations.share, []
        for word, shares in (
            ("Lowered to", [s for s in SHARES[::-1] if s < now]),
            ("Raised to", [s for s in SHARES if s > now]),
        ):
            before = self._first
            for share in shares:
                after = self._of(merits[share])
                if upset := self._upset(f"{word} {share:.2f}", before, after):
                    changes.append(upset)
                    before = after
        return changes
