"""How long a device takes to clear a fault, and how long equipment rides through a sag."""

from typing import NamedTuple

import numpy as np

from reliability.feeder.model import Floats

# A, B and p of t = dial x (A / (M^p - 1) + B), where M is the current over the pickup.
RELAY_CURVES = {
    "IEC standard inverse": (0.14, 0.0, 0.02),
    "IEC very inverse": (13.5, 0.0, 1.0),
    "IEC extremely inverse": (80.0, 0.0, 2.0),
    "IEC long-time inverse": (120.0, 0.0, 1.0),
    "IEEE moderately inverse": (0.0515, 0.114, 0.02),
    "IEEE very inverse": (19.61, 0.491, 2.0),
    "IEEE extremely inverse": (28.2, 0.1217, 2.0),
}
_HALF_CYCLE_S = 0.01


class Clearing(NamedTuple):
    """`curve` is "fixed" (`time_s`), a relay curve, "fuse", or "points" (amperes and seconds).

    A "fuse" has constant I²t: it takes `time_s` at `pickup_a`. For a relay, `time_s` is the dial.
    """

    curve: str
    time_s: float = 1.0
    pickup_a: float = 0.0
    points: tuple[tuple[float, float], ...] = ()

    def seconds(self, current_a: Floats) -> Floats:
        """Infinite where the current is too small to operate it."""
        with np.errstate(all="ignore"):
            if self.curve == "points":
                amperes, times = np.log(sorted(self.points)).T
                return np.asarray(np.exp(np.interp(np.log(current_a), amperes, times, left=np.inf)))
            multiple = np.divide(current_a, self.pickup_a)
            if self.curve == "fixed":
                time = np.full(current_a.shape, self.time_s)
            elif self.curve == "fuse":
                time = np.maximum(self.time_s / multiple**2, _HALF_CYCLE_S)
            else:
                a, b, p = RELAY_CURVES[self.curve]
                time = self.time_s * (a / (multiple**p - 1) + b)
        return np.where(multiple > 1, time, np.inf)


class Tolerance(NamedTuple):
    """Steps of (voltage in pu, seconds): that voltage is borne for up to that long."""

    steps: tuple[tuple[float, float], ...]

    def tolerated_s(self, voltage_pu: Floats) -> Floats:
        voltages, seconds = np.array(sorted(self.steps)).T
        longest = np.concatenate(([0], np.maximum.accumulate(seconds)))
        return np.asarray(longest[np.searchsorted(voltages, voltage_pu, side="right")])


TOLERANCES = {
    "ITIC": Tolerance(((0.0, 0.02), (0.7, 0.5), (0.8, 10.0))),
    "SEMI F47": Tolerance(((0.5, 0.2), (0.7, 0.5), (0.8, 1.0))),
}
