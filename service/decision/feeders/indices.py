"""The reliability of feeders, as their customers see it."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from questionnaires import InputFile
from questionnaires.feeders.history import PastFault
from questionnaires.feeders.sections import FeederSheets
from questionnaires.problems import Diagnostics, Place
from questionnaires.study import read_study
from reliability.feeder import Feeders, Interruptions, interruptions
from reliability.feeder.indices import indices, sample_years
from reliability.feeder.model import Floats
from reliability.feeder.restoration import RestorationLimitError
from service.decision.errors import NoAnswerError
from service.decision.feeders.results import (
    DrawnSection,
    FeederIndices,
    FeederReliability,
    NodeIndices,
    RecordedYear,
)
from service.decision.feeders.supply_outages import Outages, SupplyOutages
from service.decision.inputs import Overrides

_YEARS, _DRAWN_FEEDERS, _DRAWN_SECTIONS = 2000, 8, 300


def feeder(
    study: Sequence[InputFile],
    settings: Overrides | None = None,
    *,
    registers: Sequence[InputFile] = (),
) -> FeederReliability:
    diagnostics = Diagnostics()
    read = read_study(study, settings, diagnostics, needs="past faults", registers=registers)
    history = read.past_faults
    diagnostics.raise_errors()
    assert read.feeders
    feeders = read.feeders.feeders
    found = evaluate(feeders, read.feeders, SupplyOutages(read, diagnostics).outages(feeders))
    rng = np.random.default_rng(read.settings.seed)
    years = _sample(feeders, found, rng)
    system = indices(feeders, found)
    if not system.customers:
        diagnostics.warning(
            Place(), "No section has customers, so there is no SAIFI or SAIDI. Fill in customers."
        )
    own = [
        _of_feeder(feeders, found, head, sample)
        for head, sample in zip(feeders.heads, years, strict=True)
    ]
    rates = np.full(len(history), 1 / (len(_span(history)) or 1))
    hours = np.array([fault.customer_hours for fault in history])
    recorded = sample_years(rates, hours, _YEARS, rng, varying=False)
    return FeederReliability(
        system,
        own,
        _nodes(feeders, found),
        _percentiles(years.sum(axis=0), system.customers),
        _percentiles(recorded, system.customers) if history else [],
        _recorded_years(feeders, history, years, own),
        drawing_of(feeders),
        diagnostics.remarks(),
    )


def _of_feeder(feeders: Feeders, found: Interruptions, head: int, years: Floats) -> FeederIndices:
    own = indices(feeders, found, slice(head, feeders.end[head]))
    hours = np.quantile(years, (0.05, 0.95))
    bounds = tuple((hours / own.customers).tolist()) if own.customers else None
    return FeederIndices(**vars(own), id=feeders.sections[head].id, saidi_range_h=bounds)


def evaluate(feeders: Feeders, sheets: FeederSheets, supplies: Outages) -> Interruptions:
    try:
        return interruptions(feeders, sheets.practice, supplies)
    except RestorationLimitError as error:
        raise NoAnswerError(str(error)) from None


def drawing_of(feeders: Feeders) -> list[DrawnSection]:
    ties: dict[str, list[str]] = {}
    for tie in feeders.ties:
        for node, other in ((tie.from_node, tie.to_node), (tie.to_node, tie.from_node)):
            ties.setdefault(node or "", []).append(f"{tie.id} to {other or 'outside'}")
    loops = set(feeders.loops)
    small = [head for head in feeders.heads if feeders.end[head] - head <= _DRAWN_SECTIONS]
    return [
        DrawnSection(
            s.id,
            feeders.sections[head].id,
            s.from_node,
            s.to_node,
            s.device,
            s.end_switch,
            i in loops,
            [] if i in loops else ties.get(s.to_node, []),
        )
        for head in small[:_DRAWN_FEEDERS]
        for i, s in enumerate(feeders.sections[head : feeders.end[head]], head)
    ]


def _nodes(feeders: Feeders, found: Interruptions) -> list[NodeIndices]:
    columns = (
        feeders.customers,
        feeders.load_kw,
        found.frequency_per_yr,
        found.outage_h_per_yr,
        found.momentary_per_yr,
        found.outage_h_per_yr * feeders.load_kw / 1000,
    )
    heads = [head for head in feeders.heads for _ in range(head, feeders.end[head])]
    rows, sections = np.column_stack(columns).tolist(), feeders.sections
    return [NodeIndices(node, sections[heads[i]].id, *rows[i]) for node, i in feeders.node.items()]


def _sample(feeders: Feeders, found: Interruptions, rng: np.random.Generator) -> Floats:
    """Customer hours in many random years, a row for each feeder."""
    order = np.argsort(found.fault_sections, kind="stable")
    groups = np.split(order, np.searchsorted(found.fault_sections[order], feeders.heads[1:]))
    years = max(200, min(_YEARS, 5_000_000 // len(groups)))
    rates, hours = found.fault_rates, found.fault_customer_hours
    return np.array([sample_years(rates[g], hours[g], years, rng, varying=True) for g in groups])


def _percentiles(customer_hours: Floats, customers: float) -> list[float]:
    hours = np.percentile(customer_hours, np.arange(0.5, 100))
    return list((hours / customers).tolist()) if customers else []


def _span(history: Sequence[PastFault]) -> range:
    years = [fault.year for fault in history]
    return range(min(years), max(years) + 1) if years else range(0)


def _recorded_years(
    feeders: Feeders, history: Sequence[PastFault], model: Floats, own: list[FeederIndices]
) -> list[RecordedYear]:
    span, number = _span(history), {section.id: i for i, section in enumerate(feeders.sections)}
    hours = np.zeros((len(feeders.heads), len(span)))
    for fault in history:
        row = bisect_right(feeders.heads, number[fault.section]) - 1
        hours[row, fault.year - span.start] += fault.customer_hours
    groups: list[tuple[str | None, Floats, Floats, float]] = [
        (None, hours.sum(axis=0), model.sum(axis=0), sum(one.customers for one in own))
    ]
    if len(own) > 1:
        groups += [(one.id, hours[i], model[i], one.customers) for i, one in enumerate(own)]
    return [
        RecordedYear(name, year, total / count, float((sample < total).mean()))
        for name, recorded, sample, count in groups
        for year, total in zip(span, recorded.tolist(), strict=True)
        if count
    ]
