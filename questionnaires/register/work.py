"""Work done on breakers, from the Work sheet or entered later, and the monitors that it fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from questionnaires.files import Value
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breaker_names import BreakerNames
from questionnaires.register.breakers import Breaker
from questionnaires.register.dates import YEARS_AHEAD, Dates, When
from questionnaires.register.schema import MONITOR
from questionnaires.tables.records import Records, Unread
from questionnaires.words import listed


@dataclass(frozen=True)
class Work:
    """`breaker` is a key, once the row is joined to its breaker. A cost is `estimated` if it is
    only the price in the study; then the substation's `one_off` cost comes with it, unless another
    monitor there is earlier. `place` is the row, if it stands in a file."""

    breaker: str
    action: str
    date: date
    cost: float | None = None
    estimated: bool = False
    substation: str | None = None
    place: Place | None = None
    one_off: float = 0

    @property
    def job(self) -> tuple[str, str, str]:
        """A monitor is fitted once, whatever its day."""
        return self.breaker, self.action, str(self.date) * (self.action != MONITOR)

    @property
    def total(self) -> float | None:
        return None if self.cost is None else self.cost + self.one_off


def read_work(records: Records, today: date) -> list[Work]:
    """A log holds other jobs too, so only a faulty row of a monitor is refused."""
    names, found = ("breaker", "action", "date", "cost", "substation"), []
    days = Dates(records, "date", today, YEARS_AHEAD)

    def day_of(value: Value) -> date:
        if not (when := days.certain(value)):
            raise ValueError("Work needs its date. The year will do.")
        return when.first

    columns = [records.attempt(name, day_of if name == "date" else None) for name in names]
    others: list[Place] = []
    for row, cells in enumerate(zip(*columns, strict=True)):
        faults = {n: cell for n, cell in zip(names, cells, strict=True) if type(cell) is Unread}
        if not faults:
            given = dict(zip(names, cells, strict=True))
            found.append(Work(**given, place=records.at(row, "breaker")))
        elif cells[1] == MONITOR:
            for name, fault in faults.items():
                records.error(row, name, str(fault.error))
        else:
            others.append(records.at(row, next(iter(faults))))
    if others:
        records.diagnostics.warning(
            others[0],
            f"Work is left out, as it is not understood: {listed(str(at.cell) for at in others)}. "
            "A row needs a breaker, a date, and one of the actions monitor, overhaul and replace.",
        )
    return found


def all_work(
    logged: Sequence[Work],
    entered: Sequence[Work],
    breakers: Sequence[Breaker],
    replaced: Sequence[Breaker],
    diagnostics: Diagnostics,
) -> list[Work]:
    """In order of time. What was entered, also that there is no monitor, overrules the files."""
    wanted, found = {row.breaker for row in logged}, []
    names, scrapped = BreakerNames(breakers, wanted), BreakerNames(replaced, wanted)
    jobs, kept = {own.job for own in entered}, {(w.action, w.date, w.cost) for w in entered}
    for row in logged:
        try:
            b = breakers[names.find(row.breaker, row.substation)[0]]
            row = replace(row, breaker=b.key, substation=b.substation)
            denied = row.action == MONITOR and "monitored" in b.updated and not b.monitored
            found += [row] * (row.job not in jobs and not denied)
        except LookupError as error:
            # A row whose breaker has left the files may have been kept as an entered one.
            if (row.action, row.date, row.cost) in kept:
                continue
            if row.breaker in scrapped:
                found.append(row)
            else:
                report = diagnostics.error if row.action == MONITOR else diagnostics.warning
                report(row.place or Place(), str(error))
    # On the same day, a cost that was given has the one-off cost in it.
    found = sorted([*found, *entered], key=lambda own: (own.date, bool(own.one_off)))
    first: dict[str | None, int] = {}
    stations = {breaker.key: breaker.substation for breaker in breakers} if found else {}
    for number, own in enumerate(found):
        at = stations.get(own.breaker, own.substation)
        is_first = own.action == MONITOR and first.setdefault(at, number) == number
        found[number] = replace(own, substation=at, one_off=own.one_off * is_first)
    return found


def with_monitors(
    breakers: Sequence[Breaker], work: Sequence[Work], known_on: date, diagnostics: Diagnostics
) -> list[Breaker]:
    """A monitor counts from its day."""
    days = {own.breaker: own.date for own in reversed(work) if own.action == MONITOR}
    found, coming = list(breakers), {}
    for number, breaker in ((n, b) for n, b in enumerate(breakers) if b.monitored or b.key in days):
        since, day = breaker.monitored_since, days.get(breaker.key)
        if day and day <= known_on:
            since = since if since and since.first <= day else When(day, day)
            values = {**breaker.values, "monitored": True, "monitored_since": since}
            found[number] = replace(breaker, values=values, monitored=True)
        elif not breaker.monitored or (since and since.first > known_on):
            found[number] = replace(breaker, monitored=False)
            coming[f"{breaker.id} ({day or since})"] = breaker.at("monitored")
    if coming:
        message = f"Ranked as without a monitor until its day has come: {listed(coming, 5)}."
        diagnostics.notice(next(iter(coming.values())), message)
    return found
