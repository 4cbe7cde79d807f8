"""The names that people use for the default criteria and their levels."""

import re

from fahp import DEFAULT_CRITERIA
from questionnaires.words import key

_NAMES: dict[str, tuple[str, ...]] = {
    "location": (),
    "switching_current": ("switching duty",),
    "quenching_medium": ("quenching medium (type)", "quenching medium (CB type)", "arc quenching"),
    "drive_mechanism": ("drive mechanisms", "operating mechanism"),
    "age": ("life time",),
    "switching_frequency": ("operating frequency", "frequency of operation"),
    "accessibility": ("environmental conditions and accessibility",),
}
_ONLY_AS_HEADERS: dict[str, tuple[str, ...]] = {
    "location": ("indoor/outdoor", "installation type", "enclosure"),
    "switching_current": ("duty", "application", "bay type"),
    "quenching_medium": ("interrupting medium", "arc quenching medium", "medium", "interrupter"),
    "drive_mechanism": ("mechanism", "mechanism type", "drive", "drive type"),
    "switching_frequency": (
        *(
            f"{what} {per}"
            for what in ("operations", "switching operations", "ops", "switching frequency")
            for per in ("per year", "per yr", "year", "yr")
        ),
        "annual operations",
    ),
    "accessibility": ("access", "site access"),
}

CRITERION_HEADERS = {
    c.id: (*_NAMES[c.id], f"CRI.{number}", *_ONLY_AS_HEADERS.get(c.id, ()))
    for number, c in enumerate(DEFAULT_CRITERIA, 1)
}
_CRITERIA = {
    key(name): c.id
    for number, c in enumerate(DEFAULT_CRITERIA, 1)
    for name in (c.id, c.name, f"CRI.{number}", *_NAMES[c.id])
} | {"ageyr": "age", "ageyears": "age"}

LEVELS: dict[str, dict[str, tuple[str, ...]]] = {
    "location": {
        "indoor": ("indoors", "inside"),
        "outdoor": ("outdoors", "outside", "open air"),
        "encapsulated": ("GIS", "gas insulated", "gas insulated switchgear", "enclosed"),
    },
    "switching_current": {
        "transformer": ("transformers", "transformer feeder", "transformer bay", "trafo"),
        "line feeder": ("line", "feeder", "line bay", "overhead line"),
        "bus coupler": ("coupler", "bus tie", "bus section", "busbar coupler"),
        "compensator": ("reactor", "shunt reactor", "capacitor", "capacitor bank", "compensation"),
    },
    "quenching_medium": {
        "vacuum": ("VCB", "vac"),
        "SF6": ("SF6 gas", "sulphur hexafluoride", "sulfur hexafluoride"),
        "minimum oil": ("min oil", "low oil", "small oil volume", "MOCB"),
        "air": ("air blast", "compressed air", "ABCB"),
    },
    "drive_mechanism": {
        "pneumatic": ("compressed air", "pressure"),
        "spring": ("spring charged", "spring operated", "motor spring"),
        "hydraulic": ("hydraulics",),
    },
    "switching_frequency": {"low": ("l",), "medium": ("m", "med", "moderate"), "high": ("h",)},
    "accessibility": {
        "hard": ("hard accessibility", "difficult", "hard to reach", "remote"),
        "normal": ("normal accessibility", "easy"),
    },
}


def default_criterion(label: str) -> str | None:
    """The id of the default criterion that a label names, also as '1. Age' or 'Age (CRI.5)'."""
    bare = re.sub(r"^\s*(CRI\W?|C)?\d{1,2}[\s.):-]+|\s*\((CRI\W?|C)\d{1,2}\)\s*$", "", label)
    bare = re.sub(r"^\s*[A-Z]\s*[.):-]\s+", "", bare)
    return _CRITERIA.get(key(label)) or _CRITERIA.get(key(bare))
