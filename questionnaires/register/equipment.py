"""The rows of a mixed list of equipment that are no circuit breakers."""

import re
from collections.abc import Mapping

from questionnaires.tables.records import Records
from questionnaires.words import counted, key, listed, quoted

_KIND_HEADERS = (
    *("objecttype", "objektart", "eqart", "typeoftechnicalobject", "assettype", "equipmenttype"),
    *("assetclass", "equipmentclass", "assetregistercategory", "assetcategory"),
)
_DESCRIPTION = re.compile("descr|eqktx|bezeichnung")
_BREAKER = re.compile(r"\b([a-z]{0,2}cbs?|brkr?)\b|breaker|leistungsschalter", re.IGNORECASE)
_KIND_OF_BREAKER = re.compile(
    r"\b(recloser|coupler|feeder|incomer|section|sf6|vacuum|oil|air|gas|gis|tank|switchgear)\b",
    re.IGNORECASE,
)
_OTHER = re.compile(r"\b(transformer|switch|rmu|cable)s?\b", re.IGNORECASE)
# These stand at a breaker's own place, and often have its name in theirs.
_PART = re.compile(
    r"\b(relay|coil|monitor|sensor|heater|bushing|battery|arrester|disconnector|isolator|"
    r"earth(ing)? switch|breaker mechanism|parts?)\b(?!\W+(circuit )?(breaker|cb)\b)",
    re.IGNORECASE,
)


def description_in(attributes: Mapping[str, str]) -> str:
    """What a register calls a breaker whose id is a bare number."""
    found = (text for header, text in attributes.items() if _DESCRIPTION.search(key(header)))
    return next(found, "")[:60]


def other_equipment(records: Records) -> set[int]:
    """By a column of classes that names breakers among others, or by the description."""
    found: set[int] = set()
    for index, header in records.header.unknown.items():
        is_class = key(header) in _KIND_HEADERS
        if not is_class and not _DESCRIPTION.search(key(header)):
            continue
        texts = [str(value)[:200].replace("_", " ").strip() for value in records.cells(index)]
        kinds = set(texts) - {""}
        others = {kind for kind in kinds if _PART.search(re.split(r"\bwith\b", kind.lower())[0])}
        breakers = {kind for kind in kinds - others if _BREAKER.search(kind)}
        if is_class and breakers:
            rest = kinds - breakers
            others |= {
                kind for kind in rest if _OTHER.search(kind) or not _KIND_OF_BREAKER.search(kind)
            }
        rows = [row for row, text in enumerate(texts) if text in others and row not in found]
        if rows and others != kinds:
            found.update(rows)
            shown = listed(dict.fromkeys(quoted(texts[row]) for row in rows), 5)
            records.diagnostics.warning(
                records.sheet.at(records.numbers[rows[0]], index),
                f"Left out, as no circuit breakers by their {quoted(header)}: "
                f"{counted(len(rows), 'row')} ({shown}). To rank them, set "
                f"column.Breakers.{header}=ignore.",
            )
    return found
