"""Settings of the substation network and of fault trees."""

from dataclasses import dataclass

from questionnaires.settings.spec import LIST, TEXT, flag, number, setting, whole


@dataclass(frozen=True)
class NetworkSettings:
    monitored_rate_factor: float = setting(
        "Share of failures that a monitor leaves",
        "Monitoring multiplies a breaker's failure rate by this.",
        number(0.13, 0, 1, with_risk=0.5),
    )
    monitored_repair_factor: float = setting(
        "Share of repair time that a monitor leaves",
        "Monitoring multiplies a breaker's repair time by this.",
        number(0.3, 0, 1, with_risk=1.0),
    )
    worst_rate_factor: float = setting(
        "Failure rate if neglected (times)",
        "Neglect multiplies a breaker's failure rate by this.",
        number(3.0, 1, 1000),
    )
    cost_per_kwh: float | None = setting(
        "Price of lost energy, per kWh",
        "The cost of a kWh that is not supplied, where a load gives none.",
        number(None),
    )
    max_cut_set_order: int = setting(
        "Most components out at once",
        "The most components that are out at the same time.",
        whole(3, 1, 8),
    )
    switching_time_h: float = setting(
        "Switching time (h)",
        "Hours to isolate a fault or to switch, where no row gives them.",
        number(1.0, 0, 8760),
    )
    horizon_yr: float = setting(
        "Years of load growth",
        "Years of importance_growth_per_yr that are counted.",
        number(1.0, 0, 100),
    )
    work_limit_millions: float = setting(
        "Limit on a search (million steps)",
        "Steps after which a search is refused.",
        number(60.0, 0.001, 2000),
    )


@dataclass(frozen=True)
class TreeSettings:
    top: str = setting(
        "Top gates", "The top gates to solve, separated by ;. Blank: all that no gate uses.", LIST
    )
    drawn_top: str = setting(
        "Tree to draw", "The top gate that is drawn and detailed. Blank: the first.", TEXT
    )
    cut_sets: bool = setting(
        "Find cut sets", "no gives probability and importance only, at less cost.", flag(True)
    )
    listed_cut_sets: int = setting(
        "Cut sets to list", "How many of the likeliest cut sets to list.", whole(20, 0, 10_000)
    )
    mission_time_h: float = setting(
        "Mission time (h)", "The system mission time in Open-PSA files.", number(8760.0, 0, 1e9)
    )
    tree_node_limit_millions: float = setting(
        "Limit on a tree (million nodes)",
        "Nodes after which a tree is refused.",
        number(20.0, 0.001, 100),
    )
    tree_time_limit_s: float = setting(
        "Limit on a tree (s)", "Seconds after which a tree is refused.", number(120.0, 0.01, 86400)
    )
