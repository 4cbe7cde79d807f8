"""What a finished run holds, and how much of it is kept.

Its ranking is kept whole. The explanations and diagrams of a large fleet are many times that size,
so those beyond `KEPT_BYTES` are spare: a study has them for the ranking in view only, and for any
other they are worked out again from the inputs.
"""

import hashlib
from collections.abc import Mapping, Sequence
from functools import cached_property

import sqlalchemy as sa

from questionnaires.words import quoted
from service.decision.check import Check
from service.decision.network.results import Schematic
from service.decision.ranking.results import Explanation, RankedBreaker, Ranking
from service.json_text import to_json
from service.store.database import ConflictError, Database, NotFoundError
from service.store.memory import cached
from service.store.runs import Failure, Run
from service.store.stored_json import pack, pack_long, unpack
from service.store.tables import run_parts, runs, studies

KEPT_BYTES = 900_000
_BATCH, _SPARE = 100, "spare "


class NotKeptError(Exception):
    """A spare part is gone."""


def parts_of(
    ranking: Ranking,
    check: Check,
    explanations: Mapping[str, Explanation],
    drawn: Sequence[Schematic] | None,
) -> dict[str, bytes]:
    def batches(kind: str, items: Sequence[object]) -> list[tuple[str, bytes]]:
        starts = enumerate(range(0, len(items), _BATCH))
        return [(f"{kind} {n}", pack(items[start : start + _BATCH])) for n, start in starts]

    first, *rest = batches("explanations", [explanations[b.id] for b in ranking.breakers])
    parts = dict([("ranking", pack_long(ranking, "breakers")), ("check", pack(check)), first])
    if drawn is not None:
        parts["substations"] = pack(
            {s.substation: [p.id for p in s.parts if p.type == "breaker"] for s in drawn}
        )
    room = KEPT_BYTES - sum(map(len, parts.values()))
    for name, data in (*rest, *batches("schematics", drawn or ())):
        room -= len(data)
        parts[_SPARE * (room < 0) + name] = data
    return parts


def put_parts(connection: sa.Connection, run_id: int, parts: Mapping[str, bytes]) -> None:
    """For a run whose status is set already."""
    study_id, status = connection.execute(
        sa.select(runs.c.study_id, runs.c.status).where(runs.c.id == run_id)
    ).one()
    current = sa.select(runs.c.id, runs.c.status).join(studies, studies.c.run_id == runs.c.id)
    current_id, current_status = connection.execute(current.where(studies.c.id == study_id)).one()
    in_view = status == "done" and (current_id == run_id or current_status != "done")
    if in_view:
        own = run_parts.c.run_id.in_(sa.select(runs.c.id).where(runs.c.study_id == study_id))
        connection.execute(run_parts.delete().where(own, run_parts.c.name.startswith(_SPARE)))
    rows = [
        {"run_id": run_id, "name": name, "data": data}
        for name, data in parts.items()
        if in_view or not name.startswith(_SPARE)
    ]
    connection.execute(run_parts.insert(), rows)


def _part(database: Database, run_id: int, name: str, may_be_spare: bool = False) -> bytes:
    query = sa.select(run_parts.c.data).where(
        run_parts.c.run_id == run_id, run_parts.c.name.in_((name, _SPARE + name))
    )
    if row := database.row(query):
        return bytes(row.data)
    if may_be_spare:
        raise NotKeptError(name)
    raise ConflictError(f"Run {run_id} has no ranking. Choose a run whose status is done.")


def failure(database: Database, run: Run) -> Failure:
    if run.status != "failed":
        return Failure(run.outcome or "The run has not finished.", [])
    return unpack(Failure, _part(database, run.id, "failure"))


def check(database: Database, run_id: int) -> Check:
    return unpack(Check, _part(database, run_id, "check"))


class Result:
    """A finished run's ranking, held in memory in the forms that requests need."""

    def __init__(self, database: Database, run_id: int) -> None:
        self._database, self.run_id = database, run_id
        stored = _part(database, run_id, "ranking")
        self.ranking = unpack(Ranking, stored)
        self.fingerprint = f"{run_id} {hashlib.sha256(stored).hexdigest()}"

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
    def breakers_json(self) -> dict[str, str]:
        return {breaker.id: to_json(breaker) for breaker in self.ranking.breakers}

    @cached_property
    def summary_json(self) -> str:
        """The members of the ranking's JSON other than `breakers` and `total`."""
        rest = {k: v for k, v in vars(self.ranking).items() if k not in ("breakers", "total")}
        return to_json(rest)[1:-1]

    @cached_property
    def drawn(self) -> dict[str, list[str]]:
        """Each substation of the network, with its breakers."""
        known = self.ranking.highest_order_share is not None
        return (
            unpack(dict[str, list[str]], _part(self._database, self.run_id, "substations"))
            if known
            else {}
        )

    @cached_property
    def drawn_in(self) -> dict[str, str]:
        """For each breaker of the network, the substation whose diagram has it."""
        return {breaker: name for name, own in self.drawn.items() for breaker in own}

    def schematic(self, substation: str) -> Schematic:
        """Raises NotKeptError."""
        batch, index = divmod([*self.drawn].index(substation), _BATCH)
        data = _part(self._database, self.run_id, f"schematics {batch}", may_be_spare=True)
        return unpack(list[Schematic], data)[index]

    def select(self, substation: str | None, search: str = "") -> list[RankedBreaker]:
        found = self.ranking.breakers
        if substation:
            alike = (
                own for n, own in self.by_substation.items() if n.lower() == substation.lower()
            )
            found = self.by_substation.get(substation) or next(alike, [])
        if words := search.casefold().split():
            texts = ((b, f"{b.id} {b.substation}".casefold()) for b in found)
            return [breaker for breaker, text in texts if all(word in text for word in words)]
        return found

    def breaker(self, name: str) -> RankedBreaker:
        if name not in self.positions:
            why = (
                "is monitored already and not ranked"
                if name in self.ranking.monitored
                else "is not in this ranking"
            )
            raise NotFoundError(f"The breaker {quoted(name)} {why}.")
        return self.ranking.breakers[self.positions[name]]

    def explanation(self, breaker: str) -> Explanation:
        """Raises NotKeptError."""
        batch, index = divmod(self.positions[breaker], _BATCH)
        data = _part(self._database, self.run_id, f"explanations {batch}", may_be_spare=True)
        return unpack(list[Explanation], data)[index]


@cached(8)
def result(database: Database, run_id: int) -> Result:
    return Result(database, run_id)
