"""What the columns of a list of pairs are: by their headers, or else by what they hold."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise

from questionnaires.files.sheet import Sheet
from questionnaires.judgments.candidate import identity, is_label
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.clues import bound_in, expert_in
from questionnaires.words import key

Columns = dict[str, int]

_CRITERION = r"(criterion|criteria|factor|element|item|option)?"
_EITHER = r"(a(or)?b|1(or)?2|1a(or)?2b|a1(or)?b2)?"
_ROLES = {
    "a": rf"{_CRITERION}a|(criterion|criteria|factor|item)[1i]|(first|left|row){_CRITERION}",
    "b": rf"{_CRITERION}b|(criterion|criteria|factor|item)[2j]|(second|right|column){_CRITERION}",
    "side": rf"(which|whichone)?(is|matters)?more(important)?{_EITHER}|aorb|side|winner"
    rf"|preferred{_CRITERION}",
    "loser": rf"(which|whichone)?(is|matters)?less(important)?{_EITHER}|loser",
    "tick_a": rf"{_CRITERION}a(is|matters)?more(important)?",
    "tick_b": rf"{_CRITERION}b(is|matters)?more(important)?",
    "intensity": r"(intensity|scale|strength|value|judge?ment|(by)?howmuch(more)?)?(1(to)?9)?",
    "expert": r"(expert|respondent|participant|decisionmaker)(name|id|no)?",
    "context": r"context|within|withrespectto|wrt|parent|under|cluster|goal",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_BOUNDS = ("lower", "middle", "upper")


def _roles(sheet: Sheet, row: int, span: range) -> Columns:
    """A header may start in the row above."""
    columns: Columns = {}
    for number in (row, row - 1):
        values = sheet.cells.rows.get(number, [])[span.start : span.stop]
        barred = () if number == row else ("a", "b", "expert", "context")
        for index, value in enumerate(values, span.start):
            if not isinstance(value, str) or index in columns.values() or not key(value[:60]):
                continue
            text = key(value[:60])
            for role, pattern in _PATTERNS.items():
                if pattern.fullmatch(text) and role not in barred:
                    columns.setdefault(role, index)
            if len(value) < 20 and not expert_in(value) and (bound := bound_in(value)) is not None:
                columns.setdefault(_BOUNDS[bound], index)
    whole = set(_BOUNDS) <= set(columns)
    return {role: index for role, index in columns.items() if whole or role not in _BOUNDS}


def by_headers(sheet: Sheet, row: int) -> list[Columns]:
    """Those of each list that has its header in this row."""
    values = sheet.cells.rows[row][:200]
    starts = [
        index
        for index, value in enumerate(values)
        if isinstance(value, str) and 0 < len(value) < 60 and _PATTERNS["a"].fullmatch(key(value))
    ]
    # A list's first columns, such as its numbering, stand just before the A.
    edges = [0, *(start - (values[start - 1] != "") for start in starts[1:]), 200] * bool(starts)
    found = []
    for columns in (_roles(sheet, row, range(*ends)) for ends in pairwise(edges)):
        if not {"a", "b"} <= set(columns):
            continue
        # A row that compares criteria which are themselves called A and B is no header.
        answers = any(try_judgment(sheet.cells.get(row, index)) for index in columns.values())
        experts = any(expert_in(str(value)) for value in values[columns["b"] :])
        if (experts or {"intensity", "middle"} & set(columns)) and not answers:
            found.append(columns)
    return found


def by_content(sheet: Sheet) -> Iterator[tuple[list[Columns], int, list[int]]]:
    """Two columns that hold nearly all pairs of a few names, under any headers."""
    get, first = sheet.cells.get, list(islice(sheet.cells.rows, 500))
    for a, b in ((a, b) for a, b in combinations(range(8), 2) if b - a <= 3):
        pairs = {
            row: frozenset((identity(str(get(row, a))), identity(str(get(row, b)))))
            for row in first
            if is_label(get(row, a)) and is_label(get(row, b))
        }
        start = next((row for row in list(pairs)[:5] if _begins_all_pairs(pairs, row)), None)
        if start is None:
            continue
        rows = [row for row in sheet.cells.rows if row >= start]
        roles = _roles(sheet, start - 1, range(100))
        columns = {role: at for role, at in roles.items() if at not in (a, b)} | {"a": a, "b": b}
        judged = [c for c in range(a + 1, b + 40) if _holds_judgments(sheet, c, list(pairs), start)]
        # Beside a column that names the side, further figures are worked out, and no experts'.
        if (len(judged) == 1 or (judged and "side" in columns)) and "middle" not in columns:
            columns["intensity"] = min(judged, key=lambda c: _has_fractions(sheet, c, list(pairs)))
        if judged:
            yield [columns], max(start - 1, 0), rows
            return


def _begins_all_pairs(pairs: dict[int, frozenset[str]], start: int) -> bool:
    names = set(pairs[start])
    for row, pair in pairs.items():
        names |= pair if row > start and pair & names else set()
    own = [pair for row, pair in pairs.items() if row >= start and pair <= names]
    wanted = len(names) * (len(names) - 1) / 2
    return len(names) > 2 and len(set(own)) >= 0.8 * wanted and all(len(pair) == 2 for pair in own)


def _holds_judgments(sheet: Sheet, column: int, rows: Sequence[int], start: int) -> bool:
    values = [v for row in rows if row >= start and not is_blank(v := sheet.cells.get(row, column))]
    return sum(bool(try_judgment(str(v).lstrip("-"))) for v in values) > 0.7 * len(values) > 0


def _has_fractions(sheet: Sheet, column: int, rows: Sequence[int]) -> bool:
    found = (try_judgment(sheet.cells.get(row, column)) for row in rows)
    return any(judgment and judgment.number < 1 for judgment in found)


def with_separating_column(sheet: Sheet, columns: Columns, rows: Sequence[int]) -> Columns:
    """Where the pairs come again and again, a column under any header may tell the runs apart."""
    get, rows = sheet.cells.get, rows[:2000]
    parts = [columns[role] for role in ("a", "b", "expert", "context") if role in columns]
    keys = [tuple(get(row, index) for index in parts) for row in rows]
    if "context" in columns or len(set(keys)) > 0.7 * len(keys):
        return columns
    for index in range(max(columns.values()) + 3):
        values = [get(row, index) for row in rows]
        runs = 1 + sum(one != other for one, other in pairwise(values))
        separates = len(set(zip(keys, values, strict=True))) == len(rows)
        if separates and index not in columns.values() and runs <= len(rows) / 2:
            return columns | {"context": index}
    return columns
