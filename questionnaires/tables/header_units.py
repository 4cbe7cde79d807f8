"""Headers made of a known name and a unit. The unit is converted or refused, and never dropped."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice

from questionnaires.files.sheet import Sheet
from questionnaires.problems import Choice, Diagnostics
from questionnaires.tables.columns import Column, Header, Match, Table
from questionnaires.tables.quantities import YEAR, has_magnitude, is_remark, looks_like_a_unit
from questionnaires.tables.units import factor_of, header_key
from questionnaires.words import key, quoted

_WORD = re.compile(r"[^\W_]+")
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\W*$")


def _splits(table: Table, text: str) -> Iterator[tuple[Match, str]]:
    """Each column whose name the text begins with, and the rest of the text."""
    for word in islice(_WORD.finditer(text), 7):
        if rest := text[word.end() :].strip(" _,:"):
            for match in table.quantities.get(header_key(text[: word.end()]), ()):
                yield match, rest


def by_name_and_unit(table: Table, text: str) -> Match | None:
    for match, rest in _splits(table, text):
        if looks_like_a_unit(rest) and (factor := factor_of(rest, match.column.unit)):
            return match._replace(factor=factor)
        if rest[0] in "([" and is_remark(rest):
            return table.headers.get(header_key(text.removesuffix(rest)))
    return None


def refuse_unread_units(
    sheet: Sheet, table: Table, header: Header, picks: Mapping[str, str], diagnostics: Diagnostics
) -> dict[int, list[Column]]:
    """By position, the headers that are refused, each with the columns that it may stand for."""
    unread = {}
    for index, text in header.texts.items():
        if index in header.unknown:
            splits = [
                (own, rest)
                for own, rest in _splits(table, text)
                if not own.is_fallback
                and own.column.name not in header.names
                and _is_meant_as_unit(rest, table)
            ]
        elif index in header.matches and key(text) in picks:
            splits = _dropped_by_pick(header.matches[index], text, picks[key(text)])
        else:
            continue
        if splits:
            column, rest = splits[-1][0].column, splits[-1][1]
            rest = found[1] if (found := BRACKETED.match(rest)) else rest
            unread[index] = [own.column for own, _ in splits]
            setting = f"column.{table.name}.{text}"
            diagnostics.error(
                sheet.at(header.row, index),
                f"The unit {quoted(rest)} is not understood for {column.name}. Convert the values "
                f"and head the column {quoted(column.header)}; if it holds something else, set "
                f'"{setting}=ignore".',
                Choice(setting, f"The column {quoted(text)} of {table.name}", ("ignore",)),
            )
    return unread


def _dropped_by_pick(match: Match, text: str, pick: str) -> list[tuple[Match, str]]:
    """A pick that names a unit of its own overrules the header's."""
    found = BRACKETED.search(text)
    if not found or not match.column.is_quantity or BRACKETED.search(pick) or match.factor != 1:
        return []
    unread = factor_of(found[1], match.column.unit) is None and has_magnitude(found[1])
    return [(match, found[0])] * unread


def _is_meant_as_unit(rest: str, table: Table) -> bool:
    """'Load name' is another thing than a load, and a register's 'Age (band)' may be."""
    if rest[0] not in "([":
        first = _WORD.search(rest)
        return looks_like_a_unit(rest[: first.end()] if first else rest)
    return looks_like_a_unit(rest) if table.by_values else not YEAR.search(rest)
