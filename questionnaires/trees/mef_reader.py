"""Reading the Open-PSA Model Exchange Format (MEF), from one file or several."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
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
_OPERATORS = ("and", "or", "not", "xor", "atleast", "nand", "nor")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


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
            with self._going_on():
                self._collect(parse(file), (), False)
        if self._diagnostics.error_count == before:
            named = (own for (parameter, _), own in self._by_id.items() if not parameter)
            self._places = {own.id: own.element.place for own in named}
            for definition in self._by_id.values():
                with self._going_on():
                    self._define(definition)
        tree = FaultTree(self._gates, self._events)
        check_tree(tree, self._places, self._diagnostics)
        return tree

    @contextmanager
    def _going_on(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._diagnostics.absorb(error)

    def _collect(self, container: Element, scope: tuple[str, ...], private: bool) -> None:
        for element in container.children:
            with self._going_on():
                self._collect_one(element, scope, private)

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
                group = _Definition(element.get("name"), element, scope)
                self._groups[self._register(member, scope, private)] = group
        else:
            raise element.unsupported()

    def _register(self, element: Element, scope: tuple[str, ...], private: bool) -> str:
        name, parameter = element.get("name"), element.tag == "define-parameter"
        path = ".".join((*scope, name))
        definition = _Definition(path if private else name, element, scope)
        if first := self._by_id.get((parameter, definition.id)):
            place = first.element.place
            raise element.refuse(f"{quoted(name)} is also defined at {place}. Keep one.")
        self._by_id[parameter, definition.id] = self._by_path[parameter, path] = definition
        return definition.id

    def _resolve(self, reference: Element, scope: tuple[str, ...]) -> _Definition:
        name, parameter = reference.get("name"), reference.tag == "parameter"
        paths = [".".join((*scope[:depth], name)) for depth in range(len(scope), -1, -1)]
        local, *outer = (self._by_path.get((parameter, path)) for path in paths)
        found = next(filter(None, (local, self._by_id.get((parameter, name)), *outer)), None)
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
            q = self._probability(_only_child(element), scope)
            self._events[name] = Event(name, q, description=label)
        elif (unit := element.attributes.get("unit")) in ("years", "years-1", "fit"):
            doubt = f"The unit {unit} is not converted, and the mission time is in hours."
            self._diagnostics.warning(element.place, f"{doubt} Check that they fit.")

    def _probability(self, element: Element, scope: tuple[str, ...]) -> float:
        try:
            value = self._value(element, scope)
        except RecursionError:
            message = "Its parameters refer to each other too deeply. Shorten the chain."
            raise element.refuse(message) from None
        if 0 <= value <= 1:
            return value
        raise element.refuse(f"A probability runs from 0 to 1, but this is {value:g}. Correct it.")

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
        tag, children = element.tag, element.children
        if tag in (*_REFERENCES, "constant"):
            tag, children = "or", [element]
        elif tag not in _OPERATORS:
            raise element.unsupported()
        inputs = [self._input(f"{name}/{n}", child, scope) for n, child in enumerate(children, 1)]
        if tag in ("nand", "nor"):
            inner = self._unnamed(f"{name}/{tag[1:]}", element)
            self._gates[inner] = Gate(inner, tag[1:], tuple(inputs))
            return Gate(name, "not", (inner,))
        k = element.get("min") if tag == "atleast" else ""
        return Gate(name, tag, tuple(inputs), int(k) if k.isdecimal() else 0)

    def _input(self, name: str, element: Element, scope: tuple[str, ...]) -> str:
        if element.tag in _REFERENCES:
            return self._resolve(element, scope).id
        name = self._unnamed(name, element)
        if element.tag == "constant":
            self._events[name] = Event(name, state=_truth(element))
        else:
            self._gates[name] = self._formula(name, element, scope)
        return name

    def _unnamed(self, name: str, element: Element) -> str:
        while name in self._places:
            name += "'"
        self._places[name] = element.place
        return name


def _only_child(element: Element) -> Element:
    if (count := len(element.children)) != 1:
        need = f"<{element.tag}> needs exactly one formula or value"
        raise element.refuse(f"{need}, and has {count}. Correct it.")
    return element.children[0]


def _part(element: Element, tag: str) -> Element:
    if len(found := [child for child in element.children if child.tag == tag]) != 1:
        raise element.refuse(f"<{element.tag}> needs exactly one <{tag}>. Correct it.")
    return found[0]


def _truth(element: Element) -> bool:
    if element.tag not in ("constant", "bool") or element.get("value") not in _TRUTHS:
        raise element.refuse('This must be <constant value="true"/> or "false". Correct it.')
    return _TRUTHS[element.get("value")]
