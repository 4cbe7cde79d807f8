"""Whether answers that arrive are another expert's, or the new ones of an expert who is there."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from questionnaires.judgments import clues
from questionnaires.judgments.reader import Respondent
from service.study.content import Expert, StoredFile
from service.study.updates import Owner

ADD = "add"
_MOST_OFFERED = 5


@dataclass
class Arrival:
    """`namesakes` are the experts whom it may replace, the likeliest first. It `is_open` while that
    must be asked. `name` is what the study will call it."""

    file: StoredFile
    found: Respondent
    owner: Owner
    namesakes: Sequence[Expert] = ()
    replaces: Expert | None = None
    is_open: bool = False
    name: str = ""

    @property
    def called(self) -> str:
        return self.owner.name or self.found.name

    @property
    def is_generic(self) -> bool:
        return clues.is_generic(self.called)


def match(arrivals: list[Arrival], present: list[tuple[Expert, StoredFile]], rule: str) -> None:
    """Nobody is replaced twice. The `rule` is a change's `same_name`."""
    free, files = {own.key: own for own, _ in present}, {own.key: file for own, file in present}
    by_name: dict[str, list[Expert]] = {}
    for expert in free.values():
        for name in {expert.name.casefold(), expert.signed.casefold()}:
            by_name.setdefault(name, []).append(expert)
    for own in arrivals:
        own.replaces = free.pop(own.owner.key, None)
    sizes = Counter(own.file.name for own in arrivals)
    for own in arrivals:
        alone = sizes[own.file.name] == 1
        names = [own.called, *[_stem(own)] * (alone and own.is_generic and _is_telling(own))]
        alike = {e: None for name in names for e in by_name.get(name.casefold(), ())}
        fit = {e: _fit(own, e, files[e.key], alone) for e in alike if e.key in free}
        ranked = sorted(fit, key=fit.__getitem__, reverse=True)
        own.namesakes = [*filter(None, [own.replaces]), *ranked][:_MOST_OFFERED]
        if ranked and not own.replaces and own.owner.key != ADD:
            own.is_open = rule == "ask"
            if rule == "replace" or (not rule and fit[ranked[0]][0]):
                own.replaces = free.pop(ranked[0].key)


def _fit(own: Arrival, expert: Expert, file: StoredFile, alone: bool) -> tuple[bool, ...]:
    """Whether it is that expert by the rule for programs; then what else speaks for it."""
    named = expert.name.casefold() == own.called.casefold()
    if own.owner.name and not own.owner.address:
        # A link with a key of its own was made for somebody who had not answered.
        shared = own.is_generic or re.search(r" \(\d+\)$", own.called)
        return named and not (own.owner.key and shared), named
    again = (file.name, expert.signed.casefold()) == (own.file.name, own.called.casefold())
    same = named or again
    if own.is_generic:
        numbered = not alone and any(map(str.isdigit, own.called))
        same = again and (file.sha256 == own.file.sha256 or numbered or _is_telling(own))
        same |= alone and _is_telling(own) and expert.name.casefold() == _stem(own).casefold()
    return same, again and expert.address == own.found.address, again, named


def _stem(own: Arrival) -> str:
    return PurePosixPath(own.file.name).stem


def _is_telling(own: Arrival) -> bool:
    """Its file has a name that somebody chose: not questionnaire.xlsx, but Expert 2.xlsx."""
    stem = _stem(own)
    return not clues.is_generic(stem) or bool(clues.expert_in(stem) or re.search(r" - \w", stem))
