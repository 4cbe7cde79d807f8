"""From a file to its experts: finding its tables, and deciding what they are."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fahp import Criterion
from questionnaires import limits
from questionnaires.files import InputFile
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Sheet
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding import Decided, Verdicts, Wanted, decide
from questionnaires.judgments.deciding.picks import pick_criteria, pick_tables
from questionnaires.judgments.deciding.verdicts import OTHER
from questionnaires.judgments.finding import candidates_on, too_many_experts
from questionnaires.judgments.finding.near_misses import nearest_miss
from questionnaires.judgments.saved import read_saved, saved_among
from questionnaires.problems import Choice, Diagnostics, InputError, Place
from questionnaires.settings import Settings
from questionnaires.words import key, listed

_NOTHING_FOUND = "No pairwise comparisons were found, nor any header of a study or a register."
_HOW = (
    "For a questionnaire, use the template, or a square table with the same criteria along its top "
    "and its left side."
)


@dataclass
class Opener:
    """`criteria` are a study's. Where there are `several` files, questions name theirs."""

    settings: Settings
    diagnostics: Diagnostics
    criteria: Sequence[Criterion] | None = None
    several: bool = False
    used_picks: set[str] = field(default_factory=set)

    @property
    def wanted(self) -> Wanted:
        only = [name.strip() for name in self.settings.criteria.split(";") if name.strip()]
        criteria = self.criteria or ()
        parents = {identity(c.id): identity(c.group) for c in criteria if c.group}
        parents |= {
            identity(name): "ignore" if key(parent) == "ignore" else identity(parent)
            for name, parent in self.settings.group.items()
        }
        return Wanted(only or [criterion.id for criterion in criteria], bool(only), parents)

    def open(self, file: InputFile) -> list[Decided]:
        """One for the file, or for each that it holds."""
        diagnostics = self.diagnostics
        before = diagnostics.error_count
        sheets = open_sheets([file], diagnostics, self.settings.encoding)
        by_file: dict[str, list[Candidate]] = {}
        try:
            if saved := list(saved_among(sheets)):
                return list(filter(None, (read_saved(sheet, diagnostics) for sheet in saved)))
            for sheet in (sheet for sheet in sheets if not sheet.hidden):
                (found := by_file.setdefault(sheet.file, [])).extend(
                    candidates_on(sheet, self.settings)
                )
                _check_size(found, Place(sheet.file))
        except InputError as error:
            diagnostics.absorb(error)
            return []
        filled = [found for found in by_file.values() if found]
        if not filled and diagnostics.error_count == before:
            self._refuse(file, sheets)
        accounts = [Verdicts(found, self.several or len(filled) > 1) for found in filled]
        decided = [own for verdicts in accounts if (own := self._decided(verdicts))]
        if accounts and not decided and diagnostics.error_count == before:
            self._say_why_nobody(accounts[0])
        return decided

    def _decided(self, verdicts: Verdicts) -> Decided | None:
        picks = self.settings.picks("criterion")
        for table in verdicts.found:
            pick_criteria(table, picks)
        self.used_picks |= pick_tables(self.settings.table, verdicts)
        try:
            decided = decide(verdicts, self.wanted)
        except InputError as error:
            self.diagnostics.absorb(error)
            return None
        if decided.people:
            verdicts.report(self.diagnostics)
        return decided if decided.people else None

    def _say_why_nobody(self, verdicts: Verdicts) -> None:
        place, reasons = verdicts.found[0].place, set(verdicts.reasons.values())
        if OTHER in reasons:
            sets = dict.fromkeys(
                ";".join(text for text, _ in t.labels.values()) for t in verdicts.found
            )
            self.diagnostics.error(
                place,
                f"No table compares {self.settings.criteria}. "
                f"Set criteria to one of {listed(sets, 5)}.",
                Choice("criteria", "The only set of criteria to read", tuple(sets)),
            )
        elif any(table.entries for table in verdicts.found):
            self.diagnostics.warning(place, "All tables of this file are set to ignore.")
        else:
            self.diagnostics.error(place, "No comparison is answered. Fill it in, or leave it out.")

    def _refuse(self, file: InputFile, sheets: Sequence[Sheet]) -> None:
        place, miss = nearest_miss(sheets, self.settings) or (Place(file.name), _HOW)
        self.diagnostics.error(place, f"{_NOTHING_FOUND} {miss}")


def _check_size(found: Sequence[Candidate], place: Place) -> None:
    """Tables of alternatives may be larger than those of criteria, which are checked later."""
    if len(found) > limits.TABLES:
        raise too_many_experts(place)
    sets = {frozenset(table.labels) for table in found}
    if len(sets) > limits.TOPICS or max(map(len, sets), default=0) > limits.TOPICS:
        message = f"At most {limits.CRITERIA} criteria can be compared, in {limits.TOPICS} sets."
        raise InputError.at(place, f"{message} Group or drop some, and check their spelling.")
