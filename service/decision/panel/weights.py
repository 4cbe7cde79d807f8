"""The panel's weights, with the rules on who counts and when a ranking is refused."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import fahp
from fahp.panel import split_pairs
from questionnaires import InputFile
from questionnaires.judgments.reader import Member, Panel, read_panel
from questionnaires.judgments.wording import in_words
from questionnaires.problems import Findings, Place
from questionnaires.roles import role_of
from questionnaires.settings import Settings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.words import did_you_mean, listed, quoted
from service.decision.errors import NoAnswerError
from service.decision.inputs import Overrides
from service.decision.panel.results import (
    CriterionWeight,
    ExpertResult,
    FilledPair,
    SplitPair,
    Suggestion,
    Weights,
)


class InconsistentPanelError(NoAnswerError):
    """`weights` shows which experts and judgments are the cause."""

    def __init__(self, message: str, weights: Weights) -> None:
        super().__init__(message, weights.advice())
        self.weights = weights

    def __reduce__(self) -> tuple[object, ...]:
        return InconsistentPanelError, (str(self), self.weights)


def weights(questionnaires: Sequence[InputFile], settings: Overrides | None = None) -> Weights:
    """The weights of whatever criteria the questionnaires compare."""
    findings = Findings()
    chosen = read_settings(entries_of(settings), findings)
    if not questionnaires:
        findings.error(Place(), "No questionnaire is given. Name at least one.")
    roles = [(file, role_of(file, chosen, "questionnaire")) for file in questionnaires]
    for role in (role for _, role in roles if role.kind != "questionnaire"):
        role.refuse(findings)
    files = [file for file, role in roles if role.kind == "questionnaire"]
    panel = read_panel(files, chosen, findings)
    findings.raise_errors()
    return replace(weigh_panel(panel, chosen, findings), warnings=findings.remarks())


def weights_for_review(
    questionnaires: Sequence[InputFile], settings: Overrides | None = None
) -> Weights:
    """The weights even of an inconsistent panel, which are then marked as such."""
    try:
        return weights(questionnaires, settings)
    except InconsistentPanelError as error:
        return error.weights


def weigh_panel(panel: Panel, settings: Settings, findings: Findings) -> Weights:
    """Raises InconsistentPanelError unless the panel is consistent or that is waived."""
    criteria, limit = list(panel.criteria), settings.max_consistency_ratio
    experts = [member.expert for member in panel.members]
    everyone = combined = fahp.weigh(criteria, experts, settings.defuzzification)
    sound = [own.consistency_ratio < limit for own in everyone.experts]
    included = [
        member.weight > 0 and (consistent or not settings.exclude_inconsistent_experts)
        for member, consistent in zip(panel.members, sound, strict=True)
    ]
    counting = [expert for expert, counts in zip(experts, included, strict=True) if counts]
    if counting and not all(included):
        combined = fahp.weigh(criteria, counting, settings.defuzzification)
    _report_weights(panel, settings, findings)
    results = []
    for member, own, consistent, counts in zip(
        panel.members, everyone.experts, sound, included, strict=True
    ):
        results.append(_expert_result(member, own, panel.criteria, consistent, counts))
        if not consistent:
            findings.warning(
                member.place,
                f"{own.name} is inconsistent (ratio {own.consistency_ratio:.3f}, limit {limit:g}) "
                f"and {'still counts' if counts else 'is left out'}. Ask for a second look at "
                f"{listed(s.cell or '' for s in results[-1].suggestions)}.",
            )
    result = Weights(
        criteria=[
            CriterionWeight(c, name, combined.weights[c], combined.fuzzy_weights[c])
            for c, name in panel.criteria.items()
        ],
        consistency_ratio=combined.consistency_ratio,
        consistent=combined.consistency_ratio < limit,
        consensus=combined.consensus,
        experts=results,
        split_pairs=[SplitPair(*item) for item in split_pairs(criteria, counting).items()],
    )
    _enforce_consistency(result, settings, findings)
    return result


def _report_weights(panel: Panel, settings: Settings, findings: Findings) -> None:
    names = [member.expert.name for member in panel.members]
    for name in settings.expert_weight:
        if name.casefold() not in map(str.casefold, names):
            message = f"A weight is set for {quoted(name)}, but there is no such expert."
            findings.warning(Place(), f"{message}{did_you_mean(name, names)} Correct or remove it.")
    if out := [member.expert.name for member in panel.members if not member.weight]:
        findings.notice(Place(), f"Left out, with a weight of 0: {listed(out)}.")


def _enforce_consistency(result: Weights, settings: Settings, findings: Findings) -> None:
    verdict = (
        f"The panel is inconsistent: its consistency ratio is {result.consistency_ratio:.3f}, "
        f"and must be below {settings.max_consistency_ratio:g}."
    )
    refusal = ""
    if not any(expert.included for expert in result.experts):
        refusal = (
            "Every expert is left out, by a weight of 0 or by exclude_inconsistent_experts. "
            "Ask them to revise any judgments named, or change those settings."
        )
    elif not result.consistent and not settings.allow_inconsistent:
        refusal = (
            f"{verdict} Ask the experts to revise the judgments named, set "
            "exclude_inconsistent_experts=yes, or set allow_inconsistent=yes for a marked result."
        )
    elif not result.consistent:
        findings.warning(Place(), f"{verdict} It was allowed; do not rely on this result alone.")
    if refusal:
        raise InconsistentPanelError(refusal, replace(result, warnings=findings.remarks()))


def _expert_result(
    member: Member,
    own: fahp.ExpertWeights,
    names: Mapping[str, str],
    consistent: bool,
    included: bool,
) -> ExpertResult:
    suggestions = []
    for worst in () if consistent else own.worst_judgments:
        a, b = (names[criterion] for criterion in worst.pair)
        message = (
            f"The answer is that {in_words(a, b, worst.given)}. The other answers suggest that "
            f"{in_words(a, b, worst.suggested)}, which gives a ratio of "
            f"{worst.consistency_ratio:.3f}."
        )
        suggestions.append(
            Suggestion(**vars(worst), cell=member.cells.get(worst.pair), message=message)
        )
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
        filled=[FilledPair(pair, value) for pair, value in own.filled.items()],
    )
