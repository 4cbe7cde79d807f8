"""A study's breakers and failure data, as forms show them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from questionnaires.names import own_name, qualified
from questionnaires.network.failure_data import Types
from questionnaires.network.schema import COMPONENTS, TYPES
from questionnaires.problems import Diagnostics
from questionnaires.register.equipment import description_in
from questionnaires.register.restated import restated
from questionnaires.register.status import IN_SERVICE
from questionnaires.study import Study
from questionnaires.tables.columns import Column
from questionnaires.words import show_cell
from service.decision.inputs import Case, study_of

MONITORED, RETIRED = "monitored", "retired"


@dataclass(frozen=True)
class Listed:
    """`state` is in service, monitored, retired, spare or planned. `cells` lacks the blank ones."""

    id: str
    substation: str
    state: str
    cells: dict[str, str]
    called: str


@dataclass(frozen=True)
class TypeInUse:
    """Of the `count` components of a type, `with_own_rate` have a failure rate in their row."""

    values: dict[str, float]
    source: str
    is_built_in: bool
    count: int
    with_own_rate: int


@dataclass(frozen=True)
class Inventory:
    """`columns` are those of a breaker that count under the study's method."""

    breakers: list[Listed]
    columns: list[Column]
    types: dict[str, TypeInUse]
    in_network: frozenset[str]
    """The substations that the network has, in small letters."""
    settings: dict[str, str]

    @cached_property
    def by_id(self) -> dict[str, Listed]:
        return {breaker.id: breaker for breaker in self.breakers[::-1]}

    @cached_property
    def _by_name(self) -> dict[str, list[Listed]]:
        found: dict[str, list[Listed]] = {}
        for breaker in self.by_id.values():
            found.setdefault(own_name(breaker.substation, breaker.id), []).append(breaker)
        return found

    def at(self, substation: str, name: str) -> Listed | None:
        alike = self._by_name.get(own_name(substation, name), ())
        return next((b for b in alike if b.substation.casefold() == substation.casefold()), None)

    def id_for(self, substation: str, name: str) -> str:
        """That of a breaker that is there. A new one must not take an id from another."""
        if found := self.at(substation, name):
            return found.id
        return qualified(substation, name) if own_name(substation, name) in self._by_name else name

    def spelt(self, substation: str) -> str:
        known = (b.substation for b in self.breakers)
        return next(
            (name for name in known if name.casefold() == substation.casefold()), substation
        )


def inventory_of(case: Case) -> Inventory:
    """Also of a study with errors, so that they can be mended."""
    study = study_of(case, Diagnostics())
    roster, breakers = study.roster, []
    for entry, breaker, row in restated(roster, study.breakers, study.former, study.criteria):
        if entry.in_service:
            state = MONITORED if breaker and breaker.monitored else IN_SERVICE
        else:
            state = entry.status if entry.status in ("spare", "planned") else RETIRED
        cells = {name: show_cell(value) for name, value in row.items()}
        breakers.append(
            Listed(
                entry.id,
                entry.substation,
                state,
                cells,
                description_in(breaker.attributes) if breaker else "",
            )
        )
    columns = roster.listings[0].records.table.columns if roster.listings else ()
    components = study.network.components if study.network else ()
    return Inventory(
        breakers,
        [column for column in columns if not column.dormant],
        _types(study),
        frozenset(component.substation.casefold() for component in components),
        study.settings.as_text(),
    )


def _types(study: Study) -> dict[str, TypeInUse]:
    components = study.network.components if study.network else ()
    counts = Counter(component.type for component in components)
    own = Counter(c.type for c in components if study.has_own_rate(c.id))
    if study.settings.method == "risk":
        counts["breaker"] += sum(not entry.component for entry in study.roster.listed)
    types = Types(study.book.records(TYPES))
    return {
        kind: TypeInUse(dict(data.values), data.source, not data.place, counts[kind], own[kind])
        for kind in COMPONENTS["type"].options
        if (data := types.of(kind))
    }
