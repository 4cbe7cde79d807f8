"""From files to results. Commands, pages, the API and reports all call these functions."""

from service.decision.certainty import robustness
from service.decision.errors import NoAnswerError
from service.decision.feeders import feeder
from service.decision.load_points import cut_sets
from service.decision.panel import weights
from service.decision.placement import place
from service.decision.protection import fault_tree
from service.decision.ranking import plan, rank
from service.decision.simulation import simulate
from service.decision.voltage_sags import sags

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
