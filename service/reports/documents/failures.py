"""The failure model: the records beside what the experts expect."""

from collections.abc import Sequence

from questionnaires.words import counted
from service.decision.failure_model.results import FailureGroup, FailureModel
from service.reports.document import PLACED, Block, Document, Field, Notes, Table, figure, table_of
from service.reports.documents.panel import UNSOUND_PANEL
from service.reports.figures import risk_charts

_BREAKERS = (
    *PLACED,
    Field("age_yr", "Age", "number", "yr"),
    Field("rate_factor", "Rate factor", "number", "type = 1"),
    Field("failure_rate_per_yr", "Failure rate", "number", "per yr"),
    Field("failures", "Failures recorded", "count"),
    Field("remarks", "Remarks"),
)
_LAW = (
    Field("figure", "Figure"),
    Field("experts", "Experts alone", "number"),
    Field("fitted", "In use", "number"),
    Field("low", "From", "number", "90 % interval"),
    Field("high", "To", "number", "90 % interval"),
    Field("remark", "Remark"),
)


def failures_document(model: FailureModel) -> Document:
    note, fit = "Rates are without a monitor.", model.fit
    cells = {"remarks": lambda breaker: "its own rate, as typed" * breaker.measured}
    main = table_of("Breakers", _BREAKERS, model.breakers, cells, note=note, most=30)
    main = main.without_empty_columns()
    facts = [("Type's rate", _per_100(model.type_rate_per_yr))]
    if fit.breaker_years:
        facts[:0] = [
            ("Records", f"{model.records_from} to {model.records_to}"),
            ("Failures", f"{fit.failures:,} in {fit.breaker_years:,.0f} breaker-years"),
            ("Their rate", _per_100(fit.failures / fit.breaker_years)),
        ]
    blocks = [*_group_charts(model), _law(model), *_group_tables(model), main]
    title, alerts = "How often the breakers fail", [UNSOUND_PANEL] * (not model.consistent)
    return Document(title, model.verdict, main, blocks, model.warnings, alerts, facts)


def _per_100(rate_per_yr: float) -> str:
    return f"{figure(100 * rate_per_yr)} per 100 breaker-years"


def records_fact(model: FailureModel) -> tuple[str, str]:
    if not model.fit.breaker_years:
        return "Failure records", "none"
    says = {True: "bear the experts out", False: "contradict the experts", None: "inconclusive"}
    return "Failure records", f"{counted(model.fit.failures, 'failure')}: {says[model.bears_out]}"


def evidence_blocks(model: FailureModel) -> list[Block]:
    """For the ranking's report."""
    verdict = Notes("What the failure records say", [model.verdict])
    return [verdict, _law(model), *_group_charts(model)]


def _law(model: FailureModel) -> Table:
    fit, experts = model.fit, model.experts
    rows = [
        (
            label,
            *(scale * getattr(law, key) for law in (experts, fit)),
            *(scale * end for end in getattr(fit, f"{key}_interval")),
            "not from records" * (key in fit.not_told),
        )
        for key, label, scale in (
            ("level", "Level: a middling breaker of 25, over its type", 1),
            ("condition_ratio", "Condition ratio: the worst over the best", 1),
            ("ageing_per_yr", "Ageing: growth of the rate, % per year", 100),
        )
    ]
    note = (
        "The ratio spans the range of all criteria. Age has its own figure, so the other "
        "attributes alone span less."
    )
    return Table("The failure law", _LAW, rows, note).without_empty_columns()


def _groupings(model: FailureModel) -> list[tuple[str, str, Sequence[FailureGroup]]]:
    both = (("age", "Age (years)", model.by_age), ("condition", "Condition", model.by_condition))
    return [grouping for grouping in both if len(grouping[2]) > 1]


def _group_charts(model: FailureModel) -> list[Block]:
    return [risk_charts.observed_and_expected(*grouping) for grouping in _groupings(model)]


def _group_tables(model: FailureModel) -> list[Block]:
    counts = (
        Field("breaker_years", "Breaker-years", "count"),
        Field("observed", "Observed", "count"),
        Field("expected_by_experts", "Expected", "number", "experts alone"),
        Field("expected_by_fit", "Expected", "number", "with the records"),
    )
    return [
        table_of(f"Failures by {name}", (Field("group", label), *counts), groups)
        for name, label, groups in _groupings(model)
    ]
