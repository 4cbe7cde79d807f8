"""Lists with a row per pair: two criteria, the side that matters more, and by how much."""

import re
from collections.abc import Iterator

from questionnaires.files.sheet import Area, Sheet, Value, broken
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.judgments.response import Response, identity, is_label, sections
from questionnaires.words import key, quoted, tidy

_CRITERION = r"(criterion|criteria|factor|element|item|option)?"
_ROLES = {
    "a": re.compile(rf"{_CRITERION}a|(criterion|factor)1|(first|left|row){_CRITERION}"),
    "b": re.compile(rf"{_CRITERION}b|(criterion|factor)2|(second|right|column){_CRITERION}"),
    "side": re.compile(
        r"(which|whichone)?(is|matters)?more(important)?(aorb)?|aorb|side|winner|preferred"
    ),
    "intensity": re.compile(
        r"(intensity|scale|strength|value|judge?ment|(by)?howmuch(more)?)?(1(to)?9)?"
    ),
    "expert": re.compile(r"expert(name)?|respondent|participant"),
}
_LEFT, _RIGHT = ("a", "left", "first", "criteriona"), ("b", "right", "second", "criterionb")
_EQUAL = (
    "",
    "equal",
    "equally",
    "both",
    "same",
    "neither",
    "bothequally",
    "equallyimportant",
    "ab",
)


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
                    if pattern.fullmatch(text) and (number == row or role in ("side", "intensity")):
                        columns.setdefault(role, index)
        if not {"a", "b"} <= set(columns):
            return None
    # A row that compares criteria which are themselves called A and B is no header.
    answers = any(try_judgment(sheet.cells.get(row, index)) for index in columns.values())
    return columns if "intensity" in columns and not answers else None


def _read(
    sheet: Sheet, columns: dict[str, int], top: int, rows: list[int], before: list[int]
) -> Iterator[Response]:
    get = sheet.cells.get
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
        if judgment := _judgment(response, row, columns, pair):
            response.answer(*pair, judgment, row, columns["intensity"])
    for response in responses.values():
        after = [row for row in rows if row > last][:30]
        response.sign(before + after)
        yield response.close()


def _judgment(
    response: Response, row: int, columns: dict[str, int], pair: tuple[str, str]
) -> Judgment | None:
    get, how = response.sheet.cells.get, columns["intensity"]
    judgment = response.read(row, how)
    if "side" not in columns:
        return judgment
    value = get(row, columns["side"])
    side = _side(value, pair)
    names = " or ".join(quoted(response.labels[name][0]) for name in pair)
    if fault := broken(value):
        response.error(row, columns["side"], fault.message)
    elif side is None:
        response.error(row, columns["side"], f"{quoted(value)} names neither side. Choose {names}.")
    elif judgment is None:
        if side == 0 and not is_blank(value):
            return Judgment(1.0)
        if side and is_blank(get(row, how)):
            response.error(
                row, how, f"{quoted(value)} matters more, but by how much? Choose 1 to 9."
            )
    elif side == 0 and judgment.number != 1:
        message = f"The answer {quoted(get(row, how))} needs the side that matters more."
        response.error(row, columns["side"], f"{message} Choose {names}, or answer 1 for equal.")
    elif judgment.number < 1:
        response.error(row, how, "With a side named, the intensity runs from 1 to 9. Correct it.")
    else:
        return judgment.reciprocal() if side < 0 else judgment
    return None


def _side(value: Value, pair: tuple[str, str]) -> int | None:
    """1 if the first criterion matters more, -1 if the second does, 0 if neither."""
    if not isinstance(value, str):
        return None
    if (name := identity(value[:300])) in pair:
        return 1 if name == pair[0] else -1
    if name in _LEFT + _RIGHT:
        return 1 if name in _LEFT else -1
    term = try_judgment(value)
    equal = (name in _EQUAL and not set(value) & set("<>?")) or (
        term and term.number == 1 and name != "1"
    )
    return 0 if equal else None
