"""When a schedule is due: a cron expression in a named time zone.

At a clock change a fixed time fires once. One that is skipped in spring fires as the clocks jump,
and one that comes twice in autumn fires the first time.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import islice, takewhile
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

from questionnaires import InputError
from questionnaires.problems import Place
from questionnaires.words import did_you_mean, quoted


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


@dataclass(frozen=True)
class Timetable:
    cron: str
    timezone: str

    def check(self) -> None:
        if self.timezone not in time_zones():
            hint = did_you_mean(self.timezone, time_zones()) or " Use a name such as Europe/Warsaw."
            raise InputError.at(Place(), f"There is no time zone {quoted(self.timezone)}.{hint}")
        advice = "Give minute, hour, day of month, month and weekday, as in '0 6 * * 1'."
        try:
            if len(self.cron.split()) != 5 or len(self.cron) > 200 or not self.cron.isascii():
                raise CronSimError("it needs five fields")
            if not self.upcoming(datetime.now(UTC), 1):
                raise CronSimError("that day never comes")
            self.words()
        except (CronSimError, ValueError) as error:
            message = f"The schedule {quoted(self.cron)} cannot be used: {str(error).lower()}."
            raise InputError.at(Place(), f"{message} {advice}") from None

    def words(self) -> str:
        return f"{CronSim(self.cron, datetime.now(UTC)).explain()} ({self.timezone})"

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.timezone))

    def upcoming(self, after: datetime, count: int = 3) -> list[datetime]:
        return list(islice(self._slots(after), count))

    def last_slot(self, known: datetime, now: datetime) -> datetime:
        """The latest slot up to now, given one that is `known` to have come."""
        reach = timedelta(hours=1)
        while True:
            start = max(known, now - reach)
            last = max(takewhile(lambda slot: slot <= now, self._slots(start)), default=known)
            if last > known or start == known:
                return last
            reach *= 8

    def _slots(self, after: datetime) -> Iterator[datetime]:
        # Times in one zone compare by their clock face, so all comparing is done in UTC.
        slots = (slot.astimezone(UTC) for slot in CronSim(self.cron, self.local(after)))
        return (slot for slot in slots if slot > after)
