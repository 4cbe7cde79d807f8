"""Every setting, declared once. The reader, the template, the pages and the docs use this table."""

import codecs
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, NamedTuple

from questionnaires.files.sheet import Value, broken
from questionnaires.numbers import to_dates, to_number
from questionnaires.problems import Findings, Place
from questionnaires.study.values import to_flag, to_text
from questionnaires.words import did_you_mean, key, quoted, tidy


class Spec(NamedTuple):
    """`kind` is number, whole, flag, date, text, choice or map."""

    group: str
    kind: str
    help: str
    low: float = 0
    high: float = 1e15
    options: tuple[str, ...] = ()


def _setting(default: Any, *spec: Any, **more: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(*spec, **more)})


def _map(group: str, help: str) -> Any:
    return field(default_factory=dict, metadata={"spec": Spec(group, "map", help)})


@dataclass(frozen=True)
class Settings:
    qualitative_share: float = _setting(
        0.5, "Ranking", "number", "Share of condition in the priority; the rest is impact.", 0, 1
    )
    benefit_cost_share: float = _setting(
        0.5, "Ranking", "number", "Share of cost in the benefit; the rest is frequency.", 0, 1
    )
    tort_cost_share: float = _setting(
        0.5, "Ranking", "number", "Share of cost in the tort; the rest is frequency.", 0, 1
    )
    as_of: date | None = _setting(
        None, "Ranking", "date", "The day on which ages are taken, as 2030-01-31. Blank: today."
    )
    monitored_rate_factor: float = _setting(
        0.13, "Network", "number", "Monitoring multiplies a breaker's failure rate by this.", 0, 1
    )
    monitored_repair_factor: float = _setting(
        0.3, "Network", "number", "Monitoring multiplies a breaker's repair time by this.", 0, 1
    )
    worst_rate_factor: float = _setting(
        3.0, "Network", "number", "Neglect multiplies a breaker's failure rate by this.", 1, 1000
    )
    max_cut_set_order: int = _setting(
        3, "Network", "whole", "The most components that are out at the same time.", 1, 8
    )
    switching_time_h: float = _setting(
        1.0,
        "Network",
        "number",
        "Hours to isolate a fault or to switch, where no row gives them.",
        0,
        8760,
    )
    horizon_yr: float = _setting(
        1.0, "Network", "number", "Years of importance_growth_per_yr that are counted.", 0, 100
    )
    work_limit_millions: float = _setting(
        60.0, "Network", "number", "Steps after which a search is refused.", 0.001, 2000
    )
    top: str = _setting(
        "",
        "Fault trees",
        "text",
        "The top gates to solve, separated by ;. Blank: all that no gate uses.",
    )
    cut_sets: bool = _setting(
        True, "Fault trees", "flag", "no gives probability and importance only, at less cost."
    )
    listed_cut_sets: int = _setting(
        20, "Fault trees", "whole", "How many of the likeliest cut sets to list.", 0, 10_000
    )
    mission_time_h: float = _setting(
        8760.0, "Fault trees", "number", "The system mission time in Open-PSA files.", 0, 1e9
    )
    tree_node_limit_millions: float = _setting(
        20.0, "Fault trees", "number", "Nodes after which a tree is refused.", 0.001, 100
    )
    tree_time_limit_s: float = _setting(
        120.0, "Fault trees", "number", "Seconds after which a tree is refused.", 0.01, 86400
    )
    simulation_years: float | None = _setting(
        None,
        "Sampling",
        "number",
        "Years to simulate. Blank: enough for about 400,000 events.",
        0.01,
        1e9,
    )
    seed: int = _setting(
        1, "Sampling", "whole", "The same seed gives the same random numbers.", 0, 1e15
    )
    confidence: float = _setting(
        0.95, "Sampling", "number", "The level of confidence intervals.", 0.5, 0.99999
    )
    max_consistency_ratio: float = _setting(
        0.1, "Panel", "number", "A ratio of this or more is inconsistent.", 0.001, 10
    )
    allow_inconsistent: bool = _setting(
        False, "Panel", "flag", "Give a marked result even if the panel is inconsistent."
    )
    exclude_inconsistent_experts: bool = _setting(
        False, "Panel", "flag", "Leave out each expert who is inconsistent."
    )
    defuzzification: str = _setting(
        "mean",
        "Panel",
        "choice",
        "buckley divides the fuzzy weights by their fuzzy sum before taking centroids.",
        options=("mean", "buckley"),
    )
    equal_judgment: str = _setting(
        "exact",
        "Panel",
        "choice",
        "'Equal' is (1, 1, 1), or the paper's (1, 1, 2), which favours criteria listed first.",
        options=("exact", "paper"),
    )
    expert_weight: Mapping[str, float] = _map(
        "Panel", "expert_weight.NAME=2 counts an expert double; 0 leaves the expert out."
    )
    negative_means: str = _setting(
        "left",
        "Files",
        "choice",
        "In a survey of signed numbers, the criterion that a negative one favours.",
        options=("left", "right"),
    )
    medium_operations_per_yr: float = _setting(
        10.0,
        "Files",
        "number",
        "Switching frequency is medium from this many operations a year.",
        0,
        1e6,
    )
    high_operations_per_yr: float = _setting(
        100.0,
        "Files",
        "number",
        "Switching frequency is high from this many operations a year.",
        0,
        1e6,
    )
    decimal_mark: str = _setting(
        "auto",
        "Files",
        "choice",
        "How to read text such as 1,234 when the other numbers do not tell.",
        options=("auto", "point", "comma"),
    )
    encoding: str = _setting(
        "", "Files", "text", "The code page of CSV files that are not Unicode, such as cp1250."
    )
    sheet: Mapping[str, str] = _map(
        "Files", "sheet.NAME=Breakers reads a sheet under another name."
    )
    column: Mapping[str, str] = _map(
        "Files", "column.SHEET.HEADER=age_yr reads a column under another header; =ignore skips it."
    )
    level: Mapping[str, str] = _map(
        "Files",
        "level.COLUMN.TEXT=SF6 reads a text as that level or type; =unknown as a blank level.",
    )
    criterion: Mapping[str, str] = _map(
        "Files",
        "criterion.TEXT=age reads a questionnaire's criterion under another name; =ignore "
        "skips it.",
    )

    def picks(self, family: str, within: str = "") -> dict[str, str]:
        """A family of settings, as the key of each name that was picked for, and the pick."""
        found = {}
        for name, value in getattr(self, family).items():
            scope, _, text = name.partition(".") if within else ("", "", name)
            if key(scope) == key(within):
                found[key(text) or text] = value
        return found

    @property
    def day(self) -> date:
        return self.as_of or date.today()

    def as_text(self) -> dict[str, str]:
        """Every setting in the form in which it can be given again."""
        texts: dict[str, str] = {}
        for name, spec in SPECS.items():
            value = getattr(self, name)
            if spec.kind == "map":
                texts |= {f"{name}.{part}": show(entry) for part, entry in value.items()}
            else:
                texts[name] = show(value)
        return texts


SPECS: dict[str, Spec] = {f.name: f.metadata["spec"] for f in fields(Settings)}
_BY_KEY = {key(name): name for name in SPECS}


class Entry(NamedTuple):
    name: str
    value: Value
    name_place: Place
    value_place: Place


def entries_of(overrides: Mapping[str, Value] | None) -> list[Entry]:
    return [Entry(name, value, Place(), Place()) for name, value in (overrides or {}).items()]


def show(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def read_settings(entries: Iterable[Entry], findings: Findings) -> Settings:
    """Later entries override earlier ones, and a blank value means the default."""
    values: dict[str, Any] = {}
    for entry in entries:
        family, _, part = tidy(entry.name).partition(".")
        name = _BY_KEY.get(key(entry.name)) or _BY_KEY.get(key(family))
        if name is None or (SPECS[name].kind == "map") != (key(entry.name) != key(name)):
            hint = did_you_mean(entry.name, SPECS) if name is None else f" {SPECS[name].help}"
            advice = hint or " The Settings sheet of the study template lists them."
            findings.error(entry.name_place, f"There is no setting {quoted(entry.name)}.{advice}")
            continue
        spec = SPECS[name]
        target, slot = (values.setdefault(name, {}), part) if spec.kind == "map" else (values, name)
        try:
            if isinstance(entry.value, str) and not tidy(entry.value):
                target.pop(slot, None)
            else:
                target[slot] = _parse(name, spec, entry.value)
        except ValueError as error:
            findings.error(entry.value_place, f"Setting {tidy(entry.name)}: {error}")
    settings = Settings(**values)
    if settings.medium_operations_per_yr > settings.high_operations_per_yr:
        findings.error(
            Place(), "medium_operations_per_yr exceeds high_operations_per_yr. Lower it."
        )
    return settings


def _parse(name: str, spec: Spec, value: Value) -> object:
    if fault := broken(value):
        raise ValueError(fault.message)
    if spec.kind == "flag":
        return to_flag(value)
    if spec.kind == "date":
        return _day(value)
    text = to_text(value)
    if spec.kind in ("number", "whole") or name == "expert_weight":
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


def _day(value: Value) -> date | None:
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    text = to_text(value)
    if key(text) == "today":
        return None
    dates = to_dates(f"{text}-01-01" if re.fullmatch(r"\d{4}", text) else text)
    if len(dates) != 1:
        raise ValueError(f"Write the day as year-month-day, such as 2030-01-31, not {text}.")
    return dates[0]
