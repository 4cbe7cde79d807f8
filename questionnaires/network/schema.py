"""The sheets that describe the network."""

import re
from dataclasses import replace

from questionnaires.network.layouts import LAYOUTS
from questionnaires.tables.columns import Table, id_column
from questionnaires.tables.declaring import choice, flag, number, share, text
from reliability.substation.parts import DATA_FIELDS

SUBSTATION = text(
    "substation",
    "The substation's name, for grouping and filtering.",
    default="",
    aliases=("substation name", "station", "station name", "site", "site name"),
    groups=True,
)
_NODE = text(
    "node",
    "The bus or connection point, as named in Components.",
    required=True,
    aliases=("node id", "bus", "busbar", "connection point", "connected to", "at"),
    refers=True,
)


COMPONENTS = Table(
    "Components",
    "One row for each thing that can fail, and what it connects.",
    (
        id_column(
            "Its name. Two substations may use the same one, except for a bus.",
            *("component", "element", "asset", "equipment"),
        ),
        choice(
            "type",
            "What it is. A bus is a node: other rows name its id.",
            required=True,
            aliases=("component type", "equipment type", "asset type", "element type", "kind"),
            options={
                "breaker": ("circuit breaker", "cb"),
                "disconnector": ("isolator", "disconnect switch", "disconnect", "ds"),
                "bus": ("busbar", "bus section"),
                "line": ("overhead line", "ohl", "transmission line"),
                "cable": ("underground cable",),
                "transformer": ("power transformer", "trafo", "xfmr"),
            },
        ),
        text(
            "from",
            "The node at one end: a bus's id, or any name for a point that never fails. "
            "Blank for a bus.",
            aliases=("from node", "from bus", "node 1", "bus 1", "node a", "start node"),
            refers=True,
        ),
        text(
            "to",
            "The node at the other end. Power may flow either way.",
            aliases=("to node", "to bus", "node 2", "bus 2", "node b", "end node"),
            refers=True,
        ),
        number(
            "failure_rate_per_yr",
            "Failures a year that take it out of service.",
            required=True,
            aliases=("total failure rate", "failures", "outage rate", "lambda", "λ"),
        ),
        number(
            "repair_time_h",
            "Mean hours from a failure until it is back in service.",
            required=True,
            aliases=("mean repair time", "mean time to repair", "mttr", "repair", "outage time"),
        ),
        SUBSTATION,
        number(
            "active_failure_rate_per_yr",
            "The part of the failure rate that is a short circuit, and trips the breakers "
            "around it.",
            aliases=("short circuit rate", "active failures"),
            blank="that of its type, else it has no short circuits",
        ),
        number(
            "switching_time_h",
            "Hours to isolate it after a failure; for a normally open switch, to close it.",
            high=8760,
            aliases=("isolation time",),
            blank="that of its type, else the setting",
        ),
        share(
            "stuck_probability",
            "For a breaker, the chance that it fails to open when called on.",
            blank="that of its type, else it never sticks",
        ),
        number(
            "maintenance_rate_per_yr",
            "Planned outages a year.",
            aliases=("maintenance frequency",),
            blank="that of its type, else it has no maintenance",
        ),
        number(
            "maintenance_time_h",
            "Mean hours of a planned outage.",
            aliases=("maintenance duration",),
            blank="that of its type; it is needed wherever there is a rate",
        ),
        share(
            "close_failure_probability",
            "The chance that a normally open switch does not close when it is needed.",
            aliases=("failure to close", "fails to close", "failure to close probability"),
            blank="that of its type, else it always closes",
        ),
        flag(
            "normally_open",
            "yes for a switch or line that is closed only to restore supply.",
            blank="no",
        ),
        flag(
            "assumed",
            "yes for a breaker that the grid model lacked. Results mark it, and nothing else "
            "changes.",
            blank="no",
        ),
    ),
    aliases=("component", "network", "elements", "equipment"),
    by_headers=True,
)

IMPEDANCES = tuple(
    number(
        f"{letter}{digit}_ohm",
        f"For sags: the {sequence}-sequence {quantity}.",
        blank="sags are refused; the zero sequence is needed only for faults to earth",
    )
    for digit, sequence in ((1, "positive"), (0, "zero"))
    for letter, quantity in (("r", "resistance"), ("x", "reactance"))
)

SOURCES = Table(
    "Sources",
    "Where power enters. A source never fails and can carry every load.",
    (
        id_column("A name of its own.", "source", "supply", "infeed"),
        _NODE,
        number(
            "kv",
            "For sags: the voltage between phases.",
            label="kV",
            low=0.1,
            high=2000,
            aliases=("voltage (kV)",),
            blank="sags are refused",
        ),
        *IMPEDANCES,
    ),
    aliases=("source", "supplies", "infeeds"),
)

LOADS = Table(
    "Loads",
    "Where power is delivered, and what an interruption there means.",
    (
        id_column("A name of its own.", "load point"),
        _NODE,
        number(
            "load_kw",
            "The mean load. It may be blank where feeders start, whose loads then count.",
            required=True,
            aliases=("average load", "mean load", "demand", "power", "active power", "p"),
        ),
        number(
            "importance",
            "How much this load counts beside the others.",
            default=1.0,
            aliases=("importance factor", "weight"),
        ),
        number(
            "importance_growth_per_yr",
            "Added to the importance for each year of horizon_yr, where loads have no prices.",
            default=0.0,
        ),
        number(
            "cost_per_kw",
            "The cost of each interruption, per kW. Price every load or none.",
            aliases=("interruption cost",),
            blank="0, if the load has the other price",
        ),
        number(
            "cost_per_kwh",
            "The cost of energy not supplied, per kWh.",
            aliases=("value of lost load", "voll", "interruption cost"),
            blank="0 with a warning, if the load has the other price",
        ),
        number(
            "customers",
            "The number of customers supplied.",
            aliases=("number of customers", "no of customers", "customer count"),
            blank="those of its feeders, else none",
        ),
    ),
    aliases=("load", "load points"),
    by_headers=True,
)

LOAD_FIELDS = tuple(column.name for column in LOADS.columns[1:])

TYPES = Table(
    "Types",
    "Failure data given once for a type. They fill in what Components and Bays leave blank.",
    (
        replace(COMPONENTS["type"], help="The type of component."),
        *(
            replace(c, blank=re.sub("that of its type(, else|;) ", "", c.blank))
            for c in map(COMPONENTS.__getitem__, DATA_FIELDS)
        ),
        text("source", "Where the figures come from. Results quote it."),
    ),
    aliases=("failure data", "type data"),
)

_OTHER_NAMES = {
    "sectionalised single bus": ("sectionalized single bus", "sectionalised", "sectionalized"),
    "double bus double breaker": ("double breaker",),
    "ring": ("ring bus",),
    "breaker-and-a-half": ("one and a half breaker", "1.5 breaker"),
}

BAYS = Table(
    "Bays",
    "In place of Components, Sources and Loads: a standard layout, and a row for each bay.",
    (
        replace(SUBSTATION, required=True, default=None, help="The substation's name."),
        choice(
            "layout",
            "Give it in the substation's first row.",
            options={name: _OTHER_NAMES.get(name, ()) for name in LAYOUTS},
        ),
        text(
            "bay",
            "The bay's name. Its node, and its source or load, are called SUBSTATION/BAY. List "
            "a ring's bays in order round it, and those of a diameter together.",
            required=True,
            aliases=("bay name",),
        ),
        choice(
            "kind",
            "What the bay is for. A link leads to another substation or to a node of Components.",
            required=True,
            options={
                "source": ("infeed", "supply"),
                "load": ("feeder",),
                "link": (),
                "coupler": ("bus coupler", "bus section"),
                "spare": (),
            },
        ),
        text(
            "breaker",
            "The id of its breaker. In a ring, the one toward the next bay.",
            required=True,
        ),
        text(
            "second_breaker",
            "With double breakers, the one to bus 2. In a diameter's first bay, the middle one.",
        ),
        number(
            "bus",
            "1 or 2: its section, or the bus of a double bus that it normally uses.",
            low=1,
            high=2,
            blank="refused where the layout has two",
        ),
        choice(
            "branch",
            "What lies between the switchgear and the source, load or other end, if anything.",
            options={
                name: COMPONENTS["type"].options[name] for name in ("line", "cable", "transformer")
            },
            blank="nothing",
        ),
        text("to", "At one end of a link, the other end, as SUBSTATION/BAY.", refers=True),
        replace(
            COMPONENTS["normally_open"],
            help="yes for a standby bay or an open coupler. All breakers that lead to the bay are "
            "then open; to open only one, give it a row in Components.",
        ),
        replace(
            LOADS["load_kw"],
            required=False,
            blank="that of its feeders; a load needs one or the other",
        ),
        *LOADS.columns[3:],
    ),
    by_headers=True,
)
