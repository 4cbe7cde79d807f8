"""What differs between two rankings."""

from questionnaires.words import counted
from service.decision.ranking.results import Changes, Comparison, Move
from service.reports.document import BREAKER, SUBSTATION, Block, Field, Notes, Table, table_of

MOVE_FIELDS = (
    BREAKER,
    SUBSTATION,
    Field("rank_before", "Rank before", "count"),
    Field("rank", "Rank now", "count"),
    Field("change", "Change"),
)


def movement(move: Move) -> str:
    if move.rank is None or move.rank_before is None:
        return "new" if move.rank else "no longer ranked"
    steps = move.rank_before - move.rank
    return f"up {steps:,}" if steps > 0 else f"down {-steps:,}"


def comparison_blocks(comparison: Comparison) -> list[Block]:
    moves = table_of("Rank changes", MOVE_FIELDS, comparison.moves, {"change": movement})
    return [Notes("What differs in the input", comparison.differences), moves]


def changes_told(changes: Changes) -> str:
    causes = f" Causes: {', '.join(changes.causes)}." * bool(changes.causes)
    if changes.moves:
        return f"In all, {counted(changes.moved, 'breaker')} changed rank.{causes}"
    further = f" Further down, {changes.moved:,} changed rank.{causes}" * bool(changes.moved)
    return f"The first breakers keep their ranks.{further}"


def moves_table(changes: Changes) -> Table:
    """The moves among the first breakers, each with its cause."""
    rows = [(m.id, m.substation, m.rank_before, m.rank, movement(m), c) for m, c in changes.moves]
    title = f"What changed since the report of {changes.since}"
    return Table(title, (*MOVE_FIELDS, Field("cause", "Cause")), rows, most=20)
