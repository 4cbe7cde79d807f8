"""A version in the making, with the study that it starts from."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from questionnaires import InputError
from questionnaires.amendments import Key, Plain, Row, key_of
from questionnaires.names import own_name, place_of, qualified
from questionnaires.problems import Place
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import RIVALS
from questionnaires.study import Study
from questionnaires.words import quoted
from service.study.content import Blobs, Content, Difference

ADDED_BY_HAND = "by_hand"
"""Marks a row of Breakers that no layout has made, and so none takes away."""


def refusal(message: str, name: str = "") -> InputError:
    return InputError.at(Place(f"update of {name}" if name else None), message)


class Editor:
    """`told` gathers sentences for the study's history."""

    def __init__(self, content: Content, blobs: Blobs, by_hand: bool) -> None:
        self._content, self._blobs, self.by_hand = content, blobs, by_hand
        self.keys, self.work = dict(content.keys), {own.job: own for own in content.work}
        self.edits = {key: dict(edit) for key, edit in content.edits.items()}
        self._typed = {key: set(names) for key, names in content.by_hand.items()}
        self.rows = content.amendments.keyed()
        self.told: list[str] = []
        self.differences: list[Difference] = []
        # An edit from before there were keys goes by whichever name it was sent under.
        for name in [name for name in self.edits if name not in self.keys]:
            if breaker := self.study.named(name):
                edit, typed = content.edits[name], content.by_hand.get(name, ())
                if name != breaker.key:
                    del self.edits[name]
                for by_hand in (False, True):
                    part = {n: value for n, value in edit.items() if (n in typed) == by_hand}
                    self.set(breaker, part, by_hand)

    @cached_property
    def study(self) -> Study:
        return self._content.read(self._blobs)

    @property
    def content(self) -> Content:
        edits = {key: dict(edit) for key, edit in self.edits.items() if edit}
        typed = {key: [n for n in edits[key] if n in self._typed.get(key, ())] for key in edits}
        return replace(
            self._content,
            edits=edits,
            by_hand={key: names for key, names in typed.items() if names},
            keys=dict(self.keys),
            work=list(self.work.values()),
            amendments=replace(self._content.amendments, rows={}).with_rows(self.rows),
        )

    def named(self, name: str, seen: Study | None = None) -> Breaker:
        """A name means what it did in the version that its author has `seen`."""
        if not (found := (seen or self.study).named(name)):
            raise refusal(f"There is no breaker {quoted(name)}. Add it to the study first.", name)
        if found.key not in self.study.by_key:
            raise refusal(f"{found.id} has left the study since this page was opened.")
        return self.study.by_key[found.key]

    def pin(self, breaker: Breaker) -> str:
        """Its key, which from now on stays with it."""
        if self.study.by_place[breaker.origin.place] is breaker:
            self.keys.setdefault(breaker.key, breaker.origin.place)
        return breaker.key

    def set(self, breaker: Breaker, values: Mapping[str, Plain], by_hand: bool) -> None:
        edit = self.edits.setdefault(self.pin(breaker), {})
        for name in (name for name, value in values.items() if value is not None):
            edit.pop(RIVALS.get(name, ""), None)
        edit |= values
        typed = self._typed.get(breaker.key, set())
        self._typed[breaker.key] = typed | set(values) if by_hand else typed - set(values)

    def spelt(self, substation: str) -> str:
        known = (breaker.substation for breaker in self.study.listed)
        return next((own for own in known if own.casefold() == substation.casefold()), substation)

    def at(self, substation: str, name: str) -> Breaker | None:
        return self._standing.get(place_of(substation, name))

    @cached_property
    def _standing(self) -> dict[tuple[str, str], Breaker]:
        return {(b.substation.casefold(), b.origin.name): b for b in self.study.listed}

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(name for _, name in self._standing)

    def id_for(self, substation: str, name: str) -> str:
        """That of a breaker that is there. A new one must not take an id from another."""
        if found := self.at(substation, name):
            return found.id
        return qualified(substation, name) if own_name(substation, name) in self._names else name

    def free_id(self, substation: str, name: str, own: Breaker | None = None) -> str:
        """For a new breaker, or as a new name for its `own`."""
        if not name:
            raise refusal("Give the breaker an ID.")
        if (found := self.at(substation, name)) and found is not own:
            message = f"The study has {found.id} already ({found.state})."
            raise refusal(f"{message} Edit that one, or choose another ID.")
        if ("Breakers", place_of(substation, name)) in self.rows:
            raise refusal(f"Two breakers would be {qualified(substation, name)}. Rename one first.")
        return self.id_for(substation, name)

    def entered(self, breaker: Breaker) -> tuple[str, Key] | None:
        """Which of the `rows` it is, if no file lists it."""
        station, name = breaker.origin.place
        own = (("Breakers", (at, name)) for at in (station, "") if not breaker.origin.columns())
        return next((key for key in own if key in self.rows), None)

    def put(self, table: str, rows: list[Row]) -> None:
        self.rows[table, key_of(table, rows[0])] = rows

    def move(self, breaker: Breaker, substation: str, name: str) -> str:
        """Rename one that no file lists. Returns its new id."""
        if not (key := self.entered(breaker)):
            message = "Its id comes from your files, so change it there. Its edits will follow."
            raise refusal(message, breaker.id)
        [row], new = self.rows.pop(key), self.free_id(substation, name, breaker)
        self.put("Breakers", [row | {"id": new, "substation": substation}])
        self.keys[breaker.key] = place_of(substation, new)
        self.told.append(f"{breaker.id} is now {new}, in {substation or 'no substation'}.")
        return new
