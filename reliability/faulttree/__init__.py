"""Fault trees of protection schemes, solved exactly on binary decision diagrams.

After Schweitzer, Fleming, Lee and Anderson (1997).
"""

from reliability.faulttree.analysis import TreeAnalysis, analyse, stuck_probabilities
from reliability.faulttree.diagrams import Limits, TreeLimitError
from reliability.faulttree.model import Event, FaultTree, Gate, unavailability

__all__ = [
    "Event",
    "FaultTree",
    "Gate",
    "Limits",
    "TreeAnalysis",
    "TreeLimitError",
    "analyse",
    "stuck_probabilities",
    "unavailability",
]
