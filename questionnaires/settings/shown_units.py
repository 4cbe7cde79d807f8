"""A unit that stands beside a setting: in its name, its cell's format, or a column of units."""

import re

from questionnaires.files.number_formats import PERCENT
from questionnaires.settings.topics import SPECS
from questionnaires.tables.records import Records
from questionnaires.tables.shown_units import contradicts
from questionnaires.words import key, quoted

_UNITS = {"_h": "h", "_per_yr": "per yr", "_yr": "yr", "_s": "s", "_ohm": "ohm"}
_HEADERS = ("unit", "units")
_PRICES = {"cost_per_kwh": "per kWh", "monitoring_cost_per_yr": "money per yr"}


def refuse_other_unit(records: Records, row: int, name: str) -> None:
    setting = next((own for own in SPECS if key(own) == key(name.partition(".")[0])), "")
    if re.search("cost|budget", setting):
        unit = _PRICES.get(setting, "money")
    elif not (unit := next((u for end, u in _UNITS.items() if setting.endswith(end)), "")):
        if not setting or SPECS[setting].kind != "number":
            return
        unit = "share"
    header, cells = records.header, records.sheet.cells
    shown = [
        *(cells.suffixes.get((records.numbers[row], index), "") for index in header.matches),
        *(records.cell(row, i) for i, text in header.unknown.items() if key(text) in _HEADERS),
        *re.findall("[¢‰]", name),
    ]
    for text in shown:
        # A share that is typed as a percentage is out of its range, and refused as that.
        if isinstance(text, str) and text not in ("", PERCENT, "%") and contradicts(text, unit, 1):
            records.error(
                row,
                "value",
                f"A setting takes no unit such as {quoted(text)}. Remove it, and enter the plain "
                f"number{f' in {unit}' * (unit not in ('money', 'share'))}, written out in full.",
            )
            return
