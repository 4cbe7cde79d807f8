"""A ranking under other settings, or with more breakers monitored."""

from dataclasses import replace

from questionnaires.problems import Diagnostics
from service.decision.assessment.methods import assess
from service.decision.inputs import Case, read_inputs
from service.decision.planning.candidates import breakers_named
from service.decision.ranking.priorities import ranking_of
from service.decision.ranking.results import Ranking


def what_if(case: Case, monitored: str) -> Ranking:
    """The `monitored` breakers leave the ranking and fail less, so neighbours are worth less."""
    inputs = read_inputs(replace(case, adopted=None).with_settings({"budget": ""}))
    ids = [breaker.id for breaker in inputs.study.breakers if not breaker.monitored]
    diagnostics = Diagnostics()
    fitted = breakers_named(monitored, ids, "The list of monitored breakers", diagnostics)
    diagnostics.raise_errors()
    return ranking_of(assess(inputs, fitted={ids[i] for i in fitted}))
