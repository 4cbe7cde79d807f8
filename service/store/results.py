"""What a finished run holds: its ranking, what the check found, and the names of its diagrams.

Explanations and diagrams are many times that size, and are worked out when they are asked for.
"""

import hashlib
from functools import cached_property
from typing import TypeVar

import sqlalchemy as sa

from questionnaires.words import quoted
from service.decision.check import Check
from service.decision.ranking.results import RankedBreaker, Ranking
from service.json_text import to_json
from service.store import ranking_file
from service.store.database import ConflictError, Database, NotFoundError
from service.store.memory import cached
from service.store.runs import Failure, Run
from service.store.stored_json import unpack
from service.store.tables import run_parts

T = TypeVar("T")


def _part(database: Database, run_id: int, *names: str) -> bytes:
    """Empty if the run has none of these."""
    own = run_parts.c.run_id == run_id, run_parts.c.name.in_(names)
    row = database.row(sa.select(run_parts.c.data).where(*own))
    return bytes(row.data) if row else b""


def failure(database: Database, run: Run) -> Failure:
    if run.status != "failed":
        return Failure(run.outcome or "The run has not finished.", [])
    return unpack(Failure, _part(database, run.id, "failure"))


def check(database: Database, run_id: int) -> Check:
    return unpack(Check, _part(database, run_id, "check"))


def total(database: Database, run_id: int) -> int:
    """How many breakers it ranked; 0 for a run of an earlier release."""
    return int(_part(database, run_id, "total") or 0)


class Result:
    """A run's ranking, held in memory in the forms that requests need.

    One with no `digest` of what is stored is `early`: its run is still under way, and it lacks
    ranges, reasons, diagrams and what to buy.
    """

    def __init__(
        self, database: Database, run_id: int, ranking: Ranking, digest: str | None
    ) -> None:
        self._database, self.run_id, self.ranking = database, run_id, ranking
        self.fingerprint, self.early = f"{run_id} {digest}", digest is None

    @cached_property
    def positions(self) -> dict[str, int]:
        return {breaker.id: index for index, breaker in enumerate(self.ranking.breakers)}

    @cached_property
    def by_substation(self) -> dict[str, list[RankedBreaker]]:
        groups: dict[str, list[RankedBreaker]] = {}
        for breaker in self.ranking.breakers:
            groups.setdefault(breaker.substation, []).append(breaker)
        return dict(sorted(groups.items()))

    @cached_property
    def summary_json(self) -> str:
        """The members of the ranking's JSON other than `breakers` and `total`."""
        rest = {k: v for k, v in vars(self.ranking).items() if k not in ("breakers", "total")}
        return to_json(rest)[1:-1]

    @cached_property
    def drawn(self) -> dict[str, list[str]]:
        """Each substation of the network, with its breakers."""
        data = _part(self._database, self.run_id, "substations")
        return unpack(dict[str, list[str]], data) if data else {}

    @cached_property
    def drawn_in(self) -> dict[str, str]:
        """For each breaker of the network, the substation whose diagram has it."""
        return {breaker: name for name, own in self.drawn.items() for breaker in own}

    def select(self, substation: str | None, search: str = "") -> list[RankedBreaker]:
        found = self.ranking.breakers
        if substation:
            groups = self.by_substation
            alike = (own for name, own in groups.items() if name.lower() == substation.lower())
            found = groups.get(substation) or next(alike, [])
        if words := search.casefold().split():
            texts = ((b, f"{b.id} {b.substation}".casefold()) for b in found)
            return [breaker for breaker, text in texts if all(word in text for word in words)]
        return found

    def breaker(self, name: str) -> RankedBreaker:
        if name in self.positions:
            return self.ranking.breakers[self.positions[name]]
        if name in self.ranking.monitored:
            raise NotFoundError(f"The breaker {quoted(name)} is monitored already and not ranked.")
        raise NotFoundError(f"The breaker {quoted(name)} is not in this ranking.")

    def stored_item(self, kind: type[T], name: str, place: int) -> T | None:
        """An explanation or a diagram, which earlier releases stored by the hundred."""
        batch, index = divmod(place, 100)
        data = _part(self._database, self.run_id, f"{name} {batch}", f"spare {name} {batch}")
        return unpack(list[kind], data)[index] if data else None  # type: ignore[valid-type]


@cached(8)
def result(database: Database, run_id: int) -> Result:
    if not (data := _part(database, run_id, "ranking")):
        raise ConflictError(f"Run {run_id} has no ranking. Choose a run whose status is done.")
    return Result(database, run_id, ranking_file.unpack(data), hashlib.sha256(data).hexdigest())
