"""From files to results. Commands, pages, the API and reports all call these functions."""

from service.decision.errors import NoAnswerError
from service.decision.load_points import cut_sets
from service.decision.panel import weights
from service.decision.ranking import rank

__all__ = ["NoAnswerError", "cut_sets", "rank", "weights"]
