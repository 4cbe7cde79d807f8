"""Scoring every breaker on condition and on impact."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

import fahp
from questionnaires.problems import Place
from questionnaires.register.breakers import Breaker
from questionnaires.settings import Settings
from questionnaires.words import counted, listed
from reliability.substation import Analysis, Monitoring, breaker_impact
from service.decision.errors import NoAnswerError
from service.decision.inputs import Case, Inputs, Progress, no_progress, read_inputs
from service.decision.network.load_points import analyse_network
from service.decision.network.protected_network import coupled_network
from service.decision.panel.results import Weights
from service.decision.panel.weights import weigh_panel
from service.decision.scores import Effects, Floats, Scores, combine


@dataclass(frozen=True)
class Assessment:
    """A ranking with all that lies behind it. Arrays follow `breakers`, which are by id."""

    inputs: Inputs
    weights: Weights
    breakers: Sequence[Breaker]
    contributions: Floats
    analysis: Analysis | None
    effects: Effects
    priced: bool
    scores: Scores


def assess(
    inputs: Inputs, progress: Progress = no_progress, fitted: Collection[str] = ()
) -> Assessment:
    """The breakers in `fitted` get a monitor, and the failure data that come with it."""
    study, findings, settings = inputs.study, inputs.findings, inputs.study.settings
    progress("Weighing the criteria", 0.35)
    weights = weigh_panel(inputs.panel, settings, findings)
    breakers = [
        breaker for breaker in study.breakers if not breaker.monitored and breaker.id not in fitted
    ]
    if not breakers:
        raise NoAnswerError("Every breaker is monitored already, so there is none left to rank.")
    if monitored := [breaker.id for breaker in study.breakers if breaker.monitored]:
        count = counted(len(monitored), "breaker")
        findings.notice(
            Place(), f"Monitored already and not ranked: {count} ({listed(monitored, 5)})."
        )
    by_id = {criterion.id: criterion.weight for criterion in weights.criteria}
    contributions = fahp.contributions(study.criteria, by_id, [b.levels for b in breakers])
    network = coupled_network(study, findings)
    if network and fitted:
        network = monitoring_of(settings).fitted(network, fitted)
    analysis = analyse_network(network, settings, findings, progress) if network else None
    progress("Scoring the breakers", 0.8)
    effects, priced = effects_of(analysis, breakers, settings)
    scores = combine(contributions.sum(axis=1), effects, settings)
    if not scores.quantitative.any():
        cause = "No ranked breaker affects any load" if analysis else "The study has no network"
        findings.warning(Place(), f"{cause}, so the ranking rests on condition alone.")
    return Assessment(inputs, weights, breakers, contributions, analysis, effects, priced, scores)


def monitoring_of(settings: Settings) -> Monitoring:
    return Monitoring(
        settings.monitored_rate_factor, settings.monitored_repair_factor, settings.worst_rate_factor
    )


def component_rows(analysis: Analysis, breakers: Sequence[Breaker]) -> np.ndarray:
    """Each breaker's place among the network's components; -1 for one that is not there."""
    place = {component.id: i for i, component in enumerate(analysis.network.components)}
    return np.array([place.get(breaker.id, -1) for breaker in breakers], dtype=np.int64)


def effects_of(
    analysis: Analysis | None, breakers: Sequence[Breaker], settings: Settings
) -> tuple[Effects, bool]:
    if analysis is None:
        return Effects(*np.full((len(Effects._fields), len(breakers)), np.nan)), False
    impact = breaker_impact(analysis, monitoring_of(settings), settings.horizon_yr)
    rows = component_rows(analysis, breakers)
    arrays = (np.append(getattr(impact, name), np.nan)[rows] for name in Effects._fields)
    return Effects(*arrays), impact.priced


def assess_case(case: Case, progress: Progress = no_progress) -> Assessment:
    progress("Reading the files", 0.02)
    return assess(read_inputs(case), progress)
