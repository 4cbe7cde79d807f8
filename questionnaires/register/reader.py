"""The breakers of a study, from its Breakers sheet, its registers and the updates since."""

from collections.abc import Sequence
from dataclasses import dataclass

from fahp import Criterion
from questionnaires.network.checks import Origins
from questionnaires.problems import Findings, Place
from questionnaires.register.breakers import Breaker, read_breakers
from questionnaires.register.edits import Edits, apply_edits
from questionnaires.register.join import Joining
from questionnaires.register.listing import Listing
from questionnaires.register.network_fit import report_fit
from questionnaires.register.roster import Roster
from questionnaires.register.status import report_statuses
from questionnaires.settings import Settings
from questionnaires.tables.records import Records
from reliability.substation import Network


@dataclass(frozen=True)
class Fleet:
    """`network` has each breaker under the id that `breakers` gives it."""

    breakers: list[Breaker]
    network: Network | None
    roster: Roster


def read_fleet(
    own: Records | None,
    registers: Sequence[Records],
    network: Network | None,
    origins: Origins,
    criteria: Sequence[Criterion],
    edits: Edits,
    settings: Settings,
    findings: Findings,
) -> Fleet:
    roster = Roster(Listing(own, settings) if own else None, network, origins)
    if not own and not registers:
        return Fleet([], network, roster)
    joining = Joining(roster, settings, findings)
    for records in registers:
        joining.join(Listing(records, settings))
    apply_edits(roster, edits, findings)
    for listing in roster.listings:
        report_statuses(listing.records, listing.picks)
    before = findings.error_count
    roster.settle_service()
    if not roster.listed and not before:
        findings.error(
            Place(roster.listings[-1].records.sheet.file),
            "No breaker is in service, by the column of statuses. Correct it, or set "
            "level.status.TEXT=in service for a status that means so.",
        )
    breakers = read_breakers(roster, joining, criteria, settings, findings)
    joining.report()
    if network:
        report_fit(roster, {breaker.id for breaker in breakers if breaker.monitored}, findings)
    return Fleet(breakers, network and roster.renamed(network), roster)
