"""How sure a ranking is, and a what-if beside the stored ranking."""

from collections.abc import Sequence
from dataclasses import replace

from questionnaires.words import listed
from service.decision.ranking.results import Move, Ranking, Robustness, Upset
from service.reports.document import BREAKER, PLACED, RANK, Block, Document, Field, Table, table_of
from service.reports.documents.by_method import layout_of
from service.reports.documents.comparison import movement
from service.reports.documents.money import BREAK_EVEN, HIGH, LOW, assumption
from service.reports.documents.overview import first_places
from service.reports.documents.panel import UNSOUND_PANEL
from service.reports.figures import planning_charts


def robustness_document(result: Robustness) -> Document:
    top = f"top {result.top_n}"
    fields = (
        RANK,
        *PLACED,
        Field("rank_low", "From", "count", LOW),
        Field("rank_median", "Median", "count"),
        Field("rank_high", "To", "count", HIGH),
        Field("chance_in_top", f"Chance of the {top}", "percent"),
    )
    note = "Nine samples in ten give a rank in this interval."
    most = max(20, min(2 * result.top_n, 200))
    main = table_of("Rank intervals", fields, result.breakers, note=note, most=most)
    of, assumed = result.share_of, result.assumptions
    share = assumed.prevented_share if assumed and of != "condition" else result.qualitative_share
    blocks: list[Block] = [
        planning_charts.rank_ranges(result),
        planning_charts.ranks_by_share(result, share),
        main,
        _chances_of_paying(result, most),
        _upsets(f"What would change the {top}", "One change", result.upsets),
        _upsets(f"Shares that change the {top}", f"Share of {of}", result.share_changes),
    ]
    sure = sum(breaker.chance_in_top >= 0.8 for breaker in result.breakers[: result.top_n])
    text = (
        f"Of the {top}, {sure} stay there in at least 80 % of samples. Of {result.tried} single "
        f"changes of an expert or an input, {len(result.upsets)} would alter it."
    )
    if 2 * sure < min(result.top_n, len(result.breakers)):
        text += " So others are about as good: choose among them by cost, access or outage dates."
    facts = [("Samples", f"{result.samples:,}"), ("Seed", str(result.seed))]
    alerts = [UNSOUND_PANEL] * (not result.consistent)
    return Document("How sure the ranking is", text, main, blocks, result.warnings, alerts, facts)


def _chances_of_paying(result: Robustness, most: int) -> Table:
    fields = (
        RANK,
        BREAKER,
        Field("net_value", "Net value", "number", result.currency),
        Field("low", "From", "number", LOW),
        Field("high", "To", "number", HIGH),
        Field("chance_of_paying", "Pays in", "share", "of samples"),
        BREAK_EVEN,
        Field("remarks", "Remarks"),
    )
    rows = [
        (
            *(b.rank, b.id, b.net_value, *own.net_value),
            *(own.chance_of_paying, own.break_even_share, "estimated" * b.saving_is_estimated),
        )
        for b in result.breakers
        if (own := b.outlook) and own.net_value
    ]
    note = assumption(result.assumptions, True)
    return Table("Whether a monitor pays", fields, rows, note, most).without_empty_columns()


def _upsets(title: str, label: str, upsets: Sequence[Upset]) -> Table:
    fields = (
        Field("change", label),
        Field("enters", "Enters", link="breakers"),
        Field("leaves", "Leaves", link="breakers"),
    )
    rows = [(u.change, listed(u.enters, 5), listed(u.leaves, 5)) for u in upsets]
    return Table(title, fields, rows, most=40)


def what_if_document(stored: Ranking, trial: Ranking) -> Document:
    before, layout = {breaker.id: breaker for breaker in stored.breakers}, layout_of(trial)
    (worth, of, *_), *rest = layout.headline_columns()
    stem, per, _ = worth.key.partition("_per_yr")
    fields = (
        Field("rank", "Rank", "count", "what if"),
        Field("rank_before", "Rank", "count", "stored"),
        *PLACED,
        Field("change", "Change"),
        replace(worth, unit=f"what if, {worth.unit}"),
        *(column.field for column in rest),
        replace(worth, key=f"{stem}_before{per}", unit=f"stored, {worth.unit}"),
        Field("remarks", "Remarks"),
    )
    rows = []
    for b in (b for b in trial.breakers if b.id in before):
        old = before[b.id]
        moved = movement(Move(b.id, "", old.rank, b.rank, None, None)) * (b.rank != old.rank)
        figures = of(b), *(column.of(b) for column in rest), of(old)
        remarks = "estimated" * b.saving_is_estimated
        rows.append((b.rank, old.rank, b.id, b.substation, moved, *figures, remarks))
    note = f"Nothing has been saved. {layout.note()}"
    main = Table("Beside the stored ranking", fields, rows, note, 50).without_empty_columns()
    lead = f"{first_places(trial)} {layout.verdict()}".strip()
    return Document("What if", lead, main, [main], alerts=[UNSOUND_PANEL] * (not trial.consistent))
