"""The Criteria sheet: changes to the paper's criteria and to the scores of their levels."""

from collections.abc import Sequence
from dataclasses import replace

from fahp import DEFAULT_CRITERIA, Criterion
from questionnaires import limits
from questionnaires.files.sheet import Value
from questionnaires.numbers import to_number
from questionnaires.register.bands import bands_of, overlapping, to_band
from questionnaires.tables.records import Records
from questionnaires.tables.values import to_text
from questionnaires.vocabulary import default_criterion
from questionnaires.words import key, nearest, quoted, slug

_DROP = 0.0
_RESERVED = ("id", "substation", "monitored", "monitoringcost", "commissioned", "protection")


def read_criteria(records: Records | None) -> Sequence[Criterion]:
    if not records:
        return DEFAULT_CRITERIA
    criteria = {criterion.id: criterion for criterion in DEFAULT_CRITERIA}
    rows: dict[str, list[int]] = {}
    new_ids: dict[str, str] = {}
    for row, name in records.rows("criterion"):
        if name is None:
            continue
        if key(name) in _RESERVED or not key(name):
            records.error(row, "criterion", f"{quoted(name)} cannot name a criterion. Rename it.")
            continue
        identifier = default_criterion(name) or new_ids.setdefault(key(name), slug(name))
        if identifier not in criteria:
            criteria[identifier] = Criterion(identifier, name.replace("_", " "), {})
            if near := nearest(name, [c.id for c in DEFAULT_CRITERIA], cutoff=0.85):
                message = f"{quoted(name)} adds a new criterion. Write {near} if that is meant."
                records.diagnostics.warning(records.at(row, "criterion"), message)
        rows.setdefault(identifier, []).append(row)
    scores = records.convert("score", _points)
    for row, group in records.rows("group"):
        if scores[row] is None and not group and not records.is_bad(row, "score"):
            records.error(row, "score", "Score is blank. Fill it in, or delete the row.")
    for identifier, own in rows.items():
        changed = _changed(criteria[identifier], records, {row: scores[row] for row in own})
        if changed:
            criteria[identifier] = changed
        else:
            del criteria[identifier]
    _set_groups(criteria, rows, records)
    if not 0 < len(criteria) <= limits.CRITERIA:
        message = f"A study needs 1 to {limits.CRITERIA} criteria; this leaves {len(criteria)}."
        records.diagnostics.error(records.header_place(), f"{message} Add or drop some.")
        return DEFAULT_CRITERIA
    # New criteria follow the paper's in a fixed order, whatever the order of the rows.
    added = sorted(set(criteria) & set(new_ids.values()))
    return [c for c in criteria.values() if c.id not in added] + [criteria[i] for i in added]


def _set_groups(
    criteria: dict[str, Criterion], rows: dict[str, list[int]], records: Records
) -> None:
    groups = records["group"]
    for identifier, own in rows.items():
        named = [row for row in own if groups[row]]
        for row in named:
            meant = default_criterion(groups[row]) or slug(groups[row])
            if identifier not in criteria:
                message = "This criterion has no level, and so cannot be in a group. Score one."
            elif meant in criteria:
                message = f"{quoted(groups[row])} is a criterion. Give the group another name."
            elif groups[row] != groups[named[0]]:
                message = f"The criterion is in {quoted(groups[named[0]])} already. Keep one group."
            else:
                criteria[identifier] = replace(criteria[identifier], group=groups[row])
                continue
            records.error(row, "group", message)


def _points(value: Value) -> float:
    text = to_text(value)
    if key(text) in ("drop", "remove"):
        return _DROP
    points = to_number(text, "," if "," in text else ".")
    if not 1 <= points <= 10:
        raise ValueError(f"A score runs from 1 to 10, not {text}. Write 'drop' to remove a level.")
    return points


def _changed(
    base: Criterion, records: Records, scores: dict[int, float | None]
) -> Criterion | None:
    """The criterion after its rows are applied; None if they drop it."""
    levels, first = records["level"], min(scores)
    known = {to_band(level) or key(level): level for level in base.scores}
    points: dict[str, float | None] = {}
    for row, score in scores.items():
        blank = score is None and not records.is_bad(row, "score")
        if blank and levels[row] and records["group"][row]:
            records.error(row, "score", "Score is blank. Fill it in, or clear the level.")
        if score is None or records.is_bad(row, "level"):
            continue
        if levels[row] is None:
            if score == _DROP and base.scores and len(scores) == 1:
                return None
            advice = "To drop a default criterion, give it a single row with the score 'drop'."
            records.error(row, "level", f"Level is blank. Name the level to score. {advice}")
            continue
        typed = levels[row]
        level = known.setdefault(to_band(typed) or key(typed) or typed, typed)
        if level in points:
            records.error(row, "level", f"{quoted(level)} is scored twice. Keep one of the rows.")
        elif score == _DROP and level not in base.scores:
            records.error(row, "level", f"There is no level {quoted(level)} to drop. Check it.")
        points[level] = score or None
    given = bands_of(level for level, score in points.items() if score)
    for level, band in bands_of(set(base.scores) - set(points)).items():
        if any(band.low < new.high and new.low < band.high for new in given.values()):
            points[level] = None
    if clash := overlapping(given):
        message = f"The bands {quoted(clash[0])} and {quoted(clash[1])} overlap. Change an edge."
        records.error(first, "level", message)
    if not any(({**base.scores, **points}).values()):
        if points:
            records.error(first, "level", f"{base.name} has no level left. Drop it, or add one.")
        return base if base.scores else None
    changed = base.with_points(points) if points else base
    if points and (kept := sorted(set(changed.scores) - set(points))):
        shown = ", ".join(f"{level} {score:.3g}" for level, score in changed.scores.items())
        records.diagnostics.notice(
            records.at(first, "criterion"),
            f"{base.name} keeps the default proportions of {', '.join(kept)}, with the highest "
            f"default counting 10. Its scores are: {shown}.",
        )
    return changed
