"""The criteria of all questionnaires together, with their ids and their groups."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from fahp import Criterion
from fahp.hierarchy import TOP, Hierarchy
from questionnaires import limits
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding import Person, Wanted
from questionnaires.judgments.panel import DEFAULTS
from questionnaires.problems import Choice, Place, Problem, Severity
from questionnaires.words import did_you_mean, listed, quoted, slug


class Criteria:
    """`ids` has the id of each identity that counts, and `names` the name of each id."""

    def __init__(
        self,
        people: Sequence[Person],
        parents: Mapping[Candidate, str],
        study: Sequence[Criterion] | None,
        wanted: Wanted,
        problems: list[Problem],
    ) -> None:
        self._tables = [table for person in people for table in person.tables]
        self._parents, self._problems = parents, problems
        self._labels: dict[str, tuple[str, Place]] = {}
        self._within = self._gather()
        groups = set(self._within.values()) - {TOP}
        leaves = [name for name in self._labels if name not in groups]
        if study is None:
            self._name_freely([n for n in leaves if not wanted.only or n in wanted.names], wanted)
        else:
            self._name_by(study, leaves)
        self.leaves = dict(self.names)
        self.groups: dict[str, str] = {}
        self.hierarchy = self._arranged()

    def group_of(self, table: Candidate) -> str:
        return self.ids.get(self._parents[table], self._parents[table] and "?")

    def _say(self, place: Place, message: str, severity: Severity = "error") -> None:
        self._problems.append(Problem(*place, message, severity))

    def _gather(self) -> dict[str, str]:
        within: dict[str, str] = {}
        for table in self._tables:
            for name, (label, place) in table.labels.items():
                first = self._labels.setdefault(name, (label, place))[1]
                if within.setdefault(name, self._parents[table]) != self._parents[table]:
                    self._say(
                        place,
                        f"{quoted(label)} stands in another group in {first}. All questionnaires "
                        "need the same groups, and each criterion a name of its own.",
                    )
        return within

    def _name_freely(self, leaves: list[str], wanted: Wanted) -> None:
        self.ids, self.names = dict[str, str](), dict[str, str]()
        for name in leaves:
            usual, label = DEFAULTS.get(name), self._labels[name][0]
            self.ids[name] = usual.id if usual else slug(label)
            self.names[self.ids[name]] = usual.name if usual else label
        place = self._tables[-1].place if self._tables else Place()
        lacking = [label for label in wanted.labels if identity(label) not in self.ids]
        if max(Counter(map(self._within.get, leaves)).values(), default=0) > limits.CRITERIA:
            most = f"At most {limits.CRITERIA} criteria can be compared, and the files name more."
            self._say(place, f"{most} Group or drop some, and check their spelling.")
        elif leaves and wanted.only and lacking:
            hint = did_you_mean(lacking[0], (label for label, _ in self._labels.values()))
            message = f"No table compares {listed(map(quoted, lacking))}.{hint}"
            self._say(place, f"{message} Correct the setting criteria.")
        else:
            self._warn_of_typos()

    def _warn_of_typos(self) -> None:
        """Where any criteria are allowed, a misspelt one would pass for another criterion."""
        for table in self._tables:
            uses = Counter(name for pair in table.answers for name in pair)
            common = [table.labels[name][0] for name, count in uses.items() if count > 2]
            for name, (label, place) in table.labels.items():
                if uses[name] == 1 and (hint := did_you_mean(label, common)):
                    self._say(place, f"{quoted(label)} is compared only once.{hint}", "warning")

    def _name_by(self, study: Sequence[Criterion], leaves: list[str]) -> None:
        self.names = {criterion.id: criterion.name for criterion in study}
        self.ids = {identity(label): c.id for c in study for label in (c.id, c.name)}
        for name in (name for name in leaves if name not in self.ids):
            label, place = self._labels[name]
            if name in {identity(criterion.group) for criterion in study}:
                self._say(
                    place, f"No table of the criteria within {label} is answered. Fill it in."
                )
            elif name in DEFAULTS:
                self._say(
                    place, f"The study drops {label}, so its comparisons are not used.", "notice"
                )
            else:
                message = (
                    f"{quoted(label)} is not a criterion of the study."
                    f"{did_you_mean(label, self.names)} Use {listed(self.names, 30)}, or add it on "
                    "the study's Criteria sheet."
                )
                options = (*self.names, "ignore")
                choice = Choice(f"criterion.{label}", f"The criterion {quoted(label)}", options)
                self._problems.append(Problem(*place, message, choice=choice))

    def _arranged(self) -> Hierarchy:
        """A study's criterion that no table has belongs to the first level, which then lacks it."""
        within = {self.ids[name]: group for name, group in self._within.items() if name in self.ids}
        tables: dict[str, list[str]] = {TOP: []}
        for leaf in self.leaves:
            member, group = leaf, within.get(leaf, TOP)
            for _ in range(len(self._labels) + 1):
                if group and group not in self.ids:
                    label = self._labels.get(group, (group,))[0]
                    self.ids[group] = slug(label) + "_group" * (slug(label) in self.leaves)
                    self.names[self.ids[group]] = self.groups[self.ids[group]] = label
                if member not in (own := tables.setdefault(self.ids.get(group, TOP), [])):
                    own.append(member)
                if not group:
                    break
                member, group = self.ids[group], self._within.get(group, TOP)
        if not self.groups:
            return Hierarchy(tables)
        # In the order of the files.
        place = {self.ids.get(name): number for number, name in enumerate(self._labels)}

        def ordered(members: Iterable[str]) -> list[str]:
            return sorted(members, key=lambda member: place.get(member, -1))

        return Hierarchy({group: ordered(tables[group]) for group in ordered(tables)})
