"""The Failures sheet, and the time in service that its records cover."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from questionnaires.problems import Choice, Diagnostics, Place
from questionnaires.register.breaker_names import BreakerNames
from questionnaires.register.breakers import Breaker
from questionnaires.register.dates import Dates, When
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from questionnaires.words import counted, key, listed, quoted, show_cell
from reliability.ageing.hazard import DAYS_PER_YEAR


class LoggedFailure(NamedTuple):
    """A row of a log. `readings` are what its date, `typed` so, can mean."""

    name: str | None
    station: str | None
    readings: list[When]
    typed: str
    at: Callable[[str], Place]


class FailureLog(NamedTuple):
    place: Place
    rows: list[LoggedFailure]
    is_filled: bool
    is_kept: bool
    """Whether it is from an earlier file, and so may name breakers that have gone or moved."""


class Exposure(NamedTuple):
    """A breaker's time in service without a monitor, within the records' period."""

    breaker: Breaker
    start: date
    years: float
    first_age_yr: float | None


class FailureRecord(NamedTuple):
    exposure: int
    day: date
    age_yr: float | None


@dataclass(frozen=True)
class FailureRecords:
    start: date
    end: date
    exposures: Sequence[Exposure]
    failures: Sequence[FailureRecord]
    place: Place
    listed: Sequence[tuple[Breaker, When]] = ()
    """Also the failures under monitoring, which the fit leaves out."""


def read_failure_log(records: Records, today: date, is_kept: bool) -> FailureLog:
    _skip_minor(records)
    possible, rows = records.convert("date", Dates(records, "date", today).possible), []
    for row, name, station in records.rows("breaker", "substation"):
        if readings := possible[row]:
            typed = show_cell(records.typed(row, "date"))
            rows.append(LoggedFailure(name, station, readings, typed, partial(records.at, row)))
        elif readings is not None:
            records.error(row, "date", "A failure needs its date. The year will do.")
    return FailureLog(records.header_place(), rows, bool(records), is_kept)


def joined_failures(
    logs: Sequence[FailureLog],
    breakers: Sequence[Breaker],
    idle: Sequence[Breaker],
    settings: Settings,
    diagnostics: Diagnostics,
) -> FailureRecords | None:
    """`breakers` have served in the records' period, and the `idle` ones are not known to have.

    None if the study keeps no records. An empty sheet with a period says that none failed.
    """
    start, end = settings.records_from, settings.records_to or settings.day
    filled = [log for log in logs if log.is_filled]
    if not logs or not (filled or start):
        if start:
            diagnostics.warning(Place(), "records_from is set, but there is no Failures sheet.")
        return None
    place = (filled or logs)[0].place
    if start is None or start >= end:
        diagnostics.error(
            place,
            "Failure records need their period. Set records_from to the day on which they begin, "
            f"before {end}; and records_to, if they end earlier.",
        )
        return None
    if end > date.today() and not (settings.records_to is None and end == settings.day):
        diagnostics.error(
            Place(), f"records_to is {end}, in the future. Set it to the last day covered."
        )
    elif end > date.today():
        diagnostics.warning(
            place,
            f"The records are taken to run until as_of, {end}, which is in the future. Years "
            "without failures then lower the rates. Set records_to to the last day covered.",
        )
    if not filled:
        diagnostics.warning(
            place,
            f"The Failures sheet is empty, which is taken to mean that no breaker has failed since "
            f"{start}. If you have no records, clear records_from.",
        )
    reader = _Reader(breakers, idle, When(start, end), settings, diagnostics)
    for log in filled:
        reader.read(log)
    return FailureRecords(start, end, *reader.finish(place), place, reader.listed)


class _Life:
    """One breaker's time in service. Its age, where that is given, is as of `_aged_on`."""

    def __init__(self, breaker: Breaker, today: date) -> None:
        self.breaker, self.failures = breaker, list[date]()
        age, retired = breaker.age, breaker.retired
        # The years in service of a retired breaker stopped with it.
        stopped = retired and age and not age.dated
        self._aged_on = min(retired.first, today) if retired and stopped else today
        self.possible = When(
            self._day_at(age.most_yr) if age else date.min, retired.last if retired else date.max
        )

    def _day_at(self, years_before: float) -> date:
        return self._aged_on - timedelta(round(min(years_before, 200) * DAYS_PER_YEAR))

    def age_on(self, day: date) -> float | None:
        age = self.breaker.age
        return age and max(age.years + (day - self._aged_on).days / DAYS_PER_YEAR, 0)

    def exposure(self, period: When) -> Exposure:
        """Where a date is only roughly known, the time stretches to hold the failures."""
        breaker = self.breaker
        start = max(period.first, self._day_at(breaker.age.years) if breaker.age else date.min)
        ends = (when.first for when in (breaker.retired, breaker.monitored_since) if when)
        end = period.first if self.is_left_out else min([period.last, *ends])
        start, end = min([start, *self.failures]), max([end, *self.failures])
        return Exposure(
            breaker, start, max((end - start).days, 0) / DAYS_PER_YEAR, self.age_on(start)
        )

    @property
    def is_left_out(self) -> bool:
        return self.breaker.monitored and not self.breaker.monitored_since

    def is_monitored_on(self, day: date) -> bool:
        since = self.breaker.monitored_since
        return self.is_left_out or bool(since and day > since.first)


class _Reader:
    def __init__(
        self,
        breakers: Sequence[Breaker],
        idle: Sequence[Breaker],
        period: When,
        settings: Settings,
        diagnostics: Diagnostics,
    ) -> None:
        self._period, self._settings, self._diagnostics = period, settings, diagnostics
        self._breakers, self._idle = breakers, idle
        self._lives: dict[int, _Life] = {}
        """Of the breakers that the logs name, by their places."""
        self._seen: dict[tuple[_Life, When], Place] = {}
        self._while_monitored: list[str] = []
        self._when_new: list[tuple[str, Place]] = []
        self.listed: list[tuple[Breaker, When]] = []

    def read(self, log: FailureLog) -> None:
        rows, report = (
            log.rows,
            self._diagnostics.warning if log.is_kept else self._diagnostics.error,
        )
        stations = {breaker.substation for breaker in self._breakers} if log.is_kept else None
        wanted = {row.name for row in rows if row.name}
        names, idle = BreakerNames(self._breakers, wanted), BreakerNames(self._idle, wanted)
        outside, rough = [], []
        for row in rows:
            within = [own for when in row.readings if (own := _common(when, self._period))]
            if not within:
                outside.append(row)
            elif row.name and row.name in idle and row.name not in names:
                report(
                    row.at("breaker"),
                    f"{quoted(row.name)} is not in service, and no date says that it was in the "
                    "records' period. Give the day on which it left under Retired.",
                )
            elif row.name:
                station = row.station if stations is None or row.station in stations else None
                try:
                    lives = list(map(self._life, names.find(row.name, station)))
                except LookupError as error:
                    report(
                        row.at("breaker"), f"{error}" + " Its failure is left out." * log.is_kept
                    )
                    continue
                rough += [row] * (len(row.readings) > 1)
                self._place(row.at("date"), lives, within)
        if rough:
            self._diagnostics.warning(
                rough[0].at("date"),
                f"{counted(len(rough), 'date')} may be day or month first. The day was taken as "
                "first, where the breaker was then in service. Write year-month-day to be sure.",
            )
        if outside:
            self._report_outside(outside)

    def _life(self, number: int) -> _Life:
        return self._lives.setdefault(number, _Life(self._breakers[number], self._settings.day))

    def _exposures(self) -> Iterator[Exposure]:
        """Those that have not failed share theirs, where their dates are the same."""
        shared: dict[object, Exposure] = {}
        for number, b in enumerate(self._breakers):
            dates = (
                number
                if number in self._lives
                else (b.age, b.retired, b.monitored, b.monitored_since)
            )
            if (own := shared.get(dates)) is None:
                own = shared[dates] = self._life(number).exposure(self._period)
            yield Exposure(b, *own[1:])

    def _place(self, here: Place, lives: list[_Life], dates: list[When]) -> None:
        """A failure on the day of a replacement is that of the old breaker."""
        lives = sorted(lives, key=lambda life: life.possible.last)
        fits = ((life, own) for d in dates for life in lives if (own := _common(d, life.possible)))
        if not (found := next(fits, None)):
            breaker = lives[-1].breaker
            late = dates[0].first > lives[-1].possible.last
            state = f"was retired in {breaker.retired}" if late else "was not yet in service"
            self._diagnostics.error(
                here,
                f"{breaker.id} cannot have failed on {dates[0]}: it {state}. Correct the date. If "
                "another breaker stood there then, give it a row with its dates in Breakers.",
            )
            return
        life, when = found
        if when.first == when.last and (first := self._seen.setdefault(found, here)) != here:
            self._diagnostics.warning(
                here,
                f"{life.breaker.id} also failed on {when} in {first}. Both count; delete one if "
                "they are the same failure.",
            )
        self.listed.append((life.breaker, when))
        if life.is_monitored_on(day := when.first + (when.last - when.first) / 2):
            self._while_monitored.append(life.breaker.id)
        else:
            life.failures.append(day)
            if (age := life.age_on(day)) is not None and age < 1:
                self._when_new.append((life.breaker.id, here))

    def _report_outside(self, rows: list[LoggedFailure]) -> None:
        place, period = rows[0].at("date"), self._period
        cells = listed((row.at("date").cell or "" for row in rows), 20)
        message = (
            f"The records run from {period.first} to {period.last}, and "
            f"{counted(len(rows), 'failure lies', 'failures lie')} outside ({cells}; the first on "
            f"{rows[0].typed})."
        )
        if self._settings.outside_records == "skip":
            self._diagnostics.notice(place, f"{message} They do not count.")
        else:
            self._diagnostics.error(
                place,
                f"{message} Correct the dates, or records_from and records_to. To leave such "
                "failures out, set outside_records=skip.",
                Choice("outside_records", "The rule for failures outside the period", ("skip",)),
            )

    def finish(self, place: Place) -> tuple[list[Exposure], list[FailureRecord]]:
        diagnostics = self._diagnostics
        if left_out := [b.id for b in self._breakers if b.monitored and not b.monitored_since]:
            diagnostics.notice(
                place,
                f"The fit leaves out {listed(left_out, 5)}: they are monitored, and "
                "monitored_since does not say since when.",
            )
        if names := self._while_monitored:
            count = counted(len(names), "failure")
            diagnostics.notice(
                place, f"Left out, as under monitoring: {count} of {listed(names, 5)}."
            )
        if new := self._when_new:
            diagnostics.warning(
                new[0][1],
                f"{counted(len(new), 'failure')} of {listed((name for name, _ in new), 5)} fell in "
                "the breaker's first year. If it was the one before it that failed, give that one "
                "a row with its dates in Breakers; else new breakers are blamed for the old.",
            )
        if gone := [
            e for e in self._idle if e.status not in ("spare", "planned") and not e.retired
        ]:
            diagnostics.warning(
                gone[0].at("status"),
                f"No date says when {listed((e.id for e in gone), 5)} left service, so the fit "
                f"misses any years that they served after {self._period.first}. Fill in Retired.",
            )
        exposures = list(self._exposures())
        if ageless := [w.breaker.id for w in exposures if w.years and w.first_age_yr is None]:
            diagnostics.warning(
                place,
                f"The age of {listed(ageless, 5)} is not known, so the fit takes them to have "
                f"served since {self._period.first}. Fill in Commissioned.",
            )
        return exposures, [
            FailureRecord(number, day, life.age_on(day))
            for number, life in sorted(self._lives.items())
            for day in sorted(life.failures)
        ]


def _skip_minor(records: Records) -> None:
    said = {row: key(text) for row, text in records.rows("severity") if text}
    if minor := {row for row, word in said.items() if word.startswith(("minor", "mif"))}:
        records.skip(minor)
        message = f"{counted(len(minor), 'minor failure')} left out."
        records.diagnostics.notice(records.at(min(minor), "severity"), message)
    if rest := [
        r for r, w in said.items() if r not in minor and not w.startswith(("major", "maf"))
    ]:
        records.diagnostics.warning(
            records.at(rest[0], "severity"),
            f"The severity is neither major nor minor in {counted(len(rest), 'row')}, and they all "
            "count. Write minor where the breaker could still do its work.",
        )


def _common(one: When, other: When) -> When | None:
    both = When(max(one.first, other.first), min(one.last, other.last))
    return both if both.first <= both.last else None
