"""Reading the Open-PSA Model Exchange Format (MEF), from one file or several."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from questionnaires import InputFile
from questionnaires.problems import Diagnostics, InputError, Place
from questionnaires.trees.checks import check_tree
from questionnaires.trees.expressions import evaluate
from questionnaires.trees.xml_elements import Element, parse
from questionnaires.words import quoted, tidy
from reliability.faulttree import Event, FaultTree, Gate

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")


class _Definition(NamedTuple):
    """A public name is its own id. A private one's id is its whole path."""

    id: str
    element: Element
    scope: tuple[str, ...]


def read_mef(
    files: Sequence[InputFile], mission_time_h: float, diagnostics: Diagnostics
) -> FaultTree:
    return _Model(mission_time_h, diagnostics).read(files)


class _Model:
    def __init__(self, mission_time_h: float, diagnostics: Diagnostics) -> None:
        self._mission_time_h, self._diagnostics = mission_time_h, diagnostics
        self._definitions: list[_Definition] = []
        # Parameters have names of their own; the flag in these keys tells them from events.
        self._by_id: dict[tuple[bool, str], _Definition] = {}
        self._by_path: dict[tuple[bool, str], _Definition] = {}
        self._values: dict[str, float | None] = {}
        self._groups: dict[str, _Definition] = {}
        self._gates: dict[str, Gate] = {}
        self._events: dict[str, Event] = {}
        self._places: dict[str, Place] = {}

    def read(self, files: Sequence[InputFile]) -> FaultTree:
        before = self._diagnostics.error_count
        for file in files:
            self._attempt(lambda file=file: self._collect(parse(file), (), False))  # type: ignore[misc]
        if self._diagnostics.error_count == before:
            self._places = {
                d.id: d.element.place for (parameter, _), d in self._by_id.items() if not parameter
            }
            for definition in self._definitions:
                self._attempt(partial(self._define, definition))
        tree = FaultTree(self._gates, self._events)
        check_tree(tree, self._places, self._diagnostics)
        return tree

    def _attempt(self, step: Callable[[], object]) -> None:
        try:
            step()
        except InputError as error:
            self._diagnostics.absorb(error)

    def _collect(self, container: Element, scope: tuple[str, ...], private: bool) -> None:
        for element in container.children:
            self._attempt(partial(self._collect_one, element, scope, private))

    def _collect_one(self, element: Element, scope: tuple[str, ...], private: bool) -> None:
        private = element.attributes.get("role", "private" if private else "") == "private"
        if element.tag == "model-data":
            self._collect(element, scope, private)
        elif element.tag in ("define-fault-tree", "define-component"):
            self._collect(element, (*scope, element.get("name")), private)
        elif element.tag in _DEFINITIONS:
            self._register(element, scope, private)
        elif element.tag == "define-CCF-group" and element.attributes.get("model") == "beta-factor":
            for member in _part(element, "members").children:
                self._groups[self._register(member, scope, private)] = _Definition(
                    element.get("name"), element, scope
                )
        else:
            raise element.unsupported()

    def _register(self, element: Element, scope: tuple[str, ...], private: bool) -> str:
        name, parameter = element.get("name"), element.tag == "define-parameter"
        path = ".".join((*scope, name))
        definition = _Definition(path if private else name, element, scope)
        if (
            first := self._by_id.setdefault((parameter, definition.id), definition)
        ) is not definition:
            raise element.refuse(
                f"{quoted(name)} is also defined at {first.element.place}. Keep one."
            )
        self._by_path[parameter, path] = definition
        self._definitions.append(definition)
        return definition.id

    def _resolve(self, reference: Element, scope: tuple[str, ...]) -> _Definition:
        name, parameter = reference.get("name"), reference.tag == "parameter"
        paths = [".".join((*scope[:depth], name)) for depth in range(len(scope), -1, -1)]
        candidates = [self._by_path.get((parameter, paths[0])), self._by_id.get((parameter, name))]
        found = next(
            filter(
                None, [*candidates, *(self._by_path.get((parameter, path)) for path in paths[1:])]
            ),
            None,
        )
        kind = reference.attributes.get("type", reference.tag)
        if not found or (kind != "event" and found.element.tag not in (f"define-{kind}", kind)):
            raise reference.refuse(
                f"The {kind} {quoted(name)} is not defined. Define it, or add the file that does."
            )
        return found

    def _define(self, definition: _Definition) -> None:
        name, element, scope = definition
        label = tidy(element.label)[:200]
        if element.tag == "define-gate":
            gate = self._formula(name, _only_child(element), scope)
            self._gates[name] = replace(gate, description=label)
        elif element.tag == "define-house-event":
            state = _truth(_only_child(element)) if element.children else False
            self._events[name] = Event(name, state=state, description=label)
        elif name in self._groups and element.tag != "define-parameter":
            group, holder, scope = self._groups[name]
            factors = next((c for c in holder.children if c.tag == "factors"), holder)
            q, beta = (
                self._probability(_only_child(part), scope)
                for part in (_part(holder, "distribution"), _part(factors, "factor"))
            )
            self._events[name] = Event(name, q, common_cause_group=group, beta=beta)
        elif element.tag == "define-basic-event":
            self._events[name] = Event(
                name, self._probability(_only_child(element), scope), description=label
            )
        elif (unit := element.attributes.get("unit")) in ("years", "years-1", "fit"):
            self._diagnostics.warning(
                element.place,
                f"The unit {unit} is not converted, and the mission time is in hours. Check "
                "that they fit.",
            )

    def _probability(self, element: Element, scope: tuple[str, ...]) -> float:
        try:
            value = self._value(element, scope)
        except RecursionError:
            raise element.refuse(
                "Its parameters refer to each other too deeply. Shorten the chain."
            ) from None
        if not 0 <= value <= 1:
            raise element.refuse(
                f"A probability runs from 0 to 1, but this is {value:g}. Correct it."
            )
        return value

    def _value(self, element: Element, scope: tuple[str, ...]) -> float:
        def parameter(reference: Element) -> float:
            name, source, own_scope = self._resolve(reference, scope)
            if name not in self._values:
                self._values[name] = None
                try:
                    self._values[name] = self._value(_only_child(source), own_scope)
                finally:
                    if self._values[name] is None:
                        del self._values[name]
            if (value := self._values[name]) is None:
                raise reference.refuse(
                    f"The parameter {quoted(name)} is part of a cycle. Give it a value."
                )
            return value

        return evaluate(element, self._mission_time_h, parameter)

    def _formula(self, name: str, element: Element, scope: tuple[str, ...]) -> Gate:
        """A formula that is nested in another becomes a gate under a name of its own."""
        tag = element.tag
        children = [element] if tag in (*_REFERENCES, "constant") else element.children
        if children is element.children and tag not in (
            "and",
            "or",
            "not",
            "xor",
            "atleast",
            "nand",
            "nor",
        ):
            raise element.unsupported()
        inputs = []
        for number, child in enumerate(children, 1):
            inputs.append(
                self._resolve(child, scope).id
                if child.tag in _REFERENCES
                else self._unnamed(f"{name}/{number}", child)
            )
            if child.tag == "constant":
                self._events[inputs[-1]] = Event(inputs[-1], state=_truth(child))
            elif child.tag not in _REFERENCES:
                self._gates[inputs[-1]] = self._formula(inputs[-1], child, scope)
        if tag in ("nand", "nor"):
            inner = self._unnamed(f"{name}/{tag[1:]}", element)
            self._gates[inner] = Gate(inner, tag[1:], tuple(inputs))
            return Gate(name, "not", (inner,))
        if tag == "atleast":
            return Gate(
                name, tag, tuple(inputs), int(k) if (k := element.get("min")).isdecimal() else 0
            )
        return Gate(name, tag if children is element.children else "or", tuple(inputs))

    def _unnamed(self, name: str, element: Element) -> str:
        while name in self._places:
            name += "'"
        self._places[name] = element.place
        return name


def _only_child(element: Element) -> Element:
    if len(element.children) != 1:
        raise element.refuse(
            f"<{element.tag}> needs exactly one formula or value, and has "
            f"{len(element.children)}. Correct it."
        )
    return element.children[0]


def _part(element: Element, tag: str) -> Element:
    if len(found := [child for child in element.children if child.tag == tag]) != 1:
        raise element.refuse(f"<{element.tag}> needs exactly one <{tag}>. Correct it.")
    return found[0]


def _truth(element: Element) -> bool:
    if element.tag not in ("constant", "bool") or element.get("value") not in (
        "true",
        "false",
        "1",
        "0",
    ):
        raise element.refuse('This must be <constant value="true"/> or "false". Correct it.')
    return element.get("value") in ("true", "1")
