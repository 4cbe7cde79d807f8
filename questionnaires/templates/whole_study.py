"""A study as it was read, with its registers, updates and panel, written as one workbook."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from questionnaires.judgments.panel import Panel
from questionnaires.judgments.saved import SAVED
from questionnaires.register.schema import FAILURES, WORK
from questionnaires.settings import SPECS, Settings
from questionnaires.settings.schema import SETTINGS
from questionnaires.sheets import all_tables
from questionnaires.study import Study
from questionnaires.tables.columns import Column, Table
from questionnaires.tables.header_units import by_name_and_unit
from questionnaires.tables.units import header_key
from questionnaires.templates.study import study_workbook

Rows = list[Mapping[str, object]]
_STILL_NEEDED = ("medium_operations_per_yr", "high_operations_per_yr")


def whole_study(study: Study, panel: Panel, note: str) -> bytes:
    # Under the paper's method, the risk method's columns are dormant, and among the others.
    breakers, *others = all_tables(study.criteria, study.settings.method == "risk")
    rows: dict[str, Rows] = {table.name: [*study.tables.rows(table)] for table in others}
    breakers, rows[breakers.name] = _breakers(study, breakers)
    rows |= {
        WORK.name: _work(study),
        SETTINGS.name: _settings(study),
        SAVED.name: [*_answers(panel)],
    }
    if study.failures:
        rows[FAILURES.name] = [
            {"breaker": breaker.id, "date": when.as_cell(), "substation": breaker.substation}
            for breaker, when in study.failures.listed
        ]
    # An empty Failures sheet would say that no breaker has failed.
    tables = [breakers, *(t for t in others if t is not FAILURES or study.tables.places_of(t))]
    remarks = study.tables.texts_on("Notes")
    return study_workbook(tables + [SAVED] * bool(rows[SAVED.name]), rows, note, remarks)


def _breakers(study: Study, table: Table) -> tuple[Table, Rows]:
    """The registers' other columns follow ours, under headers that cannot be taken for ours."""
    rows: Rows = []
    kept: dict[str, Column] = {}
    own = [column for column in table.columns if not column.dormant]
    every = {b.origin: b for b in (*study.listed, *study.former)}
    for breaker in sorted(every.values(), key=lambda breaker: not breaker.in_service):
        for header in (header for header in breaker.attributes if header not in kept):
            kept[header] = Column(f"kept {header}", _harmless(header, table), "text", "")
        row = {c.name: cell for c in own if (cell := breaker.cell(c.name)) != ""}
        rows.append(row | {kept[header].name: text for header, text in breaker.attributes.items()})
    return replace(table, columns=(*own, *kept.values())), rows


def _work(study: Study) -> Rows:
    """That on breakers which the study still has."""
    return [
        {
            "breaker": b.id,
            "substation": b.substation,
            **{"action": own.action, "date": own.date, "cost": own.total},
        }
        for own in study.work
        if (b := study.by_key.get(own.breaker))
    ]


def _harmless(header: str, table: Table) -> str:
    match = table.headers.get(header_key(header)) or by_name_and_unit(table, header)
    return f"Register: {header}" if match and not match.column.dormant else header


def _settings(study: Study) -> Rows:
    """Those on how to read files have done their work, and so have the experts' weights."""
    given = replace(study.settings, as_of=study.fixed_day).as_text()
    usual = Settings.usual_as_text(study.settings.method)
    return [
        {"key": name, "value": _typed(name, text)}
        for name, text in given.items()
        if text != usual.get(name) and not name.startswith("expert_weight.")
        if SPECS[name.partition(".")[0]].group != "Files" or name in _STILL_NEEDED
    ]


def _typed(name: str, text: str) -> object:
    return float(text) if name in SPECS and SPECS[name].kind in ("number", "whole") else text


def _answers(panel: Panel) -> Iterator[Mapping[str, object]]:
    names = {**panel.criteria, **panel.groups}
    within = panel.hierarchy.within
    for member in (member for member in panel.members if member.place.file):
        for (a, b), triangle in member.expert.judgments.items():
            yield {
                "expert": member.expert.name,
                "weight": member.weight,
                "within": names.get(within[a]),
                "a": names[a],
                "b": names[b],
                **dict(zip(("lower", "middle", "upper"), triangle, strict=True)),
            }
