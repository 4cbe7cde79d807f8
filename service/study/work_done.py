"""Recording work done, at its cost or else at today's price."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from questionnaires import limits
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR
from questionnaires.register.work import Work
from questionnaires.study import Study
from questionnaires.words import listed
from service.study.editor import Editor, refusal
from service.study.spending import one_off_cost, price_of


def has_logged_monitor(study: Study, breaker: Breaker) -> bool:
    return any(w.place and w.action == MONITOR and w.breaker == breaker.key for w in study.work)


def record_work(editor: Editor, rows: Sequence[Work], seen: Study | None) -> None:
    """A row that is there already is passed over, so that a request can be repeated."""
    study, told = editor.study, dict[str, list[str]]()
    if len(editor.work) + len(rows) > limits.WORK:
        raise refusal(f"A study takes {limits.WORK:,} records of work. Give more as a Work sheet.")
    known = {(own.breaker, own.action, own.date): own for own in study.work}
    fitted = {own.breaker: own for own in study.work if own.action == MONITOR}
    rows = sorted(rows, key=lambda row: row.date)
    breakers = [_breaker_of(editor, row, seen) for row in rows]
    keys = {b.key for b, row in zip(breakers, rows, strict=True) if row.action == MONITOR}
    paid = {
        b.substation for b in study.listed if (b.monitored or b.key in fitted) and b.key not in keys
    }
    for row, breaker in zip(rows, breakers, strict=True):
        new = Work(editor.pin(breaker), row.action, row.date, row.cost)
        if (same := known.get((breaker.key, row.action, row.date))) and row.cost in (
            None,
            same.cost,
        ):
            continue
        # A monitor is fitted once, so its record is corrected.
        if earlier := fitted.get(breaker.key) if row.action == MONITOR else same:
            if earlier.place:
                raise refusal(
                    f"It stands in {earlier.place} already. Correct it there.", breaker.id
                )
            editor.work.remove(earlier)
        if row.action == MONITOR:
            if not breaker.in_service and not (
                breaker.retired and row.date < breaker.retired.first
            ):
                raise refusal(
                    f"It is {breaker.state}, so no monitor can be fitted to it.", breaker.id
                )
            if row.cost is None and earlier and earlier.cost is not None:
                new = replace(earlier, date=row.date)
            elif row.cost is None and (price := price_of(breaker, study.settings)) is not None:
                fee = one_off_cost(breaker.substation, study.settings)
                new = replace(
                    new, cost=price + fee * (breaker.substation not in paid), estimated=True
                )
            paid.add(breaker.substation)
            fitted[breaker.key] = new
        editor.work.append(new)
        known[breaker.key, row.action, row.date] = new
        told.setdefault(f"{row.action.capitalize()} on {row.date}", []).append(breaker.id)
    if told:
        editor.told.append(
            f"Work recorded. {listed((f'{w}: {listed(ids)}' for w, ids in told.items()), 3)}."
        )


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
