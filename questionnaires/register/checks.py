"""What is wrong with the breakers as they now stand, and what we have assumed of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from fahp import Criterion
from questionnaires.problems import Choice, Diagnostics, Place
from questionnaires.register.breakers import Breaker
from questionnaires.register.condition import Level, choice_of_level, columns_of
from questionnaires.register.reader import Fleet
from questionnaires.register.status import IN_SERVICE, STATUSES, Status
from questionnaires.tables.records import report_unread
from questionnaires.words import counted, key, listed, quoted
from reliability.ageing.hazard import DAYS_PER_YEAR


def check_service(fleet: Fleet, every: Sequence[Breaker], diagnostics: Diagnostics) -> None:
    _report_statuses([*every, *fleet.replaced], diagnostics)
    left = [b for b in every if not b.in_service and b.status in (None, IN_SERVICE)]
    if quiet := [breaker for breaker in left if not breaker.status]:
        names = f"{counted(len(quiet), 'breaker')} ({listed((b.id for b in quiet), 5)})"
        diagnostics.notice(quiet[0].at("retired"), f"Retired, and not ranked: {names}.")
    if overdue := [breaker for breaker in left if breaker.status]:
        diagnostics.warning(
            overdue[0].at("retired"),
            f"The status of {listed((b.id for b in overdue), 5)} is in service, but the day of "
            "retirement has passed, so they are not ranked. Correct one of the two.",
        )
    if not (diagnostics.error_count or any(breaker.in_service for breaker in every)):
        diagnostics.error(
            Place(fleet.index.listings[-1].records.sheet.file),
            "No breaker is in service, by the statuses and retirement dates. Correct them, or set "
            "level.status.TEXT=in service for a status that means so.",
        )


def _report_statuses(breakers: Sequence[Breaker], diagnostics: Diagnostics) -> None:
    by_text: defaultdict[str, list[Breaker]] = defaultdict(list)
    for breaker in breakers:
        if type(status := breaker.values.get("status")) is Status and status.name != IN_SERVICE:
            by_text[key(status.text)].append(breaker)
    for same in by_text.values():
        (known, text), place = same[0].values["status"], same[0].at("status")
        names, setting = listed((b.id for b in same), 5), f"level.status.{text}"
        count = f"{counted(len(same), 'breaker')} with the status {quoted(text)} ({names})"
        if known:
            message = f"Left out: {count}. To rank them, set {setting}={IN_SERVICE}."
            diagnostics.notice(place, message)
        else:
            diagnostics.warning(
                place,
                f"Taken to be in service: {count}. To leave them out, set {setting}=spare.",
                Choice(
                    setting, f"The status {quoted(text)}", (*STATUSES,), (), len(same), IN_SERVICE
                ),
            )


def check_values(
    fleet: Fleet,
    breakers: Sequence[Breaker],
    criteria: Sequence[Criterion],
    today: date,
    diagnostics: Diagnostics,
) -> None:
    """Of the breakers that count. What the cells of all others hold does not matter."""
    faulty = [breaker for breaker in breakers if breaker.unread]
    for name in (column.name for column in fleet.table.columns):
        report_unread(
            ((b.unread[name], b.at(name)) for b in faulty if name in b.unread), diagnostics
        )
    for criterion in criteria:
        for column in columns_of(criterion):
            _report_words(criterion, column, breakers, diagnostics)
    for number, criterion in enumerate(criteria):
        blank = [b for b in breakers if b.levels[number] is None and not b.monitored]
        _report_blanks(fleet, criterion, blank, breakers, diagnostics)
    for breaker in (b for b in breakers if "retired" in b.values or "monitored_since" in b.values):
        _check_dates(breaker, fleet, today, diagnostics)


def _report_words(
    criterion: Criterion, column: str, breakers: Sequence[Breaker], diagnostics: Diagnostics
) -> None:
    by_word: defaultdict[tuple[str, str], list[Breaker]] = defaultdict(list)
    for breaker in breakers:
        if type(level := breaker.values.get(column)) is Level and level.text:
            by_word[level.basis, key(level.text)].append(breaker)
    worded = {}
    for (basis, _), same in by_word.items():
        level, place = same[0].values[column], same[0].at(column)
        text = f"{quoted(level.text)} ({counted(len(same), 'row')})"
        choice = choice_of_level(criterion, level.text)
        choice = replace(choice, count=len(same), taken_as=level.name or "unknown")
        if basis == "words":
            worded[f"{text} as {level.name}"] = place
        elif basis == "assumption":
            diagnostics.warning(
                place,
                f"The paper has no score for {text}. It counts as {level.name}, which is our "
                "assumption. Give it a score of its own on the Criteria sheet, or set "
                f"level.{criterion.id}.{level.text} to another level.",
                choice,
            )
        else:
            message = f"{text} is not a level of {criterion.name}, and was read as a blank."
            diagnostics.warning(place, message, None if column == "commissioned" else choice)
    if worded:
        message = f"{criterion.name} was read by its words: {listed(worded, 30)}."
        diagnostics.notice(next(iter(worded.values())), message)


def _report_blanks(
    fleet: Fleet,
    criterion: Criterion,
    unknown: Sequence[Breaker],
    every: Sequence[Breaker],
    diagnostics: Diagnostics,
) -> None:
    columns, name, lists = columns_of(criterion), criterion.name, fleet.index.listings
    effect = "The mean score is used, and the breakers are marked as estimated."
    present = [c for sheet in lists[::-1] for c in columns if c in sheet.records]
    if not (present := present or [c for c in columns if any(c in b.values for b in every)]):
        message = f"There is no column for {name}. {effect} Add {columns[0]} to mend this."
        diagnostics.warning(lists[-1].records.header_place(), message)
    elif blank := [b for b in unknown if not any(c in b.values or c in b.unread for c in columns)]:
        who = "every breaker" if len(blank) == len(every) > 5 else listed((b.id for b in blank), 5)
        message = f"{name} is blank for {who}. {effect}"
        diagnostics.warning(blank[0].at(present[0]), f"{message} Fill it in where it is known.")


def _check_dates(breaker: Breaker, fleet: Fleet, today: date, diagnostics: Diagnostics) -> None:
    age, left, since = breaker.age, breaker.retired, breaker.monitored_since
    if left and age and age.dated and (today - left.last).days > age.most_yr * DAYS_PER_YEAR + 1:
        message = f"{breaker.id} is retired in {left}, before it was commissioned."
        diagnostics.error(breaker.at("retired"), f"{message} Correct one of the two.")
    denied = since and since.first <= today and breaker.in_service and not breaker.monitored
    if denied and not fleet.table["monitored_since"].dormant:
        diagnostics.error(
            breaker.at("monitored_since"),
            f"{breaker.id} is monitored since {since}, but Monitored does not say yes. Enter "
            "yes there, or clear this cell.",
        )
