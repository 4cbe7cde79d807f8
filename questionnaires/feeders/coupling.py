"""How the feeders hang on the substation network, and what the user is told of it."""

from collections.abc import Mapping

from questionnaires.feeders.sections import FeederSheets
from questionnaires.names import own_name
from questionnaires.words import listed
from reliability.coupling import Hookup, find_hookups
from reliability.substation import Network


def read_hookups(network: Network, sheets: FeederSheets) -> Mapping[int, Hookup]:
    feeders, findings = sheets.feeders, sheets.records.findings
    hookups = find_hookups(network, feeders, lambda c: (c.id, own_name(c.substation, c.id)))
    ids = {head: feeders.sections[head].id for head in feeders.heads}
    if apart := [name for head, name in ids.items() if head not in hookups]:
        findings.warning(
            sheets.at(apart[0], "from"),
            f"The feeders {listed(apart, 5)} start at no load point of the network, so their "
            "supply never fails and they do not count in the ranking. If they should, start "
            "them at a load's node.",
        )
    if loads := dict.fromkeys(hookup.load for hookup in hookups.values()):
        findings.notice(
            sheets.records.sheet.place,
            f"The customers and kW of {listed(loads, 5)} are those of their feeders.",
        )
    if own := [f"{' + '.join(h.breakers)} for {ids[i]}" for i, h in hookups.items() if h.breakers]:
        findings.notice(
            sheets.records.sheet.place,
            f"These breakers clear their feeders' faults: {listed(own, 5)}.",
        )
    if unlisted := [ids[head] for head, hookup in hookups.items() if not hookup.breakers]:
        findings.warning(
            sheets.at(unlisted[0], "id"),
            f"No breaker of the network is that of the feeders {listed(unlisted, 5)} alone, so "
            "each is taken to have one that never fails or sticks. To count and rank it, add it "
            "to Components with the id of the feeder's first section, from the load's node to a "
            "node of its own.",
        )
    return hookups
