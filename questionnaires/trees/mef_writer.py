"""Writing the Open-PSA Model Exchange Format, with every probability as a plain number."""

import re
import unicodedata
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reliability.faulttree import FaultTree


def to_mef(tree: FaultTree, tops: list[str]) -> bytes:
    """Common causes are written out as events. Names that XML forbids are kept as labels."""
    tree = tree.with_common_causes().under(*tops)
    names = _legal_names(tree)
    root = Element("opsa-mef")
    body = SubElement(root, "define-fault-tree", name="breakerrank")

    def define(tag: str, name: str, description: str) -> Element:
        element = SubElement(body, tag, name=names[name])
        if label := ": ".join(filter(None, (name * (name != names[name]), description))):
            SubElement(element, "label").text = label
        return element

    for gate in list(tree.gates.values())[::-1]:
        parent = define("define-gate", gate.id, gate.description)
        kind, inputs = gate.type, list(dict.fromkeys(gate.inputs))
        if kind == "atleast":
            kind = {1: "or", len(inputs): "and"}.get(gate.k, kind)
        if kind == "not" or len(inputs) > 1:
            parent = SubElement(parent, kind, {"min": str(gate.k)} if kind == "atleast" else {})
        for number, name in enumerate(inputs):
            # Other programs take xor of two inputs only.
            if kind == "xor" and 0 < number < len(inputs) - 1:
                SubElement(parent, "gate", name=(rest := f"{names[gate.id]}-{number}"))
                parent = SubElement(SubElement(body, "define-gate", name=rest), "xor")
            SubElement(parent, "event", name=names[name])
    for event in tree.events.values():
        if event.state is None:
            parent = define("define-basic-event", event.id, event.description)
            SubElement(parent, "float", value=repr(event.probability))
        else:
            parent = define("define-house-event", event.id, event.description)
            SubElement(parent, "constant", value=str(event.state).lower())
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def _legal_names(tree: FaultTree) -> dict[str, str]:
    names: dict[str, str] = {}
    taken: set[str] = set()
    for name in (*tree.gates, *tree.events):
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        legal = stem = re.sub(r"^(?![A-Za-z_])|\W+", "_", letters)
        while legal.lower() in taken:
            legal = f"{stem}_{len(taken)}" if legal == stem else f"{legal}_"
        taken.add(legal.lower())
        names[name] = legal
    return names
