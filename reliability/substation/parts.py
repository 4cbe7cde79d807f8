"""What a network is made of: components, sources and loads."""

from typing import NamedTuple

DATA_FIELDS = (
    "failure_rate_per_yr",
    "repair_time_h",
    "active_failure_rate_per_yr",
    "switching_time_h",
    "stuck_probability",
    "maintenance_rate_per_yr",
    "maintenance_time_h",
    "close_failure_probability",
)
FEEDER_FAULTS = ("feeder", "passing fault")


class Component(NamedTuple):
    """A bus, which is a node named by its id, or a branch between two nodes.

    Three types stand for what feeders add. A "link" only connects. A "feeder" is its faults, which
    count for all loads but its own, since the feeder's study has that. A "passing fault" is one
    that a reclosing ends, and so counts only if a breaker sticks.
    """

    id: str
    type: str
    failure_rate_per_yr: float
    repair_time_h: float
    from_node: str | None = None
    to_node: str | None = None
    substation: str = ""
    active_failure_rate_per_yr: float = 0.0
    """The part of the failure rate that is a short circuit."""
    switching_time_h: float | None = None
    stuck_probability: float = 0.0
    maintenance_rate_per_yr: float = 0.0
    maintenance_time_h: float = 0.0
    normally_open: bool = False
    monitored_stuck_probability: float | None = None
    """From a fault tree, as is the next. Without one, they follow the failure rate."""
    worst_stuck_probability: float | None = None
    close_failure_probability: float = 0.0
    """For a normally open switch, the chance that it does not close when it is needed."""
    own_load_counts: bool = False
    """For a feeder's faults, whether they count for its own load too if its breaker sticks."""

    @property
    def ends(self) -> tuple[str, ...]:
        return (self.id,) if self.type == "bus" else (str(self.from_node), str(self.to_node))


class Source(NamedTuple):
    """A supply that never fails and can carry every load."""

    id: str
    node: str


class Standby(NamedTuple):
    """A tie that can take over one portion and no more, from a node or from outside (None)."""

    node: str | None
    switching_time_h: float | None = None


class Portion(NamedTuple):
    """The part of a load that lies at one node, with its shares of the kW and of the customers."""

    node: str
    share: float = 1.0
    customer_share: float = 1.0
    standby: Standby | None = None
    name: str = ""


class Load(NamedTuple):
    id: str
    node: str
    load_kw: float
    importance: float = 1.0
    importance_growth_per_yr: float = 0.0
    cost_per_kw: float | None = None
    cost_per_kwh: float | None = None
    customers: float | None = None
    portions: tuple[Portion, ...] = ()
    """Where its feeders fare differently. The load's indices are then their mean, by kW."""

    @property
    def spread(self) -> tuple[Portion, ...]:
        return self.portions or (Portion(self.node),)

    @property
    def priced(self) -> bool:
        return self.cost_per_kw is not None or self.cost_per_kwh is not None
