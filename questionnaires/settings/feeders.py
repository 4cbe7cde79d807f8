"""Settings of the three feeder studies."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from questionnaires.settings.spec import TEXT, Spec, choice, family, flag, number, setting, whole


def _count(devices: str) -> Any:
    return setting(
        f"Most {devices}",
        f"The most {devices}, not counting a feeder's first device.",
        whole(None, 0, 1e6),
    )


@dataclass(frozen=True)
class FeederSettings:
    remote_switching_time_h: float = setting(
        "Remote switching time (h)",
        "Hours to restore supply by a remote switch.",
        number(0.05, 0, 8760),
    )
    fuse_saving: bool = setting(
        "Fuse saving",
        "Whether reclosers save fuses from temporary faults, where no section says.",
        flag(False),
    )
    fuse_replacement_time_h: float | None = setting(
        "Time to replace a fuse (h)",
        "The outage when a temporary fault blows a fuse. Blank: the switching time.",
        number(None, 0, 8760),
    )
    stuck_counts_own_feeder: bool = setting(
        "Count a stuck breaker's own feeder",
        "Whether a breaker that sticks on a passing fault counts for its own feeder's customers.",
        flag(False),
    )


@dataclass(frozen=True)
class PlacementSettings:
    minimize: str = setting(
        "Goal of a placement", "The goal of place.", choice("saifi", "asifi", "cost")
    )
    max_saifi: float | None = setting("Highest SAIFI", "A target for SAIFI.", number(None, 0, 999))
    max_asifi: float | None = setting("Highest ASIFI", "A target for ASIFI.", number(None, 0, 999))
    max_device_cost: float | None = setting(
        "Budget for devices", "The most that all devices but the first may cost.", number(None)
    )
    max_reclosers: int | None = _count("reclosers")
    max_three_phase_reclosers: int | None = _count("three-phase reclosers")
    max_single_phase_reclosers: int | None = _count("single-phase reclosers")
    max_sectionalizers: int | None = _count("sectionalizers")
    max_interrupters: int | None = _count("interrupters")
    max_fuses: int | None = _count("fuses")
    device_cost: Mapping[str, float] = family(
        "device_cost.recloser.3=5 prices a device of 1 or 3 phases. By default a fuse costs 1 "
        "or 2, a switch 0, and the rest 3 or 5."
    )
    placement_curve: bool = setting(
        "Draw the curve", "no skips the curve of index against reclosers.", flag(True)
    )
    solver_time_limit_s: float = setting(
        "Limit on a search (s)",
        "Seconds for each search of place or plan. The gap tells what may be left.",
        number(60.0, 0.01, 86400),
    )


@dataclass(frozen=True)
class SagSettings:
    share_three_phase: float = setting(
        "Share of three-phase faults", "The share of three-phase faults.", number(0.15, 0, 1)
    )
    share_line_to_line: float = setting(
        "Share of line-to-line faults", "The share of line-to-line faults.", number(0.15, 0, 1)
    )
    share_line_to_ground: float = setting(
        "Share of line-to-ground faults", "The share of line-to-ground faults.", number(0.7, 0, 1)
    )
    fault_resistance_ohm: float = setting(
        "Fault resistance (ohm)", "The resistance in each fault.", number(0.0, 0, 1e6)
    )
    tolerance_curve: str = setting(
        "Tolerance curve", "ITIC, SEMI F47, or a curve of the Curves sheet.", Spec("text", "ITIC")
    )
    sag_node: str = setting(
        "Node to plot", "The node to plot. Blank: the one with most severe sags.", TEXT
    )
