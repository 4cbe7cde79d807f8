"""How sure a ranking is, and a what-if beside the stored ranking."""

from collections.abc import Sequence
from functools import partial

from questionnaires.words import listed
from service.decision.ranking.results import Move, Ranking, Robustness, Upset
from service.reports.document import Block, Chart, Document, Field, Table, saving_unit, table_of
from service.reports.documents.comparison import movement
from service.reports.documents.plan import UNSOUND_PANEL
from service.reports.documents.ranking import lead
from service.reports.figures import planning_charts


def robustness_document(result: Robustness) -> Document:
    top = f"top {result.top_n}"
    fields = (
        Field("rank", "Rank", "count"),
        Field("id", "Breaker"),
        Field("substation", "Substation"),
        Field("rank_low", "From", "count", "5 % of samples"),
        Field("rank_median", "Median", "count"),
        Field("rank_high", "To", "count", "95 % of samples"),
        Field("chance_in_top", f"Chance of the {top}", "percent"),
    )
    main = table_of(
        "Rank intervals",
        fields,
        result.breakers,
        note="Nine samples in ten give a rank in this interval.",
        most=max(20, min(2 * result.top_n, 200)),
    )
    blocks: list[Block] = [
        Chart(
            "How far each rank may move",
            partial(planning_charts.rank_ranges, result),
            f"On the right is the chance of being in the {top}.",
        ),
        Chart(
            "Ranks and the share of condition",
            partial(planning_charts.ranks_by_share, result),
            f"The dotted line is the share in use, and the level one the edge of the {top}.",
        ),
        main,
        _upsets(f"What would change the {top}", "One change", result.upsets),
        _upsets(f"Shares that change the {top}", "Share of condition", result.share_changes),
    ]
    sure = sum(breaker.chance_in_top >= 0.8 for breaker in result.breakers[: result.top_n])
    text = (
        f"Of the {top}, {sure} stay there in at least 80 % of samples. Of {result.tried} single "
        f"changes of an expert or an input, {len(result.upsets)} would alter it."
    )
    facts = [("Samples", f"{result.samples:,}"), ("Seed", str(result.seed))]
    return Document(
        "How sure the ranking is",
        text,
        main,
        blocks,
        result.warnings,
        [UNSOUND_PANEL] * (not result.consistent),
        facts,
    )


def _upsets(title: str, label: str, upsets: Sequence[Upset]) -> Table:
    fields = (Field("change", label), Field("enters", "Enters"), Field("leaves", "Leaves"))
    return Table(
        title,
        fields,
        [(u.change, listed(u.enters, 5), listed(u.leaves, 5)) for u in upsets],
        most=40,
    )


def what_if_document(stored: Ranking, trial: Ranking) -> Document:
    before, unit = {breaker.id: breaker for breaker in stored.breakers}, saving_unit(trial.priced)
    fields = (
        Field("rank", "Rank", "count", "what if"),
        Field("rank_before", "Rank", "count", "stored"),
        Field("id", "Breaker"),
        Field("substation", "Substation"),
        Field("change", "Change"),
        Field("saving_per_yr", "Saving", "number", f"what if, {unit}"),
        Field("saving_before_per_yr", "Saving", "number", f"stored, {unit}"),
    )
    rows = [
        (
            b.rank,
            old.rank,
            b.id,
            b.substation,
            movement(Move(b.id, "", old.rank, b.rank, None, None)) if b.rank != old.rank else "",
            b.saving_per_yr,
            old.saving_per_yr,
        )
        for b in trial.breakers
        if (old := before.get(b.id))
    ]
    main = Table(
        "Beside the stored ranking", fields, rows, "Nothing has been saved.", most=50
    ).without_empty_columns()
    return Document(
        "What if",
        lead(trial, trial.breakers),
        main,
        [main],
        alerts=[UNSOUND_PANEL] * (not trial.consistent),
    )
