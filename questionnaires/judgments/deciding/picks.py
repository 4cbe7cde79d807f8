"""What the user has said about a file's tables and criteria."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress

from questionnaires.files import InputFile
from questionnaires.files.sheet import position
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding.verdicts import IGNORED, Verdicts
from questionnaires.problems import Place, Problem
from questionnaires.words import key, quoted

_PLACE = re.compile(r"(?:\[(?P<file>.*)\])?'?(?P<sheet>.*?)'?!(?P<cell>\$?\w+\$?\w*)(?::.*)?")


def pick_criteria(table: Candidate, picks: Mapping[str, str]) -> None:
    """Rename or drop the criteria that the user has picked a meaning for."""
    meant = {name: picks.get(key(label), label) for name, (label, _) in table.labels.items()}
    kept = {name: label for name, label in meant.items() if key(label) != "ignore"}
    new = {n: identity(label) if label != table.labels[n][0] else n for n, label in kept.items()}
    uses = Counter(new.values())
    if twice := next((name for name, own in new.items() if uses[own] > 1 and own != name), None):
        label, place = table.labels[twice]
        message = f"{quoted(label)} is picked as {meant[twice]}, which the file has already."
        table.problems.append(Problem(*place, f"{message} Correct the name in the file."))
    elif picks:
        table.rename(new, kept)


def tables_at(text: str, found: Sequence[Candidate]) -> list[Candidate] | None:
    """The table that starts at SHEET!CELL, or holds that cell. None if it is in another file."""
    if not (place := _PLACE.fullmatch(text)):
        return None
    own = [
        table
        for table in found
        if table.sheet.name.casefold() == place["sheet"].casefold()
        and place["file"] in (None, table.sheet.file)
    ]
    with suppress(ValueError):
        cell = position(place["cell"])
        exact = [table for table in own if table.area[:2] == cell]
        holding = [table for table in own if table.area.holds(*cell)]
        titled = [t for t in own if not t.line and any(area.holds(*cell) for area in t.frame)]
        return exact or holding or titled[:1] or ([] if own else None)
    return [] if own else None


def may_concern(pick: str, file: InputFile) -> bool:
    """Whether it names that file, or none."""
    named = (place := _PLACE.fullmatch(pick)) and place["file"]
    return not named or file.holds(Place(named))


def pick_tables(picks: Mapping[str, str], verdicts: Verdicts) -> set[str]:
    """Returns the picks that were of use."""
    used = set()
    for text, value in picks.items():
        for table in tables_at(text, verdicts.found) or ():
            used.add(text)
            if key(value) == "ignore":
                verdicts.leave([table], IGNORED)
            else:
                table.name = value[:100]
                verdicts.picked.add(table)
    return used
