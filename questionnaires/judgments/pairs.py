"""Lists with a row per pair: two criteria, the side that matters more, and by how much."""

import re
from collections.abc import Iterator

from questionnaires.files.sheet import Area, Sheet, Value
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.response import Response, identity, is_label, sections
from questionnaires.judgments.sides import Sides
from questionnaires.words import key, tidy

_CRITERION = r"(criterion|criteria|factor|element|item|option)?"
_ROLES = {
    "a": re.compile(rf"{_CRITERION}a|(criterion|factor)1|(first|left|row){_CRITERION}"),
    "b": re.compile(rf"{_CRITERION}b|(criterion|factor)2|(second|right|column){_CRITERION}"),
    "side": re.compile(
        r"(which|whichone)?(is|matters)?more(important)?(a(or)?b|1(or)?2)?|aorb|side|winner"
        r"|preferred"
    ),
    "loser": re.compile(r"(which|whichone)?(is|matters)?less(important)?(a(or)?b|1(or)?2)?|loser"),
    "tick_a": re.compile(rf"{_CRITERION}a(is|matters)?more(important)?"),
    "tick_b": re.compile(rf"{_CRITERION}b(is|matters)?more(important)?"),
    "intensity": re.compile(
        r"(intensity|scale|strength|value|judge?ment|(by)?howmuch(more)?)?(1(to)?9)?"
    ),
    "expert": re.compile(r"expert(name)?|respondent|participant"),
}


def find_pair_lists(sheet: Sheet) -> Iterator[Response]:
    for section in sections(sheet, lambda row: _columns(sheet, row)):
        yield from _read(sheet, *section)


def _columns(sheet: Sheet, row: int) -> dict[str, int] | None:
    """The column of each role, if this is a header row. A header may start in the row above."""
    columns: dict[str, int] = {}
    for number in (row, row - 1):
        for index, value in enumerate(sheet.cells.rows.get(number, [])[:100]):
            if (
                isinstance(value, str)
                and (text := key(value[:60]))
                and index not in columns.values()
            ):
                for role, pattern in _ROLES.items():
                    if pattern.fullmatch(text) and (
                        number == row or role not in ("a", "b", "expert")
                    ):
                        columns.setdefault(role, index)
        if not {"a", "b"} <= set(columns):
            return None
    # A row that compares criteria which are themselves called A and B is no header.
    answers = any(try_judgment(sheet.cells.get(row, index)) for index in columns.values())
    return columns if "intensity" in columns and not answers else None


def _read(
    sheet: Sheet, columns: dict[str, int], top: int, rows: list[int], before: list[int]
) -> Iterator[Response]:
    get, sides = sheet.cells.get, Sides(sheet, columns, top, rows)
    responses: dict[str, Response] = {}
    first: Value = ""
    expert, last = "", top
    for row in rows:
        a, b = get(row, columns["a"]), get(row, columns["b"])
        answered = not is_blank(get(row, columns["intensity"]))
        # The first criterion is often written once for its whole group of pairs.
        first = first if is_blank(a) else a
        named = is_label(first) and is_label(b) and not tidy(f"{first}{b}").count(":")
        stray = answered and is_label(a) and row == last + 1 and key(str(a)) not in ("total", "sum")
        if not named and not stray:
            continue
        # After a gap, a row without an answer is a legend or a note, unless its criteria are known.
        if (
            not answered
            and row > last + 1
            and not any(identity(str(b)) in r.labels for r in responses.values())
        ):
            continue
        if "expert" in columns and not is_blank(name := get(row, columns["expert"])):
            expert = tidy(f"Expert {name:g}" if isinstance(name, float) else str(name))[:100]
        if expert not in responses:
            area = Area(top, min(columns.values()), row, max(columns.values()))
            responses[expert] = Response(sheet, area, "list of pairs", expert)
        response, last = responses[expert], row
        response.area = response.area._replace(bottom=row)
        if not named:
            response.error(row, columns["b"], "The second criterion is missing. Fill it in.")
            continue
        pair = (
            response.criterion(str(first), row, columns["a"]),
            response.criterion(str(b), row, columns["b"]),
        )
        if judgment := sides.judgment(response, row, pair):
            response.answer(*pair, judgment, row, columns["intensity"])
    for response in responses.values():
        after = [row for row in rows if row > last][:30]
        response.sign(before + after)
        sides.explain(response)
        yield response.close()
