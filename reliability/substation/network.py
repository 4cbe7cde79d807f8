"""What a substation study is given: components, sources and loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from reliability.substation.graph import Graph

DATA_FIELDS = (
    "failure_rate_per_yr",
    "repair_time_h",
    "active_failure_rate_per_yr",
    "switching_time_h",
    "stuck_probability",
    "maintenance_rate_per_yr",
    "maintenance_time_h",
)


class Component(NamedTuple):
    """A bus, which is a node named by its id, or a branch between two nodes.

    The type "feeder" stands for the faults on a feeder. They count only where a breaker sticks,
    since the feeder's own study has the rest.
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


class Source(NamedTuple):
    """A supply that never fails and can carry every load."""

    id: str
    node: str


class Load(NamedTuple):
    id: str
    node: str
    load_kw: float
    importance: float = 1.0
    importance_growth_per_yr: float = 0.0
    cost_per_kw: float | None = None
    cost_per_kwh: float | None = None
    customers: float | None = None

    @property
    def priced(self) -> bool:
        return self.cost_per_kw is not None or self.cost_per_kwh is not None


@dataclass(frozen=True)
class Network:
    """One substation or a whole fleet. A node that is not a bus never fails."""

    components: Sequence[Component]
    sources: Sequence[Source]
    loads: Sequence[Load]
    switching_time_h: float = 1.0
    """For components that give none."""

    def __post_init__(self) -> None:
        # Sorting by id keeps every sum, to its last digit, free of the order of the rows.
        for name in ("components", "sources", "loads"):
            items = tuple(sorted(getattr(self, name), key=lambda item: item.id))
            if len({item.id for item in items}) < len(items):
                raise ValueError(f"The ids of the {name} are not unique.")
            object.__setattr__(self, name, items)

    @cached_property
    def graph(self) -> "Graph":
        from reliability.substation.graph import Graph

        return Graph(self)
