"""Recording work done, at its cost or else at today's price."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from questionnaires import limits
from questionnaires.register.breakers import Breaker
from questionnaires.register.dates import YEARS_AHEAD
from questionnaires.register.schema import MONITOR
from questionnaires.register.work import Work
from questionnaires.study import Study
from questionnaires.words import listed
from service.study.editor import Editor, refusal
from service.study.spending import one_off_costs, price_of


def record_work(editor: Editor, rows: Sequence[Work], seen: Study | None) -> None:
    """A row that is there already is corrected or passed over, so a request can be repeated."""
    study, told = editor.study, dict[str, list[str]]()
    if len(editor.work) + len(rows) > limits.WORK:
        raise refusal(f"A study takes {limits.WORK:,} records of work. Give more as a Work sheet.")
    known = {own.job: own for own in study.work}
    given = [(row, _breaker_of(editor, row, seen)) for row in rows]
    recorded = {b.key for row, b in given if row.action == MONITOR}
    recorded |= {own.breaker for own in study.work if own.action == MONITOR}
    paid = {b.substation for b in study.listed if b.monitored and b.key not in recorded}
    fees = one_off_costs((b.substation for _, b in given), study.settings)
    for row, b in given:
        new = Work(editor.pin(b), row.action, row.date, row.cost, substation=b.substation)
        earlier = editor.work.get(new.job) or known.get(new.job)
        if earlier and earlier.date == new.date and new.cost in (None, earlier.total):
            continue
        if new.date.year > study.known_on.year + YEARS_AHEAD:
            raise refusal(f"{new.date} is over {YEARS_AHEAD} years ahead. Correct it.", b.id)
        serving = b.in_service or (b.retired and new.date < b.retired.first)
        if new.action == MONITOR and not (serving or earlier):
            raise refusal(f"It is {b.state}, so no monitor can be fitted to it.", b.id)
        if new.cost is None and earlier and earlier.cost is not None:
            new = replace(earlier, date=new.date, place=None)
        elif new.action == MONITOR and new.cost is None:
            fee = fees[b.substation] * (b.substation not in paid)
            price = price_of(b, study.settings)
            new = replace(new, cost=price, estimated=price is not None, one_off=fee)
        editor.work[new.job] = new
        told.setdefault(f"{new.action}, {new.date}", []).append(b.id)
    jobs = [f"{listed(names)} ({what})" for what, names in told.items()]
    editor.told += [f"Work recorded: {listed(jobs, 3)}."] * bool(jobs)


def _breaker_of(editor: Editor, row: Work, seen: Study | None) -> Breaker:
    if not row.substation:
        return editor.named(row.breaker, seen)
    return editor.at(row.substation, row.breaker) or editor.named(f"{row.substation}/{row.breaker}")


def withdraw_work(editor: Editor, rows: Sequence[Work]) -> None:
    for row in (row for row in rows if editor.work.pop(row.job, None)):
        breaker = editor.study.by_key.get(row.breaker)
        name = breaker.id if breaker else row.breaker
        editor.told.append(f"The record of work on {name} ({row.action}, {row.date}) is removed.")


def correct_work(editor: Editor, old: Breaker, new: Breaker, columns: Collection[str]) -> None:
    """The record of a breaker's monitor follows what is said of it in these `columns`."""
    if not (own := editor.work.get((old.key, MONITOR, ""))):
        return
    if "monitored_since" in columns and (since := new.monitored_since):
        own = replace(own, date=min(max(own.date, since.first), since.last))
    was, now = (price_of(breaker, editor.study.settings) for breaker in (old, new))
    if now not in (None, was) and (own.estimated or own.cost is None):
        own = replace(own, cost=now, estimated=True)
    editor.work[own.job] = own
    if "monitored" in columns and old.monitored and not new.values.get("monitored"):
        withdraw_work(editor, [own])
