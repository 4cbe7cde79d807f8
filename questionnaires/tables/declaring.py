"""Declaring a column of each kind. Label and unit follow from its name, and `blank` from `default`.

So `number("repair_time_h", "...", default=0.0)` is headed 'Repair time (h)', and its help ends with
'If blank: 0'. Any field of Column may be given in place of what would follow.
"""

from functools import partial
from typing import Any

from questionnaires.tables.columns import Column
from questionnaires.words import show

_ENDINGS = ("per km yr", "per yr", "per kWh", "per kW", "kW", "km", "ohm", "yr", "h", "s", "A")


def _column(kind: str, name: str, help: str, **given: Any) -> Column:
    words = name.replace("_", " ")
    unit = next((unit for unit in _ENDINGS if words.endswith(f" {unit.lower()}")), "")
    label = words.removesuffix(f" {unit.lower()}").capitalize()
    implied: dict[str, Any] = {"label": label, "unit": unit, "blank": show(given.get("default"))}
    return Column(name, kind=kind, help=help, **implied | given)


text = partial(_column, "text")
number = partial(_column, "number")
share = partial(number, unit="share", high=1)
flag = partial(_column, "flag")
choice = partial(_column, "choice")
dated = partial(_column, "date")
raw = partial(_column, "raw")
