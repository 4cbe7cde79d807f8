"""Every sheet of a study and its columns. Reader, template and reference page come from here."""

from collections.abc import Sequence
from dataclasses import replace

from fahp import Criterion
from questionnaires.feeders.schema import CURVES, FAULTS, SECTIONS, SUBTRANSMISSION, TIES
from questionnaires.study.columns import Column, Table
from questionnaires.study.network_schema import (
    BAYS,
    COMPONENTS,
    LOADS,
    SOURCES,
    SUBSTATION,
    TYPES,
    id_column,
)
from questionnaires.trees.schema import EVENTS, GATES
from questionnaires.vocabulary import CRITERION_HEADERS

_BREAKERS = Table(
    "Breakers",
    "One row for each breaker: what is known of its condition.",
    (
        id_column(
            "A name of its own. Use the same one in Components.",
            *("breaker", "circuit breaker", "cb", "asset", "equipment"),
        ),
        SUBSTATION,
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
        Column(
            "protection",
            "Protection",
            "text",
            "A gate of the Gates sheet, whose probability is then this breaker's chance of "
            "being stuck.",
            aliases=("protection scheme",),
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
    return (
        breakers_table(criteria),
        BAYS,
        TYPES,
        COMPONENTS,
        SOURCES,
        LOADS,
        EVENTS,
        GATES,
        SECTIONS,
        TIES,
        FAULTS,
        SUBTRANSMISSION,
        CURVES,
        CRITERIA,
        SETTINGS,
    )
