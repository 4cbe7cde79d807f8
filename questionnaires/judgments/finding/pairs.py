"""Lists with a row per pair: two criteria, the side that matters more, and by how much."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from questionnaires.files.sheet import Area, Sheet, Value
from questionnaires.judgments.candidate import Candidate, Cell, identity, is_label
from questionnaires.judgments.cells import is_blank, try_judgment
from questionnaires.judgments.finding import list_columns
from questionnaires.judgments.finding.blocks import blocks, heading_in, sections
from questionnaires.judgments.finding.list_columns import Columns
from questionnaires.judgments.finding.pair_names import Question
from questionnaires.judgments.finding.sides import Sides
from questionnaires.judgments.finding.surveys import by_columns
from questionnaires.settings import Settings
from questionnaires.words import key, show, tidy


class _Row(NamedTuple):
    """`b` is blank where it is missing. `context` is what the row is with respect to."""

    number: int
    a: str
    b: str
    expert: str
    context: str


def find_pair_lists(
    sheet: Sheet, settings: Settings, taken: Container[Cell], headed: bool = True
) -> Iterator[Candidate]:
    """Those that are not `headed` are known by their values alone."""
    by_headers = sections(sheet, lambda row: list_columns.by_headers(sheet, row))
    found = by_headers if headed else list_columns.by_content(sheet)
    for lists, top, numbers in found:
        for columns in lists:
            free = [row for row in numbers if (row, columns["b"]) not in taken]
            columns = list_columns.with_separating_column(sheet, columns, free)
            rows = list(_rows(sheet, columns, top, free))
            asked = {row.number: Question(row.a, row.b, row.context, "vs") for row in rows if row.b}
            if "intensity" in columns or "middle" in columns:
                yield from _read(sheet, columns, top, rows)
            elif len(asked) > 1:
                yield from by_columns(sheet, max(columns["a"], columns["b"]), asked, settings)


def _rows(sheet: Sheet, columns: Columns, top: int, numbers: list[int]) -> Iterator[_Row]:
    get, how = sheet.cells.get, columns.get("middle", columns.get("intensity", columns["b"] + 1))
    span = range(max(min(columns.values()) - 1, 0), max(columns.values()) + 1)
    first: Value = ""
    expert, context, last, known = "", "", top, set[str]()
    for row in numbers:
        a, b, answered = get(row, columns["a"]), get(row, columns["b"]), not is_blank(get(row, how))
        if not answered and (heading := heading_in(sheet, row, span)) and is_blank(b):
            context, last = heading, row if row == last + 1 or known else last
            continue
        # The first criterion is often written once for its whole group of pairs.
        first = first if is_blank(a) else a
        named = is_label(first) and is_label(b) and not tidy(f"{first}{b}").count(":")
        stray = answered and is_label(a) and row == last + 1 and key(str(a)) not in ("total", "sum")
        # After a gap, a row without an answer is a legend or a note, unless its criteria are known.
        if not (named or stray) or not (answered or row == last + 1 or identity(str(b)) in known):
            continue
        if "expert" in columns and not is_blank(name := get(row, columns["expert"])):
            expert = tidy(f"Expert {name:g}" if isinstance(name, float) else str(name))[:100]
        if "context" in columns and not is_blank(text := get(row, columns["context"])):
            context = tidy(show(text))[:300]
        last = row
        known |= {identity(str(first)), identity(str(b))}
        # A whole matrix, written out as a list, has its diagonal too.
        if not (first == b and (own := try_judgment(get(row, how))) and own.number == 1):
            yield _Row(row, str(first), str(b) * named, expert, context)


def _read(sheet: Sheet, columns: Columns, top: int, rows: list[_Row]) -> Iterator[Candidate]:
    sides = Sides(sheet, columns, top, [row.number for row in rows])
    left, right = min(columns.values()), max(columns.values())
    pairs = [(identity(row.a), identity(row.b or row.a)) for row in rows]
    for block in blocks(pairs, [row.context for row in rows]):
        by_expert: dict[str, list[_Row]] = {}
        for place in block:
            by_expert.setdefault(rows[place].expert, []).append(rows[place])
        labels = {name: rows[place] for place in block[::-1] for name in pairs[place]}
        for expert, own in by_expert.items():
            start = top if own[0] is rows[0] else own[0].number
            area = Area(start, left, own[-1].number, right)
            table = Candidate(sheet, area, "list of pairs", expert)
            table.titles = [own[0].context] * bool(own[0].context)
            table.line = f"rows of {expert}" * bool(expert)
            table.frame = [Area(max(top - 1, 0) if not expert else top, left, top, right)]
            # An expert who stopped early was still asked about all that the others were.
            for row in (*own, *labels.values()):
                for label, column in ((row.a, "a"), (row.b, "b")):
                    if label:
                        table.criterion(label, row.number, columns[column])
            for row in own:
                number, pair = row.number, (identity(row.a), identity(row.b))
                if not row.b:
                    table.error(
                        number, columns["b"], "The second criterion is missing. Fill it in."
                    )
                elif judgment := sides.judgment(table, number, pair):
                    table.answer(*pair, judgment, number, sides.how[len(sides.how) // 2])
            sides.explain(table)
            yield table
