"""Which level of a criterion a text stands for: by its name, by its words, or by our assumption."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fahp import DEFAULT_CRITERIA, Criterion
from questionnaires.register.bands import bands_of
from questionnaires.vocabulary import LEVELS
from questionnaires.words import key

Words = tuple[str, ...]
Phrases = Mapping[str, Mapping[str, tuple[str, ...]]]
"""For each criterion and each of its levels, some wordings."""

# These decide the level whatever other words stand beside them.
_TELLING: Phrases = {
    "location": {
        "indoor": ("indoor", "indoors", "switchroom"),
        "outdoor": ("outdoor", "outdoors", "open air"),
        "encapsulated": (
            *("GIS", "gas insulated", "encapsulated"),
            *("indoor GIS", "GIS indoor", "outdoor GIS", "GIS outdoor"),
        ),
    },
    "switching_current": {
        "transformer": ("transformer", "trafo", "xfmr", "tx", "incomer"),
        "line feeder": ("overhead line", "OHL", "tie line", "transmission line"),
        "bus coupler": ("coupler", "bus tie", "bus section", "busbar section", "bustie"),
        "compensator": ("reactor", "capacitor", "cap bank", "compensator", "SVC", "STATCOM"),
    },
    "quenching_medium": {
        "vacuum": ("vacuum", "VCB"),
        "SF6": ("SF6", "hexafluoride", "puffer", "self blast", "GCB"),
        "minimum oil": ("minimum oil", "min oil", "low oil", "small oil", "oil minimum", "MOCB"),
        "air": ("air blast", "airblast", "air break", "air magnetic", "ABCB", "ACB"),
    },
    "drive_mechanism": {
        "pneumatic": ("pneumatic", "compressed air"),
        "spring": ("spring", "springs"),
        "hydraulic": (
            *("hydraulic", "hydromechanical", "hydro mechanical"),
            *("spring hydraulic", "hydraulic spring", "hydro spring"),
        ),
    },
    "switching_frequency": {"low": ("normal low",), "high": ("high eg auto reclosers",)},
    # CNAIM's access factors are types A to C.
    "accessibility": {"hard": ("type B", "type C"), "normal": ("type A",)},
}
# These decide only if nothing else is said: clean air is no air-blast breaker, nor CO2 gas SF6.
_BY_THEMSELVES: Phrases = {
    "location": {"indoor": ("ID", "I"), "outdoor": ("OD", "O")},
    "switching_current": {
        "transformer": ("incoming", "incoming feeder"),
        "line feeder": ("line", "feeder", "outgoing"),
        "bus coupler": ("tie", "section"),
    },
    "quenching_medium": {"SF6": ("gas",), "minimum oil": ("oil", "OCB"), "air": ("air",)},
    "drive_mechanism": {"pneumatic": ("air",), "spring": ("stored energy",)},
    "switching_frequency": {
        "low": ("low", "rare", "infrequent"),
        "medium": ("medium", "moderate"),
        "high": ("high", "frequent"),
    },
    "accessibility": {
        "hard": ("hard", "difficult", "remote", "restricted", "constrained", "poor"),
        "normal": ("normal", "easy", "good"),
    },
}
ASSUMED: Phrases = {
    "switching_current": {"line feeder": ("cable",), "transformer": ("generator",)},
    "quenching_medium": {"minimum oil": ("bulk oil", "oil bulk", "BOCB")},
    "drive_mechanism": {"pneumatic": ("solenoid",), "spring": ("magnetic actuator", "magnetic")},
}
"""Kinds that the paper does not score, under the level that we take to be most like each."""

_FILLERS = {
    *("cb", "circuit", "breaker", "type", "mechanism", "drive", "driven", "operated", "motor"),
    *("wound", "charged", "bay", "bank", "shunt", "filled", "interrupter", "access", "use"),
    *("accessibility", "usage", "very", "installation", "installed"),
}
_NEGATIONS = {"no", "non", "not", "free", "less", "without", "ex", "former", "formerly", "or"}
_DEFAULT_LEVELS = {criterion.id: criterion.scores for criterion in DEFAULT_CRITERIA}


class Meaning(NamedTuple):
    """`basis` is name, words or assumption. It is `plain` if no word of the text is left over."""

    level: str
    basis: str
    plain: bool = True


def words_of(text: str) -> Words:
    folded = unicodedata.normalize("NFKC", text).casefold().replace("e.g.", "eg")
    return tuple(re.findall(r"[^\W_]+", re.sub(r"\bsf\W?6", "sf6", folded)))


class Levels:
    """The levels of one criterion, other than bands of numbers."""

    def __init__(self, criterion: Criterion) -> None:
        def phrases(table: Phrases) -> dict[str, str]:
            own = table.get(criterion.id, {})
            return {
                text: level for level in own if level in criterion.scores for text in own[level]
            }

        def by_words(table: Phrases, basis: str) -> dict[Words, Meaning]:
            return {words_of(text): Meaning(level, basis) for text, level in phrases(table).items()}

        named = [level for level in criterion.scores if level not in bands_of(criterion.scores)]
        self._names = {key(text): level for text, level in phrases(LEVELS).items()}
        self._names |= {key(level) or level: level for level in named}
        self._added = {
            words: Meaning(level, "words")
            for level in named
            if criterion.id in _DEFAULT_LEVELS and level not in _DEFAULT_LEVELS[criterion.id]
            if (words := words_of(level))
        }
        self._telling = by_words(_TELLING, "words") | by_words(ASSUMED, "assumption")
        self._by_themselves = by_words(_BY_THEMSELVES, "words")

    def meaning(self, text: str) -> Meaning | None:
        """None if the text names no level, or more than one."""
        if level := self._names.get(key(text) or text):
            return Meaning(level, "name")
        words = words_of(text)
        if not words or _NEGATIONS.intersection(words):
            return None
        # A level that the study has added comes before our reading of the same words.
        if any(set(words) < set(own) for own in self._added):
            return None
        found, rest = _taken(words, self._added)
        if not found:
            found, rest = _taken(words, self._telling)
        weak, rest = _taken(rest, self._by_themselves)
        plain = _FILLERS.issuperset(filter(None, rest))
        found = found or (weak if plain else [])
        if len({meaning.level for meaning in found}) != 1:
            return None
        return min(found, key=lambda meaning: meaning.basis == "assumption")._replace(plain=plain)


def _taken(words: Iterable[str], phrases: Mapping[Words, Meaning]) -> tuple[list[Meaning], Words]:
    """The phrases among the words, the longest first; and the words with those blanked out."""
    rest, found = list(words), []
    for phrase in sorted(phrases, key=len, reverse=True):
        for start in range(len(rest) - len(phrase) + 1):
            if tuple(rest[start : start + len(phrase)]) == phrase:
                rest[start : start + len(phrase)] = [""] * len(phrase)
                found.append(phrases[phrase])
    return found, tuple(rest)


def is_unknown(text: str) -> bool:
    """Whether a text says that the value is not known. CNAIM writes Default."""
    return text == "?" or key(text) in (
        *("unknown", "na", "notknown", "tbd", "tbc", "nodata", "null", "default", "notrecorded"),
    )
