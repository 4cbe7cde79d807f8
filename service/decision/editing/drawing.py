"""One substation's diagram, before it is stored."""

from service.decision.editing.drafts import attempt
from service.decision.network.results import Schematic
from service.decision.network.schematics import schematics
from service.study.content import Blobs, Content
from service.study.updates import Change


def schematic_of(old: Content, change: Change, blobs: Blobs, substation: str) -> Schematic:
    """Raises InputError for all that storing the change would be refused for."""
    inputs = attempt(old, change, blobs).inputs
    inputs.diagnostics.raise_errors()
    study, name = inputs.study, substation.casefold()
    assert study.network
    own = {c.id for c in study.network.components if c.substation.casefold() == name}
    return schematics(study.network, study.breakers, own)[0]
