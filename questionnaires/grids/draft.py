"""A study in the making, with the record of all that an import dropped or assumed."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from questionnaires.problems import InputError, Place
from questionnaires.study.failure_data import BUILT_IN
from questionnaires.templates.study import Rows
from questionnaires.words import listed, tidy
from reliability.substation import Component, Load, Network, Source, unsupplied_loads

_DEFAULT_LENGTH_KM = 10


@dataclass
class Draft:
    file: str
    components: list[dict[str, Any]] = field(default_factory=list)
    sources: list[dict[str, Any]] = field(default_factory=list)
    loads: list[dict[str, Any]] = field(default_factory=list)
    notes: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each kind of thing that was dropped or assumed, the names that it applies to."""
    _taken: set[str] = field(default_factory=set)

    def name(self, wanted: object, otherwise: str) -> str:
        """A name that nothing else has, as close to the grid's own as can be."""
        name = (
            "".join(filter(str.isprintable, tidy(wanted)))[:150] if isinstance(wanted, str) else ""
        )
        if not name.strip("-") or name in self._taken:
            name = f"{name} ({otherwise})" if name.strip("-") else otherwise
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def add(
        self,
        name: str,
        kind: str,
        station: str,
        start: str | None = None,
        end: str | None = None,
        **more: Any,
    ) -> None:
        if start and start == end:
            self.notes["Dropped, as both ends are one node"].append(name)
        else:
            self.components.append(
                {"id": name, "type": kind, "substation": station, "from": start, "to": end, **more}
            )

    def add_line(
        self, name: str, kind: str, station: str, ends: list[str], length_km: float | None
    ) -> None:
        if not length_km:
            self.notes[f"No length is known, so {_DEFAULT_LENGTH_KM} km is assumed"].append(name)
        rate = (
            BUILT_IN[kind].values["failure_rate_per_yr"]
            * (length_km or _DEFAULT_LENGTH_KM)
            / _DEFAULT_LENGTH_KM
        )
        self.add(name, kind, station, *ends, failure_rate_per_yr=float(f"{rate:.4g}"))

    def add_three_windings(self, name: str, station: str, ends: list[str]) -> None:
        self.notes["Three windings: modelled as a bus with a transformer's failure data"].append(
            name
        )
        self.add(name, "bus", station, None, None, **BUILT_IN["transformer"].values)
        for number, end in enumerate(ends, 1):
            winding = self.name(f"{name} winding {number}", name)
            self.add(
                winding, "transformer", station, name, end, failure_rate_per_yr=0, repair_time_h=0
            )

    def add_load(self, name: str, node: str, megawatts: float) -> None:
        if megawatts >= 0:
            self.loads.append({"id": name, "node": node, "load_kw": round(1000 * megawatts, 3)})
        else:
            self.notes["Loads dropped, as their power is negative or unknown"].append(name)

    def finished(self) -> "Draft":
        network = Network(
            [
                Component(
                    c["id"],
                    c["type"],
                    0,
                    0,
                    c["from"],
                    c["to"],
                    normally_open=c.get("normally_open") == "yes",
                )
                for c in self.components
            ],
            [Source(**source) for source in self.sources],
            [Load(**load) for load in self.loads],
        )
        if dark := set(unsupplied_loads(network)):
            self.notes["Loads dropped, as no source reaches them"] += sorted(dark)
            self.loads = [load for load in self.loads if load["id"] not in dark]
        if not self.components:
            raise InputError.at(
                Place(self.file), "The grid has nothing in service. Check the export."
            )
        return self

    def remarks(self, most: int = 8) -> list[str]:
        fixed = [
            "All failure data are defaults, with rates of lines and cables scaled by length. "
            "Replace them on the Types and Components sheets.",
            "The breakers' attributes are blank. Fill them in on the Breakers sheet."
            if any(c["type"] == "breaker" for c in self.components)
            else (
                "The grid marks no switch as a breaker, so there is nothing to rank yet. Set "
                "their type in Components, and list them in Breakers."
            ),
        ]
        return [
            f"{what} ({len(names):,}): {listed(names, most)}." for what, names in self.notes.items()
        ] + fixed

    def rows(self) -> Rows:
        kinds = {component["type"] for component in self.components}
        return {
            "Breakers": [
                {"id": c["id"], "substation": c["substation"]}
                for c in self.components
                if c["type"] == "breaker"
            ],
            "Components": self.components,
            "Sources": self.sources,
            "Loads": self.loads,
            "Types": [
                {"type": k, **d.values, "source": d.source}
                for k, d in BUILT_IN.items()
                if k in kinds
            ],
        }


def groups(names: list[Any], links: list[tuple[Any, Any]]) -> dict[Any, Any]:
    """For each name, the first of all the names that links join it to."""
    around = defaultdict(list)
    for one, other in links:
        around[one].append(other)
        around[other].append(one)
    first: dict[Any, Any] = {}
    for name in names:
        queue = [] if name in first else [name]
        first.setdefault(name, name)
        for member in queue:
            queue += (
                onward := [other for other in dict.fromkeys(around[member]) if other not in first]
            )
            first.update(dict.fromkeys(onward, name))
    return first
