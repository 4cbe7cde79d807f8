"""Criteria in groups: a table of comparisons for each group, and weights that multiply."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from fahp.condition import Criterion
from fahp.judgments import Expert, Pair, unconnected_groups
from fahp.panel import ExpertWeights, PanelWeights, consensus, weigh
from fahp.sampling import sample_weights, weights_without_each
from fahp.scale import Floats, Triangle

TOP = ""


@dataclass(frozen=True)
class Hierarchy:
    """`tables` has the members of each group, and under TOP those of the first level.

    An expert's judgments hold the pairs of all tables. One counts for each table that he or she
    has answered.
    """

    tables: Mapping[str, Sequence[str]]

    @property
    def leaves(self) -> list[str]:
        return [path[-1][1] for path in self._paths(TOP)]

    @property
    def within(self) -> dict[str, str]:
        """The group of each criterion and of each group."""
        return {member: group for group, members in self.tables.items() for member in members}

    def _paths(self, group: str) -> Iterator[list[tuple[str, str]]]:
        """For each criterion, the steps down to it: a group, and its member."""
        for member in self.tables[group]:
            below = self._paths(member) if member in self.tables else [[]]
            yield from ([(group, member), *path] for path in below)

    def _multiplied(self, local: Callable[[str, str], float | Floats]) -> list[Floats]:
        return [np.asarray(math.prod(local(*step) for step in path)) for path in self._paths(TOP)]

    def judges(self, group: str, experts: Sequence[Expert]) -> dict[int, Expert]:
        """Those who have answered its table, by their places, with those judgments alone."""
        members = self.tables[group]
        own = enumerate(expert.restricted_to(members) for expert in experts)
        return {n: e for n, e in own if len(unconnected_groups(members, e.judgments)) == 1}

    def weigh(
        self, experts: Sequence[Expert], defuzzification: str
    ) -> tuple[PanelWeights, dict[str, PanelWeights]]:
        """The criteria's global weights, with the highest of the tables' ratios; and each table."""
        judges = {group: self.judges(group, experts) for group in self.tables}
        tables = {g: weigh(self.tables[g], [*judges[g].values()], defuzzification) for g in judges}
        if len(tables) == 1:
            return tables[TOP], tables
        parts = {g: dict(zip(judges[g], tables[g].experts, strict=True)) for g in tables}
        results = [
            self._of_one(expert.name, {g: own[n] for g, own in parts.items() if n in own}, tables)
            for n, expert in enumerate(experts)
        ]
        crisp = self._multiplied(lambda group, member: tables[group].weights[member])
        fuzzy = self._multiplied(lambda group, m: np.array(tables[group].fuzzy_weights[m]))
        shares = np.array([expert.weight for expert in experts])
        whole = PanelWeights(
            dict(zip(self.leaves, map(float, crisp), strict=True)),
            {
                leaf: Triangle(*(corners * weight / corners.mean()).tolist())
                for leaf, weight, corners in zip(self.leaves, crisp, fuzzy, strict=True)
            },
            max(table.consistency_ratio for table in tables.values()),
            consensus(np.array([[*r.weights.values()] for r in results]), shares / shares.sum()),
            results,
        )
        return whole, tables

    def _of_one(
        self, name: str, own: Mapping[str, ExpertWeights], panel: Mapping[str, PanelWeights]
    ) -> ExpertWeights:
        """The panel stands in for a table that is not answered. The least consistent one counts."""
        weights = self._multiplied(lambda g, member: (own.get(g) or panel[g]).weights[member])
        worst = max(own.values(), key=lambda table: table.consistency_ratio)
        return ExpertWeights(
            name,
            dict(zip(self.leaves, map(float, weights), strict=True)),
            worst.consistency_ratio,
            worst.worst_judgments,
            {pair: value for table in own.values() for pair, value in table.filled.items()},
        )

    def sample(
        self,
        criteria: Sequence[str],
        experts: Sequence[Expert],
        count: int,
        rng: np.random.Generator,
    ) -> Floats:
        """A row of weights for each sample. Each table draws its experts anew."""
        rows = {group: np.ones((count, 1)) for group in self.tables}
        for group, members in self.tables.items():
            if len(members) > 1:
                judges = [*self.judges(group, experts).values()]
                rows[group] = sample_weights(members, judges, count, rng)
        return self._in_order(criteria, rows)

    def without_each(
        self, criteria: Sequence[str], experts: Sequence[Expert], defuzzification: str
    ) -> Floats:
        """A row for each expert: the others' weights. A table's only judge stays."""
        rows = {}
        for group, members in self.tables.items():
            judges = self.judges(group, experts)
            weights = weigh(members, [*judges.values()], defuzzification).weights
            rows[group] = np.tile([weights[member] for member in members], (len(experts), 1))
            if len(judges) > 1:
                others = weights_without_each(members, [*judges.values()], defuzzification)
                rows[group][list(judges)] = others
        return self._in_order(criteria, rows)

    def _in_order(self, criteria: Sequence[str], rows: Mapping[str, Floats]) -> Floats:
        columns = self._multiplied(lambda g, member: rows[g][:, self.tables[g].index(member)])
        by_id = dict(zip(self.leaves, columns, strict=True))
        return np.column_stack([by_id[criterion] for criterion in criteria])


def tables_to_ask(criteria: Sequence[Criterion]) -> dict[str, list[Criterion]]:
    """What a questionnaire compares, by the group's name. A group of one is no group."""
    members: dict[str, list[Criterion]] = {}
    for criterion in criteria:
        members.setdefault(criterion.group, []).append(criterion)
    groups = {name: own for name, own in members.items() if name and 1 < len(own) < len(criteria)}
    top: dict[str, Criterion] = {}
    for criterion in criteria:
        if own := groups.get(name := criterion.group):
            parts = f"The group of {', '.join(member.name for member in own)}."
            criterion = Criterion(f"group {name}", name, {}, parts)
        top[criterion.id] = criterion
    return {TOP: list(top.values()), **groups}


def pairs_to_ask(criteria: Sequence[Criterion]) -> list[Pair]:
    tables = tables_to_ask(criteria).values()
    return [(a.id, b.id) for table in tables for a, b in combinations(table, 2)]
