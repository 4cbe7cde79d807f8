"""From a network's topology to cut sets, load-point indices, and each breaker's impact.

Equation numbers are those of Razi-Kazemi, Vakilian, Niayesh and Lehtonen (2013).
"""

from reliability.substation.analysis import Analysis, analyse, minimal_cut_sets
from reliability.substation.limits import WorkLimitError
from reliability.substation.monitoring import Impact, Monitoring, breaker_impact
from reliability.substation.network import Network, unsupplied_loads
from reliability.substation.parts import Component, Load, Source

__all__ = [
    "Analysis",
    "Component",
    "Impact",
    "Load",
    "Monitoring",
    "Network",
    "Source",
    "WorkLimitError",
    "analyse",
    "breaker_impact",
    "minimal_cut_sets",
    "unsupplied_loads",
]
