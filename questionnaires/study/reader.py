"""A whole study for the ranking: breakers, criteria, network and settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from fahp import Criterion
from questionnaires.feeders.schema import SECTIONS
from questionnaires.feeders.sections import FeederSheets, read_feeders
from questionnaires.files import InputFile
from questionnaires.files.sheet import Value
from questionnaires.problems import Findings, Place
from questionnaires.settings import Settings
from questionnaires.study.book import Book
from questionnaires.study.breakers import Breaker, read_breakers
from questionnaires.study.columns import Table
from questionnaires.study.criteria import read_criteria
from questionnaires.study.edits import Edits, apply_edits, not_in
from questionnaires.study.network import network_tables, read_network
from questionnaires.study.network_checks import Origins, check_sticking
from questionnaires.study.network_schema import BAYS, COMPONENTS
from questionnaires.study.records import Records
from questionnaires.study.schema import CRITERIA, breakers_table
from questionnaires.trees.schema import GATES
from questionnaires.trees.sheets import read_trees
from questionnaires.words import did_you_mean, key, listed, quoted
from reliability.faulttree import FaultTree
from reliability.substation import Network


@dataclass(frozen=True)
class Study:
    """It is sound only if the reading found no error. Breakers are in order of id."""

    settings: Settings
    criteria: Sequence[Criterion]
    breakers: Sequence[Breaker]
    network: Network | None
    fixed_day: date | None
    """The setting as_of, where it is given. In `settings` it is always filled in."""
    trees: FaultTree | None
    feeders: FeederSheets | None
    book: Book
    """For the sheets that only one command reads."""

    def cell_of(self, breaker: str, column: str) -> Place:
        records = self.book.records(breakers_table(self.criteria))
        assert records
        return records.at(records["id"].index(breaker), column)


def read_study(
    files: Sequence[InputFile],
    overrides: Mapping[str, Value] | None,
    findings: Findings,
    needs: str = "breakers",
    edits: Edits | None = None,
) -> Study:
    """Read what a command `needs`: breakers, network, feeders, sags, or anything that is there."""
    book = Book(files, overrides, findings)
    fixed_day = book.settings.as_of
    # One date for the whole run, even across midnight.
    book.settings = replace(book.settings, as_of=book.settings.day)
    networked = needs != "sags" and _has_network(book, needs)
    feeders = read_feeders(book) if networked or needs in ("feeders", "sags", "anything") else None
    # The network needs the register only for the fault trees that it names.
    with_register = needs in ("breakers", "anything") or (networked and bool(book.records(GATES)))
    criteria = read_criteria(book.records(CRITERIA) if with_register else None)
    table = breakers_table(criteria)
    book.open_all(*[table] * with_register, *(network_tables(book) if networked else ()))
    records = book.records(table) if with_register else None
    if records and edits:
        apply_edits(records, edits)
    breakers = read_breakers(records, criteria, book.settings) if records else []
    network, origins = read_network(book, feeders) if networked else (None, Origins({}, {}, {}))
    _report_missing(book, needs, table, networked)
    if records and network:
        breakers = _matched(breakers, records, network, origins)
    protected = [breaker.id for breaker in breakers if breaker.protection]
    trees = read_trees(book) if protected or needs == "anything" else None
    if records and protected:
        _check_protection(records, trees, book)
    if network:
        check_sticking(network, origins, findings, protected)
    book.report_ignored_sheets()
    return Study(
        book.settings,
        tuple(criteria),
        tuple(sorted(breakers)),
        network,
        fixed_day,
        trees,
        feeders,
        book,
    )


def _has_network(book: Book, needs: str) -> bool:
    components, bays, sources, loads, _ = network_tables(book)
    if book.records(components) or book.records(bays):
        return True
    # Sources alone, beside feeders, are there for sags.
    return needs != "feeders" and bool(
        book.records(loads) or (book.records(sources) and not book.has(SECTIONS))
    )


def _report_missing(book: Book, needs: str, register: Table, networked: bool) -> None:
    if needs in ("feeders", "sags"):
        if not book.records(SECTIONS):
            book.missing(SECTIONS, "a feeder study needs it")
    elif needs == "network":
        if not networked and BAYS.name not in book.unreadable:
            book.missing(COMPONENTS, "cut sets need a network")
    elif not book.records(register) and (
        needs == "breakers" or not (networked or book.records(GATES) or book.records(SECTIONS))
    ):
        book.missing(register, "a ranking needs it")


def criteria_of(files: Sequence[InputFile]) -> Sequence[Criterion]:
    """A study's criteria, whatever the state of its other sheets."""
    findings = Findings()
    criteria = read_criteria(Book(files, None, findings).records(CRITERIA))
    findings.raise_errors()
    return criteria


def edits_beyond(files: Sequence[InputFile], overrides: Mapping[str, Value], edits: Edits) -> Edits:
    """The updates that outlive a new file, as it has their breaker but not the column."""
    book = Book(files, overrides, Findings())
    records = book.records(breakers_table(read_criteria(book.records(CRITERIA))))
    return not_in(records, edits) if records else {}


def _check_protection(records: Records, trees: FaultTree | None, book: Book) -> None:
    if trees is None:
        if not book.records(GATES):
            book.missing(
                GATES, "breakers name their protection (or set column.Breakers.protection=ignore)"
            )
        return
    gates = set(found["id"]) if (found := book.records(GATES)) else set()
    for row, top in records.rows("protection"):
        if top and top not in gates:
            records.error(
                row,
                "protection",
                f"There is no gate {quoted(top)}.{did_you_mean(top, trees.gates)} Name one from "
                "the Gates sheet.",
            )


def _matched(
    breakers: list[Breaker], records: Records, network: Network, origins: Origins
) -> list[Breaker]:
    """Check the register against the network, and take missing substations from there."""
    findings = records.findings
    components = {component.id: component for component in network.components}
    rows = {name: row for row, name in records.rows("id")}
    absent = [b.id for b in breakers if b.id not in components and not b.monitored]
    unlisted = [c.id for c in network.components if c.type == "breaker" and c.id not in rows]
    twins = {key(name).lstrip("0"): name for name in unlisted}
    for name in absent:
        twin = twins.get(key(name).lstrip("0"))
        advice = (
            f"The network has {quoted(twin)}; if that is meant, write both alike."
            if twin
            else "Add it to Components under the same id."
        )
        findings.warning(
            records.at(rows[name], "id"),
            f"{quoted(name)} is not in the network, so its system impact is not known. It gets "
            f"the mean impact and is marked. {advice}",
        )
    for breaker in breakers:
        component = components.get(breaker.id)
        if component and component.type != "breaker":
            message = f"{quoted(breaker.id)} is in Breakers, but here it is a {component.type}."
            findings.error(
                origins.components[breaker.id]("type"), f"{message} Correct one of them."
            )
    if unlisted:
        findings.warning(
            origins.components[unlisted[0]]("id"),
            f"Breakers has no row for {listed(unlisted, 5)}. They count in the network but are "
            "not ranked. Add rows to rank them.",
        )
    return [
        b._replace(substation=components[b.id].substation)
        if not b.substation and b.id in components
        else b
        for b in breakers
    ]
