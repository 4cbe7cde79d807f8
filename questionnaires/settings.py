"""Every setting, declared once. The reader, the template, the pages and the docs use this table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, NamedTuple

from questionnaires.words import key


class Spec(NamedTuple):
    """`kind` is number, whole, flag, date, text, list, choice or map."""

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


def _count(devices: str) -> Any:
    return _setting(
        None,
        "Placement",
        "whole",
        f"The most {devices}, not counting a feeder's first device.",
        0,
        1e6,
    )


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
    budget: float | None = _setting(
        None,
        "Plan",
        "number",
        "The money for monitors. With it, a ranking and its report include a plan.",
    )
    plan_objective: str = _setting(
        "saving",
        "Plan",
        "choice",
        "What a plan makes greatest: the cost saved, or the total priority.",
        options=("saving", "priority"),
    )
    monitoring_cost: float | None = _setting(
        None, "Plan", "number", "The cost of a monitor where the Breakers sheet gives none."
    )
    substation_cost: float = _setting(
        0.0, "Plan", "number", "The one-off cost of the first monitor in a substation."
    )
    substation_cost_at: Mapping[str, float] = _map(
        "Plan", "substation_cost_at.NAME=5000 gives one substation a one-off cost of its own."
    )
    must_include: str = _setting(
        "", "Plan", "list", "Breakers that must be in the plan, separated by ;."
    )
    must_exclude: str = _setting("", "Plan", "list", "Breakers that must not be in it.")
    monitoring_life_yr: float = _setting(
        15.0, "Plan", "number", "The years for which a monitor saves.", 1, 100
    )
    discount_rate: float = _setting(
        0.06, "Plan", "number", "The yearly rate for the net present value.", 0, 1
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
        "list",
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
    remote_switching_time_h: float = _setting(
        0.05, "Feeders", "number", "Hours to restore supply by a remote switch.", 0, 8760
    )
    fuse_saving: bool = _setting(
        False,
        "Feeders",
        "flag",
        "Whether reclosers save fuses from temporary faults, where no section says.",
    )
    fuse_replacement_time_h: float | None = _setting(
        None,
        "Feeders",
        "number",
        "The outage when a temporary fault blows a fuse. Blank: the switching time.",
        0,
        8760,
    )
    minimize: str = _setting(
        "saifi", "Placement", "choice", "The goal of place.", options=("saifi", "asifi", "cost")
    )
    max_saifi: float | None = _setting(None, "Placement", "number", "A target for SAIFI.", 0, 999)
    max_asifi: float | None = _setting(None, "Placement", "number", "A target for ASIFI.", 0, 999)
    max_device_cost: float | None = _setting(
        None, "Placement", "number", "The most that all devices but the first may cost."
    )
    max_reclosers: int | None = _count("reclosers")
    max_three_phase_reclosers: int | None = _count("three-phase reclosers")
    max_single_phase_reclosers: int | None = _count("single-phase reclosers")
    max_sectionalizers: int | None = _count("sectionalizers")
    max_interrupters: int | None = _count("interrupters")
    max_fuses: int | None = _count("fuses")
    device_cost: Mapping[str, float] = _map(
        "Placement",
        "device_cost.recloser.3=5 prices a device of 1 or 3 phases. By default a fuse costs 1 "
        "or 2, a switch 0, and the rest 3 or 5.",
    )
    placement_curve: bool = _setting(
        True, "Placement", "flag", "no skips the curve of index against reclosers."
    )
    solver_time_limit_s: float = _setting(
        60.0,
        "Placement",
        "number",
        "Seconds for each search of place or plan. The gap tells what may be left.",
        0.01,
        86400,
    )
    share_three_phase: float = _setting(
        0.15, "Sags", "number", "The share of three-phase faults.", 0, 1
    )
    share_line_to_line: float = _setting(
        0.15, "Sags", "number", "The share of line-to-line faults.", 0, 1
    )
    share_line_to_ground: float = _setting(
        0.7, "Sags", "number", "The share of line-to-ground faults.", 0, 1
    )
    fault_resistance_ohm: float = _setting(
        0.0, "Sags", "number", "The resistance in each fault.", 0, 1e6
    )
    tolerance_curve: str = _setting(
        "ITIC", "Sags", "text", "ITIC, SEMI F47, or a curve of the Curves sheet."
    )
    sag_node: str = _setting(
        "", "Sags", "text", "The node to plot. Blank: the one with most severe sags."
    )
    top_n: int | None = _setting(
        None,
        "Sampling",
        "whole",
        "The size of the top. Blank: 10, or half of a smaller fleet.",
        1,
        1e6,
    )
    samples: int = _setting(
        1000, "Sampling", "whole", "The number of rankings that robustness samples.", 10, 100_000
    )
    rate_error_factor: float = _setting(
        3.0,
        "Sampling",
        "number",
        "Nine failure rates in ten lie within this factor of their median.",
        1,
        100,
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
    unknown_levels: str = _setting(
        "refuse",
        "Files",
        "choice",
        "blank reads a level that is not known as a blank, with one warning for each word.",
        options=("refuse", "blank"),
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


def show(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
