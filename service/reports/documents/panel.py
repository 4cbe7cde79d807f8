"""Criterion weights and the experts' consistency."""

from collections.abc import Mapping
from typing import Any

from questionnaires.words import counted
from service.decision.panel.results import Weights
from service.reports.document import Block, Document, Field, Notes, Table, figure, percent, table_of
from service.reports.figures import charts

UNSOUND_PANEL = "The panel is inconsistent. Do not rely on this result alone."
_CRITERIA = (
    Field("id", "ID", detail=True),
    Field("name", "Criterion"),
    Field("weight", "Weight", "percent"),
    Field("lower", "Lowest", "percent"),
    Field("middle", "Most likely", "percent"),
    Field("upper", "Highest", "percent"),
)
_EXPERTS = (
    Field("name", "Expert"),
    Field("consistency_ratio", "Consistency ratio", "number"),
    Field("verdict", "Verdict"),
    Field("weight", "Weight", "exact"),
    Field("filled", "Pairs filled in", "count", gloss="where left blank"),
    Field("file", "File"),
)


def weights_document(result: Weights) -> Document:
    heaviest = max(result.criteria, key=lambda criterion: criterion.weight)
    blocks = panel_blocks(result)
    assert isinstance(blocks[0], Table)
    lead = f"{heaviest.name} weighs most, with {percent(heaviest.weight)}."
    alerts, facts = panel_alerts(result), panel_facts(result)
    return Document("Criterion weights", lead, blocks[0], blocks, result.warnings, alerts, facts)


def panel_alerts(result: Weights) -> list[str]:
    if result.consistent:
        return []
    ratio = figure(result.consistency_ratio)
    return [f"The panel is inconsistent (ratio {ratio}). Do not rely on this result alone."]


def panel_facts(result: Weights) -> list[tuple[str, str]]:
    experts = sum(expert.included for expert in result.experts)
    label = "Highest consistency ratio" if result.groups else "Consistency ratio"
    panel = counted(experts, "questionnaire") if result.experts[0].file else "a published one"
    facts = [("Panel", panel), (label, f"{figure(result.consistency_ratio)} ({_verdict(result)})")]
    return facts + [("Consensus", percent(result.consensus))] * (experts > 1)


def _verdict(judged: Any) -> str:
    return "consistent" if judged.consistent else "inconsistent"


def panel_blocks(result: Weights) -> list[Block]:
    criteria = [(c.id, c.name, c.weight, *c.fuzzy_weight) for c in result.criteria]
    cells = {
        "verdict": lambda expert: _verdict(expert) + ", left out" * (not expert.included),
        "filled": lambda expert: len(expert.filled),
    }
    names = {str(own.id): own.name for own in result.criteria}
    names |= {str(group.id): group.name for group in result.groups}
    split = [
        f"{100 * s.shares[0]:.0f} % of the experts put {names[s.pair[0]]} clearly above "
        f"{names[s.pair[1]]}, and {100 * s.shares[1]:.0f} % the reverse."
        for s in result.split_pairs[:10]
    ]
    note = "The ratio is 0 when an expert's answers agree fully, and about 1 for random answers."
    return [
        Table("Criterion weights", _CRITERIA, criteria),
        *[_groups(result, names)] * bool(result.groups),
        charts.weight_triangles(result.criteria),
        table_of("Experts", _EXPERTS, result.experts, cells, note=note),
        Notes("Where the panel is split", split),
        Notes("Judgments to look at again", result.advice()),
    ]


def _groups(result: Weights, names: Mapping[str, str]) -> Table:
    fields = (
        Field("table", "Table"),
        Field("shares", "Its members' shares"),
        Field("experts", "Experts", "count"),
        Field("consistency_ratio", "Consistency ratio", "number"),
        Field("verdict", "Verdict"),
    )
    cells = {
        "table": lambda group: f"Within {group.name}" if group.id else group.name,
        "shares": lambda g: ", ".join(f"{names[n]} {percent(w)}" for n, w in g.weights.items()),
        "experts": lambda group: len(group.expert_ratios),
        "verdict": _verdict,
    }
    note = "A criterion's weight is its share times that of each group above it."
    return table_of("Groups", fields, result.groups, cells, note=note)
