"""Whose answers count, and with which picks and weights, after a change.

Names are resolved here, once. From then on an expert is known by a key, and has a name that no
other has, to which the weight is set.
"""

import hashlib
import secrets
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import PurePosixPath

from questionnaires import InputFile, limits
from questionnaires.judgments.deciding.picks import may_concern
from questionnaires.judgments.opening import unique
from questionnaires.judgments.reader import Respondent, respondents
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import SPECS
from questionnaires.study import Study
from questionnaires.words import counted, key, listed, nearest, show, tidy
from service.study.arrivals import ADD, Arrival, match
from service.study.content import Blobs, Content, Expert, StoredFile
from service.study.updates import Change, Owner

_WEIGHT = "expert_weight"
_OF_THE_PANEL = {key(name) for name, spec in SPECS.items() if spec.group in ("Files", "Panel")}


class NoSuchExpertError(Exception):
    """Its argument is the name that was asked for."""


def new_key() -> str:
    return secrets.token_hex(8)


def experts_of(
    content: Content, read: Callable[[StoredFile], list[Respondent]] = lambda file: []
) -> list[tuple[Expert, StoredFile]]:
    """Those from before there were keys get theirs from their names, as listed or as `read`."""
    found: dict[str, tuple[Expert, StoredFile]] = {}
    for file in content.questionnaires:
        found |= {own.name.casefold(): (own, file) for own in file.people if own.counts}
        for one in [] if file.people else read(file) or [Respondent("", n) for n in file.experts]:
            name = unique(one.name, found)
            own = hashlib.sha256(name.casefold().encode()).hexdigest()[:16]
            found[name.casefold()] = Expert(own, name, *one[:3]), file
    return [*found.values()]


def with_distinct_names(files: Sequence[InputFile]) -> list[InputFile]:
    """Two files that come together under one name could not be told apart in a pick."""
    named: dict[InputFile, InputFile] = {}
    stems: dict[str, set[str]] = {}
    for file in dict.fromkeys(files):
        suffix = PurePosixPath(file.name).suffix
        stem = unique(file.name.removesuffix(suffix), stems.setdefault(suffix, set()))
        stems[suffix].add(stem.casefold())
        named[file] = replace(file, name=stem + suffix)
    return [named[file] for file in files]


class Seating:
    """`content` is the `new` one with its panel. The `arriving` files are not checked yet."""

    def __init__(self, old: Content, new: Content, change: Change, blobs: Blobs) -> None:
        self._change, self._blobs = change, blobs
        self.content, self.diagnostics = new, Diagnostics()
        self.arriving: list[InputFile] = []
        self.arrivals: list[Arrival] = []
        self.removed: Expert | None = None
        self.told: list[str] = []
        families = {key(name.partition(".")[0]) for name in change.settings} & _OF_THE_PANEL
        asked = change.questionnaires or change.owners or change.remove_expert is not None
        if not (asked or families or change.study):
            return
        self._study = new.read(blobs)
        self._weights = dict(self._study.settings.expert_weight)
        before = old.read(blobs) if old.study else self._study
        self._take_over(old, before)
        coming = {file: StoredFile.of(file) for file in change.questionnaires}
        picks_before = before.settings.table if old.study else {}
        waiting = self._hand_out_picks([*coming.values()], picks_before)
        for file in self._files if change.study or families - {key(_WEIGHT)} else ():
            self._read_again(file)
        if change.remove_expert is not None:
            self._remove(change.remove_expert)
        self._admit([*coming.values()])
        self._resolve_weights()
        self.arriving = [coming[file].questionnaire(blobs) for file in change.questionnaires]
        files = [
            replace(file, experts=names)
            for file in (*self._files, *coming.values())
            if (names := [own.name for own in file.people if own.counts])
        ]
        self.content = replace(new, questionnaires=files, waiting_picks=waiting)
        self._write_settings()

    def _read(self, file: StoredFile, study: Study) -> list[Respondent]:
        return respondents(file.questionnaire(self._blobs), study.settings, study.criteria)

    def _take_over(self, old: Content, before: Study) -> None:
        """Files from before there were keys keep the picks and the weights that held for them."""
        self._files = deepcopy(old.questionnaires)
        self._present: dict[str, tuple[Expert, StoredFile]] = {}
        given = {name.casefold(): own for name, own in before.settings.expert_weight.items()}
        keyed = {own.key for file in self._files for own in file.people}
        copy = replace(old, questionnaires=self._files)
        for expert, file in experts_of(copy, lambda file: self._read(file, before)):
            name, alias = expert.name.casefold(), expert.place_name.casefold()
            self._present[name] = expert, file
            if expert.key not in keyed:
                file.people.append(expert)
                file.picks.update(before.settings.table)
                if name not in given and alias in given:
                    self._weights = {expert.name: given[alias]} | self._weights

    def _hand_out_picks(self, coming: list[StoredFile], before: Mapping[str, str]) -> list[str]:
        """A new pick is for the files that come with it, or else for those that are there."""
        now, waiting = self._study.settings.table, []
        fresh = {*self._given("table"), *self.content.waiting_picks}
        for file in coming:
            for twin in (own for own in self._files if own.sha256 == file.sha256):
                for pick, value in twin.picks.items():
                    file.picks[pick.replace(f"[{twin.name}", f"[{file.name}", 1)] = value
        for pick in {**before, **now}:
            new, old = (
                [file for file in own if may_concern(pick, file.load(self._blobs))]
                for own in (coming, self._files)
            )
            if pick not in now:
                for file in (*old, *new):
                    file.picks.pop(pick, None)
            elif pick in fresh or before.get(pick) != now[pick]:
                for file in new or [file for file in old if pick in file.picks] or old:
                    file.picks[pick] = now[pick]
                waiting += [pick] * (not new and not old)
            elif others := [file.name for file in new if pick not in file.picks]:
                message = f"table.{pick} was set for another file, and is not applied to this one."
                self.diagnostics.warning(Place(others[0]), f"{message} If it holds, send it again.")
        return waiting

    def _read_again(self, file: StoredFile) -> None:
        """Other settings may make a table count, or give it another name."""
        found = {one.address: one for one in self._read(file, self._study)}
        seated = {own.address: own for own in file.people}
        moved = [own for own in file.people if own.counts and own.address not in found]
        for one in found.values():
            own = seated.get(one.address) or next((e for e in moved if e.signed == one.name), None)
            if own and (own.address, own.signed) == one[:2]:
                continue
            if own:
                moved = [other for other in moved if other != own]
                file.people.remove(own)
                del self._present[own.name.casefold()]
            self._seat(file, one, own.name if own and own.signed == one.name else one.name, own)

    def _seat(
        self, file: StoredFile, one: Respondent, name: str, was: Expert | None, key: str = ""
    ) -> str:
        """Whoever `was` there before keeps the key and the weight."""
        expert = Expert(was.key if was else key or new_key(), unique(name, self._present), *one[:3])
        file.people.append(expert)
        self._present[expert.name.casefold()] = expert, file
        if was and was.name.casefold() != expert.name.casefold():
            self.told.append(f"{was.name} is now called {expert.name}.")
            if (weight := self._weigh(was.name, None)) is not None:
                self._weigh(expert.name, weight)
        return expert.name

    def _leave(self, expert: Expert) -> None:
        _, file = self._present.pop(expert.name.casefold())
        file.people[file.people.index(expert)] = replace(expert, counts=False)
        file.withdrawn.append(expert.signed)

    def _remove(self, name: str) -> None:
        known = {own.key: own for own, _ in self._present.values()}
        known |= {own.name.casefold(): own for own in known.values()}
        if not (expert := known.get(name.casefold())):
            raise NoSuchExpertError(name)
        self._leave(expert)
        self._weigh(expert.name, None)
        if expert.place_name.casefold() not in self._present:
            self._weigh(expert.place_name, None)
        self.removed = expert
        self.told.append(f"Answers of {expert.name} removed.")

    def _admit(self, coming: list[StoredFile]) -> None:
        found = [(file, one) for file in coming for one in self._read(file, self._study)]
        owners = {owner.address: owner for owner in self._change.owners}
        if "" in owners and len(found) == len(self._change.owners):
            owners = dict(zip((one.address for _, one in found), self._change.owners, strict=True))
        elif "" in owners and (found or not coming):
            fault = f"The files hold the answers of {counted(len(found), 'expert')}."
            advice = "Give expert once for each, in their order, or not at all."
            self.diagnostics.error(Place(), f"{fault} {advice}")
        if len(found) > limits.EXPERTS:
            return  # The reader refuses them.
        self.arrivals = [
            Arrival(file, one, owners.get(one.address, Owner())) for file, one in found
        ]
        match(self.arrivals, [*self._present.values()], self._change.same_name)
        for expert in filter(None, (own.replaces for own in self.arrivals)):
            self._leave(expert)
        # Those who were there go first, so that no newcomer takes their names.
        for own in sorted(self.arrivals, key=lambda own: not own.replaces):
            key = "" if own.owner.address or own.owner.key == ADD else own.owner.key
            own.name = self._seat(own.file, own.found, _name_for(own), own.replaces, key)
        if len(self._present) > limits.EXPERTS:
            message = f"A study can have {limits.EXPERTS:,} experts. Remove some first."
            self.diagnostics.error(Place(), message)
        self._tell()

    def _tell(self) -> None:
        added = [own for own in self.arrivals if not own.replaces]
        replaced = [own for own in self.arrivals if own.replaces]
        for verb, some in (("added", added), ("replaced", replaced)):
            self.told += [f"Answers of {listed(own.name for own in some)} {verb}."] * bool(some)
        weighted = {name.casefold() for name in self._weights.keys() - self._given(_WEIGHT).keys()}
        if names := [own.name for own in self.arrivals if own.name.casefold() in weighted]:
            self.told.append(f"The weight that was set earlier for {listed(names)} applies.")
        if len(added) == 1 and not added[0].namesakes:
            others = [own.name for own, _ in self._present.values() if own.name != added[0].name]
            if like := nearest(added[0].name, others, cutoff=0.7):
                self.told.append(f"If that is the same person as {like}, remove one of the two.")
        if self._change.same_name:
            return
        if doubled := [own for own in added if own.namesakes or own.name != own.called]:
            self._warn(
                doubled,
                "Added beside an expert of the same name or file, so both count: {}. If "
                "they are one person, remove one; or say so with expert=NAME or same_name=replace.",
            )
        unnamed = (own for own in replaced if not own.owner.name)
        if guessed := [own for own in unnamed if own.is_generic or not own.found.is_written]:
            self._warn(
                guessed,
                "Taken for the same expert by the name of the file or sheet: {}. If it is somebody "
                "else, go back a version, and say so with expert=NAME or same_name=add.",
            )

    def _warn(self, arrivals: list[Arrival], text: str) -> None:
        self.told.append(text.format(listed((own.name for own in arrivals), 5)))
        self.diagnostics.warning(Place(arrivals[0].file.name), self.told[-1])

    def _given(self, family: str) -> dict[str, str | None]:
        parts = ((tidy(name).partition("."), v) for name, v in self._change.settings.items())
        return {part: value for (own, _, part), value in parts if key(own) == key(family)}

    def _weigh(self, name: str, weight: float | None) -> float | None:
        """Returns the weight that the name had, in whichever case."""
        spellings = [own for own in self._weights if own.casefold() == name.casefold()]
        had = [None, *map(self._weights.pop, spellings)][-1]
        self._weights |= {} if weight is None else {name: weight}
        return had

    def _resolve_weights(self) -> None:
        """One that is set for a sheet's or a file's name goes to whoever stands there now."""
        given, now = self._given(_WEIGHT), self._study.settings.expert_weight
        for name in {**self._weights, **given}:
            if name.casefold() in self._present:
                if name in given and name in now:
                    self._weigh(name, now[name])
                continue
            for own, _ in self._present.values():
                if name.casefold() == own.place_name.casefold() != own.signed.casefold():
                    had = self._weigh(own.name, None)
                    self._weigh(own.name, now.get(name) if name in given or had is None else had)
                    self._weights.pop(name, None)

    def _write_settings(self) -> None:
        """They show the picks of the files that count, and no weight of anyone who has left."""
        now, files = self._study.settings, self.content.questionnaires
        picks = {pick: value for file in files for pick, value in file.picks.items()}
        picks |= {pick: now.table[pick] for pick in self.content.waiting_picks}
        settings = dict(self.content.settings)
        for family, was, wanted in (
            ("table", now.table, picks),
            (_WEIGHT, now.expert_weight, self._weights),
        ):
            altered = {part for part in (*was, *wanted) if was.get(part) != wanted.get(part)}
            for name in [*settings]:
                own, _, part = tidy(name).partition(".")
                if key(own) == key(family) and part in altered:
                    del settings[name]
            settings |= {f"{family}.{p}": show(v) for p, v in wanted.items() if p in altered}
        self.content = replace(self.content, settings=settings)
        if now.expert_weight.keys() - self._weights.keys():
            # A blank overrides the Settings sheet.
            filed = self.content.read(self._blobs).settings.expert_weight
            settings |= {f"{_WEIGHT}.{name}": "" for name in filed if name not in self._weights}


def _name_for(own: Arrival) -> str:
    """An expert who is replaced keeps the name, unless another is typed or it is only respelt."""
    typed = own.owner.address and own.owner.name
    if own.replaces and not typed and own.called.casefold() != own.replaces.name.casefold():
        return own.replaces.name
    return own.called
