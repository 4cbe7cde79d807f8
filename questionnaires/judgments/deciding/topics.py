"""Tables that compare the same things, and the criterion under which their titles put them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from questionnaires.judgments.candidate import Candidate, identity, is_label
from questionnaires.judgments.clues import respect_in, words_of
from questionnaires.judgments.finding.titles import in_legend
from questionnaires.words import key, tidy

_LEGEND = re.compile(r"([^\W_]{1,4})\s*(?:=|:|\s[-–]\s)\s*(\S.{2,80})")
_CODE = re.compile(r"[^\W\d]{0,4}[ .]?(\d+(?:[._]\d+)*)(?!\d)")
_COMMON = re.compile(r"crit[eé]r|subcrit|compar|matri|expert|weight|factor|pairwise|import")
NAMED, SAID, ALIKE = 3, 2, 1
"""How surely a title means a criterion: it is or points at its name, holds it, or nearly."""


@dataclass(eq=False)
class Topic:
    tables: list[Candidate] = field(default_factory=list)

    @cached_property
    def labels(self) -> dict[str, str]:
        return {name: label for table in self.tables for name, (label, _) in table.labels.items()}

    @cached_property
    def other_names(self) -> dict[str, str]:
        """What a legend on its sheet, such as 'a = Wear', says that short labels stand for."""
        if all(len(label) > 4 for label in self.labels.values()):
            return {}
        sheet = self.tables[0].sheet
        rows = list(sheet.cells.rows.items())[:200]
        texts = [(r, c, v) for r, row in rows for c, v in enumerate(row[:60]) if isinstance(v, str)]
        matches = (_LEGEND.fullmatch(tidy(text)) for *_, text in texts if len(text) < 100)
        found = (match.groups() for match in matches if match)
        beside = (
            (code, tidy(str(meaning)))
            for row, column, code in texts
            if identity(code) in self.labels and in_legend(sheet, row, column)
            if is_label(meaning := sheet.cells.get(row, column + 1))
        )
        entries = ((identity(code), text) for code, text in (*beside, *found))
        return {
            n: text for n, text in entries if n in self.labels and identity(text) not in self.labels
        }

    @cached_property
    def codes(self) -> dict[str, str]:
        """The digits of labels such as C1 and C1.2."""
        given = {name: code for table in self.tables for name, code in table.codes.items()}
        found = {name: _CODE.match(given.get(name, label)) for name, label in self.labels.items()}
        return {name: re.sub(r"\D", "", match[1]) for name, match in found.items() if match}


class Parent(NamedTuple):
    topic: Topic
    name: str
    sureness: int


def signature(labels: Sequence[str]) -> frozenset[str]:
    """Single letters keep their case: a to d are often criteria, and A to D alternatives."""
    return frozenset(label if len(label) == 1 else identity(label) for label in labels)


def topics_of(tables: Sequence[Candidate]) -> list[Topic]:
    """Tables belong together if they share most of the criteria of the smaller."""
    known: dict[frozenset[str], Topic] = {}
    for table in tables:
        own = signature([label for label, _ in table.labels.values()])
        if own not in known:
            alike = (o for o in known if len(own & o) > max(min(len(own), len(o)) / 2, 1))
            known[own] = next(map(known.get, alike), None) or Topic()
        known[own].tables.append(table)
    return list(dict.fromkeys(known.values()))


class Parents:
    """Finds the criterion of another topic that a table's titles name."""

    def __init__(self, topics: Sequence[Topic]) -> None:
        self._topics = topics
        self._on_sheet = Counter(
            sheet for t in topics for sheet in {table.sheet for table in t.tables}
        )
        self._known: dict[tuple[Topic, str], Parent | None] = {}

    def of(self, topic: Topic, table: Candidate) -> Parent | None:
        """A sheet's name counts only if the sheet has no other topic."""
        titles = [*table.titles, *[table.sheet.name] * (self._on_sheet[table.sheet] == 1)]
        for title in titles:
            if (topic, title) not in self._known:
                self._known[topic, title] = self._named_in(title, topic)
        found = filter(None, (self._known[topic, title] for title in titles))
        return max(found, key=lambda parent: parent.sureness > ALIKE, default=None)

    def _names(self, but: Topic) -> Iterator[tuple[Topic, str, str]]:
        for topic in (topic for topic in self._topics if topic is not but):
            for names in (topic.labels, topic.other_names):
                yield from ((topic, name, label) for name, label in names.items())

    def _named_in(self, title: str, own: Topic) -> Parent | None:
        pointed, words = respect_in(title), words_of(title)
        names = list(self._names(own))
        labels = {key(label): label for *_, label in names}.values()
        uses = Counter(word for label in labels for word in set(words_of(label)))
        uses.update(word for label in own.labels.values() for word in words_of(label))
        scores: dict[tuple[Topic, str], tuple[int, int]] = {}
        for topic, name, label in names:
            if sureness := _sureness(title, pointed, label):
                score = sureness, len(label)
            else:
                rare = (word for word in words_of(label) if len(word) > 4 and uses[word] == 1)
                score = ALIKE * any(word in words and not _COMMON.match(word) for word in rare), 0
            scores[topic, name] = max(score, scores.get((topic, name), (0, 0)))
        best = max(scores.values(), default=(0, 0))
        # Several are named if the title lists them. One name may also be a part of another.
        rivals = [at for at, score in scores.items() if score[0] == best[0]]
        if best[0] == ALIKE:
            rivals = [at for at in rivals if at[0] is rivals[0][0]]
        topic, name = max(rivals, key=scores.__getitem__, default=(own, ""))
        if not best[0] or any(other not in name for _, other in rivals):
            return None
        return Parent(topic, name, best[0])


def _sureness(title: str, pointed: str, label: str) -> int:
    if len(key(label)) < 3:
        last = title.strip(" )]").replace("(", " ").replace("[", " ").split()[-1:]
        return NAMED * (label in (title, pointed) or (last == [label] and not label.isalpha()))
    if identity(label) in (identity(title), identity(pointed or "?")):
        return NAMED
    words, own = words_of(title), words_of(label)
    if any(words[start : start + len(own)] == own for start in range(len(words))):
        return NAMED if own[0] in words_of(pointed) or words[0].startswith("sub") else SAID
    near = len(key(label)) > 5 and SequenceMatcher(None, key(title), key(label)).ratio() > 0.88
    return SAID * near


def parent_by_codes(topic: Topic, others: Sequence[Topic]) -> Parent | None:
    """C1.1 and C1.2, or S11 and S12, lie under C1."""
    stems = {code[:-1] for code in topic.codes.values()}
    if len(topic.codes) < max(len(topic.labels) / 2, 1) or len(stems) != 1:
        return None
    found = [
        (other, name) for other in others for name in other.codes if other.codes[name] in stems
    ]
    return Parent(*found[0], NAMED) if len(found) == 1 else None
