"""What a change makes of a study: the new content, checked, with a summary for its history."""

from dataclasses import dataclass, replace

from questionnaires.words import counted
from service.decision.check import Check
from service.decision.inputs import Case, Inputs, gather_inputs, with_saved_answers
from service.study.content import Blobs, Content, StoredFile
from service.study.experts import panel_after
from service.study.updates import Change
from service.study.versions import changed


@dataclass(frozen=True)
class Draft:
    """`replaced` names the experts whose earlier answers no longer count."""

    content: Content
    summary: str
    replaced: list[str]
    check: Check


@dataclass(frozen=True)
class Attempt:
    """A change as it turned out. The `inputs` have its new questionnaires alone, and any errors."""

    change: Change
    content: Content
    told: list[str]
    inputs: Inputs


def attempt(old: Content, change: Change, blobs: Blobs, then: Content | None = None) -> Attempt:
    files = (*change.study, *(change.registers or ()), *change.questionnaires)
    blobs = {**blobs, **{file.sha256: file.data for file in files}}
    content, told = changed(old, change, blobs, then)
    case = Case.of(replace(content, questionnaires=[]), blobs)
    inputs = gather_inputs(replace(case, questionnaires=change.questionnaires), needs_panel=False)
    errors = inputs.diagnostics.error_count
    if inputs.misplaced and not errors:
        proper = [file for file in change.questionnaires if file not in inputs.misplaced]
        registers = [*(change.registers or ()), *inputs.misplaced]
        return attempt(
            old, replace(change, questionnaires=proper, registers=registers), blobs, then
        )
    # What nobody has asked to keep must not get the new file refused.
    unasked = {
        d.name: False
        for d in content.differences
        if d.kept and not change.keep.keys() & {d.name, d.kind}
    }
    if errors and unasked:
        other = attempt(old, replace(change, keep={**change.keep, **unasked}), blobs, then)
        if not other.inputs.diagnostics.error_count:
            return other
    return Attempt(change, content, told, inputs)


def draft_of(old: Content, change: Change, blobs: Blobs, then: Content | None = None) -> Draft:
    """Raises InputError if the study, or a questionnaire that comes with the change, is bad."""
    tried = attempt(old, change, blobs, then)
    change, inputs, told = tried.change, tried.inputs, tried.told
    inputs.diagnostics.raise_errors()
    saved = with_saved_answers(inputs.study, change.study)
    if saved and not (old.questionnaires or change.questionnaires):
        return draft_of(old, replace(change, questionnaires=saved), blobs, then)
    if set(saved) - set(change.questionnaires):
        told.append("The answers saved in it are not used, as there are questionnaires.")
    names: list[list[str]] = [[] for _ in change.questionnaires]
    for number, name in inputs.panel.signatures:
        names[number].append(name)
    arriving = [
        StoredFile.of(*own) for own in zip(change.questionnaires, names, strict=True) if own[1]
    ]
    questionnaires, replaced, of_panel = panel_after(old, arriving, change.remove_expert)
    check = Check.of(inputs.diagnostics)
    joined = [
        f"Register {r.file}: {r.matched:,} of {counted(r.breakers, 'breaker')} matched."
        for r in (check.join.registers[:5] if check.join and change.registers else ())
    ]
    first = bool(change.study)
    summary = " ".join((*told[:first], *joined, *told[first:], *of_panel))
    content = replace(
        tried.content, questionnaires=questionnaires, fixed_day=inputs.study.fixed_day
    )
    return Draft(content, "".join(filter(str.isprintable, summary)), replaced, check)
