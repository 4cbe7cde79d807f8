"""Telling the things that are judged from the criteria that they are judged on."""

from collections import Counter
from collections.abc import Mapping, Sequence

from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.clues import respect_in, says_alternatives
from questionnaires.judgments.deciding.topics import NAMED, Parent, Topic
from questionnaires.words import key

Named = Mapping[Candidate, Parent]
"""The criterion that a table's titles name, where they name one."""


def compares_alternatives(topic: Topic, named: Named) -> bool:
    """The same things are compared with respect to several criteria, or are called so."""
    if len({parent.name for parent in named.values() if parent.topic is topic}) > 1:
        return False
    if len({named[table].name for table in topic.tables if table in named}) > 1:
        return True
    if named.keys().isdisjoint(topic.tables) and len(set(respects(topic, named).values())) > 1:
        return True
    if any(_head_rows_under(topic, named[t].topic) for t in topic.tables[:1] if t in named):
        return True
    called_so = sum(map(_is_titled_so, topic.tables)) > len(topic.tables) / 2
    return called_so or all(map(says_alternatives, topic.labels.values()))


def _head_rows_under(topic: Topic, criteria: Topic) -> bool:
    """Its things head the rows of a table whose columns are the criteria."""
    cells = topic.tables[0].sheet.cells
    for row, values in list(cells.rows.items())[:200]:
        found = {identity(v): n for n, v in enumerate(values[:100]) if isinstance(v, str)}
        columns = [found[name] for name in criteria.labels if name in found]
        for column in range(min(columns)) if len(columns) > 1 else ():
            below = range(row + 1, row + len(topic.labels) + 3)
            if topic.labels.keys() <= {identity(str(cells.get(n, column))) for n in below}:
                return True
    return False


def _is_titled_so(table: Candidate) -> bool:
    return any(map(says_alternatives, table.titles[:2])) and "crit" not in key(table.titles[0])


def respects(topic: Topic, named: Named) -> dict[Candidate, str]:
    """What its tables plainly say that they are with respect to, but for the goal."""
    found = {}
    for table in topic.tables:
        said = next(filter(None, map(respect_in, (*table.titles, table.sheet.name))), "")
        surely = table in named and named[table].sureness == NAMED
        found[table] = named[table].name if surely else key(said)
    return {table: text for table, text in found.items() if text and "goal" not in text}


def comes_once_per_criterion(topic: Topic, first_level: Topic, criteria: int) -> bool:
    """Where no title helps: each expert has as many of its tables as there are criteria."""
    counts = Counter(table.signed_by or table.line for table in topic.tables).values()
    return len(topic.tables) > len(first_level.tables) and not any(n % criteria for n in counts)


def with_other_respects(topic: Topic, named: Named) -> Sequence[Candidate]:
    """Its tables that are with respect to something else than the first."""
    found = respects(topic, named)
    first = next(iter(found.values()), "")
    return [table for table, own in found.items() if own not in first and first not in own]
