"""A study's breakers, layouts, failure data and work, as forms show them."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from questionnaires.amendments import Row
from questionnaires.network.failure_data import BUILT_IN
from questionnaires.network.schema import TYPES
from questionnaires.problems import Diagnostics
from questionnaires.register.equipment import description_in
from questionnaires.register.work import Work
from questionnaires.tables.columns import Column
from service.decision.inputs import Case, study_of
from service.study.layouts import bays_of
from service.study.rules import text_of


@dataclass(frozen=True)
class Listed:
    """`state` is in service, monitored, retired, spare or planned. `cells` lacks the blank ones."""

    id: str
    key: str
    substation: str
    state: str
    cells: dict[str, str]
    called: str
    in_files: bool


@dataclass(frozen=True)
class Inventory:
    """`columns` are those of a breaker that count under the study's method."""

    breakers: list[Listed]
    columns: list[Column]

    @cached_property
    def by_id(self) -> dict[str, Listed]:
        return {breaker.id: breaker for breaker in self.breakers}


@dataclass(frozen=True)
class TypeInUse:
    """Of the `count` components of a type, `with_own_rate` have a failure rate in their row."""

    values: Row
    source: str
    is_built_in: bool
    is_entered: bool
    count: int
    with_own_rate: int


@dataclass(frozen=True)
class WorkDone:
    """The cost is `estimated` if it is only the study's price. `place` is its row, if in a file.

    `state` is done, or else "to come", or "breaker gone" if the study no longer has that.
    """

    breaker: str
    substation: str
    action: str
    date: date
    cost: float | None
    estimated: bool
    place: str | None
    state: str


def inventory_of(
    case: Case, only: Collection[str] | None = None, by_key: bool = False
) -> Inventory:
    """Also of a study with errors, so that they can be mended."""
    study = study_of(case, Diagnostics())
    columns = [column for column in study.columns if not column.dormant]
    find = study.by_key.get if by_key else study.named
    chosen = study.listed if only is None else filter(None, map(find, only))
    breakers = [
        Listed(
            b.id,
            b.key,
            b.substation,
            b.state,
            {c.name: text for c in columns if (text := text_of(study, b, c.name))},
            description_in(b.attributes),
            bool(b.origin.columns()),
        )
        for b in sorted(chosen, key=lambda breaker: not breaker.in_service)
    ]
    return Inventory(breakers, columns)


def layout_of(case: Case, substation: str) -> tuple[list[Row], dict[str, str]]:
    """Its bays, and what each of its breakers in service is called."""
    study, name = study_of(case, Diagnostics()), substation.casefold()
    own = (b for b in study.listed if name and b.in_service and b.substation.casefold() == name)
    return bays_of(study, substation), {b.id: description_in(b.attributes) for b in own}


def types_of(case: Case) -> dict[str, TypeInUse]:
    study, found = study_of(case, Diagnostics()), {}
    components = study.network.components if study.network else ()
    counts = Counter(component.type for component in components)
    own = Counter(c.type for c in components if study.has_own_rate(c.id))
    if study.settings.method == "risk":
        counts["breaker"] += sum(not breaker.origin.component for breaker in study.breakers)
    for kind in TYPES["type"].options:
        row, default = study.tables.keyed(TYPES).get((kind,), [{}])[0], BUILT_IN[kind]
        values = {name: value for name, value in row.items() if name not in ("type", "source")}
        entered = (TYPES.name, (kind,)) in case.updates.amendments.keyed()
        source = row.get("source", "not stated") if row else default.source
        found[kind] = TypeInUse(
            values if row else {**default.values}, source, not row, entered, counts[kind], own[kind]
        )
    return found


def work_of(case: Case) -> list[tuple[WorkDone, Work]]:
    """The newest first, each with its record."""
    study, found = study_of(case, Diagnostics()), []
    for own in reversed(study.work):
        b, place = study.by_key.get(own.breaker), str(own.place) if own.place else None
        name = b.id if b else case.updates.keys.get(own.breaker, (own.breaker,))[-1]
        state = "to come" if own.date > study.known_on else "done" if b else "breaker gone"
        facts = own.action, own.date, own.total, own.estimated, place, state
        found.append((WorkDone(name, own.substation or "", *facts), own))
    return found
