"""The rows of a register that are no breaker in service."""

from collections.abc import Mapping
from typing import NamedTuple

from questionnaires.register.levels import is_unknown, words_of
from questionnaires.tables.columns import Column
from questionnaires.tables.records import Records, is_blank
from questionnaires.words import key

IN_SERVICE = "in service"
# The four-letter codes are SAP's system statuses; several of them can stand in one cell.
STATUSES = {
    "decommissioned": (
        *("retired", "scrapped", "removed", "disposed", "dismantled", "demolished", "replaced"),
        *("abandoned", "deleted", "inactive", "out of service", "not in service", "not in use"),
        *("missing", "decom", "SCRP", "INAK", "DLFL", "LÖVM"),
    ),
    "spare": ("in stock", "in store", "stores", "in storage", "not installed", "AVLB", "ESTO"),
    "planned": ("proposed", "future", "on order", "under construction"),
    IN_SERVICE: (
        *("operating", "operational", "active", "installed", "commissioned", "in use", "live"),
        *("in operation", "energised", "energized", "limiteduse", "INST", "ASEQ"),
    ),
}
_BY_KEY = {key(text): status for status, own in STATUSES.items() for text in (status, *own)}
_CODES = {text: status for status, own in STATUSES.items() for text in own if text.isupper()}
_YES_OR_NO = {
    **dict.fromkeys(("y", "yes", "true", "1", "10", "x"), IN_SERVICE),
    **dict.fromkeys(("n", "no", "false", "0", "00"), "decommissioned"),
}


def status_named(text: str) -> str | None:
    """Only a whole cell counts: a breaker that is 'to be replaced' is still in service."""
    if status := _BY_KEY.get(key(text)):
        return status
    codes = {_CODES.get(word.upper()) for word in words_of(text)}
    return next((status for status in STATUSES if status in codes), None)


def meanings_under(header: str, picks: Mapping[str, str]) -> Mapping[str, str]:
    """The user's picks, and under a header such as In service also yes and no."""
    return {**_YES_OR_NO, **picks} if key(header) in ("inservice", "active") else picks


def settle_status(records: Records, picks: Mapping[str, str]) -> None:
    """Of several status columns, as SAP has, one that takes a breaker out of service counts."""
    for index, match in records.header.outranked.items():
        if is_status(match.column):
            first = records.raw("status")
            for row, value in enumerate(records.cells(index)):
                status = _status(value, picks)
                if status and (status != IN_SERVICE or not _status(first[row], picks)):
                    records.replace(
                        row, "status", value, records.sheet.at(records.numbers[row], index)
                    )


class Status(NamedTuple):
    """`name` is one of STATUSES, or None for a `text` that is not understood."""

    name: str | None
    text: str

    def as_cell(self) -> str:
        return self.name or ""


def statuses(records: Records, picks: Mapping[str, str]) -> list[Status | None]:
    values = records.raw("status") if is_status(records.table["status"]) else [""] * len(records)
    known = {
        value: Status(name, str(value)[:200])
        for value in set(values)
        if (name := _status(value, picks)) or not (is_blank(value) or is_unknown(str(value)))
    }
    return list(map(known.get, values))


def is_status(column: Column) -> bool:
    """A study may have a criterion of its own by this name."""
    return column.options == STATUSES


def _status(value: object, picks: Mapping[str, str]) -> str | None:
    return status_named(picks.get(key(str(value)), str(value)))
