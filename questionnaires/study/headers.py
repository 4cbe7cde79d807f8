"""Finding a sheet's header row, and the column that each header stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from questionnaires.files.sheet import Sheet, Value, address
from questionnaires.problems import Choice, Findings, Place
from questionnaires.study.columns import UNITS, Column, Match, Table, header_key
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
        if last == number + 1 and _holds_only_units(below):
            units = _texts(below)
            texts = {i: f"{text} {units.get(i, '')}".strip() for i, text in texts.items()}
            number = last
        found = {
            i: table.headers.get(header_key(picks.get(key(text), text)))
            for i, text in texts.items()
        }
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
                f"Rename {quoted(near)} if it is meant."
                if near
                else f"Add it, or set column.{table.name}.HEADER={column.name}."
            )
            message = f"The column {column.name} is missing. {advice}"
            findings.error(sheet.at(header.row, min(header.texts)), message)
    for index, match in header.matches.items():
        if match.unit_assumed:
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


def _holds_only_units(row: list[Value]) -> bool:
    texts = _texts(row)
    return (
        bool(texts)
        and all(isinstance(value, str) for value in row)
        and all(header_key(text) in _UNIT_KEYS for text in texts.values())
        # A row of data could consist of an id such as A or D; units leave the first cell free.
        and any(len(text) > 1 or i > 0 for i, text in texts.items())
    )
