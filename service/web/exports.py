"""A stored ranking, or a selection from it, as a file."""

from collections.abc import Sequence

from flask import Response

from service.decision.ranking.results import RankedBreaker
from service.reports.exports import render_selection
from service.store.runs import Result
from service.store.studies import StoredStudy
from service.web.downloads import checked_format, deliver
from service.web.workload import offload


def export_ranking(
    study: StoredStudy, result: Result, chosen: Sequence[RankedBreaker], format: str
) -> Response:
    whole = result.ranking
    data = offload(render_selection, whole, list(chosen), study.name, checked_format(format))
    return deliver(data, format, f"{study.name[:80]} {whole.as_of}")
