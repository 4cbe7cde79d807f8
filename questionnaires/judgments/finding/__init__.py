"""Finding tables of judgments. A finder reports what it sees, and decides nothing."""

from collections.abc import Iterator
from functools import partial

from questionnaires import limits
from questionnaires.files.sheet import Sheet
from questionnaires.judgments.candidate import Candidate, Cell
from questionnaires.judgments.finding.marks import find_marked_scales
from questionnaires.judgments.finding.matrices import find_matrices
from questionnaires.judgments.finding.pairs import find_pair_lists
from questionnaires.judgments.finding.spread_matrices import find_spread_matrices
from questionnaires.judgments.finding.squares import find_half_named_matrices
from questionnaires.judgments.finding.surveys import find_surveys
from questionnaires.judgments.finding.titles import add_titles
from questionnaires.problems import InputError, Place
from questionnaires.settings import Settings


def candidates_on(sheet: Sheet, settings: Settings) -> list[Candidate]:
    """In the order of reading, with their titles."""
    found = sorted(untitled_on(sheet, settings), key=lambda table: table.area[:2])
    add_titles(sheet, found)
    return found


def untitled_on(sheet: Sheet, settings: Settings) -> Iterator[Candidate]:
    """Where two finders see the same cells, the one that needs more evidence has them."""
    taken: set[Cell] = set()
    count, has_a_list = 0, False
    unheaded = partial(find_pair_lists, settings=settings, taken=taken, headed=False)
    for finder in (
        find_spread_matrices,
        find_matrices,
        partial(find_marked_scales, taken=taken),
        partial(find_pair_lists, settings=settings, taken=taken),
        partial(find_surveys, settings=settings),
        find_half_named_matrices,
        unheaded,
    ):
        if finder is unheaded and has_a_list:
            break
        own: set[Cell] = set()
        for table in finder(sheet):
            if any(entry.at in taken for entry in table.entries):
                continue
            if (count := count + 1) > limits.TABLES:
                raise too_many_experts(sheet.place)
            own.update(table.area.cells() if table.is_matrix else (e.at for e in table.entries))
            table.tentative |= finder is unheaded
            has_a_list |= not table.is_matrix
            yield table
        taken |= own


def too_many_experts(place: Place) -> InputError:
    return InputError.at(place, f"A panel can have at most {limits.EXPERTS:,} experts. Split it.")
