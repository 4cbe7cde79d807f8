"""A change to a study, as pages and the API alike send it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from questionnaires import InputFile
from questionnaires.amendments import Plain, Row
from questionnaires.corrections import Correction
from questionnaires.register.work import Work
from service.study.content import Adopted


@dataclass(frozen=True)
class Update:
    """A new value in a `column` of the breaker that `name` stands for."""

    name: str
    column: str
    value: Plain


@dataclass(frozen=True)
class Rows:
    """All rows of a `table` about one thing: a breaker, a substation's bays, a type or a level.

    Without `rows`, what was entered there is taken back.
    """

    table: str
    name: str
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class Owner:
    """Whose the answers at `address` are. Owners without one go by the order of the answers.

    `key` is that of the expert whose answers they replace, or "add" for another expert.
    """

    name: str = ""
    key: str = ""
    address: str = ""


@dataclass(frozen=True)
class Change:
    """A setting whose value is None goes back to what the study's file says.

    `registers` replace those of their kind, lists or logs. An empty list removes all. `keep` says
    of a difference, by its name or its kind, whether the old is to stay. `seen` is the version that
    its author was looking at, if it was made by hand. `same_name` says what to do with answers
    under the name of an expert who is there, unless their owner does: ask, replace or add.
    """

    study: Sequence[InputFile] = ()
    questionnaires: Sequence[InputFile] = ()
    settings: Mapping[str, str | None] = field(default_factory=dict)
    updates: Sequence[Update] = ()
    rows: Sequence[Rows] = ()
    work: Sequence[Work] = ()
    undone: Sequence[Work] = ()
    remove_expert: str | None = None
    registers: Sequence[InputFile] | None = None
    corrections: Sequence[Correction] = ()
    keep: Mapping[str, bool] = field(default_factory=dict)
    adopt: Adopted | None = None
    end_adoption: bool = False
    seen: int | None = None
    owners: Sequence[Owner] = ()
    same_name: str = ""

    @property
    def has_files(self) -> bool:
        return bool(self.study) or self.registers is not None


def updates_of(values: Mapping[str, Mapping[str, Plain]]) -> list[Update]:
    return [Update(name, *cell) for name, cells in values.items() for cell in cells.items()]
