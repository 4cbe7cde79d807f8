"""The checks of a fault tree, whichever form it came in."""

from collections.abc import Collection, Iterator, Mapping

from questionnaires.problems import Diagnostics, Place
from questionnaires.words import did_you_mean, listed, quoted
from reliability.faulttree import FaultTree, Gate
from reliability.faulttree.model import CycleError


def check_tree(tree: FaultTree, places: Mapping[str, Place], diagnostics: Diagnostics) -> None:
    """`places` also holds the gates and events that were too faulty to be in the tree."""
    for name, message in _faults(tree, places):
        diagnostics.error(places[name], message)


def _faults(tree: FaultTree, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each with the gate or event that it is at."""
    hints = 20
    for gate in tree.gates.values():
        for name in (name for name in gate.inputs if name not in names):
            hint = did_you_mean(name, names) if (hints := hints - 1) >= 0 else ""
            remedy = "Add it as an event or a gate."
            yield gate.id, f"The input {quoted(name)} is not defined.{hint} {remedy}"
        if fault := _fault(gate):
            yield gate.id, f"The gate {quoted(gate.id)} {fault}"
    try:
        order = tree.walk(tree.gates)
    except CycleError as error:
        gates = error.gates
        chain = " > ".join(gates if len(gates) < 12 else [*gates[:10], "...", gates[-1]])
        yield gates[0], f"These gates form a cycle: {chain}. Take one of them out of the inputs."
        return
    instant = {name for name, event in tree.events.items() if event.instant}
    for gate in (tree.gates[name] for name in order if name in tree.gates):
        if own := [name for name in gate.inputs if name in instant]:
            instant.add(gate.id)
            if gate.type in ("not", "xor") or (len(own) > 1 and (gate.type == "and" or gate.k > 1)):
                need = f"The gate {quoted(gate.id)} needs to know how long {listed(own, 4)} last"
                remedy = "Give their events a down time."
                yield gate.id, f"{need}, as rates alone cannot coincide. {remedy}"
    groups: dict[str, list[str]] = {}
    for event in (event for event in tree.events.values() if event.common_cause_group):
        groups.setdefault(str(event.common_cause_group), []).append(event.id)
    for group, members in groups.items():
        if len(members) < 2 or len({tree.events[name].beta for name in members}) > 1:
            need = "needs two or more events with the same beta"
            yield members[-1], f"The common cause group {quoted(group)} {need}. Correct it."
        made = f"{group} (common cause)", *(f"{name} (alone)" for name in members)
        for name in (name for name in made if name in names):
            yield name, f"The name {quoted(name)} is needed for the common cause. Choose another."


def _fault(gate: Gate) -> str:
    count = len(gate.inputs)
    if not count or (gate.type == "not" and count > 1):
        return f"has {count} inputs. Give a NOT gate one, and any other at least one."
    if gate.type == "atleast" and not 1 <= gate.k <= count:
        return f"needs a k from 1 to {count}, its number of inputs. Enter it."
    if gate.type in ("atleast", "xor") and len(set(gate.inputs)) < count:
        return "has the same input twice. Remove one."
    return ""
