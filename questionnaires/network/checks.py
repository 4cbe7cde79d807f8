"""The checks that need the whole network."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from questionnaires.problems import Diagnostics, Place
from questionnaires.words import counted, did_you_mean, key, listed, quoted
from reliability.substation import Network, unsupplied_loads
from reliability.substation.wide_zones import wide_zones

Origin = Callable[[str], Place]
"""From a column's name to the cell that its value came from."""

_MOST_HINTS = 30
UNUSED = "(unused)"
"""Ends the name of a node that is meant to lead nowhere."""


@dataclass(frozen=True)
class Origins:
    """`assumed` holds the breakers that come from no file, but from an import's assumption."""

    components: dict[str, Origin] = field(default_factory=dict)
    sources: dict[str, Origin] = field(default_factory=dict)
    loads: dict[str, Origin] = field(default_factory=dict)
    assumed: set[str] = field(default_factory=set)
    given: dict[str, Collection[str]] = field(default_factory=dict)
    """For each component, the failure data that its row or its type gives."""
    own: dict[str, Collection[str]] = field(default_factory=dict)
    """Those that its own row gives."""
    of_layouts: set[str] = field(default_factory=set)

    def rename(self, ids: Mapping[str, str]) -> None:
        self.components.update({new: self.components[old] for old, new in ids.items()})
        for columns in (self.given, self.own):
            columns.update({new: columns[old] for old, new in ids.items()})
        self.of_layouts.update([new for old, new in ids.items() if old in self.of_layouts])


def check_network(
    network: Network,
    origins: Origins,
    diagnostics: Diagnostics,
    spares: Collection[str],
    whole: bool,
) -> None:
    _check_names(network, origins, diagnostics, spares)
    if whole:
        _check_supply(network, origins, diagnostics)
        _check_zones(network, origins, diagnostics)
    if assumed := sorted(origins.assumed):
        diagnostics.warning(
            origins.components[assumed[0]]("assumed"),
            f"The grid model lacked {counted(len(assumed), 'breaker')}, which the import assumed "
            f"({listed(assumed, 3)}). Check them against your drawings, and clear Assumed where "
            "they are real.",
        )

    def switching_h(own: float | None) -> float:
        return network.switching_time_h if own is None else own

    active = [c for c in network.components if c.active_failure_rate_per_yr]
    if slow := [c.id for c in active if switching_h(c.switching_time_h) > c.repair_time_h]:
        diagnostics.warning(
            origins.components[slow[0]]("switching_time_h"),
            f"The switching time of {listed(slow, 5)} is longer than the repair time, which "
            "should include it. Loads that can be switched back then wait longer than those "
            "that cannot, and `simulate` will disagree. Correct one of the two.",
        )


def check_load_sizes(network: Network, origins: Origins, diagnostics: Diagnostics) -> None:
    for load in (load for load in network.loads if load.load_kw is None):
        if not diagnostics.has_error_at(place := origins.loads[load.id]("load_kw")):
            diagnostics.error(
                place,
                "A load point needs its load, unless feeders with loads start there. Enter "
                "the mean kW.",
            )


def _check_names(
    network: Network, origins: Origins, diagnostics: Diagnostics, spares: Collection[str]
) -> None:
    """Warn of node names that are likely to be slips of the pen."""
    uses: Counter[str] = Counter()
    first: dict[str, tuple[Origin, str]] = {}
    stations: dict[str, str] = {}

    def use(node: str, origin: Origin, column: str) -> None:
        uses[node] += 1
        first.setdefault(node, (origin, column))

    buses = {c.id for c in network.components if c.type == "bus"}
    for c in network.components:
        origin = origins.components[c.id]
        ends = [(c.id, "id")] if c.type == "bus" else [(c.from_node, "from"), (c.to_node, "to")]
        for node, column in ends:
            assert node is not None
            use(node, origin, column)
            local = c.substation and c.type in ("breaker", "disconnector", "bus")
            if local and stations.setdefault(node, c.substation) != c.substation:
                diagnostics.warning(
                    origin(column),
                    f"The node {quoted(node)} joins {stations[node]} and {c.substation} with no "
                    "line between them. If these are two places, give them different names.",
                )
    for source in network.sources:
        use(source.node, origins.sources[source.id], "node")
    for load in network.loads:
        use(load.node, origins.loads[load.id], "node")
    spellings: dict[str, str] = {}
    hints = 0
    for node, count in uses.items():
        origin, column = first[node]
        twin = spellings.setdefault(node.casefold().replace(" ", ""), node)
        if count == 1 and node not in spares and not node.endswith(UNUSED):
            # Looking for a near name reads all names, which only pays for the first few.
            hints += 1
            others = (n for n in uses if n != node and key(n)[:1] == key(node)[:1])
            hint = did_you_mean(node, others) if hints * len(uses) <= _MOST_HINTS * 1000 else ""
            what = (
                "Nothing connects to the bus" if node in buses else "Only this cell names the node"
            )
            message = f"{what} {quoted(node)}: it may be a typo, or a spare bay.{hint}"
            diagnostics.warning(origin(column), f"{message} Check the spelling.")
        elif twin != node and uses[twin] > 1:
            message = f"{quoted(node)} and {quoted(twin)} are two nodes. If one is meant,"
            diagnostics.warning(origin(column), f"{message} spell it the same everywhere.")


def _check_zones(network: Network, origins: Origins, diagnostics: Diagnostics) -> None:
    """Breakers that a model leaves out make every fault seem to reach far."""
    if not (zones := wide_zones(network)):
        return
    lines, stations = zones[0]
    holds = [f"{counted(len(lines), 'line')} ({listed(lines, 5)})"] * bool(lines)
    holds += [f"{len(stations):,} substations ({listed(stations, 5)})"] * (len(stations) > 1)
    effect = "would trip them all, which these figures do not count"
    if any(c.active_failure_rate_per_yr for c in network.components):
        effect = "trips them all"
    others = f" {counted(len(zones) - 1, 'other zone')} also span several." * (len(zones) > 1)
    diagnostics.warning(
        origins.components[lines[0]]("id") if lines else Place(),
        f"One protection zone holds {' and '.join(holds)}: no breaker stands between them, so "
        f"a short circuit on one {effect}.{others} If they have breakers of their own, add those "
        "to Components.",
    )


def _check_supply(network: Network, origins: Origins, diagnostics: Diagnostics) -> None:
    nodes = {load.id: load.node for load in network.loads}
    for name in unsupplied_loads(network):
        diagnostics.error(
            origins.loads[name]("node"),
            f"The load {quoted(name)} at {quoted(nodes[name])} has no path to a source. Check the "
            "node names in Loads, Sources and Components, and that no switch on the way is "
            "normally open.",
        )
