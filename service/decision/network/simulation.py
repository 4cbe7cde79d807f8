"""The simulation of a study's network, beside the analysis that it checks."""

import math
from collections.abc import Sequence

import numpy as np

from questionnaires import InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.words import listed
from reliability.substation import simulation
from reliability.substation.simulation import Estimate
from service.decision.errors import NoAnswerError
from service.decision.inputs import Overrides, Progress, no_progress
from service.decision.network.load_points import analyse_network, read_network
from service.decision.network.results import SimulatedLoad, Simulation

_USUAL_EVENTS, _MOST_EVENTS, _FEW = 400_000, 100_000_000, 30


def simulate(
    study: Sequence[InputFile],
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Simulation:
    diagnostics = Diagnostics()
    network, chosen = read_network(study, registers, settings, diagnostics)
    rate = math.fsum(
        max(c.failure_rate_per_yr, c.active_failure_rate_per_yr) + c.maintenance_rate_per_yr
        for c in network.components
    )
    years = chosen.simulation_years or float(f"{min(_USUAL_EVENTS / (rate or 1), 1e7):.1g}")
    if years * rate > _MOST_EVENTS:
        advice = f"Set simulation_years to {_MOST_EVENTS / rate:.0f} or less."
        raise NoAnswerError(f"{years:g} years hold over {_MOST_EVENTS:,} events. {advice}")
    estimates = simulation.simulate(
        network, years, chosen.seed, chosen.confidence, lambda share: progress("Simulating", share)
    )
    try:
        analysis = analyse_network(network, chosen, diagnostics, no_progress)
        figures = np.column_stack((analysis.frequency_per_yr, analysis.outage_h_per_yr)).tolist()
    except NoAnswerError as error:
        diagnostics.warning(Place(), f"There is no analysis to compare with. {error}")
        figures = [(None, None)] * len(estimates)
    loads = [_compared(found, *own) for found, own in zip(estimates, figures, strict=True)]
    if rare := [load.id for load in loads if load.interruptions < _FEW]:
        message = f"Fewer than {_FEW} interruptions were seen at {listed(rare, 5)}, so the"
        message += " intervals of outage time there are rough. Raise simulation_years."
        diagnostics.warning(Place(), message)
    return Simulation(loads, years, chosen.seed, chosen.confidence, diagnostics.remarks())


def _compared(found: Estimate, frequency: float | None, outage_h: float | None) -> SimulatedLoad:
    (low_f, high_f), (low_u, high_u), agrees = found.frequency_interval, found.outage_interval, None
    if frequency is not None and outage_h is not None:
        hours_agree = low_u <= outage_h <= high_u or not found.interruptions
        agrees = low_f <= frequency <= high_f and hours_agree
    return SimulatedLoad(
        **vars(found),
        analysis_frequency_per_yr=frequency,
        analysis_outage_h_per_yr=outage_h,
        agrees=agrees,
    )
