"""What a version of a stored study holds: its files, and all that was entered beside them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from questionnaires import InputFile
from questionnaires.amendments import Amendments, Row
from questionnaires.files.inputs import PartOfFile
from questionnaires.judgments.panel import Questionnaire
from questionnaires.problems import Diagnostics
from questionnaires.register.updates import Updates
from questionnaires.register.work import Work
from questionnaires.study import Study, read_study

Blobs = Mapping[str, bytes]
"""Files by their SHA-256."""


@dataclass(frozen=True)
class Expert:
    """The `key` stays through new answers and new names. No other expert has the `name`.

    The file has the answers at `address`, and calls them `signed`, or `place_name`.
    """

    key: str
    name: str
    address: str = ""
    signed: str = ""
    place_name: str = ""
    counts: bool = True


@dataclass(frozen=True)
class StoredFile:
    """Of a questionnaire's experts, `experts` count, and `withdrawn` were replaced or removed.
    `people` has them all, unless it was stored before they had keys. `picks` are the settings
    table.* that were made for it.

    Of an earlier study file, only the `sheets` count that the newer one lacks.
    """

    name: str
    sha256: str
    bytes: int
    experts: list[str] = field(default_factory=list)
    withdrawn: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    people: list[Expert] = field(default_factory=list)
    picks: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, file: InputFile) -> "StoredFile":
        return cls(file.name, file.sha256, len(file.data))

    def questionnaire(self, blobs: Blobs) -> Questionnaire:
        picks = None if self.experts and not self.people else self.picks
        names = {own.address: own.name * own.counts for own in self.people}
        known = picks, names, (*self.withdrawn,), bool(self.experts or self.people)
        return Questionnaire(self.name, blobs[self.sha256], *known)

    def load(self, blobs: Blobs) -> InputFile:
        data = blobs[self.sha256]
        return (
            PartOfFile(self.name, data, (*self.sheets,))
            if self.sheets
            else InputFile(self.name, data)
        )


@dataclass(frozen=True)
class Commitment:
    """A monitor of an adopted plan, what it was to cost, and its breaker's `key`."""

    id: str
    substation: str
    cost: float
    key: str | None = None


@dataclass(frozen=True)
class Adopted:
    """A plan that has been decided on. Its list stays, whatever later rankings say.

    `monitored` has the keys of the breakers that had a monitor then, where that is known.
    """

    plan_id: int
    name: str
    by: str
    on: date
    budget: float
    objective: str
    monitors: list[Commitment]
    substation_costs: dict[str, float]
    must_include: str = ""
    must_exclude: str = ""
    monitored: list[str] | None = None


@dataclass(frozen=True)
class Difference:
    """One thing in which a version differs from the one before. `kept` is null, unless there was
    the choice to keep what is old."""

    kind: str
    subject: str
    column: str = ""
    old: str = ""
    new: str = ""
    kept: bool | None = None

    @property
    def name(self) -> str:
        return f"{self.kind}: {self.subject}: {self.column}"


KINDS = {
    "lost column": "Columns that the files no longer have",
    "lost sheet": "Sheets that the files no longer have",
    "superseded": "Edits that the files contradict",
    "work": "Work done",
    "setting": "Settings changed",
    "added": "Breakers added",
    "gone": "Breakers gone",
    "changed": "Values changed",
}


@dataclass(frozen=True)
class Content:
    """`settings` override the study's Settings sheet. `fixed_day` is as_of, if either sets it.

    `edits` are by breakers' keys, and `keys` says where those stand in the files. `by_hand` names
    the edits that were made on the pages. `bases` has what a file last said under such an edit, if
    it is blank there now. Of the `differences`, `counts` has the whole number of each kind.
    `waiting_picks` are the settings table.* whose file has not come yet.
    """

    study: list[StoredFile]
    questionnaires: list[StoredFile] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    edits: dict[str, Row] = field(default_factory=dict)
    fixed_day: date | None = None
    registers: list[StoredFile] = field(default_factory=list)
    amendments: Amendments = field(default_factory=Amendments)
    adopted: Adopted | None = None
    by_hand: dict[str, list[str]] = field(default_factory=dict)
    keys: dict[str, tuple[str, str]] = field(default_factory=dict)
    bases: dict[str, dict[str, str]] = field(default_factory=dict)
    work: list[Work] = field(default_factory=list)
    waiting_picks: list[str] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list, compare=False)
    counts: dict[str, int] = field(default_factory=dict, compare=False)

    @property
    def files(self) -> list[StoredFile]:
        return [*self.study, *self.registers, *self.questionnaires]

    def updates(self, known_on: date | None = None) -> Updates:
        return Updates(self.edits, self.amendments, self.keys, self.work, known_on)

    def read(self, blobs: Blobs) -> Study:
        """Whatever is wrong with it."""
        files, registers = ([f.load(blobs) for f in own] for own in (self.study, self.registers))
        return read_study(
            files, self.settings, Diagnostics(), "breakers", registers, self.updates(), cached=True
        )
