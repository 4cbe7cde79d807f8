"""Feeders as parts of the substation network that supplies them."""

from reliability.coupling.hookups import Hookup, find_hookups, sized, supplying_loads
from reliability.coupling.whole import Coupled, couple

__all__ = ["Coupled", "Hookup", "couple", "find_hookups", "sized", "supplying_loads"]
