"""From files to results. Commands, pages, the API and reports all call these functions."""

from service.decision.errors import NoAnswerError
from service.decision.feeders.indices import feeder
from service.decision.feeders.placement import place
from service.decision.feeders.sags import sags
from service.decision.network.load_points import cut_sets
from service.decision.network.simulation import simulate
from service.decision.panel.weights import weights
from service.decision.plan.planner import plan
from service.decision.protection.fault_trees import fault_tree
from service.decision.ranking.priorities import rank
from service.decision.ranking.robustness import robustness

__all__ = [
    "NoAnswerError",
    "cut_sets",
    "fault_tree",
    "feeder",
    "place",
    "plan",
    "rank",
    "robustness",
    "sags",
    "simulate",
    "weights",
]
