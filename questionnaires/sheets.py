"""Every sheet of a study and its columns. Reader, template and reference page come from here."""

from collections.abc import Sequence

from fahp import DEFAULT_CRITERIA, Criterion
from questionnaires.feeders.schema import CURVES, FAULTS, SECTIONS, SUBTRANSMISSION, TIES
from questionnaires.network.schema import BAYS, COMPONENTS, LOADS, SOURCES, TYPES
from questionnaires.register.schema import CRITERIA, FAILURES, WORK, breakers_table
from questionnaires.settings.schema import SETTINGS
from questionnaires.tables.catalogue import Catalogue
from questionnaires.tables.columns import Table
from questionnaires.trees.schema import EVENTS, GATES

IMPORTED = "Imported from"
"""How the Notes sheet of an imported study begins."""
SAVED_STUDY = "with its registers, updates and panel."
"""How the note on a downloaded study's Help sheet ends."""


def all_tables(criteria: Sequence[Criterion], for_risk: bool = True) -> tuple[Table, ...]:
    return (
        breakers_table(criteria, for_risk=for_risk),
        FAILURES,
        WORK,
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


SHEETS = Catalogue([t for t in all_tables(DEFAULT_CRITERIA, for_risk=False) if t is not WORK])
"""Work is too common a name to say what a sheet holds, so that one is known by its content."""
