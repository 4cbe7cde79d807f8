"""What is wrong with an input, as data: where, what, and what to do about it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "notice"]
MAX_LISTED = 1000


class Place(NamedTuple):
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None

    def __str__(self) -> str:
        # A CSV file is its own sheet.
        own = bool(self.file and self.sheet and self.sheet in self.file.rsplit("/")[-1].split("."))
        sheet = None if own or not self.sheet else f"sheet {self.sheet}"
        cell = self.cell if not self.cell or " " in self.cell else f"cell {self.cell}"
        return ", ".join(filter(None, (self.file, sheet, cell)))


@dataclass(frozen=True)
class Choice:
    """A problem that a user can settle by giving `setting` one of `options`.

    `preview` has the first cells of the table that it is about. A word stands in `count` rows,
    and is `taken_as` one of the options if it stops nothing.
    """

    setting: str
    label: str
    options: tuple[str, ...]
    preview: tuple[tuple[str, ...], ...] = ()
    count: int | None = None
    taken_as: str | None = None


@dataclass(frozen=True)
class Problem:
    """An error stops the analysis, a warning may be a mistake, a notice tells an assumption."""

    file: str | None
    sheet: str | None
    cell: str | None
    message: str
    severity: Severity = "error"
    choice: Choice | None = None
    tables: tuple[Choice, ...] = ()
    """With a question about a file's tables: each of them, and what it can be set to."""

    def __str__(self) -> str:
        place = str(Place(self.file, self.sheet, self.cell))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Reading:
    """How one table of a file was understood."""

    file: str
    sheet: str
    range: str
    layout: str
    content: str
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class JoinedRegister:
    """`by` names the columns on which `matched` of its `breakers` were found in the study."""

    file: str
    sheet: str
    by: str
    breakers: int
    matched: int


@dataclass(frozen=True)
class Matched:
    """A breaker of the study, and the row of a register that was joined to it."""

    id: str
    substation: str
    register_id: str
    place: str


@dataclass(frozen=True)
class Mismatch:
    """`kind` is only in the register, only in the study, or conflict."""

    kind: str
    id: str
    substation: str
    place: str
    nearest: str | None = None
    detail: str = ""


@dataclass(frozen=True)
class Join:
    """How registers and study fit together. The counts are of all mismatches, listed or not."""

    registers: list[JoinedRegister]
    only_in_registers: int
    only_in_study: int
    conflicts: int
    mismatches: list[Mismatch]


class InputError(Exception):
    """Bad input. `problems` holds every error that was found, then the warnings."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, (self.problems,)

    @classmethod
    def at(cls, place: Place, message: str) -> "InputError":
        return cls([Problem(*place, message)])


class Diagnostics:
    """Gathers problems while files are read, so that all are reported at once."""

    def __init__(self) -> None:
        self._found: dict[Severity, dict[Problem, None]] = {
            "error": {},
            "warning": {},
            "notice": {},
        }
        self._unlisted: dict[Severity, int] = dict.fromkeys(self._found, 0)
        self.readings: list[Reading] = []
        self.join: Join | None = None
        self.matches: list[Matched] = []
        self.error_count = 0

    def add(self, problem: Problem) -> None:
        self.error_count += problem.severity == "error"
        if len(self._found[problem.severity]) < MAX_LISTED:
            self._found[problem.severity][problem] = None
        else:
            self._unlisted[problem.severity] += 1

    def include(self, other: "Diagnostics") -> None:
        """All that an earlier reading has found."""
        for severity, found in other._found.items():
            self._found[severity] |= found
            self._unlisted[severity] += other._unlisted[severity]
        self.error_count += other.error_count
        self.readings += other.readings
        self.join, self.matches = other.join or self.join, other.matches or self.matches

    def absorb(self, error: InputError) -> None:
        for problem in error.problems:
            self.add(problem)

    def error(self, place: Place, message: str, choice: Choice | None = None) -> None:
        self.add(Problem(*place, message, "error", choice))

    def warning(self, place: Place, message: str, choice: Choice | None = None) -> None:
        self.add(Problem(*place, message, "warning", choice))

    def notice(self, place: Place, message: str, choice: Choice | None = None) -> None:
        self.add(Problem(*place, message, "notice", choice))

    def has_error_at(self, place: Place) -> bool:
        return any((p.file, p.sheet, p.cell) == place for p in self._found["error"])

    def of(self, *severities: Severity) -> list[Problem]:
        problems: list[Problem] = []
        for severity in severities:
            problems += self._found[severity]
            if more := self._unlisted[severity]:
                text = f"{more:,} more {severity}s are not listed. Mend those above to see them."
                problems.append(Problem(None, None, None, text, severity))
        return problems

    def remarks(self) -> list[str]:
        """The warnings and notices, as sentences for a result."""
        return [str(problem) for problem in self.of("warning", "notice")]

    def raise_errors(self) -> None:
        if self.error_count:
            raise InputError(self.of("error", "warning"))
