"""Deciding, over a whole file, what each table is and whose."""

from typing import NamedTuple

from fahp.hierarchy import TOP
from questionnaires.judgments import clues
from questionnaires.judgments.candidate import Candidate
from questionnaires.judgments.deciding import by_products
from questionnaires.judgments.deciding.bounds import join_bounds
from questionnaires.judgments.deciding.people import People, Person, name_all
from questionnaires.judgments.deciding.structure import Structure, Wanted
from questionnaires.judgments.deciding.topics import Topic, topics_of
from questionnaires.judgments.deciding.verdicts import BLANK, DERIVED, EXAMPLE, STRAY, Verdicts

__all__ = ["Decided", "Person", "Verdicts", "Wanted", "decide"]


class Decided(NamedTuple):
    """`parents` has, for each table that counts, the criterion that it lies within, or TOP."""

    people: list[Person]
    parents: dict[Candidate, str]


def decide(verdicts: Verdicts, wanted: Wanted) -> Decided:
    """Raises InputError with one question, where the file leaves room for doubt."""
    _leave_the_plain_cases(verdicts)
    topics = topics_of(verdicts.live(verdicts.found))
    for topic in topics:
        join_bounds(topic.tables, verdicts)
    every = verdicts.live(verdicts.found)
    verdicts.leave_unless_all((table for table in every if table.derived), every, DERIVED)
    if any(not (table.has_errors or table.tentative) for table in verdicts.live(every)):
        verdicts.leave((table for table in every if table.tentative and table.has_errors), STRAY)
    topics = [Topic(live) for topic in topics if (live := verdicts.live(topic.tables))]
    if not (tree := Structure(topics, wanted, verdicts).tree()):
        return Decided([], {})
    first = tree[TOP].tables
    by_products.leave_summaries(first, verdicts)
    by_products.leave_copies(first, verdicts)
    by_products.leave_means(first, verdicts)
    by_products.leave_matrices_of_lists(first, verdicts)
    by_products.doubt_odd_ones(first, verdicts)
    people = People(first, verdicts)
    for topic in (topic for parent, topic in tree.items() if parent != TOP):
        by_products.leave_summaries(topic.tables, verdicts)
        by_products.leave_means(topic.tables, verdicts)
        people.share_out(topic.tables)
    verdicts.ask_about_doubts()
    parents = {table: parent for parent, topic in tree.items() for table in topic.tables}
    name_all(people.all, verdicts.found)
    return Decided(people.all, parents)


def _leave_the_plain_cases(verdicts: Verdicts) -> None:
    found = verdicts.found
    answered = any(table.entries for table in found)
    for table in (table for table in found if not table.entries):
        # An unused form shows errors where it works out reciprocals.
        unused = answered and all("shows the error" in p.message for p in table.problems)
        if unused or not table.has_errors:
            verdicts.leave([table], BLANK)
    examples = (t for t in found if any(map(clues.is_example, (t.sheet.name, *t.titles[:1]))))
    verdicts.leave_unless_all(examples, found, EXAMPLE)
