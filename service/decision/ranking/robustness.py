"""How sure the ranking is."""

from collections.abc import Sequence

import numpy as np

from fahp.sampling import sample_weights
from questionnaires import InputFile
from service.decision.assessment import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, Progress, no_progress
from service.decision.ranking.results import RankRange, Robustness, Upset
from service.decision.ranking.sensitivity import Variations
from service.decision.scores import ranks

_BATCH, _MOST_RANKS, _Z95 = 10, 200_000_000, 1.6448536269514722
SHARES = [step / 100 for step in range(101)]


def robustness(
    study: Sequence[InputFile],
    questionnaires: Sequence[InputFile] = (),
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Robustness:
    return robustness_of(Case(study, questionnaires, settings or {}, registers=registers), progress)


def robustness_of(case: Case, progress: Progress = no_progress) -> Robustness:
    assessment = assess_case(case, lambda step, share: progress(step, share / 4))
    settings, breakers = assessment.inputs.study.settings, assessment.breakers
    if settings.samples * len(breakers) > _MOST_RANKS:
        raise NoAnswerError(
            "That is too many samples for this fleet. Set samples to "
            f"{_MOST_RANKS // len(breakers)} or fewer."
        )
    top = min(settings.top_n or max(1, min(10, len(breakers) // 2)), len(breakers))
    variations = Variations(assessment, top)
    sampled = _sampled_ranks(variations, progress)
    bounds = np.percentile(sampled, (5, 50, 95), axis=0, method="nearest").T.tolist()
    rows = zip(
        ranks(assessment.scores.priority).tolist(),
        breakers,
        bounds,
        (sampled <= top).mean(axis=0).tolist(),
        strict=True,
    )
    ranges = sorted(
        (
            RankRange(rank, b.id, b.substation, low, median, high, chance)
            for rank, b, (low, median, high), chance in rows
        ),
        key=lambda r: r.rank,
    )
    progress("Changing one input at a time", 0.9)
    upsets = [
        variations.upset(change, priority) for change, priority in variations.single_changes()
    ]
    shown = np.argsort(-assessment.scores.priority, kind="stable")[:8]
    by_share = np.array(
        [ranks(variations.priority(qualitative_share=share))[shown] for share in SHARES]
    ).T.tolist()
    return Robustness(
        top,
        settings.samples,
        settings.seed,
        assessment.scores.qualitative_share,
        ranges,
        {breakers[i].id: own for i, own in zip(shown, by_share, strict=True)},
        _share_changes(variations),
        len(upsets),
        list(filter(None, upsets)),
        assessment.weights.consistent,
        assessment.inputs.findings.remarks(),
    )


def _sampled_ranks(variations: Variations, progress: Progress) -> np.ndarray:
    settings, sampler = variations.settings, variations.sampler
    rng = np.random.default_rng(settings.seed)
    weights = sample_weights(variations.criteria, variations.experts, settings.samples, rng)
    sigma = np.log(settings.rate_error_factor) / _Z95
    sampled = np.empty((settings.samples, len(variations.assessment.breakers)), dtype=np.int32)
    for start in range(0, settings.samples, _BATCH):
        progress("Sampling", 0.2 + 0.7 * start / settings.samples)
        # Each factor has the mean 1, so that the given rates stay the expected ones.
        impacts = (
            sampler.impacts(rng.lognormal(-(sigma**2) / 2, sigma, (sampler.size, _BATCH)))
            if sampler
            else None
        )
        for offset, own in enumerate(weights[start : start + _BATCH]):
            sampled[start + offset] = ranks(
                variations.priority(own, None if impacts is None else impacts[offset])
            )
    return sampled


def _share_changes(variations: Variations) -> list[Upset]:
    now, changes = variations.settings.qualitative_share, []
    for word, shares in (
        ("Lowered to", [s for s in SHARES[::-1] if s < now]),
        ("Raised to", [s for s in SHARES if s > now]),
    ):
        before = variations.first
        for share in shares:
            priority = variations.priority(qualitative_share=share)
            if upset := variations.upset(f"{word} {share:.2f}", priority, before):
                changes.append(upset)
                before = variations.top_of(priority)
    return changes
