"""One substation's diagram, before it is stored."""

from questionnaires.problems import Diagnostics
from service.decision.inputs import Case, study_of
from service.decision.network.results import Schematic
from service.decision.network.schematics import schematics


def schematic_of(case: Case, substation: str) -> Schematic:
    """Raises InputError for all that storing the study would be refused for."""
    study = study_of(case, diagnostics := Diagnostics())
    diagnostics.raise_errors()
    assert study.network
    name = substation.casefold()
    own = {c.id for c in study.network.components if c.substation.casefold() == name}
    return schematics(study.network, study.breakers, own)[0]
