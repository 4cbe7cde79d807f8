"""The breakers of a study, from its Breakers sheet, its registers and the updates since."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from fahp import Criterion
from questionnaires.network.checks import Origins
from questionnaires.problems import Diagnostics, Place
from questionnaires.register.breaker_index import BreakerIndex
from questionnaires.register.breakers import Breaker, read_breakers
from questionnaires.register.edits import Edits, apply_edits
from questionnaires.register.join import Joining
from questionnaires.register.network_fit import report_fit
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.register.status import IN_SERVICE, report_statuses
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from questionnaires.words import counted, listed
from reliability.substation import Network


@dataclass(frozen=True)
class Fleet:
    """`network` has each breaker under the id that `breakers` gives it.

    `breakers` follows `roster.listed`, and `former` follows `roster.former`.
    """

    breakers: list[Breaker]
    network: Network | None
    roster: BreakerIndex
    former: Sequence[Breaker] = ()


def read_fleet(
    own: Records | None,
    registers: Sequence[Records],
    network: Network | None,
    origins: Origins,
    criteria: Sequence[Criterion],
    edits: Edits,
    settings: Settings,
    diagnostics: Diagnostics,
    since: date | None = None,
    scrapped: Sequence[Records] = (),
) -> Fleet:
    """Breakers that were retired `since` a day are read too, also from lists of `scrapped` ones."""
    roster = BreakerIndex(RegisterSheet(own, settings) if own else None, network, origins)
    if not own and not registers:
        return Fleet([], network, roster)
    joining = Joining(roster, settings, diagnostics)
    for records in registers:
        joining.join(RegisterSheet(records, settings))
    roster.listings[:0] = [RegisterSheet(records, settings) for records in scrapped]
    apply_edits(roster, edits, diagnostics)
    for listing in roster.listings:
        report_statuses(listing.records, listing.picks)
    before = diagnostics.error_count
    roster.settle_service(settings.day, since)
    _report_retired(roster, diagnostics)
    if not roster.listed and not before:
        diagnostics.error(
            Place(roster.listings[-1].records.sheet.file),
            "No breaker is in service, by the statuses and retirement dates. Correct them, or set "
            "level.status.TEXT=in service for a status that means so.",
        )
    breakers = read_breakers(roster, joining, criteria, settings, diagnostics)
    breakers, former = breakers[: len(roster.listed)], breakers[len(roster.listed) :]
    joining.report()
    if network:
        report_fit(
            roster, {b.id for b in breakers if b.monitored or b.load_kw is not None}, diagnostics
        )
    return Fleet(breakers, network and roster.renamed(network), roster, former)


def _report_retired(roster: BreakerIndex, diagnostics: Diagnostics) -> None:
    left = [e for e in roster.entries if not e.in_service and e.status in (None, IN_SERVICE)]
    if quiet := [entry for entry in left if not entry.status]:
        names = f"{counted(len(quiet), 'breaker')} ({listed((e.id for e in quiet), 5)})"
        diagnostics.notice(quiet[0].at("retired"), f"Retired, and not ranked: {names}.")
    if overdue := [entry for entry in left if entry.status]:
        diagnostics.warning(
            overdue[0].at("retired"),
            f"The status of {listed((e.id for e in overdue), 5)} is in service, but the day of "
            "retirement has passed, so they are not ranked. Correct one of the two.",
        )
