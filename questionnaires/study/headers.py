"""Finding a sheet's header row, and the column that each header stands for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from questionnaires.files.sheet import Sheet, Value, address
from questionnaires.problems import Choice, Findings, Place
from questionnaires.study.columns import UNITS, Column, Match, Table, factor_of, header_key
from questionnaires.words import did_you_mean, key, listed, nearest, quoted, tidy

_SEARCHED_ROWS = 60
_UNIT_KEYS = {header_key(unit) for units in UNITS.values() for unit in units}


@dataclass(frozen=True)
class Header:
    """`row` is the header's last row. `matches` and `texts` are by position in the row."""

    row: int
    texts: dict[int, str]
    matches: dict[int, Match]

    @property
    def names(self) -> set[str]:
        return {match.column.name for match in self.matches.values()}


def find_header(
    sheet: Sheet, table: Table, picks: Mapping[str, str] | None = None
) -> Header | None:
    """The row near the top that names the most columns of the table."""
    rows = list(islice(sheet.cells.rows.items(), _SEARCHED_ROWS))
    merged = (
        [
            area
            for area in sheet.cells.merged
            if area.bottom - area.top in (1, 2) and area.top < rows[-1][0]
        ]
        if rows
        else []
    )
    picks, best = picks or {}, None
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
            texts = {i: f"{text} {units.get(i, '')}".strip() for i, text in texts.items()}
            number = last
        found = {i: _match(table, text, picks.get(key(text))) for i, text in texts.items()}
        header = Header(number, texts, {i: match for i, match in found.items() if match})
        if (len(header.names), len(texts) > 1) > (
            (len(best.names), len(best.texts) > 1) if best else (0, False)
        ):
            best = header
    return best


def settle_header(
    sheet: Sheet, table: Table, picks: Mapping[str, str], findings: Findings
) -> Header | None:
    """One header for each column, or None if a required one is missing."""
    required = [column for column in table.columns if column.required]
    for pick in picks.values():
        if key(pick) != "ignore" and header_key(pick) not in table.headers:
            names = listed((column.name for column in table.columns), 40)
            findings.error(
                Place(), f"A setting picks the column {quoted(pick)}. {table.name} has: {names}."
            )
    header = find_header(sheet, table, picks)
    if header is None:
        names = listed(column.name for column in required)
        message = f"No header row was found. Put a row with the headers {names} above the data."
        findings.error(sheet.at(next(iter(sheet.cells.rows)), 0), message)
        return None
    texts = header.texts

    def choice(index: int, columns: list[Column]) -> Choice:
        names = [c.name for c in columns] + [f"{c.label} (MW)" for c in columns if c.unit == "kW"]
        label = f"The column {quoted(texts[index])} of {table.name}"
        return Choice(f"column.{table.name}.{texts[index]}", label, (*names, "ignore"))

    chosen: dict[str, int] = {}
    for index, match in sorted(header.matches.items(), key=lambda item: item[1].rank):
        name = match.column.name
        first = chosen.setdefault(name, index)
        # A weaker alias, such as Name beside Asset ID, is another thing; a like one is a rival.
        if first != index and (header.matches[first].rank == match.rank or name != "id"):
            findings.error(
                sheet.at(header.row, index),
                f"{quoted(header.texts[index])} and {quoted(header.texts[first])} in "
                f"{address(header.row, first)} both stand for {name}. Rename or remove one.",
                choice(index, [c for c in table.columns if c.name not in header.names])
                if key(header.texts[index]) != key(header.texts[first])
                else None,
            )
    header = Header(header.row, header.texts, {i: header.matches[i] for i in chosen.values()})
    unknown = {i: text for i, text in header.texts.items() if i not in header.matches}
    absent = [column for column in table.columns if column.name not in chosen]
    aged = bool(header.names & {"age_yr", "commissioned"})
    missed = any(c.required or c.options or (c.name == "age_yr" and not aged) for c in absent)
    for index, text in unknown.items():
        if key(picks.get(key(text), "")) == "ignore":
            continue
        hint = did_you_mean(text, [column.name for column in absent])
        report = findings.warning if hint or missed else findings.notice
        message = f"The column {quoted(text)} is not known and was ignored.{hint}"
        report(sheet.at(header.row, index), message, choice(index, absent) if absent else None)
    for column in absent:
        if column.required:
            near = nearest(column.name, unknown.values())
            advice = (
                f"If {quoted(near)} is meant, rename it {quoted(column.header)}"
                + (", with the unit that applies." if column.unit else ".")
                if near
                else f"Add it, or set column.{table.name}.HEADER={column.name}."
            )
            message = f"The column {column.name} is missing. {advice}"
            findings.error(sheet.at(header.row, min(header.texts)), message)
    for index, match in header.matches.items():
        if match.column.unit == "per yr" and re.search("mtbf|mttf|meantime", key(texts[index])):
            message = f"{quoted(texts[index])} is a time, not a rate. Add a column with 1 over it."
            findings.error(sheet.at(header.row, index), message)
        elif match.unit_assumed and key(texts[index]) in picks:
            findings.warning(
                sheet.at(header.row, index),
                f"{quoted(texts[index])} is read as {match.column.header}, with no conversion. If "
                "it has another unit, convert the values or name that unit in the setting.",
            )
        elif match.unit_assumed:
            findings.notice(
                sheet.at(header.row, index),
                f"{quoted(header.texts[index])} names no unit; {match.column.unit} is assumed. "
                f"Write {quoted(match.column.header)}, or the unit that applies.",
            )
    return None if any(column.required for column in absent) else header


def _texts(row: list[Value]) -> dict[int, str]:
    return {
        i: text for i, v in enumerate(row[:1000]) if isinstance(v, str) and (text := tidy(v[:300]))
    }


def _match(table: Table, text: str, pick: str | None) -> Match | None:
    """A column that the user has picked keeps the unit in its header, unless the pick has one."""
    match = table.headers.get(header_key(text if pick is None else pick))
    if pick is None or not match or not (unit := match.column.unit) or match.factor != 1:
        return match
    if re.search(r"[(\[]", pick):
        return match._replace(unit_assumed=False)
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]\W*$", text)
    words = re.split(r"[ _]", text)
    endings = [bracketed[1]] if bracketed else [" ".join(words[i:]) for i in range(1, len(words))]
    if factor := next(filter(None, (factor_of(ending, unit) for ending in endings)), None):
        return match._replace(factor=factor, unit_assumed=False)
    return match._replace(unit_assumed=bool(bracketed) or unit not in ("money", "share", "yr"))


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
    known = [header_key(text) in _UNIT_KEYS for text in texts.values() if key(text) or "%" in text]
    return any(known) and (all(known) or 0 not in texts)
