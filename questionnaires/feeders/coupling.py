"""Where feeders hang on the substation network."""

from collections.abc import Mapping
from dataclasses import replace

from questionnaires.feeders.sections import FeederSheets
from questionnaires.names import own_name
from questionnaires.words import listed, quoted
from reliability.feeder import Feeders
from reliability.feeder.protection import calls_on_heads
from reliability.substation import Component, Load, Network


def supplying_loads(network: Network, sheets: FeederSheets) -> dict[str, Load]:
    """For each supply node that is a load point, by the load's node or by its id, that load."""
    loads = (
        {load.id: load for load in network.loads}
        | {load.node: load for load in network.loads[::-1]}
        | {x.id: x for x in network.loads if x.id == x.node}
    )
    return {node: loads[node] for node in sheets.feeders.supplies if node in loads}


def _component_id(head: str) -> str:
    return f"feeder {head}"


def with_calls(network: Network, feeders: Feeders, calls: Mapping[int, float]) -> Network:
    """The network if the feeders call on their breakers this often, by their first sections."""
    rates = {_component_id(feeders.sections[head].id): rate for head, rate in calls.items()}
    components = [
        c._replace(active_failure_rate_per_yr=rates[c.id]) if c.type == "feeder" else c
        for c in network.components
    ]
    return replace(network, components=components)


def heads_in(network: Network, feeders: Feeders) -> dict[int, int]:
    """For each coupled feeder's first section, the number of the component that stands for it."""
    numbers = {c.id: i for i, c in enumerate(network.components) if c.type == "feeder"}
    names = {head: _component_id(feeders.sections[head].id) for head in feeders.heads}
    return {head: numbers[name] for head, name in names.items() if name in numbers}


def with_feeders(network: Network, sheets: FeederSheets) -> Network:
    """Loads take their feeders' customers and kW; the feeders' faults call on breakers."""
    feeders, findings = sheets.feeders, sheets.records.findings
    supplied, components = supplying_loads(network, sheets), {c.id: c for c in network.components}
    customers, load_kw = feeders.below(feeders.customers), feeders.below(feeders.load_kw)
    sizes: dict[str, tuple[float, float]] = {}
    added, apart = [], []
    beyond = {
        (c.from_node, name): str(c.to_node)
        for c in network.components
        if c.type == "breaker"
        for name in (own_name(c.substation, c.id), c.id)
    }
    for head, calls in calls_on_heads(feeders, sheets.practice).items():
        section = feeders.sections[head]
        if not (load := supplied.get(section.from_node)):
            apart.append(section.id)
            continue
        before = sizes.get(load.id, (0.0, 0.0))
        sizes[load.id] = before[0] + float(customers[head]), before[1] + float(load_kw[head])
        node = beyond.get((load.node, section.id), load.node)
        if (name := _component_id(section.id)) in components:
            findings.error(
                sheets.at(section.id, "id"),
                f"The name {quoted(name)} is needed for this feeder. Rename that component.",
            )
        else:
            added.append(
                Component(
                    name, "feeder", 0, 0, node, f"{name}/end", active_failure_rate_per_yr=calls
                )
            )
    if apart:
        findings.warning(
            sheets.at(apart[0], "from"),
            f"The feeders {listed(apart, 5)} start at no load point of the network, so their "
            "supply never fails and they do not count in the ranking. If they should, start "
            "them at a load's node.",
        )
    if sizes:
        findings.notice(
            sheets.records.sheet.place,
            f"The customers and kW of {listed(sizes, 5)} are those of their feeders.",
        )
    loads = [
        x._replace(customers=sizes[x.id][0] or x.customers, load_kw=sizes[x.id][1] or x.load_kw)
        if x.id in sizes
        else x
        for x in network.loads
    ]
    return replace(network, components=[*network.components, *added], loads=loads)
