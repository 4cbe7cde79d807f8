"""The tables of a topic that are no further expert: copies, and the panel's result."""

import re
from collections.abc import Sequence

from questionnaires.judgments import clues
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding import likeness
from questionnaires.judgments.deciding.verdicts import FROM_A_LIST, MEAN, Verdicts
from questionnaires.words import key

_FEW_WORDS, _MOST_COMPARED = 3, 50
_EXTREMES = {"min": min, "minimum": min, "max": max, "maximum": max}
_UNNAMED_SHEET = re.compile(rf"({clues.SHEET})\d+")


def own_words(table: Candidate, among: Sequence[Candidate]) -> list[str]:
    """Its titles and its sheet's name, unless all the others have them too."""
    texts = [*table.titles, table.sheet.name]
    # The lines of a survey are all alike in this, and there may be thousands.
    among = among[:: len(among) // _MOST_COMPARED + 1] if table.line else among
    return [t for t in texts if not all(t in o.titles or t == o.sheet.name for o in among)]


def _could_be_a_name(text: str) -> bool:
    plain = clues.is_working(text) or any(word in key(text) for word in ("matri", "crit"))
    return 0 < len(text.split()) <= _FEW_WORDS and not plain


def leave_summaries(tables: Sequence[Candidate], verdicts: Verdicts) -> None:
    """By a sheet's or a line's name. A title may be meant otherwise, and needs the values too."""

    def is_named_so(table: Candidate) -> bool:
        if table.line:
            title = "" if table.name else next(iter(table.titles), "")
            return clues.is_summary(title) or clues.is_statistic(title)
        own = clues.is_summary(table.sheet.name) or clues.is_summary(table.name)
        return table.is_matrix and own and not clues.expert_in(table.name)

    verdicts.leave_unless_all(filter(is_named_so, tables), tables, MEAN)
    # Max may be somebody's name.
    called = {t: key(t.name or next(iter(t.titles), "")) for t in verdicts.live(tables) if t.line}
    others = [table for table, name in called.items() if name not in _EXTREMES]
    extremes = (
        table
        for table, name in called.items()
        if name in _EXTREMES and not table.bounds
        if likeness.is_extreme(table, others, _EXTREMES[name])
    )
    verdicts.leave_unless_all(extremes, tables, MEAN)


def leave_copies(tables: Sequence[Candidate], verdicts: Verdicts) -> None:
    """Two named experts may agree. So may any two, but on a whole table they seldom do."""
    kept: list[Candidate] = []

    def may_repeat(table: Candidate, other: Candidate) -> bool:
        if table.signed_by and other.signed_by:
            return key(table.signed_by) == key(other.signed_by)
        return not {table, other} & verdicts.picked

    for table in (table for table in verdicts.live(tables) if not table.line):
        twins = (t for t in kept[::-1] if may_repeat(table, t) and likeness.repeats(table, t))
        if not (twin := next(twins, None)):
            kept.append(table)
        elif _may_be_two(table, twin):
            kept.append(table)
            if len(table.answers) > 1 and not likeness.is_all_equal(table):
                verdicts.doubt(table, f"has the same answers as {twin.start}")
        elif _valuation(table) > _valuation(twin):
            table.name = table.name or twin.name
            kept[kept.index(twin)] = table
            verdicts.copy(twin, table)
        else:
            verdicts.copy(table, twin)


def _valuation(table: Candidate) -> tuple[bool, int, bool]:
    """As the original. A matrix is worked out from a list, and not the other way round."""
    return not table.is_matrix, len(table.answers), bool(table.signed_by)


def _may_be_two(table: Candidate, twin: Candidate) -> bool:
    """Each has a short title or a sheet of its own, in the way that people would."""
    words = [own_words(one, [other]) for one, other in ((table, twin), (twin, table))]
    if table.signed_by or twin.signed_by or not all(words):
        return False
    if any(map(clues.is_working, words[0] + words[1])) or any(map(clues.may_be_summary, words[0])):
        return False
    unnamed = {bool(_UNNAMED_SHEET.fullmatch(key(own[0]))) for own in words}
    return len(unnamed) == 1 and all(len(own[0].split()) <= _FEW_WORDS for own in words)


def leave_means(tables: Sequence[Candidate], verdicts: Verdicts) -> None:
    live = verdicts.live(tables)
    calculated = set(filter(likeness.is_calculated, live))
    titled = {table for table in live if _is_titled_as_panel(table, live)}
    plain = [table for table in live if table not in titled]
    typed = [table for table in plain if table not in calculated]
    sure = [table for table in typed if not verdicts.is_doubted(table)]
    means = [likeness.Means(pool) for pool in {tuple(pool) for pool in (sure, typed, plain, live)}]
    for table in (table for table in live[::-1] if table not in verdicts.picked):
        stands_out = table in titled or (table in calculated and len(typed) > 1)
        is_mean = (stands_out or not (table.signed_by or table.line)) and any(
            own.are_in(table) for own in means
        )
        if is_mean and stands_out:
            verdicts.leave_unless_all([table], live, MEAN)
        elif table in titled and plain and not table.line:
            verdicts.doubt(table, "is titled like a result of the panel, but is not its mean")
        elif table.signed_by or table.line or len(table.answers) < 3:
            continue
        elif is_mean and not all(likeness.repeats(table, other) for other in live):
            verdicts.doubt(table, "is the mean of the others")
        elif table in calculated and typed:
            verdicts.doubt(table, "holds calculated values, unlike the others")


def _is_titled_as_panel(table: Candidate, among: Sequence[Candidate]) -> bool:
    texts = (table.name, *own_words(table, among))
    return any(map(clues.may_be_summary, texts)) and not clues.expert_in(table.signed_by)


def leave_matrices_of_lists(tables: Sequence[Candidate], verdicts: Verdicts) -> None:
    """Where a sheet has a list of answers, a matrix with no expert of its own comes from that."""
    lists = {table.sheet: table for table in tables if not table.is_matrix}
    names = {(table.sheet, table.name) for table in tables if not table.is_matrix}
    for table in verdicts.live(tables):
        has_its_own = table.name and (table.sheet, table.name) not in names
        if not table.is_matrix or table.sheet not in lists or has_its_own:
            continue
        if any(map(_could_be_a_name, table.titles[:1])):
            verdicts.doubt(table, f"may be calculated from {lists[table.sheet].start}")
        else:
            verdicts.leave_unless_all([table], tables, FROM_A_LIST)


def doubt_odd_ones(tables: Sequence[Candidate], verdicts: Verdicts) -> None:
    """Tables that would each count as an expert, but are unlike those that plainly are."""
    live = [table for table in verdicts.live(tables) if not table.line]
    signed = [table for table in live if table.signed_by]
    first: dict[str, Candidate] = {}
    for table in (table for table in signed if clues.expert_in(table.signed_by)):
        if (other := first.setdefault(key(table.signed_by), table)) is not table:
            verdicts.doubt(table, f"is {table.signed_by}'s like {other.start}, but differs")
    for place, table in enumerate(live):
        if table.signed_by or len(live) == 1:
            continue
        words = own_words(table, live)
        if any(map(clues.is_variant, words)):
            verdicts.doubt(table, "is titled like a variant of another")
        elif (own := _measure_of(table)) and _measure_of(live[0]) not in ("", own):
            verdicts.doubt(table, "is titled like another question, not another expert")
        elif sum(t.layout == table.layout for t in signed) >= max(2, len(live) - len(signed)):
            verdicts.doubt(table, "names no expert, as the others do")
        else:
            _doubt_if_derived(table, live[:place], verdicts)
    if len(live) == 2 and not signed and not verdicts.picked & set(live) and _lie_apart(*live):
        verdicts.doubt(live[1], f"may answer another question than {live[0].start}")
    columns = [table for table in verdicts.live(tables) if table.line.startswith("column")]
    for place, table in enumerate(columns[:_MOST_COMPARED]):
        if not clues.expert_in(table.name):
            _doubt_if_derived(table, columns[:place], verdicts)


def _doubt_if_derived(table: Candidate, earlier: Sequence[Candidate], verdicts: Verdicts) -> None:
    if len(table.answers) < 3 or likeness.is_all_equal(table):
        return
    for other in earlier[:_MOST_COMPARED]:
        if likeness.repeats(table, other, turned=True):
            verdicts.doubt(table, f"is {other.start} transposed")
        elif not (table.line or other.signed_by) and likeness.nearly_repeats(table, other):
            verdicts.doubt(table, f"has nearly the same answers as {other.start}")


def _measure_of(table: Candidate) -> str:
    """The nearest heading such as Cost, however far above the table it stands."""
    get, area = table.sheet.cells.get, table.area
    above = (str(get(row, area.left)) for row in range(area.top, -1, -1)[:200])
    texts = (t for t in (*table.titles, *above, table.sheet.name) if clues.is_measure(t))
    return next((key(text) for text in texts if identity(text) not in table.labels), "")


def _lie_apart(one: Candidate, other: Candidate) -> bool:
    """Two calculations on one sheet, with other figures between them, and no title of a name."""
    titles = (*own_words(one, [other]), *own_words(other, [one]))
    if one.sheet is not other.sheet or sum(map(_could_be_a_name, titles)) > 1:
        return False
    rows = one.sheet.cells.rows
    between = (rows.get(row, ()) for row in range(one.area.bottom + 1, other.area.top)[:500])
    return sum(any(isinstance(v, float) for v in row) for row in between) >= len(one.labels)
