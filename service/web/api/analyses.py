"""Analyses of the files in a request. They store nothing."""

import inspect

from flask import Response

from service.decision.protection.fault_trees import export_tree
from service.jobs.analyses import ANALYSES, Analysis
from service.web.api.endpoints import FORM_FIELDS, STUDY_FORM, Formatted, endpoint
from service.web.downloads import download
from service.web.intake import subject_of, uploaded_call
from service.web.uploads import form_settings, uploads
from service.web.workload import analysis_response, offload


def _add(analysis: Analysis) -> None:
    function, (first, *others) = analysis.function, analysis.inputs

    def view(query: Formatted) -> Response:
        call = uploaded_call(function, analysis.inputs)
        subject = subject_of(call[1])
        return analysis_response(*call, analysis.document, query.format, function.__name__, subject)

    view.__name__, view.__doc__ = analysis.name, f"{analysis.help}\n\n{analysis.note}"
    settings = [flag.setting for flag in analysis.flags if flag.setting in FORM_FIELDS]
    form = (*(STUDY_FORM if first == "study!" else (first, "set")), *others, *settings)
    responses = {200: inspect.signature(function).return_annotation}
    endpoint("POST", f"/{analysis.name}", "viewer", responses, query=Formatted, form=form)(view)


for _analysis in ANALYSES:
    _add(_analysis)


@endpoint("POST", "/faulttree/export", "viewer", {200: bytes}, form=("files!", "set"))
def export_faulttree() -> Response:
    """Fault trees as Open-PSA XML."""
    data = offload(export_tree, *uploads("files!"), form_settings())
    return download(data, "faulttree.xml", "application/xml")
