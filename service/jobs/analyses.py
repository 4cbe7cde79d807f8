"""The analyses of files. Each becomes a command, an endpoint and, if it has a `tool`, a page.

Functions and documents are only named here, so that the command's help imports none of them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, NamedTuple


class Flag(NamedTuple):
    """An option of the command that gives a setting. Repeated values become a list."""

    name: str
    setting: str
    help: str
    takes: str | tuple[str, ...]
    """A word for its value, or the choices."""
    repeats: bool = False


class Tool(NamedTuple):
    """`example` has a pattern of the examples' names for each input. `settings` get a field."""

    title: str
    example: tuple[str, ...]
    settings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analysis:
    """Its function takes the files of each of `inputs`, then the settings. A ! marks a needed one.

    With a study it also takes `registers`. The function's return type is the result's schema.
    """

    name: str
    help: str
    inputs: tuple[str, ...]
    document_name: str
    """In `service.reports.documents`."""
    tool: Tool | None = None
    flags: tuple[Flag, ...] = ()
    note: str = ""
    """For those who read its JSON."""
    function_name: str = ""
    """In `service.decision`, if it is not `name`."""

    @property
    def function(self) -> Callable[..., Any]:
        name = self.function_name or self.name
        return resolve_name(f"service.decision:{name}")  # type: ignore[no-any-return]

    @property
    def document(self) -> Any:
        return resolve_name(f"service.reports.documents.{self.document_name}")


_STUDY, _WITH_PANEL = ("study!",), ("study!", "questionnaires")
_PAPER, _PANEL, _FEEDERS = ("paper-substation.xlsx",), ("paper-panel.xlsx",), ("feeders.xlsx",)

_GOALS = ("saifi", "asifi", "cost")

ANALYSES = (
    Analysis(
        "rank",
        "Rank the breakers of a study for online monitoring.",
        _WITH_PANEL,
        "ranking:ranking_document",
        Tool("Quick ranking", _PAPER + _PANEL),
    ),
    Analysis(
        "weights",
        "Weigh any criteria from questionnaires, and check each expert's consistency.",
        ("questionnaires!",),
        "panel:weights_document",
        Tool("Weights", _PANEL),
    ),
    Analysis(
        "failures",
        "Test the experts against your failure records, and find how often each breaker fails.",
        _WITH_PANEL,
        "failures:failures_document",
        Tool("Failure rates", ("regional-utility.xlsx", "regional-expert-?.xlsx")),
    ),
    Analysis(
        "plan",
        "Choose the breakers that save most, or are worth most, within a budget.",
        _WITH_PANEL,
        "plan:plan_document",
        flags=(
            Flag("--budget", "budget", "The money to spend. Default: the setting budget.", "N"),
            Flag("--include", "must_include", "A breaker that must be in the plan.", "ID", True),
            Flag("--exclude", "must_exclude", "A breaker that must not be.", "ID", True),
        ),
    ),
    Analysis(
        "robustness",
        "Find how sure the ranking is: rank intervals, and what would change the top.",
        _WITH_PANEL,
        "robustness:robustness_document",
    ),
    Analysis(
        "cutsets",
        "Find what interrupts each load, how often and for how long.",
        _STUDY,
        "load_points:load_points_document",
        Tool("Cut sets", _PAPER),
        function_name="cut_sets",
    ),
    Analysis(
        "simulate",
        "Check each load's figures by a seeded Monte Carlo simulation.",
        _STUDY,
        "simulation:simulation_document",
        Tool("Simulation", _PAPER),
    ),
    Analysis(
        "faulttree",
        "Solve fault trees, to compare protection schemes.",
        ("files!",),
        "protection:tree_document",
        Tool("Fault trees", ("pott-schemes.xlsx",), ("top",)),
        (Flag("--top", "top", "The top gate. Repeat it to compare schemes.", "GATE", True),),
        "The setting top chooses the gates. An rrw of null is infinite.",
        function_name="fault_tree",
    ),
    Analysis(
        "feeder",
        "Find how often and how long customers are without supply: SAIFI, SAIDI and more.",
        _STUDY,
        "feeders:feeder_document",
        Tool("Feeders", _FEEDERS),
    ),
    Analysis(
        "place",
        "Choose the best places for reclosers, fuses and more.",
        _STUDY,
        "feeders:placement_document",
        Tool("Placement", _FEEDERS, ("minimize", "max_reclosers", "max_saifi", "max_asifi")),
        (
            Flag(
                "--minimize",
                "minimize",
                "cost needs max_saifi or max_asifi. Default: saifi.",
                _GOALS,
            ),
        ),
        "The setting minimize chooses the goal. If a target is out of reach, target_met is false.",
    ),
    Analysis(
        "sags",
        "Find how often, how deep and how long the voltage sags at each node.",
        _STUDY,
        "feeders:sags_document",
        Tool("Sags", _FEEDERS, ("tolerance_curve", "sag_node")),
    ),
)
