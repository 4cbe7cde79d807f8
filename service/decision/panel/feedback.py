"""What an expert is told about the answers so far, while filling in a questionnaire."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from fahp import Criterion, Expert, fuzzify, unconnected_groups
from fahp.consistency import consistency_ratio, worst_judgments
from fahp.judgments import Pair, comparison_matrix
from questionnaires.judgments.wording import in_words
from service.decision.panel.results import Feedback


def feedback(
    criteria: Sequence[Criterion], answers: Mapping[Pair, float], limit: float
) -> Feedback:
    names = {criterion.id: criterion.name for criterion in criteria}
    ids, pairs = list(names), list(combinations(names, 2))
    count = f"{len(answers)} of {len(pairs)} answered."
    if len(unconnected_groups(ids, answers)) > 1:
        return Feedback(
            f"{count} Not every criterion is compared with the rest yet.", True, False, {}
        )
    expert = Expert("", {pair: fuzzify(value) for pair, value in answers.items()})
    middles = comparison_matrix(ids, expert)[0][:, :, 1]
    ratio = consistency_ratio(middles)
    text = f"{count} Consistency ratio{' so far' * (len(answers) < len(pairs))}: {ratio:.3f}"
    if ratio < limit:
        return Feedback(f"{text} (good).", True, True, {})
    hints = {
        pairs.index(worst.pair): "Look again: your other answers suggest that "
        f"{in_words(names[worst.pair[0]], names[worst.pair[1]], worst.suggested)}."
        for worst in worst_judgments(ids, middles, answers)
    }
    return Feedback(f"{text} (too high: look again at the marked pairs).", False, True, hints)
