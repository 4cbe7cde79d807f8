"""The panel's weights, with the rules on who counts and when a ranking is refused."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import fahp
from fahp.panel import split_pairs
from questionnaires import InputFile
from questionnaires.judgments.panel import Member, Panel
from questionnaires.judgments.wording import in_words
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.words import did_you_mean, listed, quoted
from service.decision.errors import NoAnswerError
from service.decision.inputs import Overrides
from service.decision.panel import results
from service.decision.panel.results import CriterionWeight, ExpertResult, Suggestion, Weights

_MOST_NAMED = 3


class InconsistentPanelError(NoAnswerError):
    """`weights` shows which experts and judgments are the cause."""

    def __init__(self, message: str, weights: Weights) -> None:
        super().__init__(message, weights.advice())
        self.weights = weights

    def __reduce__(self) -> tuple[object, ...]:
        return InconsistentPanelError, (str(self), self.weights)


def weights(questionnaires: Sequence[InputFile], settings: Overrides | None = None) -> Weights:
    """The weights of whatever criteria the questionnaires compare."""
    # A ranking without questionnaires needs none of their readers.
    from questionnaires.judgments.reader import read_panel
    from questionnaires.roles import role_of

    diagnostics = Diagnostics()
    chosen = read_settings(entries_of(settings), diagnostics)
    if not questionnaires:
        diagnostics.error(Place(), "No questionnaire is given. Name at least one.")
    roles = [(file, role_of(file, chosen, "questionnaire")) for file in questionnaires]
    for role in (role for _, role in roles if role.kind != "questionnaire"):
        role.refuse(diagnostics)
    files = [file for file, role in roles if role.kind == "questionnaire"]
    panel = read_panel(files, chosen, diagnostics)
    diagnostics.raise_errors()
    return replace(weigh_panel(panel, chosen, diagnostics), warnings=diagnostics.remarks())


def weights_for_review(
    questionnaires: Sequence[InputFile], settings: Overrides | None = None
) -> Weights:
    """The weights even of an inconsistent panel, which are then marked as such."""
    try:
        return weights(questionnaires, settings)
    except InconsistentPanelError as error:
        return error.weights


def weigh_panel(panel: Panel, settings: Settings, diagnostics: Diagnostics) -> Weights:
    """Raises InconsistentPanelError unless the panel is consistent or that is waived."""
    hierarchy, limit = panel.hierarchy, settings.max_consistency_ratio
    names, experts = {**panel.criteria, **panel.groups}, [member.expert for member in panel.members]
    everyone, tables = combined, _ = hierarchy.weigh(experts, settings.defuzzification)
    included = [
        member.weight > 0
        and (own.consistency_ratio < limit or not settings.exclude_inconsistent_experts)
        for member, own in zip(panel.members, everyone.experts, strict=True)
    ]
    counting = list(compress(experts, included))
    ratios = {
        group: {own.name: own.consistency_ratio for own in table.experts}
        for group, table in tables.items()
    }
    judged = all(hierarchy.judges(group, counting) for group in hierarchy.tables)
    if judged and not all(included):
        combined, tables = hierarchy.weigh(counting, settings.defuzzification)
    _report_weights(panel, settings, diagnostics)
    assessed = [
        _expert_result(member, own, names, limit, counts and judged)
        for member, own, counts in zip(panel.members, everyone.experts, included, strict=True)
    ]
    _report_inconsistent(panel, assessed, limit, diagnostics)
    within, fuzzy = hierarchy.within, combined.fuzzy_weights
    result = Weights(
        criteria=[
            CriterionWeight(c, name, combined.weights[c], fuzzy[c], within[c] or None)
            for c, name in panel.criteria.items()
        ],
        consistency_ratio=combined.consistency_ratio,
        consistent=combined.consistency_ratio < limit,
        consensus=combined.consensus,
        experts=assessed,
        split_pairs=[
            results.SplitPair(*item)
            for members in hierarchy.tables.values()
            for item in split_pairs(members, counting).items()
        ],
        groups=[
            results.Group(
                group or None,
                names.get(group, "First level"),
                dict(table.weights),
                table.consistency_ratio,
                table.consistency_ratio < limit,
                ratios[group],
            )
            for group, table in tables.items()
            if panel.groups
        ],
    )
    _enforce_consistency(result, settings, diagnostics)
    return result


def _report_inconsistent(
    panel: Panel, experts: Sequence[ExpertResult], limit: float, diagnostics: Diagnostics
) -> None:
    pairs = zip(panel.members, experts, strict=True)
    found = [(member, own) for member, own in pairs if member.weight and not own.consistent]
    if len(found) > _MOST_NAMED:
        outcome = "still count" if found[0][1].included else "are left out"
        count, who = f"{len(found):,} of {len(experts):,}", listed((e.name for _, e in found), 5)
        message = f"{count} experts are inconsistent (limit {limit:g}) and {outcome}: {who}."
        advice = "The result names the judgments for each to look at again."
        diagnostics.warning(Place(), f"{message} {advice}")
        return
    for member, own in found:
        figures = f"ratio {own.consistency_ratio:.3f}, limit {limit:g}"
        outcome = "still counts" if own.included else "is left out"
        message = f"{own.name} is inconsistent ({figures}) and {outcome}."
        cells = listed(_cell(s, member) for s in own.suggestions)
        diagnostics.warning(member.place, f"{message} Ask for a second look at {cells}.")


def _cell(suggestion: Suggestion, member: Member) -> str:
    elsewhere = suggestion.sheet not in (None, member.place.sheet)
    return f"{suggestion.sheet}!" * elsewhere + (suggestion.cell or "")


def _report_weights(panel: Panel, settings: Settings, diagnostics: Diagnostics) -> None:
    names = [*(member.expert.name for member in panel.members), *panel.known_names]
    for name in settings.expert_weight:
        if name.casefold() not in map(str.casefold, names):
            message = f"A weight is set for {quoted(name)}, but there is no such expert."
            hint = did_you_mean(name, names)
            diagnostics.warning(Place(), f"{message}{hint} Correct or remove it.")
    if out := [member.expert.name for member in panel.members if not member.weight]:
        diagnostics.notice(Place(), f"Left out, with a weight of 0: {listed(out)}.")


def _enforce_consistency(result: Weights, settings: Settings, diagnostics: Diagnostics) -> None:
    worst = max(result.groups, key=lambda group: group.consistency_ratio, default=None)
    where = "" if not worst else f" within {worst.name}" if worst.id else " on the first level"
    verdict = (
        f"The panel is inconsistent{where}: its consistency ratio is "
        f"{result.consistency_ratio:.3f}, and must be below {settings.max_consistency_ratio:g}."
    )
    refusal = ""
    if not any(expert.included for expert in result.experts):
        refusal = (
            f"Every expert{' of one table' * bool(worst)} is left out, by a weight of 0 or by "
            "exclude_inconsistent_experts. Ask them to revise any judgments named, or change "
            "those settings."
        )
    elif not result.consistent and not settings.allow_inconsistent:
        refusal = (
            f"{verdict} Ask the experts to revise the judgments named, set "
            "exclude_inconsistent_experts=yes, or set allow_inconsistent=yes for a marked result."
        )
    elif not result.consistent:
        diagnostics.warning(Place(), f"{verdict} It was allowed; do not rely on this result alone.")
    if refusal:
        raise InconsistentPanelError(refusal, replace(result, warnings=diagnostics.remarks()))


def _expert_result(
    member: Member, own: fahp.ExpertWeights, names: Mapping[str, str], limit: float, included: bool
) -> ExpertResult:
    consistent, suggestions = own.consistency_ratio < limit, []
    for worst in () if consistent else own.worst_judgments:
        a, b = (names[criterion] for criterion in worst.pair)
        message = (
            f"The answer is that {in_words(a, b, worst.given)}. The other answers suggest that "
            f"{in_words(a, b, worst.suggested)}, which gives a ratio of "
            f"{worst.consistency_ratio:.3f}."
        )
        _, sheet, cell = member.cells.get(worst.pair, Place())
        suggestions.append(Suggestion(**vars(worst), cell=cell, message=message, sheet=sheet))
    return ExpertResult(
        name=own.name,
        file=member.place.file,
        sheet=member.place.sheet,
        weight=member.weight,
        included=included,
        consistency_ratio=own.consistency_ratio,
        consistent=consistent,
        weights=dict(own.weights),
        suggestions=suggestions,
        filled=[results.FilledPair(pair, value) for pair, value in own.filled.items()],
    )
