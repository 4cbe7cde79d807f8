"""A breaker, with all that the study, its registers and later updates say of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from fahp import Criterion
from questionnaires.files import Value
from questionnaires.problems import Place
from questionnaires.register.ages import Age
from questionnaires.register.breaker_index import Entry
from questionnaires.register.condition import Level
from questionnaires.register.dates import When
from questionnaires.register.retirement import GONE, is_in_service
from questionnaires.register.status import IN_SERVICE, Status
from questionnaires.tables.records import Unread
from questionnaires.words import show, show_cell

MONITORED, RETIRED = "monitored", "retired"
Values = Mapping[str, Any]


def _column(name: str) -> Any:
    """A criterion of the user's may have the same name."""
    return property(lambda b: None if type(value := b.values.get(name)) is Level else value)


@dataclass(frozen=True, slots=True, eq=False)
class Breaker:
    """`key` never changes, while `id` may gain its substation, or be renamed."""

    id: str
    key: str
    substation: str
    values: Values
    """Each cell that is not blank, by its column's name, as the kind that the column declares."""
    unread: Mapping[str, Unread]
    levels: tuple[str | None, ...]
    """For each of the study's criteria."""
    age: Age | None
    in_service: bool
    attributes: Mapping[str, str]
    """The columns that play no part in the ranking, by their headers."""
    origin: Entry
    assumed: bool = False
    """Whether the import added it to a grid model that lacked it."""
    monitored: bool = False
    """On the study's day."""
    updated: frozenset[str] = frozenset()

    monitoring_cost = _column("monitoring_cost")
    protection = _column("protection")
    load_kw = _column("load_kw")
    customers = _column("customers")
    failure_cost = _column("failure_cost")
    monitoring_cost_per_yr = _column("monitoring_cost_per_yr")
    monitored_since = _column("monitored_since")

    @property
    def retired(self) -> When | None:
        return left if type(left := self.values.get("retired")) is When and left != GONE else None

    @property
    def status(self) -> str | None:
        return own.name if type(own := self.values.get("status")) is Status else None

    @property
    def state(self) -> str:
        """In service, monitored, retired, spare or planned."""
        if self.in_service:
            return MONITORED if self.monitored else IN_SERVICE
        return str(self.status) if self.status in ("spare", "planned") else RETIRED

    @property
    def undated_age(self) -> bool:
        return bool(self.age and not self.age.dated)

    @property
    def assumed_levels(self) -> dict[str, str]:
        """For each criterion whose level is our assumption, what the register says."""
        return {
            n: v.text
            for n, v in self.values.items()
            if type(v) is Level and v.basis == "assumption"
        }

    def at(self, column: str) -> Place:
        """Where a value comes from, or would stand."""
        return Place(f"update of {self.key}") if column in self.updated else self.origin.at(column)

    def cell(self, column: str) -> Value:
        """What would be read as that value again."""
        value = self.values.get(column)
        if column in ("id", "substation"):
            return self.id if column == "id" else self.substation
        if column == "status" and value is None and not (self.in_service or self.retired):
            return "decommissioned"
        if column == "age_yr" and not self.undated_age and column not in self.unread:
            return ""
        if value is None or value is GONE:
            return self.unread[column].cell if column in self.unread else ""
        if isinstance(value, Level | Status | When):
            return value.as_cell()
        return show(value) if isinstance(value, bool) else value

    def as_update(self, column: str) -> str | float:
        """That cell in a form that can be stored, and means the same beside any file."""
        cell = self.cell(column)
        return cell if isinstance(cell, float) else show_cell(cell)


def age_level(values: Values) -> Level | None:
    """A date that is understood comes before a number of years."""
    dated = values.get("commissioned")
    found = dated if type(dated) is Level and dated.name else values.get("age_yr")
    return found if type(found) is Level else None


def breaker_of(
    origin: Entry,
    values: Values,
    attributes: Mapping[str, str],
    criteria: Sequence[Criterion],
    today: date,
) -> Breaker:
    unread = {}
    if Unread in map(type, values.values()):
        unread = {name: value for name, value in values.items() if type(value) is Unread}
        values = {name: value for name, value in values.items() if name not in unread}
    age, status, left = age_level(values), values.get("status"), values.get("retired")
    levels = (age if c.id == "age" else values.get(c.id) for c in criteria)
    return Breaker(
        origin.id,
        origin.id,
        origin.substation,
        values,
        unread,
        tuple([level and level.name for level in levels]),
        age and age.age,
        is_in_service(
            status if type(status) is Status else None, left if type(left) is When else None, today
        ),
        attributes,
        origin,
        monitored=bool(values.get("monitored")),
    )
