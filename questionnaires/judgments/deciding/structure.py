"""How a file's topics fit together: the first level, the groups below it, and the alternatives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from fahp.hierarchy import TOP
from questionnaires.judgments.candidate import identity
from questionnaires.judgments.deciding import alternatives
from questionnaires.judgments.deciding.topics import (
    NAMED,
    Parent,
    Parents,
    Topic,
    parent_by_codes,
    signature,
)
from questionnaires.judgments.deciding.verdicts import (
    ALTERNATIVES,
    IGNORED,
    OTHER,
    Verdicts,
    preview,
)
from questionnaires.problems import Choice, InputError
from questionnaires.words import listed


@dataclass(frozen=True)
class Wanted:
    """The criteria of a study, or `only` those of the setting. `parents` are by identities."""

    labels: Sequence[str] = ()
    only: bool = False
    parents: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        return set(map(identity, self.labels))


class Structure:
    def __init__(self, topics: Sequence[Topic], wanted: Wanted, verdicts: Verdicts) -> None:
        self._topics, self._wanted, self._verdicts = list(topics), wanted, verdicts
        parents = Parents(topics)
        found = ((table, parents.of(topic, table)) for topic in topics for table in topic.tables)
        self._named = {table: parent for table, parent in found if parent}
        self._parent: dict[Topic, Parent] = {}

    def tree(self) -> dict[str, Topic]:
        """The topic under each criterion that has one. Empty if none has the criteria wanted."""
        self._drop(lambda topic: self._pick(topic) == "ignore", IGNORED)
        whole = self._comparing_all_wanted()
        unpicked = (topic for topic in self._topics if not self._pick(topic))
        judged = {t for t in unpicked if alternatives.compares_alternatives(t, self._named)}
        if len(judged) < len(self._topics) or whole:
            self._drop(lambda topic: topic in judged and topic is not whole, ALTERNATIVES)
        if whole:
            self._keep_only(whole)
        self._link()
        self._drop(self._is_one_per_criterion, ALTERNATIVES)
        self._keep_the_wanted()
        if len(roots := self._roots()) > 1:
            raise self._which_topic(roots)
        tree = {TOP: roots[0]} if roots else {}
        for topic in self._topics:
            name = self._parent[topic].name if topic in self._parent else TOP
            if (other := tree.setdefault(name, topic)) is not topic:
                raise self._which_topic([*roots, other, topic])
            for table in alternatives.with_other_respects(topic, self._named):
                self._verdicts.doubt(table, "is with respect to something else than the others")
        return tree

    def _drop(self, chosen: Callable[[Topic], object], reason: str) -> None:
        for topic in list(filter(chosen, self._topics)):
            self._topics.remove(topic)
            self._verdicts.leave(topic.tables, reason)

    def _pick(self, topic: Topic) -> str | None:
        return next(filter(None, map(self._wanted.parents.get, topic.labels)), None)

    def _comparing_all_wanted(self) -> Topic | None:
        names, exact = self._wanted.names, signature(self._wanted.labels)
        found = [topic for topic in self._topics if names and names <= topic.labels.keys()]
        return min(found, key=lambda t: len(signature([*t.labels.values()]) ^ exact), default=None)

    def _keep_only(self, whole: Topic) -> None:
        self._drop(lambda topic: topic is not whole, OTHER)
        if self._wanted.only:
            least = len(self._wanted.names) - 1
            self._verdicts.leave(
                (t for t in whole.tables if t.is_matrix and len(t.labels) < least), OTHER
            )

    def _link(self) -> None:
        """The surest links first, and none that would close a circle."""
        links = [(topic, parent) for topic in self._topics if (parent := self._parent_of(topic))]
        for topic, parent in sorted(links, key=lambda link: link[1].sureness)[::-1]:
            if topic not in self._upward(parent.topic):
                self._parent[topic] = parent

    def _parent_of(self, topic: Topic) -> Parent | None:
        others = [other for other in self._topics if other is not topic]
        if (pick := self._pick(topic)) and (having := [t for t in others if pick in t.labels]):
            return Parent(having[0], pick, NAMED + 1)
        # A title that merely holds the word counts only after the table that has it.
        earlier = self._topics[: self._topics.index(topic)]
        named = [
            parent
            for parent in filter(None, map(self._named.get, topic.tables))
            if parent.topic in (others if parent.sureness == NAMED else earlier)
        ]
        if len({parent.name for parent in named}) == 1:
            return max(named, key=lambda parent: parent.sureness)
        return parent_by_codes(topic, others)

    def _upward(self, topic: Topic) -> list[Topic]:
        return [topic, *(self._upward(self._parent[topic].topic) if topic in self._parent else ())]

    def _roots(self) -> list[Topic]:
        return [topic for topic in self._topics if topic not in self._parent]

    def _is_one_per_criterion(self, topic: Topic) -> bool:
        first, *others = self._roots()
        if topic not in others or any(parent.topic is topic for parent in self._parent.values()):
            return False
        criteria = sum(len(t.labels) - (t in self._parent) for t in self._topics if t is not topic)
        return alternatives.comes_once_per_criterion(topic, first, criteria)

    def _keep_the_wanted(self) -> None:
        """What lies within a wanted criterion goes, and so does a tree without any."""
        names, only = self._wanted.names, self._wanted.only

        def lies_within(topic: Topic) -> bool:
            return any(self._parent[t].name in names for t in self._upward(topic)[:-1])

        having = [t for t in self._topics if names & t.labels.keys() and not lies_within(t)]
        if not having:
            self._drop(lambda topic: only, OTHER)
            return
        self._drop(lies_within, OTHER)
        needed = {above for topic in having for above in self._upward(topic)}
        if len(needed & set(self._roots())) == 1:
            self._drop(lambda t: (t if only else self._upward(t)[-1]) not in needed, OTHER)

    def _which_topic(self, topics: Sequence[Topic]) -> InputError:
        sets = [[*topic.labels.values()] for topic in topics]
        whole = tuple(";".join(labels) for labels in sets)
        choices = [Choice("criteria", "The only set of criteria to read", whole)]
        for topic in topics:
            above = [label for t in self._topics if t is not topic for label in t.labels.values()]
            table, own = topic.tables[0], next(iter(topic.labels.values()))
            label = f"The criterion that the table at {table.start} lies within"
            choices.append(
                Choice(f"group.{own}", label, ("ignore", *dict.fromkeys(above)), preview(table))
            )
        shown = "; ".join(listed(labels, 8) for labels in sets[:6])
        message = (
            f"The file makes no comparison between these groups of criteria: {shown}. To read one "
            f"of them alone, set criteria={whole[0]}. If the second lies within a criterion of "
            f"another, set group.{sets[1][0]}=CRITERION. Or compare a criterion of each group "
            "with one of another."
        )
        return self._verdicts.question(topics[1].tables[0], message, choices)
