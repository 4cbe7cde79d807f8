"""A whole study, typed and immutable: its files as they were read, with the updates since."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from operator import attrgetter

from fahp import Criterion
from questionnaires.feeders.history import PastFault
from questionnaires.feeders.sections import FeederSheets
from questionnaires.files import InputFile, Value
from questionnaires.network.blanks import check_blank_data, check_blank_loads
from questionnaires.network.failure_data import TypeData
from questionnaires.network.reader import priced
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breakers import Breaker
from questionnaires.register.checks import check_service, check_values
from questionnaires.register.failures import FailureRecords, joined_failures
from questionnaires.register.network_fit import report_fit
from questionnaires.register.reader import Fleet
from questionnaires.register.updates import Edits, Updates, updated_breakers
from questionnaires.register.work import Work, all_work, with_monitors
from questionnaires.settings import Settings
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.source_tables import SourceTables
from questionnaires.study_cache import cached_files
from questionnaires.study_files import Sources, StudyFiles, read_files
from questionnaires.tables.columns import Column
from questionnaires.words import counted, did_you_mean, key, listed, quoted
from reliability.coupling import FeederConnection
from reliability.faulttree import FaultTree
from reliability.feeder.sags import SagStudy
from reliability.substation import Network


@dataclass(frozen=True)
class Study:
    """It is sound only if the reading found no error."""

    settings: Settings
    known_on: date
    """Until this day, work that was entered has been done."""
    criteria: Sequence[Criterion]
    columns: Sequence[Column]
    """Those of a breaker."""
    listed: Sequence[Breaker]
    """All that can be updated, in the order of the files."""
    breakers: Sequence[Breaker]
    """Those in service, in order of id."""
    former: Sequence[Breaker]
    """Those that were retired within the period of the failure records."""
    work: Sequence[Work]
    network: Network | None
    own_data: Mapping[str, Collection[str]]
    """For each component, the failure data that its own row gives."""
    trees: FaultTree | None
    feeders: FeederSheets | None
    connections: Mapping[int, FeederConnection]
    """Where the feeders leave the network, by their first sections."""
    breaker_type: TypeData | None
    """This and the next are read for the risk method only."""
    failures: FailureRecords | None
    past_faults: Sequence[PastFault]
    sags: SagStudy | None
    tables: SourceTables
    _fleet: Fleet | None
    given_settings: Collection[str] = ()
    fixed_day: date | None = None
    """The setting as_of, where it is given. In `settings` it is always filled in."""

    @cached_property
    def by_key(self) -> dict[str, Breaker]:
        return {breaker.key: breaker for breaker in self.listed}

    @cached_property
    def by_place(self) -> dict[tuple[str, str], Breaker]:
        return {breaker.origin.place: breaker for breaker in self.listed}

    def named(self, name: str) -> Breaker | None:
        """By any name that an update may use."""
        place = self._fleet.by_name.get(name) if self._fleet else None
        return None if place is None else self.listed[place]

    def tried(self, edits: Edits) -> dict[str, Breaker]:
        """The breakers of these keys, as the files and these edits alone would have them."""
        assert self._fleet
        ids = {self.by_key[key].id: edit for key, edit in edits.items()}
        found = updated_breakers(
            self._fleet, Updates(ids), self.criteria, self.settings, Diagnostics()
        )
        return {b.key: new for b, new in zip(self.listed, found, strict=True) if b.key in edits}

    def has_own_rate(self, component: str) -> bool:
        return "failure_rate_per_yr" in self.own_data.get(component, ())

    def cell_of(self, breaker: str, column: str) -> Place:
        return next(own for own in self.breakers if own.id == breaker).at(column)


def read_study(
    files: Sequence[InputFile],
    overrides: Mapping[str, Value] | None,
    diagnostics: Diagnostics,
    needs: str = "breakers",
    registers: Sequence[InputFile] = (),
    updates: Updates | None = None,
    cached: bool = False,
) -> Study:
    """Read what a command `needs`. Files that are `cached` are not read again for an update."""
    updates, today = updates or Updates(), date.today()
    with_trees = any(edit.get("protection") for edit in updates.edits.values())
    sources = Sources([*files], [*registers], updates.amendments, needs, with_trees)
    read = (cached_files if cached else read_files)(sources, overrides, today, diagnostics)
    entries = [*read.entries, *entries_of(overrides)]
    given = read_settings(entries, diagnostics)
    settings = replace(given, as_of=given.as_of or today)
    known_on = max(settings.day, updates.known_on or today)
    # Outside the service, work that is later than the study's day has not been done yet.
    if late := {w for w in read.work if settings.day < w.date <= known_on and not cached}:
        message = f"Work after as_of, {settings.day}, does not count: {counted(len(late), 'row')}."
        diagnostics.notice(Place(), message)
        read = replace(read, work=[own for own in read.work if own not in late])
    _report_method(settings, needs, diagnostics)
    # A change starts from the study that the last one made, and is then ranked.
    state = repr((settings, replace(updates, known_on=known_on)))
    study, found = read.last("study", state, lambda: _updated(read, updates, settings, known_on))
    diagnostics.include(found)
    named = {key(entry.name) for entry in entries if entry.value != ""}
    return replace(study, given_settings=named, fixed_day=given.as_of)


def _updated(
    read: StudyFiles, updates: Updates, settings: Settings, known_on: date
) -> tuple[Study, Diagnostics]:
    diagnostics, price = Diagnostics(), settings.cost_per_kwh
    # The same object, since a network keeps what has been worked out from it.
    network = read.last("network", price, lambda: read.network and priced(read.network, price))
    if network:
        check_blank_loads(network, read.origins, diagnostics)
    every, work, former = _breakers(read, updates, settings, known_on, diagnostics)
    serving, failures = [breaker for breaker in every if breaker.in_service], None
    if serving and read.failure_logs is not None:
        past = {breaker.origin for breaker in former}
        idle = [b for b in every if not b.in_service and b.origin not in past]
        failures = joined_failures(read.failure_logs, serving + former, idle, settings, diagnostics)
    protected = [breaker for breaker in serving if "protection" in breaker.values]
    _check_protection(protected, read, diagnostics)
    if network:
        called = any(connection.breakers for connection in read.connections.values())
        check_blank_data(network, read.origins, diagnostics, [b.id for b in protected], called)
    study = Study(
        settings,
        known_on,
        read.criteria,
        read.fleet.table.columns if read.fleet else (),
        every,
        tuple(sorted(serving, key=attrgetter("id"))),
        former,
        work,
        network,
        read.origins.own,
        read.trees,
        read.feeders,
        read.connections,
        read.breaker_type,
        failures,
        read.past_faults,
        read.sags,
        read.tables,
        read.fleet,
    )
    return study, diagnostics


def _breakers(
    read: StudyFiles, updates: Updates, settings: Settings, known_on: date, diagnostics: Diagnostics
) -> tuple[list[Breaker], list[Work], list[Breaker]]:
    """All that are listed, the work on them, and the former ones."""
    if not (fleet := read.fleet):
        return [], [], []
    day, since = settings.day, read.breaker_type and settings.records_from
    every = updated_breakers(fleet, updates, read.criteria, settings, diagnostics)
    work = all_work(read.work, updates.work, every, fleet.replaced, diagnostics)
    every = with_monitors(every, work, known_on, diagnostics)
    check_service(fleet, every, diagnostics)
    gone = {
        (b.substation.casefold(), b.origin.name, left): b
        for b in ((*fleet.replaced, *every) if since else ())
        if not b.in_service and (left := b.retired) and since and left.last >= since
        if left.first <= day or b.status == "decommissioned"
    }
    former = sorted(gone.values(), key=attrgetter("id", "retired"))
    counting = [breaker for breaker in every if breaker.in_service] + former
    check_values(fleet, counting, read.criteria, day, diagnostics)
    if read.network:
        report_fit(fleet.index, every, diagnostics)
    return every, work, former


def _report_method(settings: Settings, needs: str, diagnostics: Diagnostics) -> None:
    ranking = needs in ("breakers", "anything")
    if settings.method == "risk" and not ranking and needs != "sags":
        message = "Breakers have their failure data as typed here. Condition changes them only"
        diagnostics.notice(Place(), f"{message} in rank, plan, robustness and failures.")
    given = [name for name in ("failure_cost", "monitoring_cost_per_yr") if getattr(settings, name)]
    if settings.method != "risk" and ranking and given:
        diagnostics.notice(Place(), f"These settings count only with method=risk: {listed(given)}.")


def _check_protection(
    protected: Sequence[Breaker], read: StudyFiles, diagnostics: Diagnostics
) -> None:
    if protected and read.gates == set():
        diagnostics.error(
            protected[0].at("protection"),
            "Gates is missing, but breakers name their protection (or set "
            "column.Breakers.protection=ignore). Add a sheet or CSV file named Gates.",
        )
    for breaker in protected if read.trees and read.gates else ():
        if read.gates and (top := breaker.protection) not in read.gates:
            diagnostics.error(
                breaker.at("protection"),
                f"There is no gate {quoted(top)}.{did_you_mean(top, filter(None, read.gates))} "
                "Name one from the Gates sheet.",
            )
