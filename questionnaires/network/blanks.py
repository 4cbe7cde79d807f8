"""Blanks that count as zero where the rest of the study suggests that they should not."""

from collections.abc import Collection

from questionnaires.network.checks import Origins
from questionnaires.problems import Diagnostics
from questionnaires.words import listed
from reliability.substation import Component, Network

_LOADS = {
    "cost_per_kwh": "no price for energy, so the length of their outages costs nothing",
    "cost_per_kw": "no price for an interruption, so only its length costs anything",
    "customers": "no customers, so they are missing from customer minutes and SAIDI",
}


def check_blank_loads(network: Network, origins: Origins, diagnostics: Diagnostics) -> None:
    loads = network.loads
    unpriced = [load.id for load in loads if not load.priced]
    if 0 < len(unpriced) < len(loads):
        diagnostics.warning(
            origins.loads[unpriced[0]]("cost_per_kwh"),
            f"Only some loads have prices; {listed(unpriced, 5)} have none. Money cannot be added "
            "to kWh, so all prices are set aside and cost is in importance-weighted kWh. "
            "Price every load to get money, or set cost_per_kwh.",
        )
    for column, effect in _LOADS.items():
        blank = [load.id for load in loads if getattr(load, column) is None]
        expected = len(blank) < len(loads) or column == "cost_per_kwh"
        if blank and expected and (column == "customers" or not unpriced):
            message = f"The loads {listed(blank, 5)} have {effect}. Fill in {column}; 0 is allowed."
            diagnostics.warning(origins.loads[blank[0]](column), message)


def check_blank_data(
    network: Network,
    origins: Origins,
    diagnostics: Diagnostics,
    protected: Collection[str],
    called: bool,
) -> None:
    """The `protected` breakers have a fault tree. With `called`, feeders call on breakers."""
    components, protected = network.components, set(protected)
    breakers = [c for c in components if c.type == "breaker"]
    tripping = called or any(c.active_failure_rate_per_yr for c in components)

    def report(column: str, among: list[Component], effect: str, replaces_default: bool) -> None:
        """A layout's parts have these modes by default, so there one blank Types row is enough."""
        expected = any(getattr(c, column) for c in components)
        lacking = [c.id for c in among if column not in origins.given[c.id]]
        with_default = origins.of_layouts if replaces_default else ()
        if blank := [name for name in lacking if expected or name in with_default]:
            diagnostics.warning(
                origins.components[blank[0]](column),
                f"{listed(blank, 5)}: {column} is blank, so {effect}. Give it on the Types or the "
                "Components sheet; 0 is allowed.",
            )

    failing = [c for c in components if c.failure_rate_per_yr]
    report("active_failure_rate_per_yr", failing, "they have no short circuits", True)
    if tripping:
        unprotected = [c for c in breakers if c.id not in protected and not c.normally_open]
        report("stuck_probability", unprotected, "they never stick", True)
    elif sticking := [c.id for c in breakers if c.stuck_probability or c.id in protected]:
        diagnostics.warning(
            origins.components[sticking[0]]("stuck_probability"),
            "No component has short circuits, so no breaker is ever called on and sticking has no "
            "effect. Give active_failure_rate_per_yr.",
        )
    standby = [c for c in breakers if c.normally_open]
    report("close_failure_probability", standby, "they always close", False)
    lasting = [c.id for c in components if c.maintenance_time_h]
    if idle := [n for n in lasting if "maintenance_rate_per_yr" not in origins.given[n]]:
        diagnostics.warning(
            origins.components[idle[0]]("maintenance_time_h"),
            f"{listed(idle, 5)}: there is a maintenance time but no maintenance_rate_per_yr, so "
            "they are never maintained. Give the rate; 0 is allowed.",
        )
