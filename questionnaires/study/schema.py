"""Every sheet of a study and its columns. Reader, template and reference page come from here."""

from collections.abc import Sequence

from fahp import Criterion
from questionnaires.feeders.schema import CURVES, FAULTS, SECTIONS, SUBTRANSMISSION, TIES
from questionnaires.register.schema import CRITERIA, breakers_table
from questionnaires.study.columns import Column, Table
from questionnaires.study.network_schema import (
    BAYS,
    COMPONENTS,
    LOADS,
    SOURCES,
    TYPES,
)
from questionnaires.trees.schema import EVENTS, GATES

IMPORTED = "Imported from"
"""How the Notes sheet of an imported study begins."""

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
