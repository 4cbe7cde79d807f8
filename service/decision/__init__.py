"""From files to results. Commands, pages, the API and reports all call these functions.

Each is imported when it is first asked for, so that no command pays for the others at its start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from service.decision.errors import NoAnswerError

if TYPE_CHECKING:
    from service.decision.failure_model.model import failures as failures
    from service.decision.feeders.indices import feeder as feeder
    from service.decision.feeders.placement import place as place
    from service.decision.feeders.sags import sags as sags
    from service.decision.network.load_points import cut_sets as cut_sets
    from service.decision.network.simulation import simulate as simulate
    from service.decision.panel.weights import weights as weights
    from service.decision.planning.planner import plan as plan
    from service.decision.protection.fault_trees import fault_tree as fault_tree
    from service.decision.ranking.priorities import rank as rank
    from service.decision.ranking.robustness import robustness as robustness

_MODULES = {
    "cut_sets": "network.load_points",
    "failures": "failure_model.model",
    "fault_tree": "protection.fault_trees",
    "feeder": "feeders.indices",
    "place": "feeders.placement",
    "plan": "planning.planner",
    "rank": "ranking.priorities",
    "robustness": "ranking.robustness",
    "sags": "feeders.sags",
    "simulate": "network.simulation",
    "weights": "panel.weights",
}

__all__ = ["NoAnswerError", *_MODULES]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
