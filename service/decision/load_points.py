"""Cut sets and reliability indices of a study's loads."""

from collections.abc import Sequence

from questionnaires import InputFile
from questionnaires.problems import Findings, Place
from questionnaires.settings import Settings
from questionnaires.study.reader import read_study
from questionnaires.words import listed
from reliability.substation import Analysis, Network, WorkLimitError, analyse
from service.decision.errors import NoAnswerError
from service.decision.inputs import Overrides, Progress, no_progress
from service.decision.results import LoadPoint, LoadPoints


def cut_sets(
    study: Sequence[InputFile], settings: Overrides | None = None, progress: Progress = no_progress
) -> LoadPoints:
    """Each load's minimal cut sets, its interruptions a year and its outage hours a year."""
    findings = Findings()
    read = read_study(study, settings, findings, needs="network")
    findings.raise_errors()
    assert read.network is not None
    analysis = analyse_network(read.network, read.settings, findings, progress)
    found = analysis.cut_sets()
    figures = zip(
        analysis.frequency_per_yr.tolist(), analysis.outage_h_per_yr.tolist(), strict=True
    )
    loads = [
        LoadPoint(load.id, frequency, outage_h, found[load.id])
        for load, (frequency, outage_h) in zip(read.network.loads, figures, strict=True)
    ]
    return LoadPoints(loads, read.settings.max_cut_set_order, findings.remarks())


def analyse_network(
    network: Network, settings: Settings, findings: Findings, progress: Progress
) -> Analysis:
    try:
        analysis = analyse(
            network,
            settings.max_cut_set_order,
            work_limit=settings.work_limit_millions * 1e6,
            progress=lambda share: progress("Finding cut sets", 0.4 + 0.4 * share),
        )
    except WorkLimitError as error:
        raise NoAnswerError(str(error)) from None
    pairs = zip(network.loads, analysis.frequency_per_yr, strict=True)
    if never := [load.id for load, frequency in pairs if not frequency]:
        findings.notice(
            Place(),
            f"Nothing of up to {settings.max_cut_set_order} components interrupts "
            f"{listed(never, 5)}. "
            "If that is unexpected, check the nodes and rates, or raise max_cut_set_order.",
        )
    return analysis
