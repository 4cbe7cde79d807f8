"""What an expert is told about the answers so far, while filling in a questionnaire."""

from collections.abc import Mapping, Sequence

from fahp import Criterion, Expert, fuzzify, unconnected_groups
from fahp.consistency import consistency_ratio, worst_judgments
from fahp.hierarchy import pairs_to_ask, tables_to_ask
from fahp.judgments import Pair, comparison_matrix
from questionnaires.judgments.wording import in_words
from service.decision.panel.results import Feedback


def feedback(
    criteria: Sequence[Criterion], answers: Mapping[Pair, float], limit: float
) -> Feedback:
    """With groups, the ratio and the hints are those of the least consistent table."""
    tables, pairs = tables_to_ask(criteria), pairs_to_ask(criteria)
    names = {criterion.id: criterion.name for table in tables.values() for criterion in table}
    count = f"{len(answers)} of {len(pairs)} answered."
    expert = Expert("", {pair: fuzzify(value) for pair, value in answers.items()})
    found = []
    for group, table in tables.items():
        own = expert.restricted_to(ids := [criterion.id for criterion in table])
        if len(unconnected_groups(ids, own.judgments)) > 1:
            text = f"{count} Not every criterion is compared with the rest yet."
            return Feedback(text, fine=True, usable=False, hints={})
        middles = comparison_matrix(ids, own)[0][:, :, 1]
        found.append((consistency_ratio(middles), group, ids, middles, own))
    ratio, group, ids, middles, own = max(found, key=lambda table: table[0])
    text = f"{count} Consistency ratio{' so far' * (len(answers) < len(pairs))}: {ratio:.3f}"
    if ratio < limit:
        return Feedback(f"{text} (good).", True, True, {})
    hints = {
        pairs.index(worst.pair): "Look again: your other answers suggest that "
        f"{in_words(names[worst.pair[0]], names[worst.pair[1]], worst.suggested)}."
        for worst in worst_judgments(ids, middles, own.judgments)
    }
    where = f" within {group}" * bool(group)
    text += f" (too high: look again at the marked pairs{where})."
    return Feedback(text, fine=False, usable=True, hints=hints)
