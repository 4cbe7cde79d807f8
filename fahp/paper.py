"""The criteria (Tables II and III) and the panel (eq. 18) of Razi-Kazemi et al. (2013)."""

from itertools import combinations

from fahp.condition import Criterion
from fahp.judgments import Expert
from fahp.scale import Triangle

DEFAULT_CRITERIA = (
    Criterion(
        "location",
        "Location",
        {"indoor": 0.286, "outdoor": 0.571, "encapsulated": 0.143},
        "How exposed the breaker is to weather and pollution.",
    ),
    Criterion(
        "switching_current",
        "Switching current",
        {"transformer": 0.5, "line feeder": 0.322, "bus coupler": 0.167, "compensator": 0.011},
        "The duty of the bay, which sets the currents that the breaker must interrupt.",
    ),
    Criterion(
        "quenching_medium",
        "Quenching medium",
        {"vacuum": 0.083, "SF6": 0.333, "minimum oil": 0.294, "air": 0.411},
        "What puts out the arc. Some media give more trouble in service than others.",
    ),
    Criterion(
        "drive_mechanism",
        "Drive mechanism",
        {"pneumatic": 0.333, "spring": 0.167, "hydraulic": 0.5},
        "What moves the contacts. Drives differ in how often they fail to operate.",
    ),
    Criterion(
        "age",
        "Age",
        {"<10": 0.12, "10-20": 0.145, "20-30": 0.167, "30-40": 0.203, ">40": 0.355},
        "Years in service. Wear shows more and more after 20 to 30 years.",
    ),
    Criterion(
        "switching_frequency",
        "Switching frequency",
        {"low": 0.143, "medium": 0.286, "high": 0.571},
        "How often the breaker operates. Each operation wears its contacts and drive.",
    ),
    Criterion(
        "accessibility",
        "Accessibility",
        {"hard": 0.727, "normal": 0.273},
        "How hard and costly it is to reach the breaker for an inspection.",
    ),
)

_UPPER_TRIANGLE = (
    [(1, 1.33, 1.5), (1, 1, 2), (1, 1, 2), (3, 4, 5), (1.63, 2.63, 3.1), (1, 2, 3)],
    [(0.5, 0.75, 1.1), (0.5, 0.75, 1.1), (2, 3, 4), (1, 1.33, 1.5), (1.1, 1.44, 1.6)],
    [(1, 1, 2), (3, 4, 5), (1, 2, 3), (1.3, 2.5, 3.1)],
    [(3, 4, 5), (1, 2, 3), (1, 2, 3)],
    [(1, 1.33, 1.5), (1, 1, 2)],
    [(1, 1.33, 1.5)],
)

_PAIRS = combinations([criterion.id for criterion in DEFAULT_CRITERIA], 2)
_ANSWERS = [Triangle(*triple) for row in _UPPER_TRIANGLE for triple in row]
PAPER_PANEL = Expert("Panel of Razi-Kazemi et al. (2013)", dict(zip(_PAIRS, _ANSWERS, strict=True)))
