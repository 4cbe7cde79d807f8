"""Settings of the experts' panel."""

from collections.abc import Mapping
from dataclasses import dataclass

from questionnaires.settings.spec import choice, family, flag, number, setting


@dataclass(frozen=True)
class PanelSettings:
    max_consistency_ratio: float = setting(
        "Highest consistency ratio",
        "A ratio of this or more is inconsistent.",
        number(0.1, 0.001, 10),
    )
    allow_inconsistent: bool = setting(
        "Rank with an inconsistent panel",
        "Give a marked result even if the panel is inconsistent.",
        flag(False),
    )
    exclude_inconsistent_experts: bool = setting(
        "Leave out inconsistent experts", "Leave out each expert who is inconsistent.", flag(False)
    )
    defuzzification: str = setting(
        "From fuzzy to crisp weights",
        "buckley divides the fuzzy weights by their fuzzy sum before taking centroids.",
        choice("mean", "buckley"),
    )
    equal_judgment: str = setting(
        "Meaning of 'equal'",
        "'Equal' is (1, 1, 1), or the paper's (1, 1, 2), which favours criteria listed first.",
        choice("exact", "paper"),
    )
    expert_weight: Mapping[str, float] = family(
        "expert_weight.NAME=2 counts an expert double; 0 leaves the expert out."
    )
