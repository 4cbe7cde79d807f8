"""The binary program that chooses protective devices for any radial tree, solved by HiGHS.

A variable says, for a place and a device at or above it, that this device is the nearest. Such a
variable can only be 1 if it also is at the place above. Without side constraints this program has
whole-number corners, which keeps it quick.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliability.feeder.model import PROTECTIVE, RECLOSING, Feeders, Practice
from reliability.feeder.protection import Calls, responses
from reliability.programs import Program, ProgramLimitError, Terms

MOST_VARIABLES = 400_000
_SWITCHGEAR = ("breaker", "recloser", "sectionalizer", "interrupter")
DEFAULT_COSTS = {("fuse", 1): 1.0, ("fuse", 3): 2.0}
DEFAULT_COSTS |= {(d, phases): cost for d in _SWITCHGEAR for phases, cost in ((1, 3.0), (3, 5.0))}
_FIGURES = ("saifi", "asifi", "cost", "reclosers")
Device = tuple[int, str]
"""A section's number, and a kind of device on it."""


@dataclass(frozen=True)
class Rules:
    """A section that is not in `allowed` keeps its device. The head devices are free and fixed.

    Each pair in `conflicts` cannot both have switchgear; in `fuse_conflicts`, the first cannot
    have a fuse while the second has any protective device. `counts` caps a kind of device, for a
    number of phases or (0) in all.
    """

    allowed: Mapping[str, Sequence[str]]
    conflicts: Sequence[tuple[str, str]] = ()
    fuse_conflicts: Sequence[tuple[str, str]] = ()
    counts: Mapping[tuple[str, int], int] = field(default_factory=dict)
    costs: Mapping[tuple[str, int], float] = field(default_factory=lambda: DEFAULT_COSTS)


class Choice(NamedTuple):
    """`values` are the program's own saifi, asifi, cost and reclosers."""

    devices: dict[str, str]
    values: dict[str, float]
    gap: float


def cost_of(feeders: Feeders, costs: Mapping[tuple[str, int], float]) -> float:
    pairs = zip(feeders.sections, feeders.parent, strict=True)
    kinds = ((s.device, 1 if s.phases == 1 else 3) for s, above in pairs if above >= 0)
    return sum(costs.get(kind, 0.0) for kind in kinds)


class Placement:
    def __init__(
        self,
        feeders: Feeders,
        practice: Practice,
        rules: Rules,
        per_call: Mapping[str, Mapping[int, Calls]] | None = None,
    ) -> None:
        """`per_call` is what each call on a feeder's first device adds to saifi and to asifi."""
        self._feeders, self._rules, self._program = feeders, rules, Program()
        self._chosen: dict[Device, int] = {}
        self._terms: dict[str, Terms] = {name: defaultdict(float) for name in _FIGURES}
        self._nearest: list[dict[Device, int]] = []
        self._saved = feeders.fuse_saving(practice)
        self._acting = [own.opens == i for i, own in enumerate(responses(feeders, practice))]
        self._options = [
            tuple(dict.fromkeys(rules.allowed.get(s.id, ()) if above >= 0 else ())) or (s.device,)
            for s, above in zip(feeders.sections, feeders.parent, strict=True)
        ]
        for i in range(len(feeders.sections)):
            self._add_place(i)
        self._add_indices()
        self._add_calls(per_call or {})
        self._add_rules()

    def _add_place(self, i: int) -> None:
        program, above, options = self._program, self._feeders.parent[i], self._options[i]
        inherited = self._nearest[above] if above >= 0 else {}
        section = self._feeders.sections[i]
        fixed = len(options) == 1 and (above < 0 or section.id not in self._rules.allowed)
        if options != ("none",):
            self._chosen |= {(i, device): program.variable(whole=True) for device in options}
            program.constrain({self._chosen[i, device]: 1 for device in options}, 1, 1)
        acting = PROTECTIVE if self._acting[i] or not fixed else ()
        own = {(i, device): self._chosen[i, device] for device in options if device in acting}
        if not own:
            self._nearest.append(inherited)
            return
        for (_, device), variable in own.items():
            # No switchgear below a fuse, and none that needs a recloser below an interrupter.
            needs_backup = device == "sectionalizer" or not section.can_clear
            barred = ("fuse", "interrupter") if needs_backup else ("fuse",)
            over = [
                v
                for (at, kind), v in inherited.items()
                if kind in barred and not (fixed and len(self._options[at]) == 1)
            ]
            if device != "fuse" and over:
                program.constrain(dict.fromkeys([variable, *over], 1), high=1)
        nearest = dict(own)
        for upper, variable in inherited.items() if len(own) < len(options) else ():
            nearest[upper] = program.variable()
            program.constrain({nearest[upper]: 1, variable: -1}, high=0)
        program.constrain(dict.fromkeys(nearest.values(), 1), 1, 1)
        self._nearest.append(nearest)
        if program.size > MOST_VARIABLES:
            raise ProgramLimitError(
                "There are too many candidate places in a row. Allow fewer, or one feeder "
                "at a time."
            )

    def _add_indices(self) -> None:
        feeders = self._feeders
        shares = {
            name: (feeders.below(weights) / (weights.sum() or 1)).tolist()
            for name, weights in (("saifi", feeders.customers), ("asifi", feeders.load_kw))
        }
        # Sections without a choice share the variables of the place above them.
        rates: dict[int, tuple[dict[Device, int], np.ndarray]] = {}
        for section, nearest in zip(feeders.sections, self._nearest, strict=True):
            _, sums = rates.setdefault(id(nearest), (nearest, np.zeros(2)))
            sums += section.permanent_faults_per_yr, section.temporary_faults
        for nearest, (permanent, temporary) in rates.values():
            for (at, device), variable in nearest.items():
                rate = float(permanent + temporary * self._locks_out((at, device)))
                for name, share in shares.items():
                    self._terms[name][variable] += rate * share[at]

    def _add_calls(self, per_call: Mapping[str, Mapping[int, Calls]]) -> None:
        """A fault calls on the head if its nearest device is, or leans on, a reclosing one, and no
        other reclosing device lies on the way. A permanent one lasts if the head is the nearest."""
        feeders = self._feeders
        for head in feeders.heads:
            shares = {name: own[head] for name, own in per_call.items() if any(own.get(head, ()))}
            shields: dict[int, Terms] = {-1: {}}
            called: dict[int, int] = {}
            for i in range(head, feeders.end[head]) if shares else ():
                section, nearest, above = feeders.sections[i], self._nearest[i], feeders.parent[i]
                own = [v for (at, d), v in nearest.items() if at == i != head and d in RECLOSING]
                shields[i] = shields[above]
                if own and section.can_clear:
                    shields[i] = shields[i] | dict.fromkeys(own, -1)
                if id(nearest) not in called:
                    called[id(nearest)] = self._program.variable()
                    leaning = {v: 1 for device, v in nearest.items() if not self._locks_out(device)}
                    terms = leaning | {v: leaning.get(v, 0) + f for v, f in shields[i].items()}
                    self._program.constrain(terms | {called[id(nearest)]: -1}, high=0)
                permanent = section.permanent_faults_per_yr
                direct = nearest.get((head, feeders.sections[head].device))
                for name, (lasting, passing) in shares.items():
                    self._terms[name][called[id(nearest)]] += section.faults_per_yr * passing
                    if direct is not None:
                        self._terms[name][direct] += permanent * (lasting - passing)

    def _locks_out(self, device: Device) -> bool:
        """Whether it opens for good on any fault, with no device above it acting."""
        at, kind = device
        return kind == "interrupter" or (kind == "fuse" and not self._saved[at])

    def _add_rules(self) -> None:
        feeders, rules = self._feeders, self._rules
        counted: defaultdict[tuple[str, int], Terms] = defaultdict(dict)
        for (i, device), variable in self._chosen.items():
            if feeders.parent[i] >= 0:
                kind = device, 1 if feeders.sections[i].phases == 1 else 3
                self._terms["cost"][variable] = rules.costs.get(kind, 0.0)
                counted[kind][variable] = counted[device, 0][variable] = 1
        self._terms["reclosers"] = counted["recloser", 0]
        for kind, most in rules.counts.items():
            self._program.constrain(counted[kind], high=most)
        number = {section.id: i for i, section in enumerate(feeders.sections)}
        for pairs, first_kinds, second_kinds in (
            (rules.conflicts, _SWITCHGEAR, _SWITCHGEAR),
            (rules.fuse_conflicts, ("fuse",), PROTECTIVE),
        ):
            for first, second in pairs:
                devices = [(number[first], kind) for kind in first_kinds]
                devices += [(number[second], kind) for kind in second_kinds]
                chosen = {self._chosen[device]: 1.0 for device in devices if device in self._chosen}
                self._program.constrain(chosen, high=1)

    def solve(
        self, goals: Sequence[str], limits: Mapping[str, float], seconds: float
    ) -> Choice | None:
        """Minimise the first goal, and among equals the next. None if the limits cannot be kept."""
        limits, best = dict(limits), None
        for goal in goals:
            caps = [(self._terms[name], most) for name, most in limits.items()]
            try:
                solution = self._program.minimise(self._terms[goal], caps, seconds)
            except ProgramLimitError:
                if best is None:
                    raise
                break
            if solution is None:
                break
            values = {name: solution.value_of(terms) for name, terms in self._terms.items()}
            chosen = dict(device for device, v in self._chosen.items() if solution.x[v] > 0.5)
            devices = {s.id: chosen.get(i, "none") for i, s in enumerate(self._feeders.sections)}
            best = Choice(devices, values, best.gap if best else solution.gap)
            limits[goal] = values[goal]
        return best
