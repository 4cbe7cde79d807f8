"""From a file to its experts: finding its tables, and deciding what they are."""

from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

from fahp import Criterion
from questionnaires import limits
from questionnaires.files.opening import open_sheets
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding import Decided, Verdicts, Wanted, decide
from questionnaires.judgments.deciding.picks import may_concern, pick_criteria, pick_tables
from questionnaires.judgments.deciding.verdicts import OTHER
from questionnaires.judgments.finding import candidates_on, too_many_experts
from questionnaires.judgments.finding.near_misses import nearest_miss
from questionnaires.judgments.panel import Questionnaire
from questionnaires.judgments.saved import read_saved, saved_among
from questionnaires.problems import Choice, Diagnostics, InputError, Place
from questionnaires.settings import Settings
from questionnaires.words import key, listed

_NOTHING_FOUND = "No pairwise comparisons were found, nor any header of a study or a register."
_HOW = (
    "For a questionnaire, use the template, or a square table with the same criteria along its top "
    "and its left side."
)


def unique(name: str, taken: Container[str]) -> str:
    """With a number if need be. Those that are `taken` are in small letters."""
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(own for own in names if own.casefold() not in taken)


@dataclass
class Opener:
    """`criteria` are a study's. Where there are `several` files, questions name theirs."""

    settings: Settings
    diagnostics: Diagnostics
    criteria: Sequence[Criterion] | None = None
    several: bool = False
    picks_used: dict[str, bool] = field(default_factory=dict)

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

    def open(self, file: Questionnaire) -> list[Decided]:
        """One for the file, or for each that it holds."""
        found, taken = self._read(file), set[str]()
        for person in (person for decided in found for person in decided.people):
            first = person.tables[0]
            person.address = unique(f"{first.place}, {first.line}".removesuffix(", "), taken)
            taken.add(person.address.casefold())
        return found

    def _read(self, file: Questionnaire) -> list[Decided]:
        diagnostics = self.diagnostics
        before = diagnostics.error_count
        sheets = open_sheets([file], diagnostics, self.settings.encoding)
        by_file: dict[str, list[Candidate]] = {}
        try:
            if saved := list(saved_among(sheets)):
                return list(filter(None, (read_saved(sheet, diagnostics) for sheet in saved)))
            for sheet in (sheet for sheet in sheets if not sheet.hidden):
                found = by_file.setdefault(sheet.file, [])
                found += candidates_on(sheet, self.settings)
                _check_size(found, Place(sheet.file))
        except InputError as error:
            diagnostics.absorb(error)
            return []
        filled = [found for found in by_file.values() if found]
        if not filled and diagnostics.error_count == before:
            miss = None
            with suppress(InputError):
                miss = nearest_miss(sheets, self.settings)
            place, advice = miss or (Place(file.name), _HOW)
            diagnostics.error(place, f"{_NOTHING_FOUND} {advice}")
        picks = self.settings.table if file.picks is None else file.picks
        self.picks_used = {p: False for p in picks if may_concern(p, file)} | self.picks_used
        accounts = [Verdicts(found, self.several or len(filled) > 1) for found in filled]
        decided = [own for verdicts in accounts if (own := self._decided(verdicts, picks))]
        if accounts and not decided and diagnostics.error_count == before:
            self._say_why_nobody(accounts[0])
        return decided

    def _decided(self, verdicts: Verdicts, picks: Mapping[str, str]) -> Decided | None:
        meanings = self.settings.picks("criterion")
        for table in verdicts.found:
            pick_criteria(table, meanings)
        self.picks_used |= dict.fromkeys(pick_tables(picks, verdicts), True)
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
            sets = {";".join(text for text, _ in t.labels.values()): None for t in verdicts.found}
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


def _check_size(found: Sequence[Candidate], place: Place) -> None:
    """Tables of alternatives may be larger than those of criteria, which are checked later."""
    if len(found) > limits.TABLES:
        raise too_many_experts(place)
    sets = {frozenset(table.labels) for table in found}
    if len(sets) > limits.TOPICS or max(map(len, sets), default=0) > limits.TOPICS:
        message = f"At most {limits.CRITERIA} criteria can be compared, in {limits.TOPICS} sets."
        raise InputError.at(place, f"{message} Group or drop some, and check their spelling.")
