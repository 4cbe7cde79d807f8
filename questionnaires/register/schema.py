"""The sheets Breakers, Failures, Work and Criteria."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from fahp import Criterion
from questionnaires.network.schema import SUBSTATION
from questionnaires.register.recognition import by_values
from questionnaires.register.status import STATUSES
from questionnaires.tables.columns import Column, Table, id_column
from questionnaires.tables.declaring import choice, dated, flag, number, raw, text
from questionnaires.vocabulary import CRITERION_HEADERS
from questionnaires.words import key

# Fallbacks in capitals are the field names of SAP PM and of Maximo.
_ID = replace(
    id_column(
        "Its name. Use the same one in Components. Two substations may use the same name.",
        *("breaker", "circuit breaker", "cb", "asset", "equipment"),
    ),
    fallbacks=(
        *("ASSETNUM", "EQUNR", "equipment num", "Equipmentnummer", "asset reference"),
        *("asset identifier", "unique id", "plant number", "plant no", "device id", "device"),
        *("switchgear id", "switch", "operational name", "operating number", "designation"),
        *("technical identification number", "technical identification no", "TechIdentNo"),
        *(
            "technical id",
            "tech id",
            "TIDNR",
            "sort field",
            "EQFNR",
            "ASSETTAG",
            "inventory number",
        ),
        *("functional location", "functional loc", "func loc", "FLOC", "TPLNR"),
        *("Technischer Platz", "Techn. Platz"),
        *("description", "description of technical object", "equipment description", "EQKTX"),
    ),
)
_SUBSTATION = replace(
    SUBSTATION,
    fallbacks=("sub", "sub name", "substation id", "substation code", "switchyard", "Umspannwerk"),
)
_AGE = (
    raw(
        "age_yr",
        "Years in service, or a band such as 30-40. Leave blank if you give Commissioned.",
        aliases=("years in service", "service age", *CRITERION_HEADERS["age"]),
        fallbacks=("asset age", "current age"),
    ),
    dated(
        "commissioned",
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
            *("commissioning", "installed", "in service since"),
        ),
        fallbacks=(
            *("start-up date", "start-up date of the technical object", "INBDT", "START_FROM"),
            *("commission date", "commission year", "energisation date", "energization date"),
            *("Inbetriebnahme", "Inbetriebnahmedatum", "in Betrieb ab"),
            *("year built", "build year", "year of manufacture", "date of manufacture", "YoM"),
            *("manufacture year", "manufacture date", "manufacturing year", "year manufactured"),
            *("mfg year", "mfg date", "construction year", "year of construction", "ConstructYear"),
            *("constr. year", "CONSTYEAR", "BAUJJ", "Baujahr"),
        ),
    ),
)
# These count only where the values below them are levels.
_CRITERION_FALLBACKS = {
    "location": ("placement", "situation", "environment", "installation", "ID/OD", "in/out"),
    "switching_current": ("function", "bay function", "circuit type", "circuit function", "role"),
    "quenching_medium": (
        *("interruption medium", "extinguishing medium", "arc extinction", "interrupter type"),
        *("breaker type", "CB type", "technology", "Löschmedium", "Löschmittel"),
    ),
    "drive_mechanism": (
        "operating mechanism type",
        "operator",
        "operator type",
        "actuator",
        "Antrieb",
    ),
    "switching_frequency": ("number of operations", "no of operations", "operations", "usage"),
    "accessibility": ("access factor", "access type", "ease of access"),
}
_OTHERS = (
    flag(
        "monitored",
        "yes if it has online monitoring. It then stays in the network but is not ranked.",
        aliases=("already monitored", "is monitored", "online monitoring", "has monitoring"),
        blank="no",
    ),
    number(
        "monitoring_cost",
        "The price of fitting monitoring to this breaker.",
        unit="money",
        aliases=("cost of monitoring", "monitor cost", "retrofit cost"),
        blank="the setting; a plan needs one or the other",
    ),
    text(
        "protection",
        "A gate of the Gates sheet, whose probability is then this breaker's chance of "
        "being stuck.",
        aliases=("protection scheme",),
    ),
)
_STATUS = raw(
    "status",
    "Only breakers in service are ranked. A blank counts as in service.",
    options=STATUSES,
    fallbacks=(
        *("asset status", "equipment status", "service status", "operational status"),
        *("operating status", "lifecycle status", "lifecycle state", "state"),
        *("system status", "SysStatus", "STTXT", "user status", "USTXT", "Anwenderstatus"),
        *("in service", "active"),
    ),
)
_RETIRED = dated(
    "retired",
    "The year or date on which it left service, or will. A year counts from its first day.",
    fallbacks=(
        *(
            f"{what} {when}"
            for what in ("retired", "retirement", "decommissioned", "decommissioning", "disposal")
            for when in ("date", "year")
        ),
        *("date retired", "year retired", "decommissioned", "planned retirement", "retirement"),
    ),
    blank="it stays in service",
)
_FOR_RISK = (
    number(
        "load_kw",
        "Risk method, for a breaker outside the network: the mean load that depends on it alone.",
        aliases=("mean load", "average load"),
        blank="it is taken to save like the median breaker",
    ),
    number(
        "customers",
        "Risk method: the customers of that load.",
        aliases=("number of customers", "no of customers", "customer count"),
        fallbacks=("customers served", "customers supplied"),
        blank="none",
    ),
    number(
        "failure_cost",
        "Risk method: what a major failure costs beyond mending the defect in time. Leave out "
        "lost supply.",
        unit="money",
        aliases=("cost of failure",),
        blank="the setting",
    ),
    number(
        "monitoring_cost_per_yr",
        "Risk method: the monitor's yearly running cost.",
        label="Monitoring upkeep",
        unit="money per yr",
        aliases=("upkeep", "annual monitoring cost", "yearly monitoring cost"),
        blank="the setting",
    ),
    dated(
        "monitored_since",
        "Risk method: the year or date on which its monitor was fitted.",
        blank="if it is monitored, its failures and years stay out of the fit",
    ),
)


RIVALS = {"age_yr": "commissioned", "commissioned": "age_yr"}
"""Columns that say the same thing, so that a newer value in one outdates the other."""


def breakers_table(
    criteria: Sequence[Criterion],
    level_picks: Callable[[str], Mapping[str, str]] = lambda column: {},
    for_risk: bool = True,
) -> Table:
    """The Breakers sheet, with a column for each criterion. A criterion keeps its name."""
    columns = [_ID, _SUBSTATION]
    for criterion in criteria:
        columns += _AGE if criterion.id == "age" else [_criterion_column(criterion)]
    columns += _OTHERS
    if all(criterion.id != "status" for criterion in criteria):
        columns.append(_STATUS)
    taken = {key(criterion.id) for criterion in criteria}
    later = [c for c in (_RETIRED, *_FOR_RISK) if not taken & {key(c.name), key(c.label)}]
    columns += [c if for_risk or c is _RETIRED else c.made_dormant() for c in later]
    return Table(
        "Breakers",
        "One row for each breaker: what is known of its condition. Other columns are kept, to "
        "show and export.",
        tuple(columns),
        ("breaker", "circuit breakers", "cbs", "breaker register", "asset register", "assets"),
        partial(by_values, [c for c in columns if not c.dormant], criteria, level_picks),
        by_headers=True,
        any_list=("id", "substation", "status", *(column.name for column in later)),
    )


def _criterion_column(criterion: Criterion) -> Column:
    return Column(
        criterion.id,
        criterion.name,
        "raw",
        criterion.description,
        aliases=CRITERION_HEADERS.get(criterion.id, ()),
        options=dict.fromkeys(criterion.scores, ()),
        fallbacks=_CRITERION_FALLBACKS.get(criterion.id, ()),
    )


_BREAKER = text(
    "breaker",
    "Its id in Breakers, or in a register.",
    required=True,
    aliases=("breaker id", "circuit breaker", "cb"),
    fallbacks=("id", *_ID.aliases, "ASSETNUM", "EQUNR"),
)
_ITS_SUBSTATION = replace(
    SUBSTATION, help="Only needed where several substations use the breaker's name."
)
FAILURES = Table(
    "Failures",
    "Risk method: a row for each major failure of a breaker. Set records_from to the day on which "
    "the records begin, and list the breakers that have been retired since in Breakers.",
    (
        _BREAKER,
        raw(
            "date",
            "When it failed. A year counts as its middle.",
            required=True,
            aliases=("failure date", "date of failure", "failed on"),
            fallbacks=("malfunction start", "AUSVN", "FAILDATE", "failed", "year", "failure year"),
        ),
        _ITS_SUBSTATION,
        text(
            "severity",
            "Rows that say minor are left out.",
            aliases=("failure class", "major or minor"),
            blank="major",
        ),
    ),
    aliases=("failure records", "failure history"),
)

MONITOR = "monitor"
WORK = Table(
    "Work",
    "A row for each job that was done on a breaker. A monitor counts from its day, and its cost is "
    "set against the budget of an adopted plan.",
    (
        _BREAKER,
        choice(
            "action",
            "What was done. An overhaul or a replacement is only listed, and changes no figure.",
            required=True,
            options={
                MONITOR: ("monitoring", "monitor fitted", "fit monitor"),
                "overhaul": ("overhauled",),
                "replace": ("replaced", "replacement"),
            },
        ),
        dated("date", "The day on which it was finished.", required=True),
        number(
            "cost",
            "All that it cost, with any one-off cost of the substation.",
            unit="money",
            blank="a monitor counts at its price",
        ),
        _ITS_SUBSTATION,
    ),
)

CRITERIA = Table(
    "Criteria",
    "Only to change the criteria: add or rescore levels, add criteria, drop either, or group them.",
    (
        text("criterion", "A default criterion, or a new one.", required=True),
        text("level", "A level, or a band of numbers such as 10-20.", refers=True),
        raw(
            "score",
            "1 to 10, where 10 calls most for monitoring. 'drop' removes the level, or the whole "
            "criterion if Level is blank.",
            aliases=("points",),
            blank="the row only gives a group",
        ),
        text(
            "group",
            "Questionnaires compare a group's criteria with each other, and the groups as wholes.",
            groups=True,
        ),
    ),
)
