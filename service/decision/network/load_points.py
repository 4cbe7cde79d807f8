"""Cut sets and reliability indices of a study's loads."""

from collections.abc import Sequence
from functools import partial

from questionnaires import InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.study import read_study
from questionnaires.words import listed
from reliability.substation import Analysis, Network, WorkLimitError, analyse
from reliability.substation.failure_data import FailureData
from reliability.substation.search import EventCache
from service.decision.errors import NoAnswerError
from service.decision.inputs import Overrides, Progress, no_progress
from service.decision.network.protected_network import coupled_network
from service.decision.network.results import LoadPoint, LoadPoints, ModeIndices

EVENTS = EventCache(most_bytes=128 * 2**20)
"""This process's. With it, an edit that leaves the topology alone needs no search."""


def cut_sets(
    study: Sequence[InputFile],
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> LoadPoints:
    """Each load's minimal cut sets, its interruptions a year and its outage hours a year."""
    diagnostics = Diagnostics()
    network, chosen = read_network(study, registers, settings, diagnostics)
    analysis = analyse_network(network, chosen, diagnostics, progress)
    found, by_mode, loads = analysis.cut_sets(), analysis.by_mode.items(), []
    for i, load in enumerate(network.loads):
        modes = {mode.value: ModeIndices(f.item(i), u.item(i)) for mode, (f, u) in by_mode}
        totals = analysis.frequency_per_yr.item(i), analysis.outage_h_per_yr.item(i)
        loads.append(LoadPoint(load.id, *totals, found[load.id], modes))
    order = chosen.max_cut_set_order
    return LoadPoints(loads, order, analysis.highest_order_share, diagnostics.remarks())


def read_network(
    study: Sequence[InputFile],
    registers: Sequence[InputFile],
    settings: Overrides | None,
    diagnostics: Diagnostics,
) -> tuple[Network, Settings]:
    read = read_study(study, settings, diagnostics, needs="network", registers=registers)
    diagnostics.raise_errors()
    network = coupled_network(read, diagnostics)
    assert network is not None
    return network, read.settings


def analyse_network(
    network: Network,
    settings: Settings,
    diagnostics: Diagnostics,
    progress: Progress,
    data: FailureData | None = None,
) -> Analysis:
    order, notice = settings.max_cut_set_order, partial(diagnostics.notice, Place())
    try:
        analysis = analyse(
            network,
            order,
            work_limit=settings.work_limit_millions * 1e6,
            progress=lambda share: progress("Finding cut sets", 0.4 + 0.4 * share),
            data=data,
            cache=EVENTS,
        )
    except WorkLimitError as error:
        raise NoAnswerError(str(error)) from None
    pairs = zip(network.loads, analysis.frequency_per_yr, strict=True)
    if never := [load.id for load, frequency in pairs if not frequency]:
        message = f"Nothing of up to {order} components interrupts {listed(never, 5)}."
        advice = "If that is unexpected, check the nodes and rates, or raise max_cut_set_order."
        notice(f"{message} {advice}")
    elif (share := analysis.highest_order_share) > 0.05:
        message = f"Events of order {order} make up {100 * share:.0f} % of all outage time"
        notice(f"{message}, so higher orders may matter too. Raise max_cut_set_order to see.")
    if analysis.never_maintained:
        message = f"Maintenance of {listed(analysis.never_maintained, 5)} would cut off a load,"
        notice(f"{message} and so is taken never to start.")
    return analysis
