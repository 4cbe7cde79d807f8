"""Finding a sheet's header row, and the column that each header stands for."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from questionnaires.files.sheet import Sheet, Value, address
from questionnaires.problems import Choice, Diagnostics, Place
from questionnaires.tables.columns import Column, Header, Match, Table
from questionnaires.tables.header_units import BRACKETED, by_name_and_unit, refuse_unread_units
from questionnaires.tables.quantities import is_unit
from questionnaires.tables.shown_units import contradicts
from questionnaires.tables.units import LEADING_UNITS, UNITS, factor_of, header_key
from questionnaires.words import did_you_mean, key, listed, nearest, quoted, tidy

_SEARCHED_ROWS = 60
_SIGN = re.compile("[%‰¢$€£¥₺₽]")
_UNIT_KEYS = {header_key(unit) for units in UNITS.values() for unit in units}


def find_header(
    sheet: Sheet, table: Table, picks: Mapping[str, str] | None = None
) -> Header | None:
    """The row near the top that names the most columns of the table."""
    rows = list(islice(sheet.cells.rows.items(), _SEARCHED_ROWS))
    end = rows[-1][0] if rows else 0
    merged = [a for a in sheet.cells.merged if a.bottom - a.top in (1, 2) and a.top < end]
    picks, best, most = picks or {}, None, (0, False)
    for index, (number, row) in enumerate(rows):
        texts = _texts(row)
        # In a header of two rows, a title may be merged down from the upper one.
        for area in merged:
            if area.top < number <= area.bottom and area.left == area.right:
                for title in _texts([sheet.cells.get(area.top, area.left)]).values():
                    texts[area.left] = title
        last, below = rows[index + 1] if index + 1 < len(rows) else (number, [])
        if last == number + 1 and _is_units_row(below, texts, table):
            units = _texts(below)
            texts = {i: _with_unit(table, text, units.get(i, "")) for i, text in texts.items()}
            number = last
        found = {i: _match(table, text, picks.get(key(text))) for i, text in texts.items()}
        matches = {i: match for i, match in found.items() if match}
        ignored = frozenset(i for i in texts if key(picks.get(key(texts[i]), "")) == "ignore")
        header = Header(number, texts, matches, ignored=ignored)
        if (merit := (len(header.names), len(texts) > 1)) > most:
            best, most = header, merit
    return best


def settle_header(
    sheet: Sheet, table: Table, picks: Mapping[str, str], diagnostics: Diagnostics
) -> Header | None:
    """One header for each column. A required one that is missing is reported."""
    for pick in picks.values():
        if key(pick) != "ignore" and not _match(table, pick, None):
            names = listed((column.name for column in table.columns), 40)
            diagnostics.error(
                Place(), f"A setting picks the column {quoted(pick)}. {table.name} has: {names}."
            )
    header = find_header(sheet, table, picks)
    if header is None:
        names = listed(column.name for column in table.columns if column.required)
        message = f"No header row was found. Put a row with the headers {names} above the data."
        diagnostics.error(sheet.at(next(iter(sheet.cells.rows)), 0), message)
        return None
    if table.by_values:
        header = table.by_values(sheet, header, picks, diagnostics)
    header = _without_rivals(sheet, table, header, picks, diagnostics)
    unread = refuse_unread_units(sheet, table, header, picks, diagnostics)
    doubts = {index: doubt for index, doubt in header.doubts.items() if index not in unread}
    header = replace(header, ignored=header.ignored.union(unread), doubts=doubts)
    lacking = table.lacking(header)
    if table.by_values and not lacking:
        _report_kept(sheet, table, header, diagnostics)
    else:
        _report_ignored(sheet, table, header, diagnostics)
    for column in (c for c in lacking if not any(c in own for own in unread.values())):
        advice = f"Add it, or set column.{table.name}.HEADER={column.name}."
        if near := nearest(column.name, header.unknown.values()):
            advice = f"If {quoted(near)} is meant, rename it {quoted(column.header)}"
            advice += ", with the unit that applies." if column.unit else "."
        message = f"The column {column.name} is missing. {advice}"
        diagnostics.error(sheet.at(header.row, min(header.texts)), message)
    _report_units(sheet, header, picks, diagnostics)
    return header


def _absent(table: Table, header: Header) -> list[Column]:
    return [column for column in table.columns if column.name not in header.names]


def _choice(table: Table, header: Header, index: int) -> Choice:
    """Lets the user say which of the absent columns a header stands for."""
    absent, text = _absent(table, header), header.texts[index]
    names = [c.name for c in absent] + [f"{c.label} (MW)" for c in absent if c.unit == "kW"]
    label = f"The column {quoted(text)} of {table.name}"
    return Choice(f"column.{table.name}.{text}", label, (*names, "ignore"))


def _without_rivals(
    sheet: Sheet, table: Table, header: Header, picks: Mapping[str, str], diagnostics: Diagnostics
) -> Header:
    texts, matches = header.texts, header.matches
    picked = {index for index in matches if key(texts[index]) in picks}
    chosen: dict[str, int] = {}
    outranked = {}
    for index, match in sorted(matches.items(), key=lambda m: (m[0] not in picked, m[1].rank)):
        name = match.column.name
        if (first := chosen.setdefault(name, index)) == index:
            continue
        # A weaker alias, such as Name beside Asset ID, is another thing; a like one is a rival.
        weaker = match.is_fallback or (name == "id" and matches[first].rank != match.rank)
        if weaker or (first in picked and index not in picked):
            outranked[index] = match
        else:
            diagnostics.error(
                sheet.at(header.row, index),
                f"{quoted(texts[index])} and {quoted(texts[first])} in "
                f"{address(header.row, first)} both stand for {name}. Rename or remove one.",
                _choice(table, header, index) if key(texts[index]) != key(texts[first]) else None,
            )
    return replace(header, matches={i: matches[i] for i in chosen.values()}, outranked=outranked)


def _report_ignored(sheet: Sheet, table: Table, header: Header, diagnostics: Diagnostics) -> None:
    absent = _absent(table, header)
    missed = any(column.required or column.options for column in absent)
    for index, text in header.unknown.items():
        hint = did_you_mean(text, [column.name for column in absent])
        report = diagnostics.warning if hint or missed else diagnostics.notice
        message = f"The column {quoted(text)} is not known and was ignored.{hint}"
        choice = _choice(table, header, index) if absent else None
        report(sheet.at(header.row, index), message, choice)


def _report_kept(sheet: Sheet, table: Table, header: Header, diagnostics: Diagnostics) -> None:
    unknown = header.unknown
    for index, doubt in header.doubts.items():
        diagnostics.warning(
            sheet.at(header.row, index),
            f"The column {quoted(unknown.pop(index))} is only shown and exported. {doubt}",
            _choice(table, header, index),
        )
    if unknown:
        diagnostics.notice(
            sheet.at(header.row, min(unknown)),
            f"These columns are only shown and exported: {listed(map(quoted, unknown.values()))}.",
        )


def _report_units(
    sheet: Sheet, header: Header, picks: Mapping[str, str], diagnostics: Diagnostics
) -> None:
    for index, match in header.matches.items():
        text, place = header.texts[index], sheet.at(header.row, index)
        if match.column.unit == "per yr" and re.search("mtbf|mttf|meantime", key(text)):
            message = f"{quoted(text)} is a time, not a rate. Add a column with 1 over it."
            diagnostics.error(place, message)
        elif match.unit_assumed and key(text) in picks:
            diagnostics.warning(
                place,
                f"{quoted(text)} is read as {match.column.header}, with no conversion. If "
                "it has another unit, convert the values or name that unit in the setting.",
            )
        elif match.unit_assumed:
            diagnostics.notice(
                place,
                f"{quoted(text)} names no unit; {match.column.unit} is assumed. "
                f"Write {quoted(match.column.header)}, or the unit that applies.",
            )


def _texts(row: list[Value]) -> dict[int, str]:
    return {
        i: text for i, v in enumerate(row[:1000]) if isinstance(v, str) and (text := tidy(v[:300]))
    }


def _match(table: Table, text: str, pick: str | None) -> Match | None:
    """A column that the user has picked keeps the unit in its header, unless the pick has one."""
    match = table.headers.get(header_key(text if pick is None else pick))
    match = match or by_name_and_unit(table, text if pick is None else pick)
    if pick is None or not match or not (unit := match.column.unit) or match.factor != 1:
        return match
    if re.search(r"[(\[]", pick):
        return match._replace(unit_assumed=False)
    bracketed = BRACKETED.search(text)
    words = re.split(r"[ _]", text)
    endings = [bracketed[1]] if bracketed else [" ".join(words[i:]) for i in range(1, len(words))]
    endings += [word for word in words[:1] if word.casefold() in LEADING_UNITS and not bracketed]
    if factor := next(filter(None, (factor_of(ending, unit) for ending in endings)), None):
        return match._replace(factor=factor, unit_assumed=False)
    return match._replace(unit_assumed=bool(bracketed) or unit not in ("money", "share", "yr"))


def _with_unit(table: Table, text: str, unit: str) -> str:
    """A header with the unit below it. If it has one already, the two must not multiply."""
    match = _match(table, text, None)
    if not (unit and match and match.column.is_quantity) or match.unit_assumed:
        return f"{text} {unit}".strip()
    if not contradicts(unit, match.column.unit, match.factor):
        return text
    return f"{text} {unit}" if match.factor == 1 else f"{text} or {unit}"


def _is_units_row(row: list[Value], above: Mapping[int, str], table: Table) -> bool:
    """Whether a row holds only units. One with an id does not, even if that is A or S."""
    texts = _texts(row)
    if not texts or not all(isinstance(value, str) for value in row):
        return False
    if all(text[0] in "([" for text in texts.values()):
        return True
    for index, text in texts.items():
        match = table.headers.get(header_key(above.get(index, "")))
        if match and match.column.kind == "text" and key(text):
            return False
    known = [
        header_key(text) in _UNIT_KEYS or is_unit(text)
        for text in texts.values()
        if key(text) or _SIGN.search(text)
    ]
    return any(known) and (all(known) or 0 not in texts)
