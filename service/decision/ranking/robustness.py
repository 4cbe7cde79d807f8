"""How sure the ranking is."""

from collections.abc import Sequence

import numpy as np

from questionnaires import InputFile
from reliability.valuation.priority import rank_ranges, ranks
from service.decision.assessment.methods import assess_case
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Overrides, Progress, no_progress
from service.decision.planning.purchase_list import top_size
from service.decision.ranking.results import RankRange, Robustness
from service.decision.ranking.sensitivity import SHARES, Top

_MOST_RANKS = 200_000_000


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
    settings, breakers = assessment.settings, assessment.breakers
    if settings.samples > (most := _MOST_RANKS // len(breakers)):
        message = f"That is too many samples for this fleet. Set samples to {most} or fewer."
        raise NoAnswerError(message)
    top = top_size(assessment)
    variations = assessment.variations()
    sampled = np.empty((settings.samples, len(breakers)), dtype=np.int32)
    for number, merit in enumerate(merit for batch in variations.samples for merit in batch.T):
        if number % 10 == 0:
            progress("Sampling", 0.2 + 0.7 * number / settings.samples)
        sampled[number] = ranks(merit)
    rows = zip(
        ranks(assessment.merit).tolist(),
        breakers,
        *rank_ranges(sampled, top),
        assessment.breaker_columns().get("net_value", [None] * len(breakers)),
        assessment.breaker_intervals,
        assessment.estimated_savings.tolist(),
        strict=True,
    )
    ranges = [RankRange(rank, b.id, b.substation, *ends, *rest) for rank, b, ends, *rest in rows]
    progress("Changing one input at a time", 0.9)
    first = Top(assessment, variations, top)
    upsets = first.single_changes()
    merits = {share: variations.with_share(share) for share in SHARES}
    shown = np.argsort(-assessment.merit, kind="stable")[:8]
    by_share = np.array([ranks(merit)[shown] for merit in merits.values()]).T.tolist()
    return Robustness(
        top,
        settings.samples,
        settings.seed,
        assessment.scores.qualitative_share,
        sorted(ranges, key=lambda r: r.rank),
        {breakers[i].id: own for i, own in zip(shown, by_share, strict=True)},
        first.share_changes(merits),
        len(upsets),
        list(filter(None, upsets)),
        assessment.weights.consistent,
        assessment.inputs.diagnostics.remarks(),
        variations.share_of,
        assessment.assumptions,
        settings.currency,
    )
