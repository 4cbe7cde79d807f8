"""Recording work done, at its cost or else at today's price."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from questionnaires import limits
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR
from questionnaires.register.work import Work
from questionnaires.settings import Settings
from questionnaires.study import Study
from questionnaires.words import listed
from service.study.editor import Editor, refusal
from service.study.spending import one_off_cost, price_of


def has_logged_monitor(study: Study, breaker: Breaker) -> bool:
    return any(w.place and w.action == MONITOR and w.breaker == breaker.key for w in study.work)


def record_work(editor: Editor, rows: Sequence[Work], seen: Study | None) -> None:
    """A row that is there already is corrected or passed over, so a request can be repeated."""
    study, told = editor.study, dict[str, list[str]]()
    if len(editor.work) + len(rows) > limits.WORK:
        raise refusal(f"A study takes {limits.WORK:,} records of work. Give more as a Work sheet.")
    known = {_job(own): own for own in study.work}
    given = [(row, _breaker_of(editor, row, seen)) for row in sorted(rows, key=lambda r: r.date)]
    having = {b for b in study.listed if b.monitored or (b.key, MONITOR, None) in known}
    paid = {b.substation for b in having - {b for row, b in given if row.action == MONITOR}}
    for row, breaker in given:
        new = Work(editor.pin(breaker), row.action, row.date, row.cost)
        if (earlier := known.get(_job(new))) and new.cost is None:
            new = replace(earlier, date=new.date)
        if new.action == MONITOR:
            new = _as_monitor(new, breaker, study.settings, breaker.substation not in paid)
            paid.add(breaker.substation)
        if earlier and earlier.date == new.date and row.cost in (None, earlier.cost):
            continue
        if earlier and earlier.place:
            raise refusal(f"It stands in {earlier.place} already. Correct it there.", breaker.id)
        if earlier:
            editor.work.remove(earlier)
        editor.work.append(new)
        known[_job(new)] = new
        told.setdefault(f"{new.action}, {new.date}", []).append(breaker.id)
    jobs = [f"{listed(names)} ({what})" for what, names in told.items()]
    editor.told += [f"Work recorded: {listed(jobs, 3)}."] * bool(jobs)


def _job(work: Work) -> tuple[str, str, date | None]:
    """A monitor is fitted once, whatever its day."""
    return work.breaker, work.action, None if work.action == MONITOR else work.date


def _as_monitor(work: Work, breaker: Breaker, settings: Settings, is_first: bool) -> Work:
    if not (breaker.in_service or (breaker.retired and work.date < breaker.retired.first)):
        raise refusal(f"It is {breaker.state}, so no monitor can be fitted to it.", breaker.id)
    if work.cost is not None or (price := price_of(breaker, settings)) is None:
        return work
    cost = price + one_off_cost(breaker.substation, settings) * is_first
    return replace(work, cost=cost, estimated=True)


def _breaker_of(editor: Editor, row: Work, seen: Study | None) -> Breaker:
    if not row.substation:
        return editor.named(row.breaker, seen)
    return editor.at(row.substation, row.breaker) or editor.named(f"{row.substation}/{row.breaker}")


def withdraw_work(editor: Editor, rows: Sequence[Work]) -> None:
    for row in (row for row in rows if row in editor.work):
        editor.work.remove(row)
        breaker = editor.study.by_key.get(row.breaker)
        name = breaker.id if breaker else row.breaker
        editor.told.append(f"The record of work on {name} ({row.action}, {row.date}) is removed.")


def correct_work(editor: Editor, old: Breaker, new: Breaker, columns: Collection[str]) -> None:
    """The record of a breaker's monitor follows what is said of it in these `columns`."""
    if not {"monitored", "monitored_since", "monitoring_cost"} & set(columns):
        return
    for own in [w for w in editor.work if w.breaker == old.key and w.action == MONITOR]:
        if "monitored" in columns and old.monitored and not new.values.get("monitored"):
            withdraw_work(editor, [own])
            continue
        corrected, settings = own, editor.study.settings
        if "monitored_since" in columns and (since := new.monitored_since):
            corrected = replace(own, date=min(max(own.date, since.first), since.last))
        was, now = price_of(old, settings), price_of(new, settings)
        if now is not None and now != was and (own.estimated or own.cost is None):
            cost = now if own.cost is None else max(own.cost - (was or 0), 0) + now
            corrected = replace(corrected, cost=cost, estimated=True)
        editor.work[editor.work.index(own)] = corrected
