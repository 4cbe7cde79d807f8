"""Whose the remaining tables are, and what to call each of those experts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from questionnaires.files.sheet import Area, Sheet
from questionnaires.judgments import clues
from questionnaires.judgments.candidate import Candidate
from questionnaires.judgments.deciding import likeness
from questionnaires.judgments.deciding.by_products import own_words
from questionnaires.judgments.deciding.verdicts import BLANK, Verdicts
from questionnaires.words import key

_GENERIC_SHEET = re.compile(rf"({clues.SHEET}|in|e|dm|expert|questionnaire|matrix)?\d*")


@dataclass(eq=False)
class Person:
    """`place_name` says where the answers stand. Settings may use it in place of `name`.

    `address` tells the person from all others in the file, whatever they are called.
    """

    tables: list[Candidate]
    name: str = ""
    place_name: str = ""
    address: str = ""

    @property
    def weight(self) -> float:
        return next((table.weight for table in self.tables if table.weight is not None), 1.0)


class People:
    """Each table of the first level is one expert's. The groups' tables are given to those."""

    def __init__(self, first_level: Sequence[Candidate], verdicts: Verdicts) -> None:
        self._verdicts = verdicts
        self._of = {table: Person([table]) for table in verdicts.live(first_level)}
        self.all = list(self._of.values())
        self._by_line = {
            (table.sheet, table.line): p for table, p in self._of.items() if table.line
        }
        self._are_signed = any(table.signed_by for table in self._of)
        self._on_sheet: dict[Sheet, list[Candidate]] = {}
        # Also those that were left out before they had a topic, such as by a setting.
        names = first_level[0].labels.keys()
        for table in verdicts.found:
            if len(names & table.labels.keys()) > 1 and not table.derived:
                self._on_sheet.setdefault(table.sheet, []).append(table)
        self._by_name: dict[str, list[Person]] = {}
        for table, person in self._of.items():
            called = (table.signed_by, table.start, *own_words(table, first_level))
            for name in set(map(key, called)) - {""}:
                self._by_name.setdefault(name, []).append(person)

    def share_out(self, tables: Sequence[Candidate]) -> None:
        verdicts, given = self._verdicts, dict[Person, Candidate]()
        owners = {table: self._owner(table) for table in verdicts.live(tables)}
        plain = not any(table.signed_by or table.line for table in owners)
        if plain and len(owners) == len(self.all) > len(set(owners.values()) - {None}):
            owners = dict(zip(owners, self.all, strict=True))
            for table in owners:
                table.assumptions.append("It was given to an expert by the order of the tables.")
        for table, owner in owners.items():
            if isinstance(owner, str):
                verdicts.leave([table], owner)
            elif owner is None and (table.signed_by or table.line):
                self.all.append(person := Person([table]))
                self._by_name.setdefault(key(table.signed_by), []).append(person)
                self._by_line |= {(table.sheet, table.line): person} if table.line else {}
            elif owner is None:
                verdicts.doubt(table, "names no expert")
            elif (first := given.setdefault(owner, table)) is table:
                owner.tables.append(table)
            elif likeness.repeats(table, first):
                verdicts.copy(table, first)
            else:
                verdicts.doubt(table, f"differs from {first.start}, which seems the same expert's")

    def _owner(self, table: Candidate) -> Person | str | None:
        """Or the reason for leaving it out, if it goes with a table that was."""
        if table.line and (table.sheet, table.line) in self._by_line:
            return self._by_line[table.sheet, table.line]
        named = self._by_name.get(key(table.signed_by), []) if table.signed_by else []
        if named or table.line or (table.name and self._are_signed):
            here = [person for person in named if person.tables[0].sheet is table.sheet]
            return next(iter(here or named), None)
        titled = {person for title in table.titles for person in self._by_name.get(key(title), ())}
        if len(titled) == 1:
            return titled.pop()
        if beside := self._on_sheet.get(table.sheet):
            return self._owner_of_nearest(table.area, beside)
        return self.all[0] if len(self.all) == 1 else None

    def _owner_of_nearest(self, area: Area, beside: Sequence[Candidate]) -> Person | str | None:
        def distance(other: Candidate) -> tuple[bool, int, int]:
            down, across = area.top - other.area.top, area.left - other.area.left
            return down < 0, abs(down), abs(across)

        anchor = min(beside, key=distance)
        while anchor in self._verdicts.originals:
            anchor = self._verdicts.originals[anchor]
        # One that is left out may be a copy all the same, with its expert's groups below it.
        twins = (t for t in beside if t in self._of and likeness.repeats(anchor, t))
        if anchor not in self._of and not anchor.signed_by:
            anchor = next(twins, anchor)
        reason = self._verdicts.reasons.get(anchor)
        return self._of.get(anchor) or (None if reason == BLANK else reason)


def name_all(people: Sequence[Person], found: Sequence[Candidate]) -> None:
    """Without a name in the table: its title, or else the sheet or the file."""
    firsts = [person.tables[0] for person in people]
    on_sheet = Counter(table.sheet.name for table in firsts)
    topics = Counter(sheet for sheet, _ in {(t.sheet, frozenset(t.labels)) for t in found})
    shared = [table for table in firsts if on_sheet[table.sheet.name] > 1 and not table.line]
    titles = {table: next(iter(own_words(table, firsts)), "") for table in shared}
    uses = Counter(titles.values())
    for person, table in zip(people, firsts, strict=True):
        sheet = table.sheet
        name = next((own.name for own in person.tables if own.name), "")
        # Every copy of a form may have "of expert 1" in its title.
        if len(people) == 1 and any(name != t and name == clues.expert_in(t) for t in table.titles):
            name = ""
        if uses[title := titles.get(table, "")] == 1 and len(title) <= 60 and title != sheet.name:
            name = name or title
        if on_sheet[sheet.name] == 1 and topics[sheet] > 1:
            name = name or clues.expert_in(sheet.name)
        person.place_name = _place_name(table, on_sheet)
        person.name = name or person.place_name


def _place_name(table: Candidate, on_sheet: Counter[str]) -> str:
    sheet, name = table.sheet.name, PurePosixPath(table.sheet.file).stem
    if len(on_sheet) > 1:
        name = f"{name} - {sheet}" if _GENERIC_SHEET.fullmatch(key(sheet)) else sheet
    return f"{name} - {table.line or table.place.cell}" if on_sheet[sheet] > 1 else name
