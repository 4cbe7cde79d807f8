"""What forms that change a study share: the version that they began from, and typed values."""

import re
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from flask import g, request

from questionnaires import InputError
from questionnaires.numbers import to_number, without_grouping
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.dates import FIRST_YEAR
from questionnaires.settings import SPECS
from questionnaires.settings.spec import SUMS
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.tables.columns import Column
from questionnaires.words import quoted, tidy
from service.store import studies
from service.store.database import Database
from service.store.memory import cached
from service.store.studies import StoredStudy
from service.web.access import database
from service.web.workload import prepare

T = TypeVar("T")
_DOTTED = re.compile(r"[1-9]\d{0,2}\.\d{3}")


@cached(8)
def _looked_up(store: Database, today: date, view: Callable[..., T], *arguments: Any) -> T:
    study_id, version, *rest = arguments
    return prepare(view, studies.case_of(store, study_id, version), *rest, affinity=study_id)


def looked_up(view: Callable[..., T], study_id: int, version: int, *arguments: Hashable) -> T:
    """What a function makes of a version's case."""
    return _looked_up(database(), date.today(), view, study_id, version, *arguments)


@dataclass(frozen=True)
class Editing:
    """Only what its user has changed is saved, so that others' changes stay.

    `values_in` gives the form's fields as a version has them.
    """

    study: StoredStudy
    values_in: Callable[[int], Mapping[str, str]]

    @property
    def seen(self) -> int:
        return min(max(request.form.get("seen", self.study.version, int), 1), self.study.version)

    def changed(self) -> dict[str, str]:
        before = self.values_in(self.seen)
        typed = {name: tidy(request.form[name]) for name in before if name in request.form}
        return {name: text for name, text in typed.items() if text != before[name]}

    @property
    def shown(self) -> int:
        """After a clash, the form has the newest values with the user's own over them."""
        return self.study.version if "refusal" in g and g.refusal.status == 409 else self.seen

    @property
    def context(self) -> dict[str, object]:
        values = {**self.values_in(self.shown), **self.changed()}
        return {"study": self.study, "seen": self.shown, "values": values}


def _refusal(label: str, message: object) -> InputError:
    return InputError.at(Place(), f"{label}: {message}")


def _whole_sum(label: str, text: str) -> str:
    """A point before three digits groups them in some countries, and in others does not."""
    if _DOTTED.fullmatch(text := without_grouping(text)):
        meanings = f"{text.replace('.', '')} or {float(text):g}"
        raise _refusal(label, f"{quoted(text)} may mean {meanings}. Write it without the point.")
    return text


def typed_settings(given: Mapping[str, str]) -> dict[str, str]:
    """Raises InputError for those that cannot be read, under the labels that the form has."""
    settings = {
        name: _whole_sum(SPECS[name].label, text) if name in SUMS and name in SPECS else text
        for name, text in given.items()
    }
    for name in (name for name in settings if name in SPECS and "operations" not in name):
        read_settings(entries_of({name: settings[name]}), diagnostics := Diagnostics())
        for problem in diagnostics.of("error"):
            raise _refusal(SPECS[name].label, problem.message.partition(": ")[2])
    return settings


def typed_cell(column: Column, text: str) -> str | float | None:
    """A number is read here, since the file's own decimal mark has no say in a form."""
    if text in ("", "-"):
        return None
    if column.kind == "date":
        return typed_day(column.header, text, ahead=column.name != "commissioned")
    if column.kind != "number":
        return text
    if column.unit.startswith("money") or column.name in ("load_kw", "customers"):
        text = _whole_sum(column.header, text)
    try:
        return to_number(text, None if "," in text else ".")
    except ValueError:
        raise _refusal(column.header, f"{quoted(text)} is unclear. Write 1500 or 0.25.") from None


def typed_date(text: str) -> date:
    """A year counts from its first day."""
    text = typed_day("The day", text or str(date.today()), ahead=True)
    return date(int(text), 1, 1) if len(text) == 4 else date.fromisoformat(text)


def typed_day(label: str, text: str, ahead: bool) -> str:
    with suppress(ValueError):
        day = date(int(text), 1, 1) if re.fullmatch(r"\d{4}", text) else date.fromisoformat(text)
        if day.year >= FIRST_YEAR and (ahead or day <= date.today()):
            return text
    future = "" if ahead else ", and not in the future"
    raise _refusal(label, f"Write a year or a day such as 1998 or 1998-06-30{future}.")
