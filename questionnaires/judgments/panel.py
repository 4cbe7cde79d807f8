"""A panel of experts on one set of criteria. It is known without loading the readers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fahp import DEFAULT_CRITERIA, PAPER_PANEL, Criterion, Expert
from fahp.hierarchy import TOP, Hierarchy
from fahp.judgments import Pair
from questionnaires.files import InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.words import key, listed

if TYPE_CHECKING:
    from questionnaires.judgments.deciding import Person

DEFAULTS = {key(criterion.id): criterion for criterion in DEFAULT_CRITERIA}


@dataclass(frozen=True)
class Questionnaire(InputFile):
    """A file with what a stored study knows of it.

    Its own `picks` take the place of the settings table.*. `names` has, by each person's address,
    what the study calls them, or nothing if they have left. So have any others who are `withdrawn`.
    """

    picks: Mapping[str, str] | None = field(default=None, hash=False)
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    withdrawn: tuple[str, ...] = ()
    has_answers: bool = False

    @classmethod
    def of(cls, file: InputFile) -> "Questionnaire":
        return file if isinstance(file, cls) else cls(file.name, file.data)

    def name_of(self, person: "Person") -> str:
        left = person.name in self.withdrawn or person.place_name in self.withdrawn
        return self.names.get(person.address, "" if left else person.name)


@dataclass(frozen=True)
class Member:
    """An expert, with the place of the questionnaire and of each judgment."""

    expert: Expert
    place: Place
    cells: Mapping[Pair, Place]
    weight: float = 1.0
    """0 leaves the expert out."""


@dataclass(frozen=True)
class Panel:
    """`criteria` maps each id to its name. It is sound only if the reading found no error."""

    criteria: Mapping[str, str]
    members: Sequence[Member]
    hierarchy: Hierarchy
    groups: Mapping[str, str] = field(default_factory=dict)
    """The name of each group of criteria."""
    known_names: Collection[str] = ()
    """All that a weight may be set for."""


def paper_panel(criteria: Sequence[Criterion], diagnostics: Diagnostics) -> Panel:
    """The panel that stands in when no questionnaire is given."""
    names = {criterion.id: criterion.name for criterion in criteria}
    if added := [c.name for c in criteria if key(c.id) not in DEFAULTS]:
        message = f"No questionnaire is given, and the paper's panel did not judge {listed(added)}."
        diagnostics.error(Place(), f"{message} Add a questionnaire that compares all criteria.")
    else:
        message = "No questionnaire was given, so the criterion weights are those of the panel"
        diagnostics.notice(Place(), f"{message} in the paper (Razi-Kazemi et al., 2013).")
    member = Member(PAPER_PANEL.restricted_to(names), Place(), {})
    return Panel(names, [member], Hierarchy({TOP: list(names)}), known_names=[PAPER_PANEL.name])
