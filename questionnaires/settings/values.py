"""Reading settings from the Settings sheet, the command line or a form."""

import codecs
import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from questionnaires.files.sheet import Value, broken
from questionnaires.numbers import to_dates, to_number, without_grouping
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings.spec import SUMS, Spec
from questionnaires.settings.topics import SPECS, Settings
from questionnaires.tables.values import to_flag, to_text
from questionnaires.words import did_you_mean, key, quoted, tidy

_BY_KEY = {key(name): name for name in SPECS}
_FAMILIES_OF_NUMBERS = ("expert_weight", "device_cost", "substation_cost_at")


class Entry(NamedTuple):
    name: str
    value: Value
    name_place: Place
    value_place: Place


def entries_of(overrides: Mapping[str, Value] | None) -> list[Entry]:
    return [Entry(name, value, Place(), Place()) for name, value in (overrides or {}).items()]


def read_settings(entries: Iterable[Entry], diagnostics: Diagnostics) -> Settings:
    """Later entries override earlier ones, and a blank value means the default."""
    values: dict[str, Any] = {}
    for entry in entries:
        family, _, part = tidy(entry.name).partition(".")
        name = _BY_KEY.get(key(entry.name)) or _BY_KEY.get(key(family))
        if name is None or (SPECS[name].kind == "map") != (key(entry.name) != key(name)):
            hint = did_you_mean(entry.name, SPECS) if name is None else f" {SPECS[name].help}"
            advice = hint or " The Settings sheet of the study template lists them."
            diagnostics.error(
                entry.name_place, f"There is no setting {quoted(entry.name)}.{advice}"
            )
            continue
        spec = SPECS[name]
        target, slot = (values.setdefault(name, {}), part) if spec.kind == "map" else (values, name)
        try:
            if isinstance(entry.value, str) and not tidy(entry.value):
                target.pop(slot, None)
            else:
                target[slot] = _parse(name, spec, entry.value)
        except ValueError as error:
            diagnostics.error(entry.value_place, f"Setting {tidy(entry.name)}: {error}")
    settings = Settings.of(**values)
    if settings.medium_operations_per_yr > settings.high_operations_per_yr:
        diagnostics.error(
            Place(), "medium_operations_per_yr exceeds high_operations_per_yr. Lower it."
        )
    return settings


def _parse(name: str, spec: Spec, value: Value) -> object:
    if fault := broken(value):
        raise ValueError(fault.message)
    if spec.kind == "flag":
        return to_flag(value)
    if spec.kind == "date":
        return _day(value, "12-31" if name == "records_to" else "01-01")
    if spec.kind == "list" and isinstance(value, str) and len(value) < 100_000:
        return ";".join(map(to_text, re.split("[;\n]", value)))
    text = to_text(value)
    if name in SUMS or spec.kind == "whole":
        text = without_grouping(text) if isinstance(value, str) else text
    if spec.kind in ("number", "whole") or name in _FAMILIES_OF_NUMBERS:
        mark = None if spec.high >= 1000 and "," in text else "," if "," in text else "."
        number = to_number(text.removesuffix("%"), mark) / (100 if text.endswith("%") else 1)
        if not spec.low <= number <= spec.high or (spec.kind == "whole" and number % 1):
            kind = "a whole number" if spec.kind == "whole" else "a number"
            raise ValueError(f"Enter {kind} from {spec.low:g} to {spec.high:g}, not {text}.")
        return int(number) if spec.kind == "whole" else number
    if spec.kind == "choice":
        for option in spec.options:
            if key(option) == key(text):
                return option
        raise ValueError(f"Choose one of {', '.join(spec.options)}, not {quoted(text)}.")
    if name == "encoding":
        try:
            b"a,b\n".decode(codecs.lookup(text).name, errors="replace")
        except (LookupError, ValueError):
            raise ValueError(f"{quoted(text)} is no code page. Try cp1250 or cp1252.") from None
    return text


def _day(value: Value, in_a_year: str) -> date | None:
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    text = to_text(value)
    if key(text) == "today":
        return None
    dates = to_dates(f"{text}-{in_a_year}" if re.fullmatch(r"\d{4}", text) else text)
    if len(dates) != 1:
        raise ValueError(f"Write the day as year-month-day, such as 2030-01-31, not {text}.")
    return dates[0]
