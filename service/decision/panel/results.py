"""The panel's results. Their fields are the keys of the JSON."""

from dataclasses import dataclass, field

from fahp import consistency
from service.decision.frames import Tabular


@dataclass(frozen=True)
class CriterionWeight:
    """The weight is global. `group` is the id of the group that the criterion is in."""

    id: str
    name: str
    weight: float
    fuzzy_weight: tuple[float, float, float]
    group: str | None = None


@dataclass(frozen=True)
class Group:
    """One table of a hierarchy; the first level has no `id`. `weights` are its members' shares.

    `expert_ratios` has the consistency ratio of each expert who answered it.
    """

    id: str | None
    name: str
    weights: dict[str, float]
    consistency_ratio: float
    consistent: bool
    expert_ratios: dict[str, float]


@dataclass(frozen=True)
class Suggestion(consistency.Suggestion):
    """`consistency_ratio` is the expert's ratio if only this judgment were changed."""

    cell: str | None
    message: str
    sheet: str | None = None


@dataclass(frozen=True)
class FilledPair:
    pair: tuple[str, str]
    value: float


@dataclass(frozen=True)
class SplitPair:
    """`shares` are those of the experts who clearly favour the first and the second criterion."""

    pair: tuple[str, str]
    shares: tuple[float, float]


@dataclass(frozen=True)
class ExpertResult:
    name: str
    file: str | None
    sheet: str | None
    weight: float
    included: bool
    consistency_ratio: float
    consistent: bool
    weights: dict[str, float]
    suggestions: list[Suggestion]
    filled: list[FilledPair]


@dataclass(frozen=True, kw_only=True)
class Weights(Tabular):
    """What the panel says about the criteria. With `groups`, a ratio is that of the worst table."""

    criteria: list[CriterionWeight]
    consistency_ratio: float
    consistent: bool
    consensus: float
    experts: list[ExpertResult]
    split_pairs: list[SplitPair] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)

    def advice(self) -> list[str]:
        """A sentence on each judgment that an inconsistent expert should look at again."""
        return [
            f"{expert.name}{f', cell {s.cell}' if s.cell else ''}: {s.message}"
            for expert in self.experts
            for s in expert.suggestions
        ]


@dataclass(frozen=True)
class Feedback:
    """`hints` are by the pair's number. Answers are `usable` once they connect all criteria."""

    text: str
    fine: bool
    usable: bool
    hints: dict[int, str]
