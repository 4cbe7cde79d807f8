"""The checks of a fault tree, whichever form it came in."""

from collections.abc import Mapping

from questionnaires.problems import Diagnostics, Place
from questionnaires.words import did_you_mean, listed, quoted
from reliability.faulttree import FaultTree, Gate
from reliability.faulttree.model import CycleError


def check_tree(tree: FaultTree, places: Mapping[str, Place], diagnostics: Diagnostics) -> None:
    """`places` also holds the gates and events that were too faulty to be in the tree."""
    before = diagnostics.error_count
    for gate in tree.gates.values():
        for name in (name for name in gate.inputs if name not in places):
            hint = did_you_mean(name, places) if diagnostics.error_count < before + 20 else ""
            diagnostics.error(
                places[gate.id],
                f"The input {quoted(name)} is not defined.{hint} Add it as an event or a gate.",
            )
        if fault := _fault(gate):
            diagnostics.error(places[gate.id], f"The gate {quoted(gate.id)} {fault}")
    try:
        order = tree.walk(tree.gates)
    except CycleError as error:
        chain = " > ".join(
            error.gates if len(error.gates) < 12 else [*error.gates[:10], "...", error.gates[-1]]
        )
        diagnostics.error(
            places[error.gates[0]],
            f"These gates form a cycle: {chain}. Take one of them out of the inputs.",
        )
        return
    instant = {name for name, event in tree.events.items() if event.instant}
    for gate in (tree.gates[name] for name in order if name in tree.gates):
        if own := [name for name in gate.inputs if name in instant]:
            instant.add(gate.id)
            if gate.type in ("not", "xor") or (len(own) > 1 and (gate.type == "and" or gate.k > 1)):
                message = (
                    f"The gate {quoted(gate.id)} needs to know how long {listed(own, 4)} last, "
                    "as rates alone cannot coincide."
                )
                diagnostics.error(places[gate.id], f"{message} Give their events a down time.")
    groups: dict[str, list[str]] = {}
    for event in (event for event in tree.events.values() if event.common_cause_group):
        groups.setdefault(str(event.common_cause_group), []).append(event.id)
    for group, members in groups.items():
        if len(members) < 2 or len({tree.events[name].beta for name in members}) > 1:
            diagnostics.error(
                places[members[-1]],
                f"The common cause group {quoted(group)} needs two or more events with the same "
                "beta. Correct it.",
            )
        for made in (f"{group} (common cause)", *(f"{name} (alone)" for name in members)):
            if made in places:
                diagnostics.error(
                    places[made],
                    f"The name {quoted(made)} is needed for the common cause. Choose another.",
                )


def _fault(gate: Gate) -> str:
    count = len(gate.inputs)
    if not count or (gate.type == "not" and count > 1):
        return f"has {count} inputs. Give a NOT gate one, and any other at least one."
    if gate.type == "atleast" and not 1 <= gate.k <= count:
        return f"needs a k from 1 to {count}, its number of inputs. Enter it."
    if gate.type in ("atleast", "xor") and len(set(gate.inputs)) < count:
        return "has the same input twice. Remove one."
    return ""
