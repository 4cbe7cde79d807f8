"""Fault trees of protection schemes, by themselves."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from questionnaires import InputError, InputFile
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.tree_files import read_tree_files
from questionnaires.words import did_you_mean, listed, quoted
from reliability import faulttree
from reliability.faulttree import FaultTree, Limits, TreeAnalysis, TreeLimitError
from service.decision.errors import NoAnswerError
from service.decision.protection.results import DrawnNode, Scheme, TreeResult

if TYPE_CHECKING:
    from service.decision.inputs import Overrides

MOST_SCHEMES, _DRAWN_GATES = 50, 16


def fault_tree(files: Sequence[InputFile], settings: "Overrides | None" = None) -> TreeResult:
    """Solve Open-PSA files, or a study's Events and Gates. The setting `top` chooses the gates."""
    diagnostics = Diagnostics()
    tree, chosen, tops = _read(files, settings, diagnostics)
    if (first := chosen.drawn_top or tops[0]) not in tops:
        message = f"drawn_top is {quoted(first)}. Choose one of {listed(tops)}."
        raise InputError.at(Place(), message)
    drawn, shown = _gates_near(tree, first), tops.index(first)
    cut_sets, limits = chosen.listed_cut_sets if chosen.cut_sets else None, limits_of(chosen)
    with refusing_large_trees():
        solved = [faulttree.analyse(tree, t, cut_sets, limits, drawn * (t == first)) for t in tops]
    schemes = [_scheme(tree, top, analysis) for top, analysis in zip(tops, solved, strict=True)]
    if len(tops) > 1 and not (chosen.top or chosen.drawn_top):
        diagnostics.notice(
            Place(),
            f"There are {len(tops)} top gates. The details are those of {quoted(tops[0])}; set "
            "drawn_top for another.",
        )
    if any(gate.type in ("not", "xor") for gate in tree.under(*tops).gates.values()):
        diagnostics.notice(
            Place(),
            "The tree has negations. The probability is exact, but cut sets and their sum drop "
            "the negated events, and a rate is only the net of rises and falls.",
        )
    for top in (top for top in tops if not tree.gates[top].false_trip):
        if instant := [event.id for event in tree.under(top).events.values() if event.instant]:
            diagnostics.warning(
                Place(),
                f"The probability of {quoted(top)} leaves out {listed(instant, 5)}, as a rate "
                "without a down time gives none. Give the down time, or mark the gate as a false "
                "trip to get its rate.",
            )
    return TreeResult(
        **vars(schemes[shown]),
        events=solved[shown].events,
        cut_sets=solved[shown].cut_sets,
        schemes=schemes,
        outline=_outline(tree, drawn, solved[shown]),
        warnings=diagnostics.remarks(),
        currency=chosen.currency,
    )


def export_tree(files: Sequence[InputFile], settings: "Overrides | None" = None) -> bytes:
    from questionnaires.trees.mef_writer import to_mef

    tree, _, tops = _read(files, settings, Diagnostics())
    if instant := [event.id for event in tree.under(*tops).events.values() if event.instant]:
        raise NoAnswerError(
            f"The format holds probabilities, and {listed(instant, 5)} have only a rate. Give "
            "them a down time, or set top."
        )
    return to_mef(tree, tops)


def limits_of(settings: Settings) -> Limits:
    return Limits(round(settings.tree_node_limit_millions * 1e6), settings.tree_time_limit_s)


@contextmanager
def refusing_large_trees() -> Iterator[None]:
    try:
        yield
    except TreeLimitError as error:
        raise NoAnswerError(
            f"{error} Set cut_sets=no for the probability alone, solve parts of it with top, or "
            "raise tree_node_limit_millions or tree_time_limit_s."
        ) from None


def _read(
    files: Sequence[InputFile], settings: "Overrides | None", diagnostics: Diagnostics
) -> tuple[FaultTree, Settings, list[str]]:
    tree, chosen = read_tree_files(files, settings, diagnostics)
    diagnostics.raise_errors()
    tops = [name.strip() for name in chosen.top.split(";") if name.strip()] or tree.tops()
    for top in (top for top in tops if top not in tree.gates):
        message = f"There is no gate {quoted(top)}.{did_you_mean(top, tree.gates)}"
        raise InputError.at(Place(), f"{message} The top gates are {listed(tree.tops())}.")
    if len(tops) > MOST_SCHEMES:
        message = f"There are {len(tops):,} top gates, and {MOST_SCHEMES} can be compared."
        raise InputError.at(Place(), f"{message} Choose with top.")
    return tree, chosen, tops


def _scheme(tree: FaultTree, top: str, found: TreeAnalysis) -> Scheme:
    gate = tree.gates[top]
    with_zone_1 = found.probability_with_zone_1
    chance = found.probability if with_zone_1 is None else with_zone_1
    uncleared = None if gate.faults_per_yr is None else gate.faults_per_yr * chance
    mishaps = uncleared if found.trips_per_yr is None else found.trips_per_yr
    cost = None if mishaps is None or gate.cost_per_fault is None else mishaps * gate.cost_per_fault
    return Scheme(
        top,
        gate.description,
        found.probability,
        found.rare_event_sum,
        with_zone_1,
        found.rare_event_sum_with_zone_1,
        found.trips_per_yr,
        uncleared,
        cost,
        found.minimal_cut_sets,
    )


def _gates_near(tree: FaultTree, top: str) -> list[str]:
    near = [top]
    for name in near:
        below = [i for i in dict.fromkeys(tree.gates[name].inputs) if i in tree.gates]
        near += [i for i in below if i not in near][: _DRAWN_GATES - len(near)]
    return near


def _outline(tree: FaultTree, drawn: list[str], found: TreeAnalysis) -> list[DrawnNode]:
    nodes = []
    for name in dict.fromkeys([*drawn, *(i for gate in drawn for i in tree.gates[gate].inputs)]):
        if gate := tree.gates.get(name):
            inputs, chance = list(gate.inputs) * (name in drawn), found.gate_probabilities.get(name)
            nodes.append(DrawnNode(name, gate.type, gate.k, inputs, chance))
        elif (event := tree.events[name]).state is None:
            nodes.append(DrawnNode(name, "event", 0, [], event.probability, event.rate_per_yr))
        else:
            nodes.append(DrawnNode(name, "house", 0, [], float(event.state)))
    return nodes
