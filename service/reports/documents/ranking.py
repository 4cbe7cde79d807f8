"""The ranking, with its charts, its panel and the record of what it rests on."""

from collections.abc import Sequence
from dataclasses import replace

from questionnaires.settings import SPECS, Settings
from questionnaires.words import counted
from service.decision.ranking.results import RankedBreaker, Ranking
from service.reports.document import (
    BREAKER,
    RANK,
    RANKED,
    Block,
    Document,
    Field,
    Notes,
    Table,
    not_in_terminal,
    table_of,
)
from service.reports.documents.by_method import layout_of
from service.reports.documents.check import join_blocks
from service.reports.documents.overview import overview_document, to_buy
from service.reports.documents.panel import panel_blocks, panel_facts
from service.reports.documents.plan import kept_columns, plan_blocks
from service.reports.figures.single_line import diagram

_MOST_PRINTED, _REASONS_ON_FIRST_PAGE = 120, 5
_INPUTS = (
    Field("role", "Role"),
    Field("name", "File"),
    Field("bytes", "Size", "count", "bytes"),
    Field("sha256", "SHA-256"),
)


def ranking_document(
    ranking: Ranking,
    chosen: Sequence[RankedBreaker] | None = None,
    changes: Sequence[str] = (),
    moves: Sequence[Block] = (),
) -> Document:
    """The overview, and its evidence. With `chosen`, the ranking's table lists only those."""
    layout = layout_of(ranking)
    overview = overview_document(ranking, changes, _REASONS_ON_FIRST_PAGE)
    main = ranking_table(ranking, ranking.breakers if chosen is None else chosen)
    plan = ranking.plan and replace(ranking.plan, to_buy=ranking.to_buy)
    drawings = [
        diagram(s, ranking.breakers) for s in ranking.schematics if len(s.parts) <= _MOST_PRINTED
    ]
    evidence = [
        *(plan_blocks(plan) if plan else ()),
        _customers(ranking),
        *layout.evidence(),
        *drawings,
        *panel_blocks(ranking),
        *join_blocks(ranking.join),
    ]
    basis = [f"{label}: {value}." for label, value in ranking_facts(ranking)]
    method = Notes("Method", layout.method_notes(), in_terminal=False)
    return replace(
        overview,
        main=main,
        blocks=[
            *overview.blocks,
            Notes("The ranking behind it", [" ".join([*basis, layout.verdict()]).strip()]),
            *moves,
            _reasons(ranking),
            *layout.charts(),
            main,
            *not_in_terminal(evidence),
        ],
        warnings=[text for text in ranking.warnings if text not in overview.alerts],
        appendix=[method, *record_blocks(ranking)],
        first_page=len(replace(overview, warnings=()).with_warnings()),
    )


def _reasons(ranking: Ranking) -> Table:
    picks = to_buy(ranking).picks
    rows = [(p.rank, p.id, ranking.reasons[p.id]) for p in picks if p.id in ranking.reasons]
    rows *= len(picks) > _REASONS_ON_FIRST_PAGE
    fields = (RANK, BREAKER, Field("reason", "Why"))
    return Table("Why these", fields, rows, most=20, in_terminal=False)


def _customers(ranking: Ranking) -> Table:
    fields = (
        RANK,
        BREAKER,
        Field("customer_minutes_saved_per_yr", "Customer minutes saved", "number", "per yr"),
        Field("saidi_saved_min", "SAIDI saved", "number", "min/yr"),
    )
    rows = [
        (b.rank, b.id, b.customer_minutes_saved_per_yr, 60 * b.saidi_saved_h)
        for b in ranking.breakers[:10]
        if b.saidi_saved_h is not None
    ]
    return Table("What customers gain", fields, rows, "SAIDI is over all customers of the study.")


def ranking_facts(ranking: Ranking) -> list[tuple[str, str]]:
    return [
        ("Ranked", counted(ranking.total, "breaker")),
        ("As of", str(ranking.as_of)),
        *layout_of(ranking).facts(),
        *panel_facts(ranking),
    ]


def estimated_for_all(ranking: Ranking) -> list[str]:
    """What no breaker has data for is said once, and not in every row."""
    everywhere = set.intersection(*map(set, {tuple(b.estimated) for b in ranking.breakers}))
    return [name for name in ranking.breakers[0].estimated if name in everywhere]


def estimated_note(names: Sequence[str]) -> str:
    return f"Estimated for every breaker: {', '.join(names).replace('_', ' ')}." * bool(names)


def remarks(ranking: Ranking, breaker: RankedBreaker, unsaid: Sequence[str] = ()) -> str:
    marks = [] if ranking.consistent else ["inconsistent panel"]
    estimated = [name for name in breaker.estimated if name not in unsaid]
    for label, names in (("estimated", estimated), ("assumed", breaker.assumed)):
        marks += [f"{label}: {', '.join(names).replace('_', ' ')}"] * bool(names)
    return "; ".join(marks)


def ranking_table(ranking: Ranking, breakers: Sequence[RankedBreaker]) -> Table:
    layout, common = layout_of(ranking), estimated_for_all(ranking)
    alike = {(*b.estimated, "", *b.assumed): b for b in breakers}.values()
    brief = {remarks(ranking, b): remarks(ranking, b, common) for b in alike}
    columns = layout.columns()
    marks = Field("remarks", "Remarks", detail=not any(brief.values()), brief=brief)
    fields = (*RANKED, *(column.field for column in columns), marks)
    headers = dict.fromkeys(header for b in ranking.breakers for header in b.attributes)
    known = [Field(f"level_{c.id}", c.name, unit="level", detail=True) for c in ranking.criteria]
    known.append(Field("commissioned_in", "Commissioned", unit="as read", detail=True))
    kept, cells = kept_columns([b.attributes for b in breakers], (*fields, *known), headers)
    blank = [None] * len(ranking.criteria)
    rows = [
        (
            *(b.rank, b.id, b.substation),
            *[column.of(b) for column in columns],
            remarks(ranking, b),
            *(b.levels or blank),
            b.commissioned,
            *own,
        )
        for b, own in zip(breakers, cells, strict=True)
    ]
    selected = f"A selection of {len(rows):,} is listed." * (len(rows) < ranking.total)
    note = " ".join(filter(None, (selected, estimated_note(common), layout.note())))
    return Table("Ranking", (*fields, *known, *kept), rows, note, most=50)


def record_blocks(ranking: Ranking) -> list[Block]:
    defaults = Settings.usual_as_text(ranking.method)
    own = {n: v for n, v in ranking.settings.items() if v != defaults.get(n)}
    groups = {*layout_of(ranking).setting_groups, *["Plan"] * bool(ranking.plan)}
    left = {n: v for n, v in ranking.settings.items() if n not in own and SPECS[n].group in groups}
    notes = [
        f"{label}: {'; '.join(f'{n} = {v}' for n, v in values.items() if v)}."
        for label, values in (("Set for this ranking", own), ("Left at the default", left))
    ]
    made_by = f"Calculated by breakerrank {ranking.version}."
    return [
        table_of("Inputs", _INPUTS, ranking.inputs, in_terminal=False, note=made_by),
        Notes("Settings", notes, in_terminal=False),
    ]
