"""The one place where the study's method is chosen."""

from collections.abc import Collection

from service.decision.assessment.base import Assessment
from service.decision.assessment.paper import assess_by_paper
from service.decision.assessment.risk import assess_by_risk
from service.decision.inputs import Case, Inputs, Progress, no_progress, read_inputs
from service.decision.panel.weights import weigh_panel

_METHODS = {"paper": assess_by_paper, "risk": assess_by_risk}


def assess(
    inputs: Inputs, progress: Progress = no_progress, fitted: Collection[str] = ()
) -> Assessment:
    """The breakers in `fitted` get a monitor, and the failure data that come with it."""
    progress("Weighing the criteria", 0.35)
    weights = weigh_panel(inputs.panel, inputs.study.settings, inputs.diagnostics)
    return _METHODS[inputs.study.settings.method](inputs, weights, fitted, progress)


def assess_case(case: Case, progress: Progress = no_progress) -> Assessment:
    progress("Reading the files", 0.02)
    return assess(read_inputs(case), progress)
