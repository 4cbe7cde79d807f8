"""Gates and events. Events are independent, apart from declared common causes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

HOURS_PER_YEAR = 8760.0


@dataclass(frozen=True)
class Event:
    """A basic event, or with `state` a house event that is simply true or false."""

    id: str
    probability: float = 0.0
    rate_per_yr: float | None = None
    state: bool | None = None
    description: str = ""
    channel: bool = False
    """It is part of the communication channel, which Zone 1 faults do not need."""
    covered: bool = False
    """Monitoring the breaker acts on it."""
    monitored_probability: float | None = None
    common_cause_group: str | None = None
    beta: float = 0.0

    @property
    def instant(self) -> bool:
        """It happens at a rate, but no duration is known."""
        return bool(self.rate_per_yr) and not self.probability


@dataclass(frozen=True)
class Gate:
    """`type` is and, or, atleast (`k` of the inputs), not, or xor (an odd number of them)."""

    id: str
    type: str
    inputs: tuple[str, ...]
    k: int = 0
    description: str = ""
    false_trip: bool = False
    zone_1_coverage: float | None = None
    faults_per_yr: float | None = None
    cost_per_fault: float | None = None


class CycleError(ValueError):
    def __init__(self, gates: list[str]) -> None:
        super().__init__(f"These gates form a cycle: {' > '.join(gates)}")
        self.gates = gates


@dataclass(frozen=True)
class FaultTree:
    gates: Mapping[str, Gate]
    events: Mapping[str, Event]

    def tops(self) -> list[str]:
        """The gates that no other gate uses."""
        used = {name for gate in self.gates.values() for name in gate.inputs}
        return [name for name in self.gates if name not in used]

    def walk(
        self, tops: Iterable[str], order: Callable[[Sequence[str]], Iterable[str]] = iter
    ) -> list[str]:
        """All gates and events under the tops, depth first, each after all of its inputs."""
        done: dict[str, None] = {}
        path: dict[str, None] = {}
        stack = [iter(tops)]
        while stack:
            name = next(stack[-1], None)
            if name is None:
                stack.pop()
                if path:
                    done[path.popitem()[0]] = None
            elif name in path:
                raise CycleError([*list(path)[list(path).index(name) :], name])
            elif name in self.gates and name not in done:
                path[name] = None
                stack.append(iter(order(self.gates[name].inputs)))
            else:
                done.setdefault(name)
        return list(done)

    def under(self, *tops: str) -> "FaultTree":
        names = self.walk(tops)
        return FaultTree(
            {n: self.gates[n] for n in names if n in self.gates},
            {n: self.events[n] for n in names if n not in self.gates},
        )

    def with_common_causes(self) -> "FaultTree":
        """The beta-factor model: a member fails by itself, or with its whole group.

        The common part is beta times the smallest of the members' figures.
        """
        groups: defaultdict[str, list[Event]] = defaultdict(list)
        for event in self.events.values():
            if event.common_cause_group:
                groups[event.common_cause_group].append(event)
        gates, events = dict(self.gates), dict(self.events)
        for group, members in groups.items():
            beta = members[0].beta
            rates = [member.rate_per_yr for member in members if member.rate_per_yr is not None]
            common = Event(
                f"{group} (common cause)",
                beta * min(member.probability for member in members),
                beta * min(rates) if len(rates) == len(members) else None,
                channel=all(member.channel for member in members),
            )
            events[common.id] = common
            for member in map(events.pop, (member.id for member in members)):
                rate = member.rate_per_yr and member.rate_per_yr - (common.rate_per_yr or 0)
                own = replace(
                    member,
                    id=f"{member.id} (alone)",
                    probability=member.probability - common.probability,
                    rate_per_yr=rate,
                    common_cause_group=None,
                )
                events[own.id] = own
                gates[member.id] = Gate(
                    member.id, "or", (own.id, common.id), description=member.description
                )
        return FaultTree(gates, events)


def unavailability(rate_per_yr: float, detection: Iterable[tuple[float, float]]) -> float:
    """q = rate x down time, where each way of detection has its share and its hours."""
    return rate_per_yr * sum(share * hours for share, hours in detection) / HOURS_PER_YEAR
