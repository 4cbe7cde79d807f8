"""A study's files, read once into typed tables. Later updates of breakers play no part here."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import islice
from typing import Any, TypeVar, cast

from fahp import Criterion
from questionnaires.amendments import Amendments
from questionnaires.book import Book
from questionnaires.feeders.coupling import read_connections, switch_ids, with_their_sizes
from questionnaires.feeders.history import PastFault, read_history
from questionnaires.feeders.sags import read_sag_study
from questionnaires.feeders.schema import SECTIONS
from questionnaires.feeders.sections import FeederSheets, read_feeders
from questionnaires.files import InputFile, Value
from questionnaires.files.inputs import PartOfFile
from questionnaires.files.sheet import Sheet
from questionnaires.network.checks import Origins, check_load_sizes
from questionnaires.network.failure_data import TypeData, Types
from questionnaires.network.reader import network_tables, read_network
from questionnaires.network.schema import BAYS, COMPONENTS, TYPES
from questionnaires.problems import Diagnostics, InputError, Reading
from questionnaires.register.breaker_index import BreakerIndex
from questionnaires.register.criteria import read_criteria
from questionnaires.register.failures import FailureLog, read_failure_log
from questionnaires.register.files import open_register
from questionnaires.register.history_sheets import is_failure_log, is_work_log, lists_scrapped
from questionnaires.register.reader import Fleet, read_fleet
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.schema import CRITERIA, FAILURES, WORK, breakers_table
from questionnaires.register.work import Work, read_work
from questionnaires.settings import Settings
from questionnaires.settings.values import Entry
from questionnaires.sheets import IMPORTED, SHEETS
from questionnaires.source_tables import SourceTables
from questionnaires.tables.columns import Table
from questionnaires.trees.schema import GATES
from questionnaires.trees.sheets import read_trees
from questionnaires.words import counted
from reliability.coupling import FeederConnection
from reliability.faulttree import FaultTree
from reliability.feeder.sags import SagStudy
from reliability.substation import Network

T = TypeVar("T")


@dataclass(frozen=True)
class Sources:
    """`needs` is breakers, network, feeders, past faults, sags, or anything that is there."""

    files: Sequence[InputFile]
    registers: Sequence[InputFile]
    amendments: Amendments
    needs: str
    with_trees: bool
    """Also if the files name no breaker's protection."""


@dataclass(frozen=True)
class StudyFiles:
    """`network` has each breaker under the id that `fleet` gives it."""

    tables: SourceTables
    entries: Sequence[Entry]
    settings: Settings
    criteria: Sequence[Criterion]
    fleet: Fleet | None
    network: Network | None
    origins: Origins
    feeders: FeederSheets | None
    connections: Mapping[int, FeederConnection]
    trees: FaultTree | None
    gates: set[str] | None
    """None if they cannot be read."""
    breaker_type: TypeData | None
    failure_logs: Sequence[FailureLog] | None
    work: Sequence[Work]
    past_faults: Sequence[PastFault]
    sags: SagStudy | None
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict, init=False)

    def last(self, name: str, state: object, make: Callable[[], T]) -> T:
        """What is made from these files is made again only when its `state` has changed."""
        if name not in self._made or self._made[name][0] != state:
            self._made[name] = state, make()
        return cast(T, self._made[name][1])


def read_files(
    sources: Sources, overrides: Mapping[str, Value] | None, today: date, diagnostics: Diagnostics
) -> StudyFiles:
    book = Book(SHEETS, sources.files, overrides, diagnostics, sources.amendments)
    settings = book.settings = replace(book.settings, as_of=book.settings.as_of or today)
    needs = "feeders" if sources.needs == "past faults" else sources.needs
    ranking = needs in ("breakers", "anything")
    networked = needs != "sags" and _has_network(book, needs)
    feeders = read_feeders(book) if networked or needs in ("feeders", "sags", "anything") else None
    # The network needs the breakers' attributes only for the fault trees that they name.
    with_breakers = ranking or bool(sources.registers or (networked and book.records(GATES)))
    criteria = read_criteria(book.records(CRITERIA) if with_breakers else None)
    for_risk = ranking and settings.method == "risk"
    table = breakers_table(criteria, partial(settings.picks, "level"), for_risk)
    with_past = for_risk and bool(settings.records_from)
    logs: dict[Sheet, Table] = dict.fromkeys(book.sheets_of(FAILURES), FAILURES)
    logs |= dict.fromkeys(book.claim(lambda s: ranking and is_work_log(s, settings)), WORK)
    failed = book.claim(lambda sheet: for_risk and is_failure_log(sheet, table, settings))
    logs |= dict.fromkeys(failed, FAILURES)
    scrapped = book.claim(lambda sheet: with_past and lists_scrapped(sheet, table))
    book.open_all(*[table] * with_breakers, *(_network_tables(book) if networked else ()))
    own = book.records(table) if with_breakers else None
    opened = [open_register(f, table, book, with_past) for f in dict.fromkeys(sources.registers)]
    beside = [records for register in opened for records in register.lists]
    logs |= {sheet: kind for register in opened for sheet, kind in register.logs.items()}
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
    fleet = None
    if own or beside:
        index = BreakerIndex(RegisterSheet(own, settings, True) if own else None, network, origins)
        fleet = read_fleet(table, index, beside, gone, criteria, settings, diagnostics)
        network = network and index.renamed(network)
    in_registers = any(register.lists or not register.logs for register in opened)
    _report_missing(book, needs, None if in_registers else table, networked)
    failure_logs = _failure_logs(book, logs, for_risk, sources.files) if ranking else None
    work = [book.records_on(sheet, WORK) for sheet in logs if ranking and logs[sheet] is WORK]
    book.settle_decimal_marks([records for records in work if records])
    protected = sources.with_trees or (fleet and any(b.protection for b in fleet.listed))
    trees = read_trees(book) if protected or needs == "anything" else None
    gates = book.records(GATES) if protected else None
    book.report_ignored_sheets()
    _report_import(book)
    return StudyFiles(
        SourceTables(book, logs, (*sources.files, *sources.registers)),
        book.entries,
        settings,
        tuple(criteria),
        fleet,
        network,
        origins,
        feeders,
        connections,
        trees,
        set(gates["id"]) if gates else None if GATES.name in book.unreadable else set(),
        Types(book.records(TYPES)).of("breaker") if for_risk else None,
        failure_logs,
        [row for records in work if records for row in read_work(records, settings.day)],
        read_history(book, feeders) if feeders and sources.needs == "past faults" else (),
        read_sag_study(book, feeders) if feeders and needs == "sags" else None,
    )


def _failure_logs(
    book: Book, logs: Mapping[Sheet, Table], for_risk: bool, files: Sequence[InputFile]
) -> list[FailureLog] | None:
    """None if they do not count, or one cannot be read."""
    sheets = [sheet for sheet, kind in logs.items() if kind is FAILURES]
    if not for_risk:
        for sheet in (sheet for sheet in sheets if len(sheet.cells.rows) > 1):
            book.diagnostics.notice(sheet.place, "Failure records count only with method=risk.")
        return None
    book.open_all(TYPES)
    found = [r for sheet in sheets if (r := book.records_on(sheet, FAILURES)) is not None]
    whole = len(found) == sum(bool(sheet.cells.rows) for sheet in sheets)
    kept = {name for file in files if isinstance(file, PartOfFile) for name in file.sheets}
    read = [read_failure_log(own, book.settings.day, own.sheet.name in kept) for own in found]
    return read if whole else None


def _network_tables(book: Book) -> tuple[Table, ...]:
    return network_tables(book, sized_loads=not book.has(SECTIONS))


def _report_import(book: Book) -> None:
    """What an import dropped or assumed stays in view wherever the files are explained."""
    for sheet in (sheet for sheet in book.notes if sheet.name == "Notes"):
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
