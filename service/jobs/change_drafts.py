"""What a change makes of a study: the new content, checked, with a summary for its history."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from questionnaires import InputError, InputFile, limits
from questionnaires.amendments import Amendments, Key
from questionnaires.problems import Place
from questionnaires.register.edits import Edits, merged
from questionnaires.words import assigned, counted, listed, nearest, quoted
from service.decision.check import Check, registers_after, validate
from service.decision.editing.updates import updates_beyond
from service.decision.inputs import Adopted, Case
from service.jobs import child_processes
from service.store import studies
from service.store.database import Database, NotFoundError
from service.store.studies import Content, StoredFile
from service.store.versions import NewVersion


@dataclass(frozen=True)
class Change:
    """A setting whose value is None goes back to what the study's file says.

    `registers` replace those of their kind, lists or failure logs. An empty list removes all.
    `amendments` follow the earlier ones, of which the rows in `remove_rows` go. `seen` is the
    version that its author was looking at, if it was made by hand.
    """

    study: Sequence[InputFile] = ()
    questionnaires: Sequence[InputFile] = ()
    settings: Mapping[str, str | None] = field(default_factory=dict)
    edits: Edits = field(default_factory=dict)
    remove_expert: str | None = None
    registers: Sequence[InputFile] | None = None
    amendments: Amendments = field(default_factory=Amendments)
    remove_rows: Collection[tuple[str, Key]] = ()
    adopt: Adopted | None = None
    end_adoption: bool = False
    seen: int | None = None


@dataclass(frozen=True)
class Draft:
    """`replaced` names the experts whose earlier answers no longer count."""

    version: NewVersion
    replaced: list[str]
    check: Check


def case_after(database: Database, old: Content, change: Change) -> Case:
    """The study as the change leaves it, with the new questionnaires alone."""
    settings = {k: v for k, v in {**old.settings, **change.settings}.items() if v is not None}
    files = change.study or studies.load(database, old.study)
    new_registers = change.registers is not None
    registers = change.registers or studies.load(database, () if new_registers else old.registers)
    if change.registers and old.registers:
        registers = child_processes.call(
            registers_after, studies.load(database, old.registers), change.registers
        )
    amendments = old.amendments.without(change.remove_rows)
    case = Case(
        files, change.questionnaires, settings, registers=registers, with_saved_answers=False
    )
    edits: Edits = old.edits
    if (change.study or new_registers or change.remove_rows) and (edits or amendments.rows):
        corrected = amendments.followed_by(replace(change.amendments, rows={}))
        edits, amendments = child_processes.call(
            updates_beyond,
            replace(case, edits=edits, amendments=corrected),
            replace(studies.case_with(database, old), questionnaires=()),
            bool(change.study),
            new_registers,
            old.by_hand,
        )
    amendments = amendments.followed_by(change.amendments)
    return replace(case, edits=merged(edits, change.edits), amendments=amendments)


def draft_of(database: Database, old: Content, change: Change) -> Draft:
    """Raises InputError if the study, or a questionnaire that comes with the change, is bad."""
    case = case_after(database, old, change)
    validated = child_processes.call(validate, case)
    if validated.misplaced:
        proper = [file for file in change.questionnaires if file not in validated.misplaced]
        registers = [*(change.registers or ()), *validated.misplaced]
        return draft_of(database, old, replace(change, questionnaires=proper, registers=registers))
    saved = [
        file for file in validated.with_answers if change.study and file not in case.questionnaires
    ]
    if saved and not (old.questionnaires or change.questionnaires):
        return draft_of(database, old, replace(change, questionnaires=saved))
    arriving = [
        StoredFile.of(file, names)
        for file, names in zip(change.questionnaires, validated.experts, strict=True)
        if names
    ]
    questionnaires, replaced, panel = _panel_after(old, arriving, change.remove_expert)
    content = Content(
        [StoredFile.of(file) for file in case.study],
        questionnaires,
        {name: str(value) for name, value in case.settings.items()},
        {breaker: dict(values) for breaker, values in case.edits.items()},
        validated.fixed_day,
        [StoredFile.of(file) for file in case.registers],
        case.amendments,
        None if change.end_adoption else change.adopt or old.adopted,
        _by_hand(old, change, case.edits),
    )
    parts = [
        *_files_summary(old, content, change, validated.check),
        *["The answers saved in it are not used, as there are questionnaires."] * bool(saved),
        *panel,
        *_adoption_summary(old, content),
        *_settings_summary(old, content),
        *_rows_summary(change),
        *_edits_summary(change.edits),
    ]
    summary = "".join(filter(str.isprintable, " ".join(parts)))
    files = (*change.study, *(change.registers or ()), *change.questionnaires)
    return Draft(
        NewVersion(content, summary, files, change.remove_expert), replaced, validated.check
    )


def _by_hand(old: Content, change: Change, edits: Edits) -> dict[str, list[str]]:
    def is_so(breaker: str, name: str) -> bool:
        if name in change.edits.get(breaker, ()):
            return change.seen is not None
        return name in old.by_hand.get(breaker, ())

    found = {breaker: [n for n in values if is_so(breaker, n)] for breaker, values in edits.items()}
    return {breaker: names for breaker, names in found.items() if names}


def superseded(old: Edits, new: Edits) -> dict[str, list[str]]:
    """For each breaker, the updates that are gone, in words."""
    found = {
        breaker: [
            assigned(name, value)
            for name, value in values.items()
            if name not in new.get(breaker, ())
        ]
        for breaker, values in old.items()
    }
    return {breaker: gone for breaker, gone in found.items() if gone}


def _panel_after(
    old: Content, arriving: list[StoredFile], removed: str | None
) -> tuple[list[StoredFile], list[str], list[str]]:
    """The questionnaires, the experts whose answers are replaced, and sentences on it."""
    present = {name.casefold(): name for file in old.questionnaires for name in file.experts}
    names = [name for file in arriving for name in file.experts]
    replaced = [name for name in names if name.casefold() in present]
    leaving, parts = {name.casefold() for name in replaced}, []
    if added := [name for name in names if name.casefold() not in present]:
        parts.append(f"Answers of {listed(added)} added.")
        if len(added) == 1 and (like := nearest(added[0], present.values(), cutoff=0.7)):
            parts.append(f"If that is the same person as {like}, remove one of the two.")
    parts += [f"Answers of {listed(replaced)} replaced."] * bool(replaced)
    if removed is not None:
        if removed.casefold() not in present:
            raise NotFoundError(f"The study has no expert {quoted(removed)}.")
        leaving.add(removed.casefold())
        parts.append(f"Answers of {removed} removed.")
    if len(present) + len(added) > limits.EXPERTS:
        raise InputError.at(
            Place(), f"A study can have {limits.EXPERTS:,} experts. Remove some first."
        )
    staying = [file for stored in old.questionnaires if (file := _without(stored, leaving)).experts]
    return staying + arriving, replaced, parts


def _without(file: StoredFile, leaving: set[str]) -> StoredFile:
    gone = [name for name in file.experts if name.casefold() in leaving]
    staying = [name for name in file.experts if name not in gone]
    return replace(file, experts=staying, withdrawn=[*file.withdrawn, *gone])


def _files_summary(old: Content, new: Content, change: Change, check: Check) -> list[str]:
    parts = [f"Study file {listed(f.name for f in change.study)}."] if change.study else []
    if change.registers is not None:
        parts += [
            f"Register {r.file}: {r.matched:,} of {counted(r.breakers, 'breaker')} matched."
            for r in (check.join.registers[:5] if check.join else ())
        ]
        digests = {file.sha256 for file in new.registers}
        gone = [file.name for file in old.registers if file.sha256 not in digests]
        parts += [f"The earlier {listed(gone)} no longer counts."] * bool(gone)
    if change.study or change.registers is not None:
        if lost := superseded(old.edits, new.edits):
            count = counted(len(lost), "breaker")
            parts.append(f"It supersedes the updates of {count}: {listed(lost)}.")
        if rows := old.amendments.keyed().keys() - new.amendments.keyed().keys():
            sheets = listed(sorted({sheet for sheet, _ in rows}))
            parts.append(f"It supersedes what was entered in the browser under {sheets}.")
    return parts


def _adoption_summary(old: Content, new: Content) -> list[str]:
    if new.adopted and new.adopted != old.adopted:
        return [f"The plan {quoted(new.adopted.name)} is adopted."]
    if old.adopted and not new.adopted:
        return [f"The plan {quoted(old.adopted.name)} is no longer adopted."]
    return []


def _settings_summary(old: Content, new: Content) -> list[str]:
    before, after = old.settings, new.settings
    altered = [name for name in {**before, **after} if before.get(name) != after.get(name)]
    told = (f"{name} = {after.get(name, '(as in the file)')}" for name in altered)
    return [f"Settings: {listed(told)}."] * bool(altered)


def _rows_summary(change: Change) -> list[str]:
    wordings = {
        "Bays": ("Layout of {} saved.", "substation"),
        "Breakers": ("Breaker {} added.", "id"),
        "Types": ("Failure data of the type {} saved.", "type"),
        "Criteria": ("Level {} added.", "level"),
    }
    parts = [
        text.format(listed(dict.fromkeys(str(row[column]) for row in rows)))
        for sheet, (text, column) in wordings.items()
        if (rows := change.amendments.rows.get(sheet))
    ]
    if gone := [own[0] for sheet, own in change.remove_rows if sheet == "Bays"]:
        parts.append(f"Layout of {listed(gone)} removed.")
    count = len(change.amendments.corrections)
    return parts + [f"{counted(count, 'cell')} corrected."] * bool(count)


def _edits_summary(edits: Edits) -> list[str]:
    if not edits:
        return []
    first, *others = edits.values()
    values = listed(assigned(name, value) for name, value in first.items())
    same = all(other == first for other in others)
    return [f"Attributes of {listed(edits)} updated" + f": {values}" * same + "."]
