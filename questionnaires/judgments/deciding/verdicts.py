"""The account of a file's tables: which are left out and why, and what must be asked."""

from collections.abc import Iterable, Sequence
from itertools import islice

from questionnaires.judgments.candidate import Candidate
from questionnaires.problems import Choice, Diagnostics, InputError, Place, Problem
from questionnaires.words import counted, listed, show

BLANK = "without answers"
DERIVED = "calculated from another, as the diagonal is not 1"
COPY = "repeating another"
FROM_A_LIST = "calculated from the list on its sheet"
MEAN = "with the result of all experts"
EXAMPLE = "with an example"
ALTERNATIVES = "of alternatives, not criteria"
OTHER = "on other criteria"
STRAY = "that only looks like one"
IGNORED = "set to ignore"
_MOST_SHOWN, _PREVIEW_ROWS, _PREVIEW_COLUMNS = 40, 6, 7


class Verdicts:
    def __init__(self, found: Sequence[Candidate], one_of_several: bool) -> None:
        """Where the file is `one_of_several`, a setting must name it too."""
        self.found, self._qualified = found, one_of_several
        self.reasons: dict[Candidate, str] = {}
        self.originals: dict[Candidate, Candidate] = {}
        """For a copy, the table that it repeats; for a bound, that with the middle values."""
        self.picked: set[Candidate] = set()
        self._doubts: dict[Candidate, str] = {}

    def live(self, tables: Iterable[Candidate]) -> list[Candidate]:
        return [t for t in tables if t not in self.reasons and t not in self.originals]

    def leave(self, tables: Iterable[Candidate], reason: str) -> None:
        for table in self.live(tables):
            self.reasons[table] = reason

    def leave_unless_all(
        self, tables: Iterable[Candidate], among: Sequence[Candidate], reason: str
    ) -> None:
        chosen = [table for table in self.live(tables) if table not in self.picked]
        if len(chosen) < len(self.live(among)):
            self.leave(chosen, reason)

    def copy(self, table: Candidate, original: Candidate) -> None:
        self.reasons[table], self.originals[table] = COPY, original

    def doubt(self, table: Candidate, why: str) -> None:
        if table not in self.picked:
            self._doubts.setdefault(table, why)

    def is_doubted(self, table: Candidate) -> bool:
        return table in self._doubts

    def ask_about_doubts(self) -> None:
        """One question for them all."""
        if not (doubted := self.live(self._doubts)):
            return
        cases = "; ".join(f"{table.start} {self._doubts[table]}" for table in doubted[:5])
        cases += f"; and {len(doubted) - 5:,} more" * (len(doubted) > 5)
        which = "this table is" if len(doubted) == 1 else "these tables are"
        setting = f"table.{f'[{doubted[0].sheet.file}]' * self._qualified}{doubted[0].start}"
        message = (
            f"It is not clear whose {which}: {cases}. Set {setting}=NAME to count it as that "
            f"expert's, or {setting}=ignore."
        )
        others = [table for table in self.found if table not in doubted and table.entries]
        raise self.question(doubted[0], message, map(self.choice_for, [*doubted, *others]))

    def question(self, table: Candidate, message: str, choices: Iterable[Choice]) -> InputError:
        shown = tuple(islice(choices, _MOST_SHOWN))
        return InputError([Problem(*table.place, message, "error", shown[0], shown)])

    def choice_for(self, table: Candidate) -> Choice:
        if table in self._doubts and table not in self.reasons:
            state = self._doubts[table]
        elif table in self.reasons:
            state = f"is left out, as a table {self.reasons[table]}"
        else:
            state = "counts"
        names = [table.name, *table.titles[:1], table.sheet.name, table.start]
        names += [other.name for other in self.found[:20]]
        options = ("ignore", *dict.fromkeys(name for name in names if 0 < len(name) <= 60))
        label = f"The table at {table.start}, which {state},"
        return Choice(f"table.[{table.sheet.file}]{table.start}", label, options, preview(table))

    def report(self, diagnostics: Diagnostics) -> None:
        by_reason: dict[str, list[Candidate]] = {}
        for table in (table for table in self.found if table in self.reasons):
            by_reason.setdefault(self.reasons[table], []).append(table)
        by_reason.pop(STRAY, None)
        for reason, tables in by_reason.items():
            content = f"left out, as a table {reason}"
            diagnostics.readings += [table.reading(content) for table in tables[:_MOST_SHOWN]]
        parts = (
            f"{counted(len(tables), 'table')} {reason} ({listed((t.start for t in tables), 4)})"
            for reason, tables in by_reason.items()
        )
        if by_reason:
            remedy = " If one is an expert's, set table.SHEET!CELL=NAME."
            remedy *= bool({COPY, MEAN, EXAMPLE, FROM_A_LIST} & set(by_reason))
            diagnostics.notice(
                Place(self.found[0].sheet.file), f"Left out: {'; '.join(parts)}.{remedy}"
            )


def preview(table: Candidate) -> tuple[tuple[str, ...], ...]:
    """A matrix as it stands; of any other table, the first answers."""
    area, get = table.area, table.sheet.cells.get
    if table.is_matrix:
        rows = [
            [get(row, column) for column in range(area.left, area.right + 1)[:_PREVIEW_COLUMNS]]
            for row in range(area.top, area.bottom + 1)[:_PREVIEW_ROWS]
        ]
    else:
        labels, answers = table.labels, list(table.answers.values())[:_PREVIEW_ROWS]
        rows = [[labels[a.a][0], labels[a.b][0], a.judgment.number] for a in answers]
    title = [(table.titles[0][:80],)] if table.titles else []
    cells = (
        tuple(f"{v:.3g}" if isinstance(v, float) else show(v)[:20] for v in row) for row in rows
    )
    return (*title, *cells)
