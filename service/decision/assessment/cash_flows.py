"""What a monitor on each breaker costs and earns, apart from the network's events."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from questionnaires.register.breakers import Breaker
from questionnaires.settings import Settings
from service.decision.scores import Floats


@dataclass(frozen=True)
class CashFlows:
    """A cost is NaN where none is given. `outside_saving` is that of breakers outside the network,
    and NaN if they are not valued. The others are yearly sums of money."""

    cost: Floats
    life_yr: Floats
    discount_rate: float
    outside_saving: Floats
    failure_cost_saved: Floats
    upkeep: Floats

    @cached_property
    def direct(self) -> Floats:
        """The yearly cost of failures avoided, less upkeep."""
        return self.failure_cost_saved - self.upkeep

    @cached_property
    def annuity(self) -> Floats:
        """What 1 at the end of each year of the monitor's life is worth today."""
        rate = self.discount_rate
        return (1 - (1 + rate) ** -self.life_yr) / rate if rate > 1e-9 else self.life_yr


def costs_of(breakers: Sequence[Breaker], settings: Settings, column: str) -> Floats:
    """A column of Breakers, whose blanks the setting of the same name fills."""
    blank, given = getattr(settings, column), (getattr(breaker, column) for breaker in breakers)
    return np.array([blank if cost is None else cost for cost in given], dtype=float)


def whole_years(start: date, end: date) -> int:
    return end.year - start.year - ((end.month, end.day) < (start.month, start.day))
