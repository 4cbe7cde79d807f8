"""Feeders as parts of the substation network that supplies them."""

from reliability.coupling.connections import (
    FeederConnection,
    find_connections,
    sized,
    supplying_loads,
)
from reliability.coupling.whole import Coupled, couple

__all__ = ["Coupled", "FeederConnection", "couple", "find_connections", "sized", "supplying_loads"]
