"""Failure data: a component's own, else those of its type, else a default that is named."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from questionnaires.problems import Diagnostics, Place
from questionnaires.tables.records import Records
from questionnaires.words import counted, show
from reliability.substation.parts import DATA_FIELDS

Data = dict[str, Any]


class TypeData(NamedTuple):
    values: Mapping[str, float]
    source: str
    place: Place | None = None

    def report(self, used_for: str, diagnostics: Diagnostics, only: Collection[str] = ()) -> None:
        shown = (f"{n} {show(value)}" for n, value in self.values.items() if not only or n in only)
        kind = "Data by type" if self.place else "Default data"
        message = f"{kind} for {used_for}: {', '.join(shown)}. Source: {self.source}."
        if self.place:
            diagnostics.notice(self.place, message)
        else:
            diagnostics.warning(
                Place(), f"{message} Give your own on the Types sheet, or the page Failure data."
            )


def _default(rate: float, repair_h: float, active: float, source: str, **more: float) -> TypeData:
    return TypeData(dict(zip(DATA_FIELDS, (rate, repair_h, active), strict=False)) | more, source)


_RBTS = "the RBTS Bus 2 test system (Allan et al., 1991)"
BUILT_IN = {
    "breaker": _default(
        0.003,
        24,
        0.001,
        "rate: CIGRE's third survey of major failures; stuck: Schweitzer et al. (1997); "
        "the rest is a placeholder",
        stuck_probability=0.0003,
    ),
    "disconnector": _default(0.002, 8, 0.001, "a placeholder"),
    "bus": _default(0.005, 6, 0.005, "a placeholder"),
    "line": _default(0.65, 5, 0.65, f"10 km at the rate per km of {_RBTS}"),
    "cable": _default(0.1, 48, 0.1, "a placeholder for 10 km"),
    "transformer": _default(0.015, 10, 0.015, f"{_RBTS}, with a spare at hand"),
}


def own_data(records: Records) -> Iterator[Data]:
    """For each row, the failure data that it gives."""
    names = [name for name in DATA_FIELDS if name in records]
    for _, *values in records.rows(*names):
        yield {name: value for name, value in zip(names, values, strict=True) if value is not None}


def check_data(records: Records, row: int, kind: str, data: Data) -> None:
    rate, repair = data.get("failure_rate_per_yr"), data.get("repair_time_h")
    if rate and repair and rate * repair >= 8760:
        message = f"{rate:g} failures a year of {repair:g} h each fill more than the year."
        records.error(row, "repair_time_h", f"{message} Check both values and their units.")
    if len(data) == 2:
        return
    if rate is not None and data.get("active_failure_rate_per_yr", 0) > rate * (1 + 1e-9):
        message = f"The active rate is a part of the failure rate, and cannot exceed its {rate:g}."
        records.error(row, "active_failure_rate_per_yr", f"{message} Correct one of them.")
    planned = data.get("maintenance_rate_per_yr", 0) * data.get("maintenance_time_h", 8760e9)
    if planned >= 8760 and not records.is_bad(row, "maintenance_time_h"):
        message = "Maintenance needs a duration, and must leave some of the year. Correct it."
        records.error(row, "maintenance_time_h", message)
    if data.get("stuck_probability") and kind != "breaker":
        message = f"Only a breaker can stick, and this is a {kind}. Clear the cell."
        records.error(row, "stuck_probability", message)


class Types:
    def __init__(self, records: Records | None) -> None:
        self._own: dict[str, TypeData] = {}
        self._used: Counter[str] = Counter()
        if not records:
            return
        rows = records.rows("type", "source")
        for (row, kind, source), data in zip(rows, own_data(records), strict=True):
            if kind in self._own:
                records.error(row, "type", f"The type {kind} has two rows. Keep one.")
            elif kind:
                check_data(records, row, kind, data)
                self._own[kind] = TypeData(data, source or "not stated", records.at(row, "type"))

    def completed(self, kind: str, own: Data, built_in: bool) -> Data:
        """Own values win. The active rate keeps its type's share of an own failure rate."""
        typical = self._own.get(kind) or (BUILT_IN[kind] if built_in else None)
        if typical is None or typical.values.keys() <= own.keys():
            return own
        self._used[kind] += 1
        data = {**typical.values, **own}
        rate = typical.values.get("failure_rate_per_yr")
        if rate and "active_failure_rate_per_yr" in data.keys() - own.keys():
            data["active_failure_rate_per_yr"] *= data["failure_rate_per_yr"] / rate
        return data

    def of(self, kind: str) -> TypeData:
        return self._own.get(kind) or BUILT_IN[kind]

    def report(self, diagnostics: Diagnostics) -> None:
        for kind, count in sorted(self._used.items()):
            self.of(kind).report(counted(count, kind, "buses" * (kind == "bus")), diagnostics)
