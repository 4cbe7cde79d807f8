"""What a change makes of a study: the new content, checked, with a summary for its history."""

from dataclasses import dataclass, replace

from questionnaires import InputError
from questionnaires.problems import Place
from questionnaires.words import counted, listed
from service.decision.check import Check
from service.decision.inputs import Case, Inputs, gather_inputs, with_saved_answers
from service.study.content import Blobs, Content, Difference, Expert
from service.study.experts import Seating, with_distinct_names
from service.study.updates import Change
from service.study.versions import changed


@dataclass(frozen=True)
class Draft:
    """`replaced` names the experts whose earlier answers no longer count."""

    content: Content
    summary: str
    replaced: list[str]
    check: Check
    removed: Expert | None = None


@dataclass(frozen=True)
class Attempt:
    """A change as it turned out. The `inputs` have its new questionnaires alone, and any errors."""

    change: Change
    content: Content
    told: list[str]
    inputs: Inputs
    seating: Seating


def attempt(old: Content, change: Change, blobs: Blobs, then: Content | None = None) -> Attempt:
    change = replace(change, questionnaires=with_distinct_names(change.questionnaires))
    files = (*change.study, *(change.registers or ()), *change.questionnaires)
    blobs = {**blobs, **{file.sha256: file.data for file in files}}
    content, told = changed(old, change, blobs, then)
    seating = Seating(old, content, change, blobs)
    case = Case.of(replace(content := seating.content, questionnaires=[]), blobs)
    inputs = gather_inputs(replace(case, questionnaires=seating.arriving), needs_panel=False)
    inputs.diagnostics.include(seating.diagnostics)
    errors, saved = inputs.diagnostics.error_count, with_saved_answers(inputs.study, change.study)
    if saved and not (errors or old.questionnaires or change.questionnaires):
        return attempt(old, replace(change, questionnaires=saved), blobs, then)
    if set(saved) - set(change.questionnaires):
        told.append("The answers saved in it are not used, as there are questionnaires.")
    if inputs.misplaced and not errors:
        proper = [file for file in change.questionnaires if file not in inputs.misplaced]
        registers = [*(change.registers or ()), *inputs.misplaced]
        return attempt(
            old, replace(change, questionnaires=proper, registers=registers), blobs, then
        )
    if errors and (other := _keeping_less(old, change, blobs, then, content)):
        return other
    return Attempt(change, content, told, inputs, seating)


def _keeping_less(
    old: Content, change: Change, blobs: Blobs, then: Content | None, content: Content
) -> Attempt | None:
    """A sheet or column that nobody has asked to keep must not get the new file refused."""
    lost = [d for d in content.differences if d.kept and d.kind.startswith("lost")]
    if not (lost := [d for d in lost if not change.keep.keys() & {d.name, d.kind}]):
        return None

    def without(dropped: list[Difference]) -> Attempt | None:
        keep = {**change.keep, **{d.name: d not in dropped for d in lost}}
        tried = attempt(old, replace(change, keep=keep), blobs, then)
        return None if tried.inputs.diagnostics.error_count else tried

    if not (with_none := without(lost)):
        return None
    # The sheets of a network stand or fall together.
    choices = (*([d] for d in lost), [d for d in lost if d.subject not in ("Settings", "Criteria")])
    return next(filter(None, map(without, choices)), with_none)


def draft_of(old: Content, change: Change, blobs: Blobs, then: Content | None = None) -> Draft:
    """Raises InputError if the study, or a questionnaire that comes with the change, is bad."""
    tried = attempt(old, change, blobs, then)
    change, inputs, told, seating = tried.change, tried.inputs, tried.told, tried.seating
    inputs.diagnostics.raise_errors()
    if asked := [own.namesakes[0].name for own in seating.arrivals if own.is_open]:
        message = f"The study has answers of {listed(asked, 5)}. Say whether to replace them."
        raise InputError.at(Place(), message)
    check = Check.of(inputs.diagnostics)
    lists = check.join.registers if check.join and change.registers else []
    joined = [
        f"Register {r.file}: {r.matched:,} of {counted(r.breakers, 'breaker')} matched."
        for r in lists[:5]
    ]
    own = [f"Study file {listed(file.name for file in change.study)}."] * bool(change.study)
    logs = [
        f"Log {file.name}."
        for file in change.registers or ()
        if not any(file.holds(Place(r.file)) for r in lists)
    ]
    summary = "".join(
        filter(str.isprintable, " ".join((*own, *joined, *logs[:5], *told, *seating.told)))
    )
    content = replace(tried.content, fixed_day=inputs.study.fixed_day)
    replaced = [own.name for own in seating.arrivals if own.replaces]
    return Draft(content, summary, replaced, check, seating.removed)
