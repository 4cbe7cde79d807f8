"""Analyses of the files in a request. They store nothing."""

from flask import Response

from service import decision
from service.decision.protection import TreeResult, export_tree
from service.decision.results import LoadPoints, Ranking, Weights
from service.decision.simulation import Simulation
from service.reports.documents.load_points import load_points_document
from service.reports.documents.panel import weights_document
from service.reports.documents.protection import tree_document
from service.reports.documents.ranking import ranking_document
from service.reports.documents.simulation import simulation_document
from service.web.api.endpoints import Formatted, endpoint
from service.web.offloading import analysis_response, offload
from service.web.transfer import download, form_settings, uploads


@endpoint(
    "POST",
    "/rank",
    "viewer",
    {200: Ranking},
    query=Formatted,
    form=("study!", "questionnaires", "set"),
)
def rank(query: Formatted) -> Response:
    """Rank the breakers of a study."""
    files = uploads("study!", "questionnaires")
    return analysis_response(
        decision.rank, (*files, form_settings()), ranking_document, query.format, "ranking"
    )


@endpoint(
    "POST", "/weights", "viewer", {200: Weights}, query=Formatted, form=("questionnaires!", "set")
)
def weights(query: Formatted) -> Response:
    """Criterion weights, and the consistency of each expert and of the panel."""
    arguments = (*uploads("questionnaires!"), form_settings())
    return analysis_response(decision.weights, arguments, weights_document, query.format, "weights")


@endpoint("POST", "/cutsets", "viewer", {200: LoadPoints}, query=Formatted, form=("study!", "set"))
def cutsets(query: Formatted) -> Response:
    """Minimal cut sets, interruptions and outage time of each load."""
    arguments = (*uploads("study!"), form_settings())
    return analysis_response(
        decision.cut_sets, arguments, load_points_document, query.format, "cutsets"
    )


@endpoint("POST", "/simulate", "viewer", {200: Simulation}, query=Formatted, form=("study!", "set"))
def simulate(query: Formatted) -> Response:
    """Check the load points' indices by Monte Carlo simulation."""
    arguments = (*uploads("study!"), form_settings())
    return analysis_response(
        decision.simulate, arguments, simulation_document, query.format, "simulation"
    )


@endpoint(
    "POST", "/faulttree", "viewer", {200: TreeResult}, query=Formatted, form=("files!", "set")
)
def faulttree(query: Formatted) -> Response:
    """Solve fault trees.

    The setting top chooses the gates. An rrw of null is infinite.
    """
    arguments = (*uploads("files!"), form_settings())
    return analysis_response(
        decision.fault_tree, arguments, tree_document, query.format, "faulttree"
    )


@endpoint("POST", "/faulttree/export", "viewer", {200: bytes}, form=("files!", "set"))
def export_faulttree() -> Response:
    """Fault trees as Open-PSA XML."""
    return download(
        offload(export_tree, *uploads("files!"), form_settings()),
        "faulttree.xml",
        "application/xml",
    )
