"""Every sheet of a study and its columns. Reader, template and reference page come from here."""

from collections.abc import Sequence
from dataclasses import replace

from fahp import Criterion
from questionnaires.study.columns import Column, Table
from questionnaires.vocabulary import CRITERION_HEADERS

_SUBSTATION = Column(
    "substation",
    "Substation",
    "text",
    "The substation's name, for grouping and filtering.",
    default="",
    aliases=("substation name", "station", "station name", "site", "site name"),
)
_NODE = Column(
    "node",
    "Node",
    "text",
    "The bus or connection point, as named in Components.",
    required=True,
    aliases=("node id", "bus", "busbar", "connection point", "connected to", "at"),
)


def id_column(help: str, *things: str) -> Column:
    """The id, also under headers such as 'Asset ID', 'Breaker no' or 'Name'."""
    ends = ("id", "no", "number", "nr", "code", "tag", "ref")
    aliases = [f"{thing} {end}" for thing in things for end in ends]
    aliases += ["identifier", "tag", *things, *(f"{thing} name" for thing in things), "name"]
    return Column("id", "ID", "text", help, required=True, aliases=tuple(aliases))


_BREAKERS = Table(
    "Breakers",
    "One row for each breaker: what is known of its condition.",
    (
        id_column(
            "A name of its own. Use the same one in Components.",
            *("breaker", "circuit breaker", "cb", "asset", "equipment"),
        ),
        _SUBSTATION,
        Column(
            "monitored",
            "Monitored",
            "flag",
            "yes if it has online monitoring. It then stays in the network but is not ranked.",
            default=False,
            aliases=("already monitored", "is monitored", "online monitoring", "has monitoring"),
        ),
        Column(
            "monitoring_cost",
            "Monitoring cost",
            "number",
            "The price of fitting monitoring to this breaker.",
            unit="money",
            aliases=("cost of monitoring", "monitor cost", "retrofit cost"),
        ),
    ),
    aliases=("breaker", "circuit breakers", "cbs", "breaker register", "asset register", "assets"),
)

_AGE = (
    Column(
        "age_yr",
        "Age",
        "raw",
        "Years in service, or a band such as 30-40. Leave blank if you give Commissioned.",
        unit="yr",
        aliases=("years in service", "service age", *CRITERION_HEADERS["age"]),
    ),
    Column(
        "commissioned",
        "Commissioned",
        "raw",
        "The year or the date on which it entered service. The breaker then ages by itself.",
        aliases=(
            *(
                f"{when} {what}"
                for when in ("year", "date")
                for what in ("commissioned", "installed", "of commissioning", "of installation")
            ),
            *(
                f"{what} {when}"
                for what in (
                    "commissioning",
                    "commissioned",
                    "installation",
                    "install",
                    "in service",
                )
                for when in ("year", "date")
            ),
            *(
                "commissioning",
                "installed",
                "in service since",
                "year built",
                "year of manufacture",
            ),
        ),
    ),
)


def breakers_table(criteria: Sequence[Criterion]) -> Table:
    """The Breakers sheet, with a column for each criterion."""
    columns: list[Column] = []
    for criterion in criteria:
        if criterion.id == "age":
            columns += _AGE
        else:
            columns.append(
                Column(
                    criterion.id,
                    criterion.name,
                    "raw",
                    criterion.description,
                    aliases=CRITERION_HEADERS.get(criterion.id, ()),
                    options=dict.fromkeys(criterion.scores, ()),
                )
            )
    return replace(_BREAKERS, columns=(*_BREAKERS.columns[:2], *columns, *_BREAKERS.columns[2:]))


COMPONENTS = Table(
    "Components",
    "One row for each thing that can fail, and what it connects.",
    (
        id_column("A name of its own.", "component", "element", "asset", "equipment"),
        Column(
            "type",
            "Type",
            "choice",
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
        Column(
            "from",
            "From",
            "text",
            "The node at one end: a bus's id, or any name for a point that never fails. "
            "Blank for a bus.",
            aliases=("from node", "from bus", "node 1", "bus 1", "node a", "start node"),
        ),
        Column(
            "to",
            "To",
            "text",
            "The node at the other end. Power may flow either way.",
            aliases=("to node", "to bus", "node 2", "bus 2", "node b", "end node"),
        ),
        Column(
            "failure_rate_per_yr",
            "Failure rate",
            "number",
            "Failures a year that take it out of service.",
            unit="per yr",
            required=True,
            aliases=("total failure rate", "failures", "outage rate", "lambda", "λ"),
        ),
        Column(
            "repair_time_h",
            "Repair time",
            "number",
            "Mean hours from a failure until it is back in service.",
            unit="h",
            required=True,
            aliases=("mean repair time", "mean time to repair", "mttr", "repair", "outage time"),
        ),
        _SUBSTATION,
    ),
    aliases=("component", "network", "elements", "equipment"),
)

SOURCES = Table(
    "Sources",
    "Where power enters. A source never fails and can carry every load.",
    (id_column("A name of its own.", "source", "supply", "infeed"), _NODE),
    aliases=("source", "supplies", "infeeds"),
)

LOADS = Table(
    "Loads",
    "Where power is delivered, and what an interruption there means.",
    (
        id_column("A name of its own.", "load point"),
        _NODE,
        Column(
            "load_kw",
            "Load",
            "number",
            "The mean load.",
            unit="kW",
            required=True,
            aliases=("average load", "mean load", "demand", "power", "active power", "p"),
        ),
        Column(
            "importance",
            "Importance",
            "number",
            "How much this load counts beside the others.",
            default=1.0,
            aliases=("importance factor", "weight"),
        ),
        Column(
            "importance_growth_per_yr",
            "Importance growth",
            "number",
            "Added to the importance for each year of horizon_yr, where loads have no prices.",
            unit="per yr",
            default=0.0,
        ),
        Column(
            "cost_per_kw",
            "Cost",
            "number",
            "The cost of each interruption, per kW. Price every load or none.",
            unit="per kW",
            aliases=("interruption cost",),
        ),
        Column(
            "cost_per_kwh",
            "Cost",
            "number",
            "The cost of energy not supplied, per kWh.",
            unit="per kWh",
            aliases=("value of lost load", "voll", "interruption cost"),
        ),
        Column(
            "customers",
            "Customers",
            "number",
            "The number of customers supplied.",
            aliases=("number of customers", "no of customers", "customer count"),
        ),
    ),
    aliases=("load", "load points"),
)

CRITERIA = Table(
    "Criteria",
    "Only to change the criteria: add or rescore levels, add criteria, or drop either.",
    (
        Column(
            "criterion", "Criterion", "text", "A default criterion, or a new one.", required=True
        ),
        Column("level", "Level", "text", "A level, or a band of numbers such as 10-20."),
        Column(
            "score",
            "Score",
            "raw",
            "1 to 10, where 10 calls most for monitoring. 'drop' removes the level, or the whole "
            "criterion if Level is blank.",
            required=True,
            aliases=("points",),
        ),
    ),
)

SETTINGS = Table(
    "Settings",
    "Only to change a setting. A blank value means the default.",
    (
        Column("key", "Key", "text", "The setting.", required=True, aliases=("setting", "name")),
        Column("value", "Value", "raw", "Its value."),
        Column("default", "Default", "raw", "For information; it is not read."),
        Column("meaning", "Meaning", "raw", "For information; it is not read."),
    ),
    aliases=("setting",),
)


def all_tables(criteria: Sequence[Criterion]) -> tuple[Table, ...]:
    return (breakers_table(criteria), COMPONENTS, SOURCES, LOADS, CRITERIA, SETTINGS)
