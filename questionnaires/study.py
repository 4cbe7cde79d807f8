"""A whole study for the ranking: breakers, criteria, network and settings."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import islice

from fahp import Criterion
from questionnaires.amendments import Amendments
from questionnaires.book import Book
from questionnaires.feeders.coupling import read_connections, switch_ids, with_their_sizes
from questionnaires.feeders.schema import SECTIONS
from questionnaires.feeders.sections import FeederSheets, read_feeders
from questionnaires.files import InputFile
from questionnaires.files.sheet import Sheet, Value
from questionnaires.network.blanks import check_blank_data, check_blank_loads
from questionnaires.network.checks import Origins, check_load_sizes
from questionnaires.network.failure_data import TypeData, Types
from questionnaires.network.reader import network_tables, read_network
from questionnaires.network.schema import BAYS, COMPONENTS, TYPES
from questionnaires.problems import Diagnostics, InputError, Place, Reading
from questionnaires.register.breaker_index import BreakerIndex
from questionnaires.register.breakers import Breaker
from questionnaires.register.criteria import read_criteria
from questionnaires.register.edits import Edits
from questionnaires.register.failures import FailureRecords, read_failures
from questionnaires.register.files import open_register
from questionnaires.register.history_sheets import is_failure_log, lists_scrapped
from questionnaires.register.reader import Fleet, read_fleet
from questionnaires.register.schema import CRITERIA, FAILURES, breakers_table
from questionnaires.settings import Settings
from questionnaires.sheets import IMPORTED, SHEETS
from questionnaires.tables.columns import Table
from questionnaires.trees.schema import GATES
from questionnaires.trees.sheets import read_trees
from questionnaires.words import counted, did_you_mean, listed, quoted
from reliability.coupling import FeederConnection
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
    roster: BreakerIndex
    connections: Mapping[int, FeederConnection]
    """Where the feeders leave the network, by their first sections."""
    own_data: Mapping[str, Collection[str]]
    """For each component, the failure data that its own row gives."""
    breaker_type: TypeData | None = None
    """This and the next are read for the risk method only."""
    failures: FailureRecords | None = None
    former: Sequence[Breaker] = ()
    """Those of `roster.former`."""
    failure_sheets: Sequence[Sheet] = ()

    def has_own_rate(self, component: str) -> bool:
        return "failure_rate_per_yr" in self.own_data.get(component, ())

    def cell_of(self, breaker: str, column: str) -> Place:
        return next(entry for entry in self.roster.listed if entry.id == breaker).at(column)


def read_study(
    files: Sequence[InputFile],
    overrides: Mapping[str, Value] | None,
    diagnostics: Diagnostics,
    needs: str = "breakers",
    edits: Edits | None = None,
    registers: Sequence[InputFile] = (),
    amendments: Amendments | None = None,
) -> Study:
    """Read what a command `needs`: breakers, network, feeders, sags, or anything that is there."""
    book = Book(SHEETS, files, overrides, diagnostics, amendments)
    fixed_day = book.settings.as_of
    # One date for the whole run, even across midnight.
    settings = book.settings = replace(book.settings, as_of=book.settings.day)
    networked = needs != "sags" and _has_network(book, needs)
    feeders = read_feeders(book) if networked or needs in ("feeders", "sags", "anything") else None
    # The network needs the breakers' attributes only for the fault trees that they name.
    with_breakers = needs in ("breakers", "anything") or bool(
        registers or (networked and book.records(GATES))
    )
    criteria = read_criteria(book.records(CRITERIA) if with_breakers else None)
    for_risk = settings.method == "risk" and needs in ("breakers", "anything")
    table = breakers_table(criteria, partial(settings.picks, "level"), for_risk)
    since = settings.records_from if for_risk else None
    failure_sheets = [*book.sheets_of(FAILURES)]
    failure_sheets += book.claim(lambda s: for_risk and is_failure_log(s, table, settings))
    scrapped = book.claim(lambda sheet: bool(since) and lists_scrapped(sheet, table))
    book.open_all(*[table] * with_breakers, *(_network_tables(book) if networked else ()))
    own = book.records(table) if with_breakers else None
    opened = [open_register(file, table, book, bool(since)) for file in dict.fromkeys(registers)]
    beside = [records for register in opened for records in register.lists]
    listing_registers = any(register.lists or not register.failures for register in opened)
    failure_sheets += [sheet for register in opened for sheet in register.failures]
    scrapped += [sheet for register in opened for sheet in register.scrapped]
    gone = [records for sheet in scrapped if (records := book.records_on(sheet, table))]
    on_feeders = switch_ids(feeders) if feeders else set()
    network, origins = (
        read_network(book, _network_tables(book), on_feeders) if networked else (None, Origins())
    )
    connections = read_connections(network, feeders, settings) if network and feeders else {}
    if network:
        network = with_their_sizes(network, origins, feeders, connections) if feeders else network
        check_load_sizes(network, origins, diagnostics)
        check_blank_loads(network, origins, diagnostics)
    fleet = read_fleet(
        own, beside, network, origins, criteria, edits or {}, settings, diagnostics, since, gone
    )
    _report_missing(book, needs, None if listing_registers else table, networked)
    breaker_type, failures = None, None
    if for_risk:
        breaker_type, failures = _read_for_risk(book, fleet, failure_sheets)
    else:
        _report_without_risk(book, needs, failure_sheets)
    protected = [breaker for breaker in fleet.breakers if breaker.protection]
    trees = read_trees(book) if protected or needs == "anything" else None
    if protected:
        _check_protection(protected, fleet.roster, trees, book)
    if fleet.network:
        called = any(connection.breakers for connection in connections.values())
        check_blank_data(fleet.network, origins, diagnostics, [b.id for b in protected], called)
    book.report_ignored_sheets()
    _report_import(book)
    return Study(
        settings,
        tuple(criteria),
        tuple(sorted(fleet.breakers)),
        fleet.network,
        fixed_day,
        trees,
        feeders,
        book,
        fleet.roster,
        connections,
        origins.own,
        breaker_type,
        failures,
        fleet.former,
        failure_sheets,
    )


def _read_for_risk(
    book: Book, fleet: Fleet, sheets: Sequence[Sheet]
) -> tuple[TypeData, FailureRecords | None]:
    book.open_all(TYPES)
    found = [r for sheet in sheets if (r := book.records_on(sheet, FAILURES)) is not None]
    # Without the breakers, each of their failures would be reported too.
    sound = fleet.breakers and len(found) == sum(bool(sheet.cells.rows) for sheet in sheets)
    failures = read_failures(found, fleet, book.settings, book.diagnostics) if sound else None
    return Types(book.records(TYPES)).of("breaker"), failures


def _report_without_risk(book: Book, needs: str, failure_sheets: Sequence[Sheet]) -> None:
    settings, diagnostics = book.settings, book.diagnostics
    if settings.method == "risk":
        if needs != "sags":
            message = "Breakers have their failure data as typed here. Condition changes them only"
            diagnostics.notice(Place(), f"{message} in rank, plan, robustness and failures.")
    elif needs in ("breakers", "anything"):
        for sheet in (sheet for sheet in failure_sheets if len(sheet.cells.rows) > 1):
            diagnostics.notice(sheet.place, "Failure records count only with method=risk.")
        if given := [n for n in ("failure_cost", "monitoring_cost_per_yr") if getattr(settings, n)]:
            diagnostics.notice(
                Place(), f"These settings count only with method=risk: {listed(given)}."
            )


def _network_tables(book: Book) -> tuple[Table, ...]:
    return network_tables(book, sized_loads=not book.has(SECTIONS))


def _report_import(book: Book) -> None:
    """What an import dropped or assumed stays in view wherever the files are explained."""
    for sheet in book.notes:
        with suppress(InputError):
            notes = [str(row[0]) for row in islice(sheet.cells.rows.values(), 200)]
            if notes and notes[0].startswith(IMPORTED):
                shown = tuple(note if len(note) < 500 else f"{note[:497]}..." for note in notes)
                area, content = f"A1:A{len(notes)}", counted(len(notes), "note")
                book.diagnostics.readings.append(
                    Reading(sheet.file, sheet.name, area, "notes of an import", content, shown)
                )


def _has_network(book: Book, needs: str) -> bool:
    components, bays, sources, loads, _ = _network_tables(book)
    if book.records(components) or book.records(bays):
        return True
    # Sources alone, beside feeders, are there for sags.
    return needs != "feeders" and bool(
        book.records(loads) or (book.records(sources) and not book.has(SECTIONS))
    )


def _report_missing(book: Book, needs: str, register: Table | None, networked: bool) -> None:
    if needs in ("feeders", "sags"):
        if not book.records(SECTIONS):
            book.missing(SECTIONS, "a feeder study needs it")
    elif needs == "network":
        if not networked and BAYS.name not in book.unreadable:
            book.missing(COMPONENTS, "cut sets need a network")
    elif (
        register
        and not book.records(register)
        and (
            needs == "breakers" or not (networked or book.records(GATES) or book.records(SECTIONS))
        )
    ):
        book.missing(register, "a ranking needs it")


def criteria_of(files: Sequence[InputFile]) -> Sequence[Criterion]:
    """A study's criteria, whatever the state of its other sheets."""
    diagnostics = Diagnostics()
    criteria = read_criteria(Book(SHEETS, files, None, diagnostics).records(CRITERIA))
    diagnostics.raise_errors()
    return criteria


def _check_protection(
    protected: Sequence[Breaker], roster: BreakerIndex, trees: FaultTree | None, book: Book
) -> None:
    if trees is None:
        if not book.records(GATES):
            book.missing(
                GATES, "breakers name their protection (or set column.Breakers.protection=ignore)"
            )
        return
    gates = set(found["id"]) if (found := book.records(GATES)) else set()
    entries = {entry.id: entry for entry in roster.listed}
    for breaker in protected:
        if (top := str(breaker.protection)) not in gates:
            book.diagnostics.error(
                entries[breaker.id].at("protection"),
                f"There is no gate {quoted(top)}.{did_you_mean(top, trees.gates)} Name one from "
                "the Gates sheet.",
            )
