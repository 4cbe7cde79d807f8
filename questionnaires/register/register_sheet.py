"""One table of breakers, and the breaker that each of its rows stands for."""

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property

from questionnaires.names import qualified, shared_names
from questionnaires.register.ages import fill_dates
from questionnaires.register.dates import Dates, When
from questionnaires.register.equipment import other_equipment
from questionnaires.register.retirement import is_in_service, retirements
from questionnaires.register.status import meanings_under, settle_status, statuses
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from questionnaires.words import key, quoted, show, tidy

_BAY_HEADERS = re.compile("bay|feld|panel|circuit|feeder|volt|kv")


class RegisterSheet:
    """The study's Breakers sheet, or a sheet of a register."""

    def __init__(self, records: Records, settings: Settings, is_own: bool = False) -> None:
        self.records, self.is_own, self._settings = records, is_own, settings
        header = records.header_of("status") if "status" in records else ""
        self.picks = meanings_under(header, settings.picks("level", "status"))
        fill_dates(records)
        settle_status(records, self.picks)
        # Whoever names a sheet Breakers has said what its rows are.
        foreign = set() if key(records.sheet.name) == "breakers" else other_equipment(records)
        self.names: list[str | None] = [
            name if row not in foreign else None for row, name in records.rows("id")
        ]
        records.skip(foreign)
        renamed = settings.picks("level", "substation")
        self.substations: list[str] = [
            renamed.get(key(name), name) if name else "" for name in records["substation"]
        ]
        self.statuses = statuses(records, self.picks)
        self.retired = retirements(records, settings)
        self.idle = {
            row
            for row, pair in enumerate(zip(self.statuses, self.retired, strict=True))
            if not is_in_service(*pair, settings.day)
        }
        self.named_by_bay: set[int] = set()
        self._fill_substations_down()

    def built(self, row: int) -> When | None:
        """When it was commissioned, if that is plain."""
        with suppress(ValueError):
            return next(
                iter(self._commissioning.possible(self.records.raw("commissioned")[row])), None
            )
        return None

    @cached_property
    def _commissioning(self) -> Dates:
        return Dates(self.records, "commissioned", self._settings.day)

    def _repeated(self, substations: list[str], names: list[str | None]) -> set[int]:
        """The rows in service that have the same name in the same substation as another."""
        places = {
            row: (substations[row].casefold(), name)
            for row, name in enumerate(names)
            if name and row not in self.idle
        }
        uses = Counter(places.values())
        return {row for row, place in places.items() if uses[place] > 1}

    def _fill_substations_down(self) -> None:
        """Some sheets name a substation only in its first row."""
        given = [name for name in self.substations if name]
        if not 1 < len(set(given)) == len(given) < len(self.substations) or not self.substations[0]:
            return
        uses = Counter(filter(None, self.names))
        if max(uses.values(), default=0) > 1:
            for row in range(1, len(self.substations)):
                self.substations[row] = self.substations[row] or self.substations[row - 1]
            self.records.diagnostics.notice(
                self.records.at(0, "substation"),
                "Each substation is named once, so a blank was read as the one above it.",
            )

    def _tell_apart_by_bay(self) -> None:
        """Where every bay has its Q0, the bay is part of the name."""
        records = self.records
        repeated = self._repeated(self.substations, self.names)
        for index, header in records.header.unknown.items() if repeated else ():
            if not _BAY_HEADERS.search(key(header)):
                continue
            bays = [tidy(show(value))[:50] for value in records.cells(index)]
            names = [
                f"{bays[row]} {name}".strip() if row in repeated else name
                for row, name in enumerate(self.names)
            ]
            if not self._repeated(self.substations, names):
                self.names, self.named_by_bay = names, repeated
                records.diagnostics.notice(
                    records.sheet.at(records.header.row, index),
                    f"Names that repeat within a substation begin with their {quoted(header)}.",
                )
                return

    def ids(self) -> dict[int, str]:
        """Each row's id. A breaker out of service yields to the one that has taken its place."""
        self._tell_apart_by_bay()
        pairs = list(zip(self.substations, self.names, strict=True))
        shared = shared_names(pair for row, pair in enumerate(pairs) if row not in self.idle)
        live = self.records.ids(
            None if row in self.idle else qualified(at, name) if name and name in shared else name
            for row, (at, name) in enumerate(pairs)
        )
        found = {row: name for row, name in enumerate(live) if name}
        if self.idle:
            places, taken = {pairs[row] for row in found}, {pairs[row][1] for row in found}
            for row in sorted(self.idle):
                at, name = pairs[row]
                if name and (at, name) not in places and (at or name not in taken):
                    found[row] = qualified(at, name) if name in taken else name
                    places.add((at, name))
                    taken.add(name)
        return found
