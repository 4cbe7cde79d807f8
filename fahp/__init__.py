"""Fuzzy AHP: from experts' pairwise judgments to criterion weights and condition scores.

Equation and table numbers are those of Razi-Kazemi, Vakilian, Niayesh and Lehtonen (2013).
"""

from fahp.condition import Criterion, contributions
from fahp.judgments import Expert, unconnected_groups
from fahp.panel import ExpertWeights, PanelWeights, weigh
from fahp.paper import DEFAULT_CRITERIA, PAPER_PANEL
from fahp.scale import Triangle, fuzzify

__all__ = [
    "DEFAULT_CRITERIA",
    "PAPER_PANEL",
    "Criterion",
    "Expert",
    "ExpertWeights",
    "PanelWeights",
    "Triangle",
    "contributions",
    "fuzzify",
    "unconnected_groups",
    "weigh",
]
