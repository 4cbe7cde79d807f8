"""How the feeders hang on the substation network, and what the user is told of it."""

import math
from collections.abc import Mapping

from questionnaires.feeders.sections import FeederSheets
from questionnaires.names import own_name
from questionnaires.network.checks import Origins
from questionnaires.settings import Settings
from questionnaires.words import listed
from reliability.coupling import FeederConnection, find_connections, sized
from reliability.feeder.protection import calls_on_heads
from reliability.substation import Network


def switch_ids(sheets: FeederSheets) -> set[str]:
    """Those under which the network may list a feeder's own breaker, or a tie without a limit."""
    ties = {tie.id for tie in sheets.feeders.ties if tie.capacity_kw is None}
    return ties | {head.id for head in sheets.heads}


def with_their_sizes(
    network: Network,
    origins: Origins,
    sheets: FeederSheets,
    connections: Mapping[int, FeederConnection],
) -> Network:
    found = sized(network, sheets.feeders, connections)
    for column in ("load_kw", "customers"):
        differing = {
            load.id: f"{load.id} ({used:,g}, not {typed:,g})"
            for load, new in zip(network.loads, found.loads, strict=True)
            if (typed := getattr(load, column))
            and not math.isclose(used := getattr(new, column), typed, rel_tol=0.01)
        }
        if differing:
            sheets.records.diagnostics.warning(
                origins.loads[next(iter(differing))](column),
                f"The sum of the feeders replaces {column} of {listed(differing.values(), 5)}. "
                "Clear the cell, or give what is not on these feeders a load of its own.",
            )
    return found


def read_connections(
    network: Network, sheets: FeederSheets, settings: Settings
) -> Mapping[int, FeederConnection]:
    feeders, diagnostics = sheets.feeders, sheets.records.diagnostics
    connections = find_connections(network, feeders, lambda c: (c.id, own_name(c.substation, c.id)))
    ids = {head: feeders.sections[head].id for head in feeders.heads}
    if apart := [name for head, name in ids.items() if head not in connections]:
        diagnostics.warning(
            sheets.at(apart[0], "from"),
            f"The feeders {listed(apart, 5)} start at no load point of the network, so their "
            "supply never fails and they do not count in the ranking. If they should, start "
            "them at a load's node.",
        )
    sheet = sheets.records.sheet.place
    if loads := listed(dict.fromkeys(connection.load for connection in connections.values()), 5):
        diagnostics.notice(sheet, f"The customers and kW of {loads} are those of their feeders.")
    cleared = {head: own.breakers for head, own in connections.items() if own.breakers}
    if pairs := [f"{' + '.join(breakers)} for {ids[head]}" for head, breakers in cleared.items()]:
        message = f"These breakers clear their feeders' faults: {listed(pairs, 5)}."
        diagnostics.notice(sheet, message)
    if unlisted := [ids[head] for head in connections if head not in cleared]:
        diagnostics.warning(
            sheets.at(unlisted[0], "id"),
            f"No breaker of the network is that of the feeders {listed(unlisted, 5)} alone, so "
            "each is taken to have one that never fails or sticks. To count and rank it, add it "
            "to Components with the id of the feeder's first section, from the load's node to a "
            "node of its own.",
        )
    if settings.stuck_counts_own_feeder:
        return {head: h._replace(passing_for_own_load=True) for head, h in connections.items()}
    calls = calls_on_heads(feeders, sheets.practice)
    if passing := [ids[head] for head in cleared if calls[head].passing]:
        diagnostics.notice(
            sheet,
            f"If the breaker of {listed(passing, 5)} sticks on a fault that a reclosing would have "
            "ended, its own customers lose supply too. Set stuck_counts_own_feeder to count that.",
        )
    return connections
