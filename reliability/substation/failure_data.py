"""The components' failure data as arrays. They can change while the network's events stay."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class FailureData(NamedTuple):
    """Each field holds a value per component. The last two are NaN without a fault tree."""

    rate_per_yr: Floats
    repair_h: Floats
    active_per_yr: Floats
    switching_h: Floats
    stuck: Floats
    maintenance_per_yr: Floats
    maintenance_h: Floats
    not_closing: Floats
    monitored_stuck: Floats
    worst_stuck: Floats

    def where(self, chosen: Mask, other: "FailureData") -> "FailureData":
        """These data, with the `other` for the chosen components."""
        pairs = zip(other, self, strict=True)
        return FailureData(*(np.where(chosen, new, old) for new, old in pairs))
