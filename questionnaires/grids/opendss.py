"""An OpenDSS circuit as branches between buses, with their devices, faults and loads."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from questionnaires.grids.feeder_workbook import Branch, Circuit
from questionnaires.grids.opendss_script import Script
from questionnaires.tables.quantities import KM_PER_MILE

_KM = {"km": 1, "m": 1e-3, "cm": 1e-5, "mm": 1e-6}
_KM |= {"mi": KM_PER_MILE, "kft": 0.3048, "ft": 3.048e-4, "in": 2.54e-5}
_DEFAULTS = {"pctperm": "20 % of faults are permanent", "repair": "a repair takes 3 h"}
_DEVICES = {"swtcontrol": "switch", "fuse": "fuse", "recloser": "recloser", "relay": "breaker"}
_CREDIBLE_PER_YR = 10
_SERIES = ("line", "transformer", "autotrans", "reactor", "capacitor")


def read(path: Path) -> Circuit:
    script = Script(path)
    reader = _Reader(script.engine)
    circuit = reader.read()
    circuit.notes["Commands that were not run"] += sorted(script.skipped)
    return circuit


class _Reader:
    def __init__(self, engine: Any) -> None:
        self._engine, self._circuit = engine, Circuit()
        self._branches: defaultdict[str, list[Branch]] = defaultdict(list)
        self._names: defaultdict[str, list[str]] = defaultdict(list)
        for name in engine.Circuit.AllElementNames():
            self._names[name.partition(".")[0].lower()].append(name)

    def _each(self, kind: str, disabled_too: bool = False) -> Iterator[str]:
        """Makes each element of a class the active one in turn."""
        for name in self._names.pop(kind, ()):
            self._engine.Circuit.SetActiveElement(name)
            if disabled_too or self._engine.CktElement.Enabled():
                yield name
            else:
                self._circuit.notes["Dropped, as out of service"].append(name)

    def _value(self, name: str) -> str:
        return str(self._engine.Properties.Value(name))

    def _buses(self) -> list[str]:
        names = self._engine.CktElement.BusNames()
        return list(dict.fromkeys(name.partition(".")[0].lower() for name in names))

    def read(self) -> Circuit:
        circuit = self._circuit
        circuit.sources = [self._buses()[0] for _ in self._each("vsource")]
        for kind in _SERIES:
            for name in self._each(kind, disabled_too=True):
                self._add_branch(kind, name)
        for _ in self._each("load"):
            customers, load_kw = circuit.loads.get(bus := self._buses()[0], (0.0, 0.0))
            own = float(self._value("numcust")), float(self._value("kw"))
            circuit.loads[bus] = customers + own[0], load_kw + own[1]
        for kind, device in _DEVICES.items():
            for name in self._each(kind):
                self._add_device(name, device)
        for _ in self._each("energymeter"):
            for branch in self._branches[self._value("element").lower()]:
                branch.metered = True
        for kind in ("generator", "pvsystem", "storage"):
            circuit.notes["Generation dropped, as a feeder has one supply"] += self._names[kind]
        return circuit

    def _add_branch(self, kind: str, name: str) -> None:
        active = self._engine.CktElement
        start, *ends = self._buses()
        terminals = range(1, active.NumTerminals() + 1)
        phases = range(1, active.NumPhases() + 1)
        is_open = not active.Enabled() or any(
            all(active.IsOpen(terminal, phase) for phase in phases) for terminal in terminals
        )
        for end in ends:
            own = name if end == ends[0] else f"{name} to {end}"
            branch = Branch(own, start, end, min(active.NumPhases(), 3), is_open)
            if end == ends[0]:
                self._add_faults(branch, kind)
            self._circuit.branches.append(branch)
            self._branches[name.lower()].append(branch)

    def _add_faults(self, branch: Branch, kind: str) -> None:
        """A line's FaultRate is per unit of its length, whatever that unit is."""
        notes, amount = self._circuit.notes, 1.0
        given = {name.lower() for name in json.loads(self._engine.Element.ToJSON())}
        if kind == "line":
            amount, unit_km = float(self._value("length")), _KM.get(self._value("units").lower())
            branch.length_km = amount * unit_km if unit_km else None
            if self._value("switch").lower() in ("yes", "true"):
                branch.devices[branch.start] = "switch"
            if "faultrate" not in given and unit_km and unit_km < 0.1:
                amount *= unit_km
                notes[
                    "The line gives no FaultRate, and OpenDSS's default of 0.1 a year for each "
                    "foot or metre is not credible, so it is taken per km"
                ].append(branch.id)
            elif "faultrate" not in given:
                notes[
                    "The line gives no FaultRate, so OpenDSS's default counts, and not a "
                    "LineCode's: 0.1 a year for each unit of length"
                ].append(branch.id)
            for name, default in _DEFAULTS.items():
                if name not in given:
                    notes[f"By OpenDSS's default, {default}"].append(branch.id)
        rate, share = amount * float(self._value("faultrate")), float(self._value("pctperm")) / 100
        branch.permanent_per_yr, branch.temporary_per_yr = rate * share, rate * (1 - share)
        if rate > _CREDIBLE_PER_YR:
            notes[
                "FaultRate times Length is hardly credible; the rate is per unit of that length"
            ].append(f"{branch.id} ({rate:.3g} a year)")
        branch.repair_h = float(self._value("repair"))
        if kind != "line" and not share:
            branch.temporary_per_yr = 0
            notes["Transformers that never fail, as their PctPerm is 0"].append(branch.id)

    def _add_device(self, name: str, device: str) -> None:
        switched, terminal = self._value("switchedobj").lower(), int(self._value("switchedterm"))
        is_open = "open" in (state := self._value("normal").lower()) and "close" not in state
        if not self._branches[switched]:
            self._circuit.notes["Devices dropped, as they switch no branch"].append(name)
        for number, branch in enumerate(self._branches[switched], 2):
            if terminal in (1, number):
                branch.devices[branch.start if terminal == 1 else branch.end] = device
                branch.is_open |= is_open
