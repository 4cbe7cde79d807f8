"""What differs between two rankings."""

from questionnaires.words import counted
from service.decision.ranking.results import Changes, Comparison, Move
from service.reports.document import Block, Field, Notes, Table

MOVE_FIELDS = (
    Field("id", "Breaker"),
    Field("substation", "Substation"),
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
    rows = [(m.id, m.substation, m.rank_before, m.rank, movement(m)) for m in comparison.moves]
    note = f"These are the best placed of {len(rows):,} that moved." if len(rows) > 200 else ""
    return [
        Notes("What differs in the input", comparison.differences),
        Table("Rank changes", MOVE_FIELDS, rows[:200], note, most=200),
    ]


def changes_blocks(changes: Changes | None) -> list[Block]:
    """For a report's first page: the moves among the first breakers, each with its cause."""
    if changes is None:
        return [Notes("What changed", ["This is the first report."], False)]
    title = f"What changed since the report of {changes.since}"
    causes = f"Causes: {', '.join(changes.causes)}." if changes.causes else ""
    if not changes.moves:
        elsewhere = f" Further down, {changes.moved:,} changed rank. {causes}" * bool(changes.moved)
        return [Notes(title, [f"The first breakers keep their ranks.{elsewhere}"], False)]
    rows = [
        (m.id, m.substation, m.rank_before, m.rank, movement(m), cause)
        for m, cause in changes.moves
    ]
    note = f"In all, {counted(changes.moved, 'breaker')} changed rank. {causes}"
    return [Table(title, (*MOVE_FIELDS, Field("cause", "Cause")), rows, note, most=6)]
